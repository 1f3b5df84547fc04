// The reference that the machine's answers are checked against: a queue of goals for each priority, no clocks, no memory limit.

import { formatAnswers, numberVariables } from "./answers.js";
import { compute, RunTimeError, truth } from "./arithmetic.js";
import { Cell, demand, dereference, type Environment, GroundnessTest, instantiate, unify } from "./bindings.js";
import { bytesOfText } from "./bytes.js";
import { type Clause, type Goal, type Predicate, predicateKey, PRIMITIVES, type Program, READ } from "./clause.js";
import { choose } from "./ghc/direct.js";
import { Input, type InputSource } from "./ghc/input.js";
import { ProgramExit, servesStream, writtenText } from "./ghc/output.js";
import type { GuardedClause, GuardedProgram } from "./ghc/program.js";
import { followsGhc, followsKl1, libraryName, placedName } from "./origin.js";
import { printTerm } from "./printer.js";
import { spell } from "./spelling.js";
import { atom, callable, integer, list, MAX_INTEGER, type Term } from "./term.js";

export interface InterpreterOptions {
  /** A step is one attempt to run a goal, whether it commits, suspends or fails. No limit by default. */
  readonly maxSteps?: number;
  /** The program's GHC predicates, to be run by GHC's own rules in place of their translation. */
  readonly direct?: GuardedProgram;
  /** Hears of each clause of the program that commits, unless it is `direct`. */
  readonly onCommit?: (clause: Clause, goal: Pick<Process, "name" | "args">) => void;
  readonly input?: InputSource;
  /** Runs a body's goals from left to right, each to its end. A goal that never ends then starves the others. */
  readonly depthFirst?: boolean;
  /**
   * Runs as a machine with a processor for each goal would, without priorities. In each round, all the program's goals
   * that can commit do so, and built-in goals take no time. The rounds in which any commits are the `span`.
   */
  readonly lockstep?: boolean;
  /** Is called before each step, and may ask for the arguments of all the goals that there are. */
  readonly onStep?: (goals: () => (readonly Term[])[]) => void;
}

export interface Outcome {
  readonly status: "finished" | "deadlock" | "error" | "limit";
  /** What was written to standard output. */
  readonly output: string;
  /** `Name = Term` for each variable of the query, as far as the run got. */
  readonly answers: string[];
  readonly reductions: number;
  /** Only in `lockstep`. */
  readonly span?: number;
  readonly failures: number;
  /** The goals that were waiting when the run ended, oldest first. */
  readonly suspended: string[];
  readonly error?: string;
}

/** Runs the program's query. Without one there is nothing to do, and the run finishes at once. */
export function interpret(program: Program, options: InterpreterOptions = {}): Outcome {
  return new Interpreter(program, options).run(options.maxSteps ?? Infinity);
}

const SHOWN_GOAL_LENGTH = 200;
/** Its waiting for a lazy variable is no demand. */
const GENERATOR = libraryName("random");

/** A goal of the running program. */
interface Process {
  readonly name: string;
  readonly args: readonly Term[];
  readonly primitive: boolean;
  readonly priority: number;
  /** How far a write/2 has got in waiting for its term. */
  groundness?: GroundnessTest;
}

/** One wait of a process. It ends with the first binding, which leaves the hooks on its other cells stale. */
interface Suspension {
  readonly goal: Process;
}

type Candidate = GuardedClause & { readonly source?: Clause };

class Interpreter {
  private readonly ready = new Map<number, Process[]>();
  /** Those that the last step has made ready. */
  private readonly fresh: Process[] = [];
  private readonly suspensions = new Set<Suspension>();
  private output = "";
  private reductions = 0;
  private span = 0;
  private failures = 0;

  private readonly ghc: boolean;
  private readonly input: Input;
  /** Each predicate's clauses, by `predicateKey`. */
  private readonly groups = new Map<string, readonly (readonly Candidate[])[]>();

  constructor(
    private readonly program: Program,
    private readonly options: InterpreterOptions,
  ) {
    const { direct, input } = options;
    this.ghc = followsGhc(program);
    this.input = new Input(input);
    for (const [key, predicate] of program.predicates) this.groups.set(key, groupsOf(predicate));
    for (const [key, { name, arity, groups }] of direct?.predicates ?? []) {
      this.groups.set(key, groups).set(predicateKey(placedName(name, arity), arity), groups);
    }
  }

