/** A reduction as a frame of a stack, whose callers are the reductions that made its goal. */
import { GoalRegister } from "../../engine/observation/taps.js";
import { hasFunctor, isCompound, isTemporary, type Term } from "../../language/term.js";
import type { CommitRecord, CommitTerms, GoalHistory } from "../../observe/goals/history.js";
import type { Slot } from "../../observe/goals/trial.js";
import { Logged } from "../../observe/goals/variables.js";
import { TermsAt } from "../../observe/goals/view.js";
import type { Hit } from "../breakpoints.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { complete, type Motion } from "../timeline.js";
import { namesOf, predicateOf } from "./clause-text.js";

const GOAL_LENGTH = 200;

/** What stands for a variable that the translation has left out of the clause, such as one within a conditional. */
export const NOT_KEPT = "<not kept>";

export class Frame {
  constructor(
    readonly record: CommitRecord,
    /** Nothing for an old commit that was not asked for. */
    readonly terms: CommitTerms | undefined,
    readonly view: TermsAt,
  ) {}

  get file(): string {
    return this.record.plan.commit.clause.place.source.name;
  }

  get line(): number {
    return this.record.plan.commit.clause.place.line;
  }

  /** As `FILE:LINE`. */
  get place(): string {
    return this.record.number === 0 ? "the query" : `${this.file}:${this.line}`;
  }

  get names(): readonly string[] {
    return namesOf(this.record.plan.commit);
  }

  goalText(): string {
    if (this.record.number === 0) return "?-";
    if (!this.terms) return predicateOf(this.record.plan.commit);
    return this.view.text(this.view.goal(this.terms.goal), GOAL_LENGTH);
  }

  local(name: string): Term | undefined {
    return this.terms?.values[this.slotOf(name)];
  }

  localText(name: string): string {
    const value = this.local(name);
    return value ? this.view.text(value) : NOT_KEPT;
  }

  /** For a variable of the head: the variable whose value it was taken out of, or else `goal`. */
  carrier(name: string): Logged | "goal" | undefined {
    const slot = this.slotOf(name);
    const pending = this.record.plan.head.map((pattern, index) => ({
      pattern,
      term: this.terms!.goal.args[index],
      carrier: "goal" as Logged | "goal",
    }));
    for (const { pattern, term, carrier } of pending) {
      if (pattern.kind === "variable" && (pattern as Slot).index === slot) return carrier;
      if (!isCompound(pattern)) continue;
      const value = this.view.value(term);
      const parts = hasFunctor(pattern, "#", 1) ? [term] : isCompound(value) ? value.args : [];
      const next = term instanceof Logged ? term : carrier;
      parts.forEach(
        (part, at) => pattern.args[at] && pending.push({ pattern: pattern.args[at], term: part, carrier: next }),
      );
    }
    return undefined;
  }

  private slotOf(name: string): number {
    return this.record.plan.variables.findIndex((each) => each.name === name && !isTemporary(each));
  }
}

/** The reduction, or the query, that a commit is part of. Conditionals and the libraries make commits of their own. */
export function reductionOf(history: GoalHistory, number: number): CommitRecord {
  let record = history.record(Math.max(0, number));
  while (record.number > 0 && !record.plan.commit.countsAsReduction) record = history.record(Math.max(0, record.maker));
  return record;
}

/** The numbers of a reduction and its ancestors, up to the query. */
export function ancestorsOf(history: GoalHistory, number: number): number[] {
  const numbers = [number];
  while (number > 0) numbers.push((number = reductionOf(history, history.record(number).maker).number));
  return numbers;
}

export function* framesOf({ lineage, clock, scene }: Debugger, numbers: readonly number[]): Motion<Frame[]> {
  const history = yield* lineage.reach(clock, numbers);
  const view = new TermsAt(scene.image, clock);
  return numbers.map((number) => new Frame(history.record(number), history.terms(number), view));
}

export function* frameOf(core: Debugger, number: number): Motion<Frame> {
  return (yield* framesOf(core, [number]))[0];
}

/** The last reduction on that IU so far, in that context or any. */
export function* lastReduction(
  { lineage, clock }: Pick<Debugger, "lineage" | "clock">,
  iu: number,
  context?: number,
): Motion<number | undefined> {
  const history = yield* lineage.reach(clock);
  for (let number = history.before(clock) - 1; number >= 0; number--) {
    const record = history.record(number);
    if (record.iu === iu && (context ?? record.context) === record.context) return reductionOf(history, number).number;
  }
  return undefined;
}

