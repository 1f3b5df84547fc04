/** The program: which one, its text, its goal, the main settings, and what is wrong with them. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { CopyButton } from "./copy.js";
import { baseName, download } from "./download.js";
import { Editor } from "./editor.js";
import { type PanelProps, Tabs } from "./parts.js";
import { SettingField } from "./settings.js";

const MAIN_SETTINGS = { ius: "IUs", lms: "Pages", preset: "Preset" };
const NEW_PROGRAMS = {
  "new.fl": "main :- write(hello, _).\n",
  "new.ghc": "main :- true | builtin:print(hello).\n",
};

function Chooser({ panel }: PanelProps): VNode {
  const { catalogue, store } = panel;
  const { title, own } = panel.state.draft;
  const choose = (value: string): void => {
    const [group, name] = JSON.parse(value) as [string, string];
    const lesson = group === "lesson" && catalogue.lessons.find((each) => each.title === name);
    if (lesson) return void panel.learn(lesson.id);
    const files = [{ name, text: NEW_PROGRAMS[name as keyof typeof NEW_PROGRAMS] }];
    const example = catalogue.examples.find((each) => each.title === name);
    const draft =
      group === "new"
        ? store.newDraft(name, { files, goal: "main", settings: {} })
        : group === "own"
          ? store.load(name)
          : example && { ...example, own: false };
    if (draft) panel.choose(draft);
  };
  const options = (group: string, label: string, names: readonly string[]): VNode | false =>
    names.length > 0 && (
      <optgroup label={label}>
        {names.map((name) => (
          <option value={JSON.stringify([group, name])}>{name}</option>
        ))}
      </optgroup>
    );
  const { name, text } = panel.source;
  const lessons = catalogue.lessons.map((each) => each.title);
  return (
    <div class="row">
      <select
        aria-label="Program"
        value={JSON.stringify([own ? "own" : lessons.includes(title) ? "lesson" : "example", title])}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {options(
          "example",
          "Examples",
          catalogue.examples.map((each) => each.title),
        )}
        {options("lesson", "Lessons", lessons)}
        {options("own", "Your programs", store.titles())}
        {options("new", "New", Object.keys(NEW_PROGRAMS))}
      </select>
      <button title="Save this text as a file" onClick={() => download(baseName(name), text)}>
        Save
      </button>
      <CopyButton title="Copy this text" text={text} />
      {own && (
        <button
          title="Remove this program from the browser"
          onClick={() => confirm(`Remove ${title} from this browser?`) && panel.forget()}
        >
          Remove
        </button>
      )}
    </div>
  );
}

/** Turns the editor to the program or to a file of the firmware. */
function Sources({ panel }: PanelProps): VNode {
  const { draft, firmwareFile, frame } = panel.state;
  const { firmware: edited = [], verify = false } = draft.project;
  const shipped = panel.firmware.find(({ name }) => name === firmwareFile);
  const names = [...new Set([...panel.firmware, ...edited].map(({ name }) => name))].sort();
  const isEdited = (file: string | undefined): boolean => edited.some(({ name }) => name === file);
  const likely = [edited.at(-1)?.name, frame?.lit[0]?.file, "collectors/paper/mark.s", names[0]].find((name) =>
    names.includes(name!),
  );
  return (
    <>
      <div class="row sources">
        <button class="small" aria-pressed={!firmwareFile} onClick={() => panel.set({ firmwareFile: undefined })}>
          Program
        </button>
        <button
          class="small"
          aria-pressed={Boolean(firmwareFile)}
          onClick={() => panel.set({ firmwareFile: firmwareFile ?? likely })}
        >
          {edited.length > 0 ? "Firmware, edited" : "Firmware"}
        </button>
        <label class="last" title="Check the heap in each collection, and stop where it first goes wrong">
          <input type="checkbox" checked={verify} onChange={() => panel.edit({ verify: !verify })} /> Verify
        </label>
      </div>
      {firmwareFile && (
        <div class="row sources">
          <select
            aria-label="Firmware file"
            value={firmwareFile}
            onChange={({ currentTarget }) => panel.set({ firmwareFile: currentTarget.value })}
          >
            {names.map((name) => (
              <option value={name}>{isEdited(name) ? `${name} (edited)` : name}</option>
            ))}
          </select>
          {shipped && isEdited(firmwareFile) && (
            <button
              class="small"
              onClick={() => confirm(`Undo all your edits to ${firmwareFile}?`) && panel.write(shipped.text)}
            >
              Revert
            </button>
          )}
        </div>
      )}
    </>
  );
}

