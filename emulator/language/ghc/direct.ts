/**
 * GHC's rules for choosing a clause, applied directly to the guards as they were written. The reference interpreter
 * uses this to judge the translation, so it shares nothing with that.
 */
import { compute } from "../arithmetic.js";
import { Cell, dereference, type Environment, instantiate, mayBeEqual } from "../bindings.js";
import type { Goal } from "../clause.js";
import { matchHead } from "../matching.js";
import { countOccurrences } from "../occurrences.js";
import { isCompound, sameFunctor, type Term } from "../term.js";
import { type GuardedPredicate, inputsOf, type Test } from "./program.js";

/** A commit, or the variables to wait for. If there are none, the goal fails. */
export type Choice =
  { readonly body: readonly Goal[]; readonly environment: Environment } | { readonly awaited: Cell[] };

export function choose({ groups }: GuardedPredicate, args: readonly Term[]): Choice {
  for (const group of groups) {
    const awaited: Cell[] = [];
    for (const { head, guard, body } of group) {
      for (const tests of guard) {
        const trial = new Trial();
        if (!trial.match(head, args) || !trial.run(tests)) continue;
        if (trial.awaited.length === 0) return { body, environment: trial.environment };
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

  match(patterns: readonly Term[], values: readonly Term[]): boolean {
    const match = matchHead(patterns, values, this.environment);
    for (const cell of match?.awaited ?? []) this.awaited.push(cell);
    return match !== undefined;
  }

  /** Equations come first and `wait/1` last; any test is put off until its variables have values. */
  run(tests: readonly Test[]): boolean {
    const rank = ({ kind }: Test): number => (kind === "equal" ? 0 : kind === "wait" ? 2 : 1);
    const waiting = tests.toSorted((a, b) => rank(a) - rank(b));
    for (;;) {
      const index = waiting.findIndex((test) => this.canRun(test));
      if (index < 0) return true;
      if (!this.test(waiting.splice(index, 1)[0])) return false;
    }
  }

  private known(term: Term): boolean {
    return [...countOccurrences([term]).keys()].every((each) => this.environment.has(each));
  }

  private canRun(test: Test): boolean {
    const inputs = inputsOf(test);
    if (test.kind === "equal") return inputs.some((side) => this.known(side));
    if (test.kind === "differ") return inputs.every((side) => side.kind !== "variable" || this.known(side));
    const calculates = "operations" in test && (test.kind === "assign" || test.operations.length > 1);
    return inputs.every((input) => this.known(input)) && !(calculates && this.awaited.length > 0);
  }

  private value(term: Term): Term {
    return dereference(instantiate([term], this.environment)[0]);
  }

  private test(test: Test): boolean {
    if (test.kind === "differ" && "left" in test) return this.differ(test.left, test.right);
    if ("left" in test) {
      const [value, pattern] = this.known(test.left) ? [test.left, test.right] : [test.right, test.left];
      return this.match([pattern], [this.value(value)]);
    }
    const target = test.kind === "assign" ? test.operations.at(-1)!.result : undefined;
    const inputs = [...inputsOf(test), ...(target && this.known(target) ? [target] : [])].map((each) =>
      this.value(each),
    );
    const unbound = inputs.filter((input) => input instanceof Cell);
    for (const cell of unbound) this.awaited.push(cell);
    if (unbound.length > 0 || test.kind === "wait") return true;
    if (inputs.some(({ kind }) => kind !== (test.kind === "atom" ? "atom" : "integer"))) return false;
    if (!("operations" in test)) return true;
    const values = new Map<Term, Term>();
    for (const { operator, left, right, result } of test.operations) {
      const [x, y] = [left, right].map((operand) => values.get(operand) ?? this.value(operand));
      values.set(result, compute({ kind: "atom", name: operator }, x, y));
    }
    const last = values.get(test.operations.at(-1)!.result)!;
    return target ? this.match([target], [last]) : last.kind === "atom" && last.name === "true";
  }

  /** A variable of the clause that has no value stands for anything. */
  private differ(left: Term, right: Term): boolean {
    const undecided: Cell[] = [];
    const pending = [[left, right]];
    const resolve = (term: Term): Term | undefined =>
      term.kind === "variable" && !(term instanceof Cell) ? this.environment.get(term) : term;
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      const [a, b] = pair.map(resolve).map((term) => term && dereference(term));
      if (!a || !b) continue;
      if (a instanceof Cell || b instanceof Cell) mayBeEqual(a, b, undecided);
      else if (!sameFunctor(a, b)) return true;
      else if (a !== b && isCompound(a) && isCompound(b))
        a.args.forEach((arg, index) => pending.push([arg, b.args[index]]));
    }
    for (const cell of undecided) this.awaited.push(cell);
    return undecided.length > 0;
  }
}
