/**
 * Does to terms of its own what the machine does to its heap. The machine makes every choice: which goal commits when,
 * and to which clause. So the replay needs no address of any term, and the host's collector frees what goals let go of.
 */
import { truth } from "../../language/arithmetic.js";
import { type Cell, GroundnessTest } from "../../language/bindings.js";
import type { Goal } from "../../language/clause.js";
import { subterms } from "../../language/occurrences.js";
import { integer, isCompound, MAX_INTEGER, type Term } from "../../language/term.js";
import { Chain, longer } from "./chain.js";
import type { Plan } from "./plan.js";
import { computed, type Surroundings, Trial } from "./trial.js";
import { enter, Logged, type Moment, Present, runWoken, unify } from "./variables.js";

export class ReplayedGoal {
  /** Whether it has committed or, if it is a primitive, has had its first turn. */
  begun = false;
  /** What the machine's `hash` has given it. */
  hashes: number[] | undefined = undefined;
  /** Whether it has suspended, and has not been tried since. Only a trace keeps this up. */
  sleeps = false;
  /** When a primitive binds its result. */
  binds: Moment | undefined = undefined;
  /** The number of its own commit. */
  commit: number | undefined = undefined;

  constructor(
    readonly name: string,
    readonly args: readonly Term[],
    /** It ends in the reduction that made the goal. */
    readonly cause: Chain,
    /** The clause of the program that made it, or whose built-in goal did. */
    readonly clause: number | undefined,
    readonly priority: number,
    /** The number of the commit that made it. */
    readonly maker: number,
  ) {}
}

const TRUE = truth(true);
const FALSE = truth(false);

export class Replay {
  /** The longest chain so far. */
  longest = Chain.EMPTY;
  /**
   * The commits that the replay's terms did not bear out, whose dependences are known only in part. Two goals that race
   * to bind a variable can cause some.
   */
  doubtful = 0;
  /** The clock of the event that is being replayed. */
  clock = 0;
  commits = 0;
  /** Of the last commit, by `Slot.index`. */
  values: readonly (Term | undefined)[] = [];
  /** The last unification that had to succeed, and did not. */
  clash: ReplayedGoal | undefined;
  readonly present = new Present();
  private readonly surroundings: Surroundings;

  constructor(
    private readonly ius: number,
    wraps: boolean,
  ) {
    this.surroundings = { wraps, priority: MAX_INTEGER, hashes: [] };
  }

  /** Gives the plan's goals, and then its last call. `own` is the clause of the program that it is, or is part of. */
  commit(goal: ReplayedGoal, plan: Plan, own: number | undefined): ReplayedGoal[] {
    const { surroundings } = this;
    const number = (goal.commit = this.commits++);
    // The body has yet to run when the clock of the commit ends.
    enter(this.present, number, { clock: this.clock + 1 });
    goal.begun = true;
    surroundings.priority = goal.priority;
    let { cause } = goal;
    for (const { head, guard, variables } of plan.rivals) {
      const rival = new Trial(variables.length, surroundings);
      rival.run(head, guard, goal.args);
      cause = longer(cause, rival.refuted ?? rival.needed);
    }
    if (plan.hashes > 0) surroundings.hashes.splice(0, Infinity, ...(goal.hashes ?? []).slice(-plan.hashes).reverse());
    const trial = new Trial(plan.variables.length, surroundings);
    trial.run(plan.head, plan.guard, goal.args);
    if (trial.waits || trial.refuted) this.doubtful++;
    cause = longer(cause, trial.needed);
    if (plan.commit.countsAsReduction) this.longest = longer(this.longest, (cause = cause.extend(own!)));

    for (const step of plan.inline) {
      if ("args" in step) {
        const args = argumentsOf(step, trial);
        if (!this.operate(step.name, args, cause))
          this.clash = new ReplayedGoal(step.name, args, cause, own ?? goal.clause, 0, number);
        continue;
      }
      const found = trial.inline(step);
      const read = longer(cause, found.cause);
      found.results?.forEach((result, index) => unify(trial.build(step.results[index]), result, read));
    }
    const clause = own ?? goal.clause;
    const { priority } = surroundings;
    const child = (each: Goal): ReplayedGoal =>
      new ReplayedGoal(each.name, argumentsOf(each, trial), cause, clause, priority, number);
    const children = plan.goals.map(child);
    if (plan.lastCall) children.push(child(plan.lastCall));
    this.values = trial.values;
    runWoken();
    return children;
  }

