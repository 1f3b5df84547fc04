/**
 * One way for a clause to commit: a head and a conjunction of tests. A guard's `X = Pattern` only asks more of the
 * goal's arguments, so it is solved here and becomes part of the head.
 */
import type { Goal } from "../clause.js";
import { MOST_TOKENS } from "../limits.js";
import { countOccurrences, substitute, subterms } from "../occurrences.js";
import { libraryName } from "../origin.js";
import { type Place, SourceError } from "../source.js";
import { atom, isCompound, sameFunctor, type Term, variable, type Variable } from "../term.js";
import { type GuardedClause, inputsOf, type Test } from "./program.js";
import { Unsupported, unsupported } from "./unsupported.js";

export interface Alternative {
  readonly head: readonly Term[];
  /** The head's variables that `wait/1` asks for. */
  readonly awaited: ReadonlySet<Variable>;
  /** None is `wait` or `equal`. Each reads only the head and earlier results, and `assign` gives a new variable. */
  readonly tests: readonly Test[];
  readonly body: readonly Goal[];
  readonly place: Place;
}

/** What a variable with no value stands for in `X \= Pattern`. */
const ANYTHING = atom(libraryName("any"));

/** Leaves out those that can never hold. */
export function alternativesOf(clause: GuardedClause): Alternative[] {
  return clause.guard.flatMap((tests) => alternative(clause, tests) ?? []);
}

export function rename(
  { head, awaited, tests, body, place }: Alternative,
  values: ReadonlyMap<Variable, Term>,
): Alternative {
  const replace = (term: Term): Term => substitute(term, values);
  return {
    head: head.map(replace),
    awaited: new Set([...awaited].map(replace).filter((term) => term.kind === "variable")),
    tests: tests.map((test) => mapTest(test, replace)),
    body: body.map((goal) => ({ ...goal, args: goal.args.map(replace) })),
    place,
  };
}

function mapTest(test: Test, replace: (term: Term) => Term): Test {
  if ("term" in test) return { ...test, term: replace(test.term) };
  if ("left" in test) return { ...test, left: replace(test.left), right: replace(test.right) };
  const operations = test.operations.map(({ operator, left, right, result }) => ({
    operator,
    left: replace(left),
    right: replace(right),
    result: replace(result),
  }));
  return { ...test, operations };
}

function alternative(clause: GuardedClause, written: readonly Test[]): Alternative | undefined {
  const values = solve(written);
  if (!values) return undefined;
  const unsolved = { ...clause, awaited: new Set<Variable>(), tests: written.filter(({ kind }) => kind !== "equal") };
  if (written.length === 0) return unsolved;
  const solved = values.size > 0 ? rename(unsolved, values) : unsolved;

  const inHead = new Set(countOccurrences(solved.head).keys());
  const known = new Set(inHead);
  const awaited = new Set<Variable>();
  const tests: Test[] = [];
  const waiting = [...solved.tests];
  const assigned = new Set(waiting.flatMap((test) => (test.kind === "assign" ? [test.operations.at(-1)!.result] : [])));
  const unknownIn = (test: Test): Variable | undefined => {
    const inputs =
      test.kind === "differ" ? [...subterms(inputsOf(test))].filter((each) => assigned.has(each)) : inputsOf(test);
    return inputs.filter((input) => input.kind === "variable").find((input) => !known.has(input));
  };
  // Tests keep their order, except that one waits for the `:=` that gives it a value.
  while (waiting.length > 0) {
    const index = waiting.findIndex((test) => !unknownIn(test));
    if (index < 0) {
      const { name } = unknownIn(waiting[0])!;
      throw new Unsupported(
        waiting[0].place,
        `${name} gets no value from the head or the guard, so this test would wait for ever`,
      );
    }
    const [test] = waiting.splice(index, 1);
    if (test.kind === "wait" && test.term.kind === "variable" && inHead.has(test.term)) awaited.add(test.term);
    const remaining = simplify(test, known);
    if (!remaining) return undefined;
    for (const each of remaining) tests.push(each);
  }
  return { ...solved, awaited, tests };
}

/** What is left to test at run time, or nothing if the test cannot hold. Adds an assigned variable to `known`. */
function simplify(test: Test, known: Set<Variable>): Test[] | undefined {
  if (test.kind === "wait") return [];
  if ("term" in test) return test.term.kind === "variable" ? [test] : test.term.kind === test.kind ? [] : undefined;
  if ("left" in test) {
    const free = [...countOccurrences(inputsOf(test)).keys()].filter((each) => !known.has(each));
    const wildcards = new Map(free.map((each) => [each, ANYTHING]));
    return [mapTest(test, (term) => substitute(term, wildcards))];
  }
  const last = test.operations.at(-1)!;
  const { result } = last;
  if (![...inputsOf(test), result].every(({ kind }) => kind === "variable" || kind === "integer")) return undefined;
  if (test.kind === "compare") return [test];
  if (result.kind === "variable" && !known.has(result)) {
    known.add(result);
    return [test];
  }
  const value = variable("T");
  const comparison = { operator: "=:=", left: value, right: result, result: variable("Holds") };
  const operations = [...test.operations.slice(0, -1), { ...last, result: value }, comparison];
  return [{ kind: "compare", operations, place: test.place }];
}

/** The most general solution of a guard's equations, or nothing if they have none. */
function solve(tests: readonly Test[]): Map<Variable, Term> | undefined {
  const values = new Map<Variable, Term>();
  for (const test of tests) {
    const pending = test.kind === "equal" ? [[test.left, test.right]] : [];
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      const [a, b] = pair.map((term) => (term.kind === "variable" ? (values.get(term) ?? term) : term));
      if (a === b) continue;
      if (b.kind === "variable") bind(values, b, a, test.place);
      else if (a.kind === "variable") bind(values, a, b, test.place);
      else if (!sameFunctor(a, b)) return undefined;
      else if (isCompound(a) && isCompound(b)) a.args.forEach((arg, index) => pending.push([arg, b.args[index]]));
    }
  }
  return values;
}

function bind(values: Map<Variable, Term>, unknown: Variable, written: Term, place: Place): void {
  const value = substitute(written, values);
  if (countOccurrences([value]).has(unknown)) throw unsupported(place, "a cyclic pattern in a guard");
  const one = new Map([[unknown, value]]);
  for (const [each, term] of values) values.set(each, substitute(term, one));
  values.set(unknown, value);
  // Equations that each double a term would otherwise fill the memory.
  const parts = subterms([...values.values()]);
  for (let size = 0; !parts.next().done; size++) {
    if (size > MOST_TOKENS) throw new SourceError(place, "the patterns of this guard are too large once written out");
  }
}