  run(maxSteps: number): Outcome {
    const { body = [], variables = [] } = this.program.query ?? {};
    const environment: Environment = new Map();
    this.spawn(body, environment, MAX_INTEGER);
    const ending = this.runQueue(maxSteps);
    const values = instantiate(variables, environment);
    const answers = variables.map(({ name }, index) => [name, values[index]] as const);
    return {
      ...ending,
      output: new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytesOfText(this.output)),
      answers: formatAnswers(answers, dereference, { ghc: this.ghc, kl1: followsKl1(this.program) }),
      reductions: this.reductions,
      ...(this.options.lockstep && { span: this.span }),
      failures: this.failures,
      suspended: printGoals(this.stuck()),
    };
  }

  /** First in, first out, so that a goal which never ends starves no other. */
  private runQueue(maxSteps: number): Pick<Outcome, "status" | "error"> {
    let steps = 0;
    for (let round = this.nextRound(); round; round = this.nextRound()) {
      const { reductions, span } = this;
      for (const goal of round) {
        if (steps++ >= maxSteps) return { status: "limit" };
        this.options.onStep?.(() => this.goals(round).map(({ args }) => args));
        try {
          this.step(goal);
          if (this.reductions > reductions) this.span = span + 1;
        } catch (error) {
          if (error instanceof ProgramExit) return { status: "finished" };
          if (!(error instanceof RunTimeError)) throw error;
          return { status: "error", error: `${error.message} in ${printGoals([goal])[0]}` };
        }
      }
    }
    return { status: this.stuck().length > 0 ? "deadlock" : "finished" };
  }

  /** The goals of the highest priority or, depth-first, the newest of them. */
  private nextRound(): Process[] | undefined {
    const { ready, fresh, options } = this;
    for (const goal of options.depthFirst ? fresh.reverse() : fresh) {
      const priority = options.lockstep ? Number(this.isBuiltIn(goal)) : goal.priority;
      if (!ready.has(priority)) ready.set(priority, []);
      ready.get(priority)!.push(goal);
    }
    fresh.length = 0;
    let priority = 0;
    for (const each of ready.keys()) priority = Math.max(priority, each);
    const goals = ready.get(priority);
    const round = goals?.splice(options.depthFirst ? -1 : 0);
    if (goals?.length === 0) ready.delete(priority);
    return round;
  }

  private isBuiltIn({ name, args, primitive }: Process): boolean {
    return primitive || this.program.predicates.get(predicateKey(name, args.length))!.system;
  }

  private goals(round: readonly Process[]): Process[] {
    return [round, this.fresh, ...this.ready.values(), [...this.suspensions].map(({ goal }) => goal)].flat();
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
    if (!primitive) this.reduce(goal);
    else if (name === READ) this.read(goal);
    else if (name === "unify") this.deliver(truth(unify(args[1], args[2])), args[0]);
    else if (name === "compute") this.compute(goal);
    else if (name === "write") this.write(goal);
    else if (name === "current_node") this.deliver(list([integer(0), integer(1)]), list(args));
    else if (name === "call_at") this.callAt(goal);
    else this.call(goal);
  }

  private reduce(goal: Process): void {
    const key = predicateKey(goal.name, goal.args.length);
    const choice = choose(this.groups.get(key)!, goal.args, goal.priority);
    if ("clause" in choice) {
      if (!this.program.predicates.get(key)!.system) this.reductions++;
      if (choice.clause.source) this.options.onCommit?.(choice.clause.source, goal);
      this.spawn(choice.clause.body, choice.environment, choice.priority);
    } else if (choice.awaited.length > 0) this.suspend(goal, choice.awaited);
    else this.fail();
  }

  private read(goal: Process): void {
    const [request, operand, result] = goal.args.map(dereference);
    const unbound = [request, operand].find((input) => input instanceof Cell);
    if (unbound) return this.suspend(goal, [unbound]);
    if (request.kind !== "integer" || operand.kind !== "integer")
      throw new RunTimeError("wrong type (an integer is needed)");
    const answer = this.input.answer(request.value, operand.value);
    this.deliver(typeof answer === "string" ? atom(answer) : integer(answer), result);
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
    const { text, toError } = writtenText(term, { ghc: this.ghc, resolve: dereference });
    if (!toError) this.output += text;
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
    this.fresh.push({ name: called.name, args, primitive: !defined, priority: goal.priority });
  }

  private deliver(value: Term, result: Term): void {
    if (!unify(result, value)) this.fail();
  }

  private spawn(body: readonly Goal[], environment: Environment, priority: number): void {
    for (const { name, args, primitive } of body) {
      this.fresh.push({ name, args: instantiate(args, environment), primitive, priority });
    }
  }

  private suspend(goal: Process, cells: readonly Cell[]): void {
    const suspension = { goal };
    this.suspensions.add(suspension);
    const wake = (): void => {
      if (this.suspensions.delete(suspension)) this.fresh.push(goal);
    };
    for (const cell of cells) cell.hooks.push(wake);
    if (goal.name === GENERATOR) return;
    for (const cell of cells) if (cell.isLazy) demand(cell);
  }
}

function groupsOf({ clauses }: Predicate): Candidate[][] {
  const groups: Candidate[][] = [[]];
  for (const clause of clauses) {
    if (clause.otherwise) groups.push([]);
    groups.at(-1)!.push({ ...clause, guard: [clause.guard ?? []], source: clause });
  }
  return groups;
}

function printGoals(goals: readonly Process[]): string[] {
  const options = { quoted: true, maxLength: SHOWN_GOAL_LENGTH, resolve: numberVariables(dereference) };
  return goals.map(({ name, args }) => printTerm(callable(name, args), options));
}
