/** All the settings, the help, and the link to share. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { SHORTCUTS } from "./keys.js";
import { LessonList } from "./lessons.js";
import { INEXACT } from "./panel.js";
import type { PanelProps } from "./parts.js";
import { CopyButton } from "./copy.js";
import { SettingField } from "./settings.js";

function AllSettings({ panel }: PanelProps): VNode {
  const errors = panel.state.problems.filter(({ severity, place }) => severity === "error" && !place);
  return (
    <>
      <div class="scroll">
        <table>
          {panel.catalogue.settings.map((setting) => (
            <tr>
              <th scope="row">
                <code>{setting.key}</code>
              </th>
              <td>
                <SettingField panel={panel} setting={setting} />
              </td>
              <td>{setting.description}</td>
            </tr>
          ))}
        </table>
      </div>
      <div class="row">
        <span class="error">{errors[0]?.message}</span>
        <button class="last" onClick={() => panel.edit({ settings: {} })}>
          Reset all
        </button>
      </div>
    </>
  );
}

function Help(): VNode {
  const inFields = [
    { shown: "Ctrl+Enter", meaning: "Run, from the editor or a field" },
    { shown: "F9", meaning: "In the editor, set or delete a breakpoint on this line" },
    { shown: "Esc", meaning: "Leave the editor or a field, so that the keys above work" },
  ];
  return (
    <div class="scroll" tabIndex={0}>
      <p>
        PIE64 is 64 inference units (IUs) on two networks. Each IU has UNIRED, a pipeline that reduces goals; a SPARC,
        which schedules them and manages memory; four network interface processors (NIPs); and a local memory (LMEM).
        This page emulates all of it, clock by clock, on your own computer.
      </p>
      <table>
        {[...SHORTCUTS, ...inFields].map(({ shown, meaning }) => (
          <tr>
            <th scope="row">
              {shown.split(" ").map((key) => (
                <kbd>{key}</kbd>
              ))}
            </th>
            <td>{meaning}</td>
          </tr>
        ))}
      </table>
      <p>
        Click an IU to look inside it, a page to list its words, a phase's name to go there, and a line's number to set
        a breakpoint. Drop a program or a snapshot on the page to open it. <a href="licences.txt">Licences</a>
      </p>
    </div>
  );
}

function ShareLink({ panel }: PanelProps): VNode {
  const [link] = useState(() => panel.link);
  const local = /^(127\.0\.0\.1|localhost)$/.test(location.hostname);
  return (
    <>
      <p>
        This link holds the program, its goal, the settings, your edits to the firmware, the clock, the view and the IU.
        {local &&
          " It works only where pie64 panel runs; for a class, put the files from pie64 panel --out on a web host."}
      </p>
      {panel.stale && <p>The program or its settings have changed since this run, so the link starts at clock 0.</p>}
      {panel.inexact && <p class="error">{INEXACT}</p>}
      <textarea
        aria-label="Link"
        readOnly
        autofocus
        rows={5}
        value={link}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <div class="row">
        <CopyButton title="Copy the link" text={link} />
      </div>
    </>
  );
}

const DIALOGS = {
  settings: ["Settings", AllSettings],
  help: ["The PIE64 front panel", Help],
  lessons: ["Lessons", LessonList],
  link: ["Share a link", ShareLink],
} as const;

export function Dialogs({ panel }: PanelProps): VNode | null {
  const { dialog } = panel.state;
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => element.current?.showModal(), [dialog]);
  if (!dialog) return null;
  const [title, Content] = DIALOGS[dialog];
  return (
    <dialog ref={element} class={dialog} aria-label={title} onClose={() => panel.set({ dialog: undefined })}>
      <div class="row">
        <h2>{title}</h2>
        <button class="last" onClick={() => element.current!.close()}>
          Close
        </button>
      </div>
      <Content panel={panel} />
    </dialog>
  );
}
