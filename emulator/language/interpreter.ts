// The reference that the machine's answers are checked against: one queue of goals, no clocks, no memory limit.

import { formatAnswers, numberVariables } from "./answers.js";
import { compute, RunTimeError, truth } from "./arithmetic.js";
import { Cell, dereference, type Environment, GroundnessTest, instantiate, unify } from "./bindings.js";
import { type Clause, type Goal, type Predicate, predicateKey, PRIMITIVES, type Program } from "./clause.js";
import { choose } from "./ghc/direct.js";
import { servesStream, writtenText } from "./ghc/output.js";
import type { GuardedPredicate, GuardedProgram } from "./ghc/program.js";
import { matchHead } from "./matching.js";
import { followsGhc, originOf, placedName } from "./origin.js";
import { printTerm } from "./printer.js";
import { spell } from "./spelling.js";
import { callable, integer, list, type Term } from "./term.js";

export interface InterpreterOptions {
  /** A step is one attempt to run a goal, whether it commits, suspends or fails. No limit by default. */
  readonly maxSteps?: number;
  /** The program's GHC predicates, to be run by GHC's own rules in place of their translation. */
  readonly direct?: GuardedProgram;
  /** Hears of each FLENG clause that commits. */
  readonly onCommit?: (clause: Clause) => void;
}

export interface Outcome {
  readonly status: "finished" | "deadlock" | "error" | "limit";
  /** What write/2 printed. */
  readonly output: string;
  /** `Name = Term` for each variable of the query, as far as the run got. */
  readonly answers: string[];
  readonly reductions: number;
  readonly failures: number;
  /** The goals that were waiting when the run ended, oldest first. */
  readonly suspended: string[];
  readonly error?: string;
}

/** Runs the program's query. Without one there is nothing to do, and the run finishes at once. */
export function interpret(program: Program, options: InterpreterOptions = {}): Outcome {
  return new Interpreter(program, options.direct, options.onCommit).run(options.maxSteps ?? Infinity);
}

const SHOWN_GOAL_LENGTH = 200;

/** A goal of the running program. */
interface Process {
  readonly name: string;
  readonly args: readonly Term[];
  readonly primitive: boolean;
  /** How far a write/2 has got in waiting for its term. */
  groundness?: GroundnessTest;
}

/** One wait of a process. It ends with the first binding, which leaves the hooks on its other cells stale. */
interface Suspension {
  readonly goal: Process;
}

class Interpreter {
  private ready: Process[] = [];
  private readonly suspensions = new Set<Suspension>();
  private output = "";
  private reductions = 0;
  private failures = 0;

  private readonly ghc: boolean;
  private readonly guarded = new Map<string, GuardedPredicate>();

  constructor(
    private readonly program: Program,
    direct?: GuardedProgram,
    private readonly onCommit?: InterpreterOptions["onCommit"],
  ) {
    this.ghc = followsGhc(program);
    for (const [key, predicate] of direct?.predicates ?? []) {
      const { name, arity } = predicate;
      this.guarded.set(key, predicate).set(predicateKey(placedName(name, arity), arity), predicate);
    }
  }

  run(maxSteps: number): Outcome {
    const { body = [], variables = [] } = this.program.query ?? {};
    const environment: Environment = new Map();
    this.spawn(body, environment);
    const ending = this.runQueue(maxSteps);
    const values = instantiate(variables, environment);
    const answers = variables.map(({ name }, index) => [name, values[index]] as const);
    return {
      ...ending,
      output: this.output,
      answers: formatAnswers(answers, dereference, this.ghc),
      reductions: this.reductions,
      failures: this.failures,
      suspended: printGoals(this.stuck()),
    };
  }

  /** First in, first out, so that a goal which never ends starves no other. */
  private runQueue(maxSteps: number): Pick<Outcome, "status" | "error"> {
    let steps = 0;
    while (this.ready.length > 0) {
      const round = this.ready;
      this.ready = [];
      for (const goal of round) {
        if (steps++ >= maxSteps) return { status: "limit" };
        try {
          this.step(goal);
        } catch (error) {
          if (!(error instanceof RunTimeError)) throw error;
          return { status: "error", error: `${error.message} in ${printGoals([goal])[0]}` };
        }
      }
    }
    return { status: this.stuck().length > 0 ? "deadlock" : "finished" };
  }

