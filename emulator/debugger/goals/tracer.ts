/** Tells the goals' events of the clocks that a motion goes forwards through. */
import { type GoalEvent, GoalTrace } from "../../observe/goals/trace.js";
import type { Debugger } from "../debugger.js";
import type { Motion } from "../timeline.js";
import { sliceOf } from "./lineage.js";

function eventText({ clock, iu, event, goal, file, line }: GoalEvent): string {
  return `${String(clock).padStart(8)}  IU ${String(iu).padEnd(2)}  ${event.padEnd(7)}  ${goal}  ${file}:${line}`;
}

export class Tracer {
  private trace: GoalTrace | undefined;
  private lines: string[] = [];

  constructor(
    private readonly core: Debugger,
    private readonly predicates: ReadonlySet<string> | undefined,
  ) {}

  /** `tell` takes the lines as they come. Without it they precede the motion's own. */
  *along(motion: Motion<string[]>, tell?: (lines: readonly string[]) => void): Motion<string[]> {
    const { core } = this;
    const from = core.clock;
    if (this.trace && this.trace.run.machine.clock > from) this.trace = undefined;
    for (let step = motion.next(); ; step = motion.next()) {
      while (core.clock > from && !core.timeline.interrupted) {
        const options = { predicates: this.predicates, prefix: "_G" };
        const trace = (this.trace ??= new GoalTrace(
          core.run.twin(),
          (each) => this.lines.push(eventText(each)),
          options,
        ));
        const before = trace.run.machine.clock;
        trace.from = from;
        trace.reach(Math.min(core.clock, before + sliceOf(core.run)));
        if (tell && this.lines.length > 0) tell(this.lines.splice(0));
        if (trace.run.machine.clock === before || trace.run.machine.clock >= core.clock) break;
        yield;
      }
      if (step.done) return [...this.lines.splice(0), ...step.value];
      yield;
    }
  }
}
