/** The line that says what is going on and what to press, and the phases of a global collection. */
import type { VNode } from "preact";
import { count } from "../../run/text.js";
import type { Comparison, Frame } from "../protocol.js";
import type { Notice, Panel } from "./panel.js";
import type { PanelProps } from "./parts.js";

const DIFFERENCES = {
  answers: "The answers differ from those of",
  output: "The output differs from that of",
  failures: "The number of failed goals differs from that of",
};
const MOST_QUOTED = 200;

function comparisonText(clocks: number, comparison: Comparison): string {
  if (comparison.kind === "running") return "Measuring the unedited firmware…";
  if (comparison.kind === "same-code")
    return "The edits are not in use: this run has the code of the unedited firmware.";
  if (comparison.kind !== "finished") return "The unedited firmware does not finish this run, or takes far longer.";
  if (comparison.differs) {
    const answers =
      comparison.differs === "answers" ? `, and gives ${comparison.answers.join(", ").slice(0, MOST_QUOTED)}` : "";
    return `${DIFFERENCES[comparison.differs]} the unedited firmware, which takes ${count(comparison.clocks)}${answers}.`;
  }
  const change = clocks - comparison.clocks;
  if (change === 0) return "That is just as many as with the unedited firmware.";
  const share = ((100 * Math.abs(change)) / comparison.clocks).toPrecision(2);
  return `That is ${count(Math.abs(change))} ${change > 0 ? "more" : "fewer"} (${Number(share)}%) than the ${count(comparison.clocks)} of the unedited firmware.`;
}

function message(panel: Panel): Notice {
  const { notice, problems, frame, stop, running, seeking, playOn, progress, draft } = panel.state;
  if (notice) return notice;
  if (problems.some(({ severity }) => severity === "error"))
    return { text: "This cannot run until the errors under the editor are mended.", bad: true };
  if (!frame) return { text: "Loading…" };
  if (progress !== undefined) return { text: `On the way, at clock ${count(progress)}. Pause stops here.` };
  if (panel.stale)
    return { text: "The program or its settings have changed. Run, Step or a typed clock starts it anew." };
  if (running && seeking) {
    const then = playOn
      ? "It will run on from there at the slider's speed; Space again pauses."
      : "It will stop there.";
    return { text: `Running at full speed to the global collection… ${then}` };
  }
  if (stop !== undefined) return { text: stop };
  const { outcome, clock, phase, comparison } = frame;
  if (comparison) {
    const bad = comparison.kind === "finished" && comparison.differs !== undefined;
    return { text: `Finished after ${count(clock)} clocks. ${comparisonText(clock, comparison)}`, bad };
  }
  if (outcome?.status === "fault" && draft.project.firmware && !draft.project.verify)
    return {
      text: "The edited firmware has made a fault; Output has the details. Tick Verify to catch it sooner.",
      bad: true,
    };
  if (outcome?.message !== undefined)
    return { text: `The run has ended: ${outcome.message.replace(/:?\n.*/s, ". Output has the details.")}`, bad: true };
  if (outcome) return { text: `Finished after ${count(clock)} clocks. Drag the timeline to look back.` };
  if (clock === 0 && !running) {
    const collects = "lms" in draft.project.settings || "gc.every" in draft.project.settings;
    const hint = collects
      ? "Press Next collection (G) to go to a global collection, or Lessons (L) for a guided tour."
      : "Press Run (Space) to start, or Step (→) for one clock. The slider sets the speed. New here? Try Lessons (L).";
    return { text: hint };
  }
  const advice = seeking && phase !== "computing" ? " Press Run (Space) to watch." : "";
  return { text: frame.phases.find(({ name }) => name === phase)!.story + advice };
}

export function Status({ panel }: PanelProps): VNode {
  const { text, bad, undecoded } = message(panel);
  const { lesson, notice, stop, frame } = panel.state;
  // A lesson's own sentence takes the place of the usual story.
  const told = lesson && !bad && !notice && !stop && !frame?.comparison && !(lesson.step && panel.stale);
  return (
    <p id="status" class={bad ? "bad" : ""} role="status" hidden={told}>
      <span title={text}>{text}</span>
      {undecoded &&
        panel.catalogue.encodings.map((encoding) => (
          <button onClick={() => void panel.open(undecoded, encoding)}>{encoding}</button>
        ))}
    </p>
  );
}

export function Phases({ panel, frame }: PanelProps & { readonly frame: Frame }): VNode {
  return (
    <ol class="phases" aria-label="Phase">
      {frame.phases.map(({ name, title, task }) => (
        <li class={task} aria-current={name === frame.phase && !frame.outcome ? "step" : undefined}>
          <button title="Go to the start of this phase" onClick={() => void panel.move({ kind: "phase", phase: name })}>
            {title}
          </button>
        </li>
      ))}
    </ol>
  );
}
