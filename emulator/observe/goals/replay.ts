/**
 * Does to terms of its own what the machine does to its heap. The machine makes every choice: which goal commits when,
 * and to which clause. So the replay needs no address of any term, and the host's collector frees what goals let go of.
 */
import { truth } from "../../language/arithmetic.js";
import { GroundnessTest } from "../../language/bindings.js";
import type { Goal } from "../../language/clause.js";
import { subterms } from "../../language/occurrences.js";
import { integer, isCompound, MAX_INTEGER, type Term } from "../../language/term.js";
import { Chain, longer } from "./chain.js";
import type { Plan } from "./plan.js";
import { computed, type Surroundings, Trial } from "./trial.js";
import { Logged, runWoken, unify } from "./variables.js";

export class ReplayedGoal {
  /** Whether it has committed or, if it is a primitive, has had its first turn. */
  begun = false;
  /** What the machine's `hash` has given it. */
  hashes: number[] | undefined = undefined;

  constructor(
    readonly args: readonly Term[],
    /** It ends in the reduction that made the goal. */
    readonly cause: Chain,
    /** The clause of the program that made it, or whose built-in goal did. */
    readonly clause: number | undefined,
    readonly priority: number,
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
        this.operate(step.name, argumentsOf(step, trial), cause);
        continue;
      }
      const found = trial.inline(step);
      const read = longer(cause, found.cause);
      found.results?.forEach((result, index) => unify(trial.build(step.results[index]), result, read));
    }
    runWoken();
    const clause = own ?? goal.clause;
    const { priority } = surroundings;
    const children = plan.goals.map((each) => new ReplayedGoal(argumentsOf(each, trial), cause, clause, priority));
    if (plan.lastCall) children.push(new ReplayedGoal(argumentsOf(plan.lastCall, trial), cause, clause, priority));
    return children;
  }

  /** A primitive has its turn on that IU. The replay finishes it as soon as it can, and so never after the machine. */
  start(goal: ReplayedGoal, name: string, iu: number): void {
    if (goal.begun) return;
    goal.begun = true;
    const { args, cause } = goal;
    if (name === "current_node") [iu, this.ius].forEach((value, index) => unify(args[index], integer(value), cause));
    else this.operate(name, args, cause);
    runWoken();
  }

  /** The host has answered a goal that reads. */
  answer({ args, cause }: ReplayedGoal, answer: Term): void {
    unify(args[2], answer, args.slice(0, 2).reduce(withValue, cause));
    runWoken();
  }

  /** The goal that call/1 or call_at/2 turns into. */
  called({ args, cause, clause, priority }: ReplayedGoal): ReplayedGoal {
    const term = valueOf(args[0]);
    return new ReplayedGoal(term && isCompound(term) ? term.args : [], args.reduce(withValue, cause), clause, priority);
  }

  private operate(name: string, args: readonly Term[], cause: Chain): void {
    if (name === "compute") {
      this.compute(args, cause);
    } else if (name === "unify") {
      const differ = unify(args[1], args[2], cause);
      if (args[0] instanceof Logged) unify(args[0], differ ? FALSE : TRUE, differ ?? cause);
    } else if (name === "write") {
      this.write(args, cause, new GroundnessTest(args[0]));
    }
  }

  private compute(args: readonly Term[], cause: Chain): void {
    let read = cause;
    for (let index = 0; index < 3; index++) {
      const input = args[index];
      if (!valueOf(input)) return void (input as Logged).hooks.push(() => this.compute(args, cause));
      read = withValue(read, input);
    }
    const result = computed(valueOf(args[0])!, valueOf(args[1])!, valueOf(args[2])!, this.surroundings.wraps);
    if (result) unify(args[3], result, read);
  }

  private write(args: readonly Term[], cause: Chain, test: GroundnessTest): void {
    const unbound = test.nextUnbound();
    if (unbound) return void unbound.hooks.push(() => this.write(args, cause, test));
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
