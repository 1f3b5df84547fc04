/** Finds the clocks of a global collection at which the heap can be read. Each function leaves the debugger there. */
import { Phase } from "../../../hardware/host.js";
import type { Debugger } from "../../debugger.js";
import { complete } from "../../timeline.js";

export function goto(core: Debugger, clock: number): void {
  if (core.clock !== clock) complete(core.goto(clock));
}

/** Of the collection that is under way, or else of the last: the clock in which pointers can last be followed. */
export function collectionStart(core: Debugger): number {
  return Math.max(core.timeline.start, Math.min(core.clock, core.scene.machine.host.lastGlobal.marking + 1));
}

/** Of the collection that begins at `from`, by bisection. False if that phase does not come by `to`. */
export function findPhaseOne(core: Debugger, from: number, to: number): boolean {
  const { machine, collector } = core.scene;
  goto(core, from);
  const { epoch } = collector;
  while (from <= to) {
    const clock = Math.floor((from + to) / 2);
    goto(core, clock);
    const { phase } = machine.host;
    if (collector.epoch > epoch || phase > Phase.PhaseOne) to = clock - 1;
    else if (phase < Phase.PhaseOne) from = clock + 1;
    else return true;
  }
  return false;
}