export function isCommit({ breakpoint: { trigger } }: Hit): boolean {
  return trigger.kind === "code" && trigger.commits === true;
}

export function frameOfHit(core: Debugger, { iu, unit }: Hit): Frame {
  return complete(frameOf(core, complete(lastReduction(core, iu!, unit!.lane))!));
}

/** The context in hand, if a clause has just committed in it. */
function committedContext(core: Debugger): number | undefined {
  const { processor, lane } = core.unit;
  const work = core.history().at(-1)?.work ?? [];
  const last = work.find((each) => each.processor === "unired" && each.executed && core.lineage.stops.has(each.pc));
  return processor === "unired" && (lane ?? last?.lane) === last?.lane ? last?.lane : undefined;
}

export interface InHand {
  readonly number: number;
  /** False if the goal in hand has not committed, so that this is the reduction that made it. */
  readonly isOwn: boolean;
}

/** The reduction of the goal that the context in hand works on, or of the one that has ended the run. */
export function* reductionInHand(core: Debugger): Motion<InHand | undefined> {
  const { lineage, clock, iu, unit, scene } = core;
  lineage.check();
  if (core.outcome) {
    const history = core.outcome.status === "error" ? yield* lineage.reach(clock) : undefined;
    const failed = history?.failures.at(-1)?.goal;
    return failed && { number: reductionOf(history!, failed.maker).number, isOwn: false };
  }
  const committed = committedContext(core);
  if (committed !== undefined) return { number: (yield* lastReduction(core, iu, committed))!, isOwn: true };
  const lane = unit.lane ?? scene.contexts.find((each) => scene.contextState(iu, each) !== "free");
  if (unit.processor !== "unired" || lane === undefined || !core.calls({ ...unit, lane }).goal) return undefined;
  const history = yield* lineage.reach(clock, [], true);
  const goal = history.follower.goalAt(scene.register(iu, { ...unit, lane }, GoalRegister.Frame));
  return goal && { number: reductionOf(history, goal.commit ?? goal.maker).number, isOwn: goal.commit !== undefined };
}

function positionOf({ clock, iu, unit }: Debugger): string {
  return [clock, iu, unit.processor, unit.lane].join();
}

/** How far `up` has gone. Any move ends that. */
export function levelOf(core: Debugger): number {
  const { raised } = core.lineage;
  if (raised && raised.position !== positionOf(core)) core.lineage.raised = undefined;
  return core.lineage.raised?.level ?? 0;
}

export function raise(core: Debugger, level: number): void {
  core.lineage.raised = { position: positionOf(core), level };
}

export interface Stack extends InHand {
  readonly numbers: readonly number[];
}

export function* stackInHand(core: Debugger): Motion<Stack> {
  const inHand = yield* reductionInHand(core);
  if (!inHand) throw new DebuggerError("no goal is in hand; stop at one with next or break commit");
  return { ...inHand, numbers: ancestorsOf(yield* core.lineage.reach(core.clock), inHand.number) };
}

/** The reduction in hand, or the ancestor that `up` has chosen. */
export function* chosenFrame(core: Debugger): Motion<Frame> {
  return yield* frameOf(core, (yield* stackInHand(core)).numbers[levelOf(core)]);
}

/** A variable by the name that `TermsAt` has given it. */
export function* numberedVariable({ lineage, clock }: Debugger, name: string): Motion<Term | undefined> {
  const [, digits] = /^_G(\d+)$/.exec(name) ?? [];
  if (digits === undefined) return undefined;
  const known = yield* lineage.reach(clock);
  const maker = known.makerOf(Number(digits));
  if (maker >= known.before(clock)) throw new DebuggerError(`${name} has not been made yet`);
  const { values } = (yield* lineage.reach(clock, [maker])).terms(maker)!;
  return values.find((value) => value && "number" in value && value.number === Number(digits));
}

/** A variable of the clause that has just committed, or that `up` or `down` has chosen. */
export function* localNamed(core: Debugger, name: string): Motion<Term | undefined> {
  if (!core.lineage.available || /^_\d+_\d+$/.test(name)) return undefined;
  const numbered = yield* numberedVariable(core, name);
  levelOf(core);
  if (numbered || (!core.lineage.raised && committedContext(core) === undefined)) return numbered;
  const frame = yield* chosenFrame(core);
  const value = frame.local(name);
  if (!value && frame.names.includes(name)) throw new DebuggerError(`the compiler has not kept ${name}`);
  return value;
}
