/** Every commit of a run so far, in a few words each, and the goals and variables of the latest. */
import { countOccurrences } from "../../language/occurrences.js";
import { isCompound, type Term } from "../../language/term.js";
import type { Run } from "../../run/run.js";
import { TapReader, type Task } from "../tap-reader.js";
import { GoalFollower } from "./follower.js";
import type { Plan } from "./plan.js";
import type { ReplayedGoal } from "./replay.js";
import type { Slot } from "./trial.js";
import { eldest, Logged } from "./variables.js";

/** The commits whose terms are kept, unless they are asked for. */
const RECENT = 8192;
/** So much of a term that a clause lets go of is searched for variables at once. */
const PARTS_MARKED = 8;
const FAILURES_KEPT = 16;

export interface CommitRecord {
  readonly number: number;
  readonly clock: number;
  readonly iu: number;
  readonly context: number;
  /** The commit that made its goal; -1 for the query. */
  readonly maker: number;
  readonly plan: Plan;
}

export interface CommitTerms {
  readonly goal: ReplayedGoal;
  /** By `Slot.index`. */
  readonly values: readonly (Term | undefined)[];
  /** Whether the replay's terms did not bear the commit out. */
  readonly doubtful: boolean;
}

const enum Column {
  Clock,
  /** The plan, the IU and the context. */
  Where,
  Maker,
  /** How many have been made, its own included. */
  Variables,
  Count,
}

const PLACES = 2 ** 8;

/** The slots of the head that the body makes no use of. */
function unusedSlots({ head, guard, inline, goals, lastCall }: Plan): number[] {
  const steps = [
    ...guard.filter((test) => test.kind === "probe"),
    ...inline,
    ...goals,
    ...(lastCall ? [lastCall] : []),
  ];
  const used = countOccurrences(steps.flatMap((step) => ("args" in step ? step.args : step.inputs)));
  return [...countOccurrences(head).keys()].filter((slot) => !used.has(slot)).map((slot) => (slot as Slot).index);
}

export class GoalHistory {
  readonly follower: GoalFollower;
  /** Of the query, by name. */
  readonly answers = new Map<string, Term>();
  /** The last goals that have failed or met an error. */
  failures: readonly { readonly goal: ReplayedGoal; readonly clock: number }[] = [];
  ended = false;
  length = 0;
  private readonly reader: TapReader;
  private table = new Float64Array(RECENT * Column.Count);
  private readonly plans: Plan[] = [];
  private readonly known = new Map<Plan, { index: number; unused: readonly number[] }>();
  private readonly recent = new Array<CommitTerms>(RECENT);
  private readonly kept = new Map<number, CommitTerms>();
  private doubts = 0;

  /** The run must be `tapped`, and at its first clock. The terms of the `wanted` commits are kept for good. */
  constructor(
    readonly run: Run,
    private readonly wanted: ReadonlySet<number> = new Set(),
  ) {
    this.reader = new TapReader(run);
    this.follower = new GoalFollower(this.reader, {
      committed: (goal, plan, task) => this.add(goal, plan, task),
      failed: (goal, { clock }) => (this.failures = [...this.failures, { goal, clock }].slice(-FAILURES_KEPT)),
    });
  }

  get clock(): number {
    return this.run.machine.clock;
  }

  advance(clock: number): void {
    this.ended = this.run.advance(clock) !== undefined;
    this.reader.drain();
  }

  record(number: number): CommitRecord {
    const [clock, where, maker] = this.table.subarray(number * Column.Count);
    const [plan, iu] = [this.plans[Math.floor(where / PLACES ** 2)], Math.floor(where / PLACES) % PLACES];
    return { number, clock, iu, context: where % PLACES, maker, plan };
  }

  terms(number: number): CommitTerms | undefined {
    return number >= this.length - RECENT ? this.recent[number % RECENT] : this.kept.get(number);
  }

  unused(plan: Plan): readonly number[] {
    return this.known.get(plan)!.unused;
  }

  /** The number of commits before that clock. */
  before(clock: number): number {
    return this.firstWith(Column.Clock, clock);
  }

  /** The commit that made the variable of that number; `length` if none has yet. */
  makerOf(variable: number): number {
    return this.firstWith(Column.Variables, variable);
  }

  private firstWith(column: Column, least: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.table[middle * Column.Count + column] < least) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private add(goal: ReplayedGoal, plan: Plan, { clock, iu, context }: Task): void {
    const { values, doubtful, present } = this.follower.replay;
    const number = this.length++;
    let known = this.known.get(plan);
    if (!known) this.known.set(plan, (known = { index: this.plans.push(plan) - 1, unused: unusedSlots(plan) }));
    const at = number * Column.Count;
    if (at === this.table.length) {
      const full = this.table;
      (this.table = new Float64Array(2 * at)).set(full);
    }
    const { table } = this;
    table[at + Column.Clock] = clock;
    table[at + Column.Where] = (known.index * PLACES + iu) * PLACES + context;
    table[at + Column.Maker] = goal.maker;
    table[at + Column.Variables] = present.variables;

    const terms = (this.recent[number % RECENT] = { goal, values, doubtful: doubtful > this.doubts });
    this.doubts = doubtful;
    if (this.wanted.has(number)) this.kept.set(number, terms);
    for (const slot of known.unused) markDropped(values[slot], number, PARTS_MARKED);
    if (number > 0) return;
    for (const each of plan.commit.answers) {
      const value = values[plan.variables.indexOf(each)];
      if (value) this.answers.set(each.name, value);
    }
  }
}

/** Gives what is left of the `parts` that it may look at. */
function markDropped(term: Term | undefined, dropper: number, parts: number): number {
  if (term instanceof Logged && !term.value) eldest(term).dropper = term.dropper = dropper;
  const value = term instanceof Logged ? term.value : term;
  let left = parts - 1;
  if (value && isCompound(value))
    for (let index = 0; index < value.args.length && left > 0; index++)
      left = markDropped(value.args[index], dropper, left);
  return left;
}