/** Blanks part them, and double quotes hold one together. */
function Arguments({ panel }: PanelProps): VNode {
  const [typed, setTyped] = useState<string>();
  const { argv = [] } = panel.state.draft.project;
  const change = (text: string): void => {
    const given = [...text.matchAll(/"([^"]*)"|\S+/g)].map(([whole, quoted]) => quoted ?? whole);
    setTyped(text);
    panel.edit({ argv: given.length > 0 ? given : undefined });
  };
  return (
    <label class="row">
      Arguments
      <input
        class="goal"
        spellcheck={false}
        value={typed ?? argv.map((each) => (/^\S+$/.test(each) ? each : `"${each}"`)).join(" ")}
        onInput={({ currentTarget }) => change(currentTarget.value)}
        onBlur={() => setTyped(undefined)}
      />
    </label>
  );
}

export function Workbench({ panel }: PanelProps): VNode {
  const { draft, file, firmwareFile, problems } = panel.state;
  const { files, goal } = draft.project;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | null>(null);
  useLayoutEffect(() => (editor.current ??= new Editor(host.current!, panel)).follow());
  return (
    <section class="card workbench">
      <Chooser panel={panel} />
      <Sources panel={panel} />
      {files.length > 1 && !firmwareFile && (
        <Tabs
          tabs={files.map(({ name }, index) => [index, baseName(name)] as const)}
          current={file}
          choose={(index) => panel.set({ file: index })}
        />
      )}
      <div class="editor" ref={host} />
      <ul id="problems" hidden={problems.length === 0}>
        {problems.map(({ severity, message, place, rename }) => (
          <li class={severity}>
            {place && (
              <button
                onClick={() => panel.reveal(place)}
              >{`${baseName(place.file)}:${place.line}:${place.column}`}</button>
            )}
            {severity === "warning" && "warning: "}
            {message}{" "}
            {rename && (
              <button onClick={() => panel.rename(rename.from, rename.to)}>{`Read it as ${rename.language}`}</button>
            )}
          </li>
        ))}
      </ul>
      <label class="row">
        Goal
        <input
          class="goal"
          placeholder="main"
          spellcheck={false}
          value={goal}
          onInput={({ currentTarget }) => panel.edit({ goal: currentTarget.value })}
          onKeyDown={({ key, currentTarget }) => key === "Enter" && (currentTarget.blur(), panel.move({ kind: "run" }))}
        />
      </label>
      {(draft.project.input || files.some(({ text }) => text.includes("stdin("))) && (
        <label class="row">
          Input
          <textarea
            class="goal"
            rows={2}
            spellcheck={false}
            value={draft.project.input ?? ""}
            onInput={({ currentTarget }) => panel.edit({ input: currentTarget.value })}
          />
        </label>
      )}
      {(draft.project.argv || files.some(({ text }) => /\barg[vc]\(/.test(text))) && <Arguments panel={panel} />}
      <div class="row main-settings">
        {Object.entries(MAIN_SETTINGS).map(([key, label]) => (
          <label>
            {label}
            <SettingField panel={panel} setting={panel.catalogue.settings.find((each) => each.key === key)!} />
          </label>
        ))}
        <button onClick={() => panel.set({ dialog: "settings" })}>Settings…</button>
      </div>
    </section>
  );
}
