/** The program: which one, its text, its goal, the main settings, and what is wrong with them. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Problem } from "../protocol.js";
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
  const { catalogue, shelf } = panel;
  const { title, own, project } = panel.state.draft;
  const choose = (value: string): void => {
    const [group, name] = JSON.parse(value) as [string, string];
    const files = [{ name, text: NEW_PROGRAMS[name as keyof typeof NEW_PROGRAMS] }];
    const example = catalogue.examples.find((each) => each.title === name);
    const draft =
      group === "new"
        ? shelf.admit(name, { files, goal: "main", settings: {} })
        : group === "own"
          ? shelf.take(name)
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
  const { name, text } = project.files[panel.state.file];
  return (
    <div class="row">
      <select
        aria-label="Program"
        value={JSON.stringify([own ? "own" : "example", title])}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {options(
          "example",
          "Examples",
          catalogue.examples.map((each) => each.title),
        )}
        {options("own", "Your programs", shelf.titles())}
        {options("new", "New", Object.keys(NEW_PROGRAMS))}
      </select>
      <button title="Save this text as a file" onClick={() => download(baseName(name), text)}>
        Save
      </button>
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

export function Workbench({ panel }: PanelProps): VNode {
  const { draft, file, problems } = panel.state;
  const { files, goal } = draft.project;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | null>(null);
  useLayoutEffect(() => (editor.current ??= new Editor(host.current!, panel)).follow());
  const visit = ({ file, line, column }: NonNullable<Problem["place"]>): void => {
    panel.set({
      file: Math.max(
        0,
        files.findIndex(({ name }) => name === file),
      ),
    });
    editor.current!.visit(line, column);
  };
  return (
    <section class="card workbench">
      <Chooser panel={panel} />
      {files.length > 1 && (
        <Tabs
          tabs={files.map(({ name }, index) => [index, baseName(name)] as const)}
          current={file}
          choose={(index) => panel.set({ file: index })}
        />
      )}
      <div class="editor" ref={host} />
      <ul id="problems" hidden={problems.length === 0}>
        {problems.map(({ severity, message, place }) => (
          <li class={severity}>
            {place && (
              <button onClick={() => visit(place)}>{`${baseName(place.file)}:${place.line}:${place.column}`}</button>
            )}
            {severity === "warning" && "warning: "}
            {message}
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
