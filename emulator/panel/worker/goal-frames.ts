/** The goal in hand, for the Code view. */
import type { Debugger } from "../../debugger/debugger.js";
import { DebuggerError } from "../../debugger/errors.js";
import { ancestorsOf, type Frame, framesOf, lastReduction, reductionInHand } from "../../debugger/goals/frame.js";
import { why } from "../../debugger/goals/why.js";
import type { Motion } from "../../debugger/timeline.js";
import type { GoalDetail, Question, ReductionDetail } from "../protocol.js";

const ANCESTORS_SHOWN = 50;

function detailOf(frame: Frame): ReductionDetail {
  const { clock, iu, context } = frame.record;
  return { goal: frame.goalText(), place: frame.place, clock, iu, context };
}

/** An IU that has no goal in hand shows its last reduction. The locals are of the ancestor at that level. */
export function* goalDetail(core: Debugger, level: number, asked: Question | undefined): Motion<GoalDetail> {
  const detail = { ancestors: [], locals: [], others: [], findings: [] };
  try {
    const number = (yield* reductionInHand(core))?.number ?? (yield* lastReduction(core, core.iu));
    const numbers = number === undefined ? [] : ancestorsOf(yield* core.lineage.reach(core.clock), number);
    const frames = yield* framesOf(core, numbers.slice(0, ANCESTORS_SHOWN));
    const chosen = frames.at(level);
    const findings = asked ? yield* why(core, asked.name, asked.isLocal ? chosen : undefined) : [];
    return {
      ancestors: frames.map(detailOf),
      locals: chosen?.names.map((name) => ({ name, value: chosen.localText(name) })) ?? [],
      others:
        core.outcome?.status === "deadlock"
          ? [...core.deadlock!.pointers.keys()]
          : core.scene.image.compilation.answers,
      findings: findings.map(({ text, frame }) => ({ text, reduction: frame && detailOf(frame) })),
    };
  } catch (error) {
    if (!(error instanceof DebuggerError)) throw error;
    return { ...detail, findings: [{ text: `Not known: ${error.message}.` }] };
  }
}