  /** A primitive has its turn on that IU. The replay finishes it as soon as it can, and so never after the machine. */
  start(goal: ReplayedGoal, name: string, iu: number): void {
    if (goal.begun) return;
    goal.begun = true;
    const { args, cause, maker } = goal;
    const mayWait = name === "compute" || name === "write";
    enter(this.present, maker, (goal.binds = { clock: mayWait ? Infinity : this.clock }));
    if (name === "current_node") [iu, this.ius].forEach((value, index) => unify(args[index], integer(value), cause));
    else this.operate(name, args, cause);
    runWoken();
  }

  /** The machine is about to bind the result of a primitive, or has done with it. */
  finish({ binds }: ReplayedGoal): void {
    if (binds) binds.clock = Math.min(binds.clock, this.clock);
  }

  /** The host has answered a goal that reads. */
  answer({ args, cause, maker }: ReplayedGoal, answer: Term): void {
    enter(this.present, maker, { clock: this.clock });
    unify(args[2], answer, args.slice(0, 2).reduce(withValue, cause));
    runWoken();
  }

  /** The goal that call/1 or call_at/2 turns into. */
  called({ args, cause, clause, priority, maker }: ReplayedGoal): ReplayedGoal {
    const term = valueOf(args[0]);
    const name = term && "name" in term ? term.name : "call";
    const given = term && isCompound(term) ? term.args : [];
    return new ReplayedGoal(name, given, args.reduce(withValue, cause), clause, priority, maker);
  }

  /** Gives false for a clash that no variable is told of. */
  private operate(name: string, args: readonly Term[], cause: Chain): boolean {
    if (name === "compute") {
      this.compute(args, cause);
    } else if (name === "unify") {
      const differ = unify(args[1], args[2], cause);
      if (args[0] instanceof Logged) unify(args[0], differ ? FALSE : TRUE, differ ?? cause);
      else return !differ;
    } else if (name === "write") {
      this.write(args, cause, new GroundnessTest(args[0]));
    }
    return true;
  }

  /** What is done later is still the work of the present commit. */
  private await(variable: Cell, resume: () => void): void {
    const { by, moment } = this.present;
    variable.hooks.push(() => {
      enter(this.present, by, moment);
      resume();
    });
  }

  private compute(args: readonly Term[], cause: Chain): void {
    let read = cause;
    for (let index = 0; index < 3; index++) {
      const input = args[index];
      if (!valueOf(input)) return this.await(input as Logged, () => this.compute(args, cause));
      read = withValue(read, input);
    }
    const result = computed(valueOf(args[0])!, valueOf(args[1])!, valueOf(args[2])!, this.surroundings.wraps);
    if (result) unify(args[3], result, read);
  }

  private write(args: readonly Term[], cause: Chain, test: GroundnessTest): void {
    const unbound = test.nextUnbound();
    if (unbound) return this.await(unbound, () => this.write(args, cause, test));
    const parts = new Set([args[0]]);
    for (const part of parts)
      for (const each of subterms([valueOf(part)!])) if (each instanceof Logged) parts.add(each);
    unify(args[1], TRUE, [...parts].reduce(withValue, cause));
  }
}

function argumentsOf({ args }: Goal, trial: Trial): Term[] {
  return args.map((each) => trial.build(each));
}

function valueOf(term: Term): Term | undefined {
  return term instanceof Logged ? term.value : term;
}

/** The longer of the chain and that which the term's value depends on. */
function withValue(cause: Chain, term: Term): Chain {
  return term instanceof Logged ? longer(cause, term.cause) : cause;
}
