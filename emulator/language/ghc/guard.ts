/** Reads a guard into its tests. */
import { predicateKey } from "../clause.js";
import { evaluateInto, flatten, type Operation } from "../expression.js";
import { MOST_CHOICE_NESTING, MOST_GUARD_ALTERNATIVES, MOST_GUARD_TESTS } from "../limits.js";
import type { Syntax } from "../reader.js";
import { SourceError } from "../source.js";
import { spell } from "../spelling.js";
import { cons, hasFunctor, structure, type Term, variable, type Variable } from "../term.js";
import type { Test } from "./program.js";
import { Unsupported, unsupported } from "./unsupported.js";

export const COMPARISONS: ReadonlySet<string> = new Set(["</2", ">/2", "=</2", ">=/2", "=:=/2", "=\\=/2"]);

/** The predicates that stand for one operation, in a guard or a body. */
export const ARITHMETIC: ReadonlyMap<string, string> = new Map(
  Object.entries({ "add/3": "+", "subtract/3": "-", "multiply/3": "*", "divide/3": "/", "modulo/3": "mod" }),
);

const temporary = (): Variable => variable("T");

/** The operands of a chain of one operator, such as a conjunction. */
export function chain(syntax: Syntax, operator: string): Syntax[] {
  const parts: Syntax[] = [];
  const pending = [syntax];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (hasFunctor(next.term, operator, 2)) pending.push(next.args[1], next.args[0]);
    else parts.push(next);
  }
  return parts;
}

/** KL1 has more operations than are translated, so an unknown one matters only if it can be reached. */
function arithmetic<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof SourceError ? new Unsupported(error.place, error.reason) : error;
  }
}

export function assignment(result: Term, expression: Syntax): Operation[] {
  return arithmetic(() => evaluateInto(result, expression, temporary));
}

/** The operations of `X := E`, `X is E` or an arithmetic predicate; nothing for any other goal. */
export function assignmentOf(key: string, { place, args }: Syntax): Operation[] | undefined {
  if (key === ":=/2" || key === "is/2") return assignment(args[0].term, args[1]);
  if (!ARITHMETIC.has(key)) return undefined;
  const [left, right, result] = args;
  const term = structure(ARITHMETIC.get(key)!, [left.term, right.term]);
  return assignment(result.term, { term, place, args: [left, right] });
}

/** Multiplies the disjunctions out. */
export function readGuard(guard: Syntax, depth = 0): Test[][] {
  if (depth > MOST_CHOICE_NESTING) {
    throw new SourceError(guard.place, `disjunctions can be nested at most ${MOST_CHOICE_NESTING} deep`);
  }
  let alternatives: Test[][] = [[]];
  for (const part of chain(guard, ",")) {
    const choices = hasFunctor(part.term, ";", 2)
      ? chain(part, ";").flatMap((choice) => readGuard(choice, depth + 1))
      : [readTest(part)];
    if (alternatives.length * choices.length > MOST_GUARD_ALTERNATIVES) {
      throw new SourceError(part.place, `a guard's disjunctions can make at most ${MOST_GUARD_ALTERNATIVES} cases`);
    }
    alternatives = alternatives.flatMap((tests) => choices.map((choice) => [...tests, ...choice]));
    if (alternatives.some((tests) => tests.length > MOST_GUARD_TESTS)) {
      throw new SourceError(part.place, `a guard can have at most ${MOST_GUARD_TESTS} tests`);
    }
  }
  return alternatives;
}

function readTest(syntax: Syntax): Test[] {
  const { term, place, args } = syntax;
  if (term.kind !== "atom" && term.kind !== "structure") throw new SourceError(place, "expected a test in this guard");
  const key = predicateKey(term.name, args.length);
  const [left, right] = args.map((arg) => arg.term);
  if (key === "true/0") return [];
  if (key === "wait/1" || key === "integer/1" || key === "atom/1") {
    return [{ kind: term.name as "wait" | "integer" | "atom", term: left, place }];
  }
  if (key === "list/1") return [{ kind: "equal", left, right: cons(variable(), variable()), place }];
  if (key === "=/2" || key === "\\=/2") return [{ kind: key === "=/2" ? "equal" : "differ", left, right, place }];
  if (COMPARISONS.has(key)) {
    const operations: Operation[] = [];
    const [x, y] = args.map((side) => arithmetic(() => flatten(side, operations, temporary)));
    operations.push({ operator: term.name, left: x, right: y, result: variable("Holds") });
    return [{ kind: "compare", operations, place }];
  }
  const operations = assignmentOf(key, syntax);
  if (operations) return [{ kind: "assign", operations, place }];
  throw unsupported(place, `the guard ${predicateKey(spell(term.name), args.length)}`);
}