  private stuck(): Process[] {
    return [...this.suspensions].map(({ goal }) => goal).filter(({ name }) => !servesStream(name));
  }

  private fail(): void {
    this.failures++;
    if (this.ghc) throw new RunTimeError("failure");
  }

  private step(goal: Process): void {
    const { name, args, primitive } = goal;
    const guarded = primitive ? undefined : this.guarded.get(predicateKey(name, args.length));
    if (guarded) this.reduceGuarded(goal, guarded);
    else if (!primitive) this.reduce(goal, this.program.predicates.get(predicateKey(name, args.length))!);
    else if (name === "unify") this.deliver(truth(unify(args[1], args[2])), args[0]);
    else if (name === "compute") this.compute(goal);
    else if (name === "write") this.write(goal);
    else if (name === "current_node") this.deliver(list([integer(0), integer(1)]), list(args));
    else if (name === "call_at") this.callAt(goal);
    else this.call(goal);
  }

  private reduce(goal: Process, predicate: Predicate): void {
    const awaited: Cell[] = [];
    for (const clause of predicate.clauses) {
      const { head, body, auxiliary } = clause;
      const match = matchHead(head, goal.args);
      if (!match) continue;
      if (match.awaited.length === 0) {
        if (!predicate.system && !auxiliary) this.reductions++;
        this.onCommit?.(clause);
        return this.spawn(body, match.environment);
      }
      for (const cell of match.awaited) awaited.push(cell);
    }
    if (awaited.length > 0) this.suspend(goal, awaited);
    else this.fail();
  }

  private reduceGuarded(goal: Process, predicate: GuardedPredicate): void {
    const choice = choose(predicate, goal.args);
    if ("body" in choice) {
      if (!originOf(predicate.name)) this.reductions++;
      this.spawn(choice.body, choice.environment);
    } else if (choice.awaited.length > 0) this.suspend(goal, choice.awaited);
    else this.fail();
  }

  private compute(goal: Process): void {
    const [operation, x, y, result] = goal.args.map(dereference);
    const unbound = [operation, x, y].find((input) => input instanceof Cell);
    if (unbound) this.suspend(goal, [unbound]);
    else this.deliver(compute(operation, x, y), result);
  }

  private write(goal: Process): void {
    const [term, result] = goal.args;
    goal.groundness ??= new GroundnessTest(term);
    const unbound = goal.groundness.nextUnbound();
    if (unbound) return this.suspend(goal, [unbound]);
    this.output += writtenText(term, { ghc: this.ghc, resolve: dereference });
    this.deliver(truth(true), result);
  }

  /** The interpreter is a machine of one IU. */
  private callAt(goal: Process): void {
    const node = dereference(goal.args[1]);
    if (node instanceof Cell) return this.suspend(goal, [node]);
    if (node.kind !== "integer") throw new RunTimeError("wrong type (an integer is needed)");
    this.call(goal);
  }

  private call(goal: Process): void {
    const called = dereference(goal.args[0]);
    if (called instanceof Cell) return this.suspend(goal, [called]);
    if (called.kind !== "atom" && called.kind !== "structure") {
      throw new RunTimeError("wrong type (an atom or a structure is needed)");
    }
    const args = called.kind === "structure" ? called.args : [];
    const key = predicateKey(called.name, args.length);
    const defined = this.program.predicates.has(key);
    if (!defined && !PRIMITIVES.has(key)) {
      throw new RunTimeError(`undefined predicate ${predicateKey(spell(called.name), args.length)}`);
    }
    this.ready.push({ name: called.name, args, primitive: !defined });
  }

  private deliver(value: Term, result: Term): void {
    if (!unify(result, value)) this.fail();
  }

  private spawn(body: readonly Goal[], environment: Environment): void {
    for (const { name, args, primitive } of body) {
      this.ready.push({ name, args: instantiate(args, environment), primitive });
    }
  }

  private suspend(goal: Process, cells: readonly Cell[]): void {
    const suspension = { goal };
    this.suspensions.add(suspension);
    const wake = (): void => {
      if (this.suspensions.delete(suspension)) this.ready.push(goal);
    };
    for (const cell of cells) cell.hooks.push(wake);
  }
}

function printGoals(goals: readonly Process[]): string[] {
  const options = { quoted: true, maxLength: SHOWN_GOAL_LENGTH, resolve: numberVariables(dereference) };
  return goals.map(({ name, args }) => printTerm(callable(name, args), options));
}
