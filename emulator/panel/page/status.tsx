/** The line that says what is going on and what to press, and the phases of a global collection. */
import type { VNode } from "preact";
import type { PhaseName } from "../../observe/names.js";
import { count } from "../../run/text.js";
import type { Notice, Panel } from "./panel.js";
import type { PanelProps } from "./parts.js";

const PHASES: Readonly<Record<PhaseName, readonly [title: string, task: string, story: string]>> = {
  computing: [
    "Computing",
    "computing",
    "The IUs reduce goals; PAN carries goals to the least loaded, DAAN carries data.",
  ],
  stopping: ["Stopping", "computing", "A global collection is due, and each IU finishes what it has in hand."],
  marking: [
    "Marking",
    "marking",
    "Global collection: IUs mark live words, and follow remote pointers by Remote-Mark over DAAN.",
  ],
  "phase-one": [
    "Compaction 1",
    "compacting",
    "Global collection: each IU scans its pages downwards, and mends the pointers that lead down.",
  ],
  "phase-two": [
    "Compaction 2",
    "compacting",
    "Global collection: live words slide together, and Restore fetches new addresses over DAAN.",
  ],
  abandoning: ["Abandoning", "marking", "The Remote-Mark entries did not fit, and the marking is being undone."],
};

function message(panel: Panel): Notice {
  const { notice, problems, frame, stop, running, seeking, progress, draft } = panel.state;
  if (notice) return notice;
  if (problems.some(({ severity }) => severity === "error"))
    return { text: "This cannot run until the errors under the editor are mended.", bad: true };
  if (!frame) return { text: "Loading…" };
  if (progress !== undefined) return { text: `On the way, at clock ${count(progress)}. Pause stops here.` };
  if (panel.stale) return { text: "The program or its settings have changed. Run or Step starts it anew." };
  if (running && seeking) return { text: "Running at full speed to the next global collection…" };
  if (stop !== undefined) return { text: stop };
  const { outcome, clock, phase } = frame;
  if (outcome?.message !== undefined)
    return { text: `The run has ended: ${outcome.message.replace(/:?\n.*/s, ". Output has the details.")}`, bad: true };
  if (outcome) return { text: `Finished after ${count(clock)} clocks. Drag the timeline to look back.` };
  if (clock === 0 && !running) {
    const collects = "lms" in draft.project.settings || "gc.every" in draft.project.settings;
    const hint = collects
      ? "Press Next collection (G), and then Run (Space), to watch a global collection cross the network."
      : "Press Run (Space) to start, or Step (→) for one clock. The slider sets the speed.";
    return { text: hint };
  }
  const advice = seeking && phase === "marking" ? " Press Run (Space) to watch." : "";
  return { text: PHASES[phase][2] + advice };
}

export function Status({ panel }: PanelProps): VNode {
  const { text, bad, undecoded } = message(panel);
  return (
    <p id="status" class={bad ? "bad" : ""} role="status">
      <span title={text}>{text}</span>
      {undecoded &&
        panel.catalogue.encodings.map((encoding) => (
          <button onClick={() => void panel.open(undecoded, encoding)}>{encoding}</button>
        ))}
    </p>
  );
}

export function Phases({ phase }: { readonly phase: PhaseName | undefined }): VNode {
  const shown = Object.entries(PHASES).filter(([name]) => name !== "abandoning" || name === phase);
  return (
    <ol class="phases" aria-label="Phase">
      {shown.map(([name, [title, task]]) => (
        <li class={task} aria-current={name === phase ? "step" : undefined}>
          {title}
        </li>
      ))}
    </ol>
  );
}
