/** An editor's steps. In a program they go by goal, and in the firmware by instruction. */
import type { Debugger, Stop } from "../../../debugger/debugger.js";
import { DebuggerError } from "../../../debugger/errors.js";
import { childCommit, parentCommit } from "../../../debugger/goals/steps.js";
import { definiteUnit } from "../../../debugger/terminal/arguments.js";
import type { Motion } from "../../../debugger/timeline.js";
import { firmwareCalls } from "./inspection.js";

export type Step = "next" | "stepIn" | "stepOut" | "stepBack";

/** Where a goal has no such child or parent, the next or the last reduction of any goal stands in for it. */
export function* step(core: Debugger, kind: Step, iu: number, byInstruction: boolean): Motion<Stop> {
  const back = kind === "stepBack";
  if (iu !== core.iu) {
    core.select(iu);
    return yield* back ? core.reverseReductions(1, iu) : core.stepReductions(1, iu);
  }
  const inFirmware = firmwareCalls(core).length > 0;
  if (inFirmware || byInstruction) {
    const unit = definiteUnit(core, core.unit);
    if (back) return yield* core.reverseInstructions(unit, 1);
    if (kind === "stepOut") return yield* core.finish(unit);
    return yield* core.stepInstructions(inFirmware ? unit : core.unit, 1, true);
  }
  if (kind === "stepOut") return yield* core.stepReductions(1);
  try {
    core.lineage.raised = undefined;
    return yield* core.visit(yield* back ? parentCommit(core) : childCommit(core, kind === "stepIn" ? 1 : undefined));
  } catch (error) {
    if (!(error instanceof DebuggerError) || core.timeline.interrupted) throw error;
    return yield* back ? core.reverseReductions(1) : core.stepReductions(1);
  }
}
