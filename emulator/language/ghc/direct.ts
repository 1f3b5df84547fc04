/** The rules for choosing a clause, for the reference interpreter. They apply to guards as written, too. */
import { compute } from "../arithmetic.js";
import { Cell, dereference, type Environment, instantiate, mayBeEqual } from "../bindings.js";
import {
  type Calculation,
  calculates,
  inputsOf,
  isAnything,
  type Probe,
  PROBES,
  resultsOf,
  type Test,
} from "../guard.js";
import { matchHead } from "../matching.js";
import { countOccurrences } from "../occurrences.js";
import { atom, isCompound, sameFunctor, type Term } from "../term.js";
import { runProbe } from "./probes.js";
import type { GuardedClause } from "./program.js";

/** A commit, with the priority of its body, or the variables to wait for. If there are none, the goal fails. */
export type Choice<Clause> =
  | { readonly clause: Clause; readonly environment: Environment; readonly priority: number }
  | { readonly awaited: Cell[] };

export function choose<Clause extends GuardedClause>(
  groups: readonly (readonly Clause[])[],
  args: readonly Term[],
  priority: number,
): Choice<Clause> {
  for (const group of groups) {
    const awaited: Cell[] = [];
    for (const clause of group) {
      for (const tests of clause.guard) {
        const trial = new Trial(priority);
        if (!trial.match(clause.head, args) || !trial.run(clause.head, tests)) continue;
        if (trial.awaited.length === 0) return { clause, environment: trial.environment, priority: trial.priority };
        for (const cell of trial.awaited) awaited.push(cell);
      }
    }
    if (awaited.length > 0) return { awaited };
  }
  return { awaited: [] };
}

/** Each method gives false if the clause fails. */
class Trial {
  readonly environment: Environment = new Map();
  readonly awaited: Cell[] = [];

  constructor(public priority: number) {}

  match(patterns: readonly Term[], values: readonly Term[]): boolean {
    const match = matchHead(patterns, values, this.environment);
    for (const cell of match?.awaited ?? []) this.awaited.push(cell);
    return match !== undefined;
  }

  /** Equations come first; any test is put off until its variables have values. */
  run(head: readonly Term[], tests: readonly Test[]): boolean {
    const waiting = tests.toSorted((a, b) => Number(b.kind === "equal") - Number(a.kind === "equal"));
    const givers = (): Term[] => [
      ...head,
      ...tests.flatMap((test) => (test.kind === "equal" ? inputsOf(test) : resultsOf(test))),
    ];
    for (;;) {
      const index = waiting.findIndex((test) => this.canRun(test, givers));
      if (index < 0) return true;
      if (!this.test(waiting.splice(index, 1)[0])) return false;
    }
  }

  private unknown(terms: readonly Term[]): Term[] {
    return [...countOccurrences(terms).keys()].filter((each) => !this.environment.has(each));
  }

  /** `givers` are the terms by which variables get values. */
  private canRun(test: Test, givers: () => Term[]): boolean {
    const inputs = inputsOf(test);
    if (test.kind === "equal") return inputs.some((side) => this.unknown([side]).length === 0);
    if (test.kind === "differ") return !this.unknown(inputs).some((each) => this.unknown(givers()).includes(each));
    return this.unknown(inputs).length === 0 && !(calculates(test) && this.awaited.length > 0);
  }

  private value(term: Term): Term {
    return dereference(instantiate([term], this.environment)[0]);
  }

  private waitsFor(values: readonly Term[]): boolean {
    const unbound = values.find((value) => value instanceof Cell);
    if (unbound) this.awaited.push(unbound);
    return unbound !== undefined;
  }

  private test(test: Test): boolean {
    if (test.kind === "probe") return this.probe(test);
    if ("operations" in test) return this.calculate(test);
    const { kind, left, right } = test;
    if (kind === "differ") return this.differ(left, right);
    const [value, pattern] = this.unknown([left]).length === 0 ? [left, right] : [right, left];
    return this.match([pattern], [this.value(value)]);
  }

  private probe({ name, inputs, results }: Probe): boolean {
    const values = inputs.map((each) => this.value(each));
    if (this.waitsFor(values.filter((_, index) => !PROBES[name].lazy?.includes(index)))) return true;
    const found = runProbe(name, values, this.priority);
    if (found instanceof Cell) return this.waitsFor([found]);
    if (name === "priority" && values[0].kind === "integer") this.priority = Math.max(0, values[0].value);
    return found !== undefined && this.match(results, found);
  }

  private calculate(test: Calculation): boolean {
    const targets = resultsOf(test);
    const known = targets.filter((each) => this.unknown([each]).length === 0);
    const inputs = [...inputsOf(test), ...known].map((each) => this.value(each));
    if (this.waitsFor(inputs)) return true;
    if (inputs.some(({ kind }) => kind !== "integer")) return false;
    const values = new Map<Term, Term>();
    for (const { operator, left, right, result } of test.operations) {
      const [x, y] = [left, right].map((operand) => values.get(operand) ?? this.value(operand));
      values.set(result, compute(atom(operator), x, y));
    }
    const last = values.get(test.operations.at(-1)!.result)!;
    return this.match(targets.length > 0 ? targets : [atom("true")], [last]);
  }

  /** A variable of the clause that has no value stands for anything. */
  private differ(left: Term, right: Term): boolean {
    const undecided: Cell[] = [];
    const isOwn = (term: Term): boolean => term.kind === "variable" && !(term instanceof Cell);
    const isWild = (term: Term): boolean => isAnything(term) || this.unknown(isOwn(term) ? [term] : []).length > 0;
    const pending = [[left, right]];
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      if (pair.some(isWild)) continue;
      const [a, b] = pair.map((term) => (isOwn(term) ? this.value(term) : dereference(term)));
      if (pair.every((term) => term.kind === "variable") || a instanceof Cell || b instanceof Cell) {
        if (!mayBeEqual(a, b, undecided)) return true;
      } else if (!sameFunctor(a, b)) return true;
      else if (isCompound(a) && isCompound(b)) a.args.forEach((arg, index) => pending.push([arg, b.args[index]]));
    }
    for (const cell of undecided) this.awaited.push(cell);
    return undecided.length > 0;
  }
}
