/**
 * From guards as they were written to clauses that the compiler takes: one for each way through the disjunctions.
 * A guard's `X = Pattern` only asks more of the goal's arguments, so it is solved here and becomes part of the head.
 */
import { type Clause, type Predicate, predicateKey } from "../clause.js";
import { ANYTHING, inputsOf, resultsOf, type Test } from "../guard.js";
import { MOST_TOKENS } from "../limits.js";
import { countOccurrences, substitute, subterms } from "../occurrences.js";
import { originOf, placedName } from "../origin.js";
import { type Place, SourceError } from "../source.js";
import { atom, isCompound, sameFunctor, temporary, type Term, variable, type Variable } from "../term.js";
import type { GuardedClause, GuardedPredicate, GuardedProgram } from "./program.js";
import { Unsupported, unsupported } from "./unsupported.js";

/** A predicate that is run with `@node` gets a second entry, which no scheduler moves. */
export function predicatesOf({ predicates, placed }: GuardedProgram): Map<string, Predicate> {
  const translated = new Map<string, Predicate>();
  for (const [key, source] of predicates) {
    const { name, arity } = source;
    const predicate = { name, arity, clauses: clausesOf(source), system: originOf(name) !== undefined };
    translated.set(key, predicate);
    const entry = placedName(name, arity);
    if (placed.has(key)) translated.set(predicateKey(entry, arity), { ...predicate, name: entry });
  }
  return translated;
}

/** A listing needs a clause for each predicate, so one whose guards can never hold gets a clause that says so. */
function clausesOf({ arity, groups, place }: GuardedPredicate): Clause[] {
  const clauses = groups
    .map((group) => group.flatMap(alternativesOf))
    .filter((group) => group.length > 0)
    .flatMap((group, number) => group.map((clause, index) => ({ ...clause, otherwise: number > 0 && index === 0 })));
  const never: Test = { kind: "differ", left: atom("fail"), right: atom("fail"), place };
  return clauses.length > 0
    ? clauses
    : [{ head: Array.from({ length: arity }, () => variable()), guard: [never], body: [], place }];
}

/** Leaves out those that can never hold. */
export function alternativesOf(clause: GuardedClause): Clause[] {
  return clause.guard.flatMap((tests) => alternative(clause, tests) ?? []);
}

function mapTest(test: Test, replace: (term: Term) => Term): Test {
  if (test.kind === "probe") return { ...test, inputs: test.inputs.map(replace), results: test.results.map(replace) };
  if ("left" in test) return { ...test, left: replace(test.left), right: replace(test.right) };
  const operations = test.operations.map(({ operator, left, right, result }) => ({
    operator,
    left: replace(left),
    right: replace(right),
    result: replace(result),
  }));
  return { ...test, operations };
}

function alternative(clause: GuardedClause, written: readonly Test[]): Clause | undefined {
  const values = solve(written);
  if (!values) return undefined;
  const replace = (term: Term): Term => (values.size > 0 ? substitute(term, values) : term);
  const head = clause.head.map(replace);
  const body = clause.body.map((goal) => ({ ...goal, args: goal.args.map(replace) }));
  const waiting = written.filter(({ kind }) => kind !== "equal").map((test) => mapTest(test, replace));

  const known = new Set(countOccurrences(head).keys());
  const guard: Test[] = [];
  const given = countOccurrences(waiting.flatMap(resultsOf));
  const unknownIn = (test: Test): Variable | undefined =>
    [...countOccurrences(inputsOf(test)).keys()].find(
      (each) => !known.has(each) && (test.kind !== "differ" || given.has(each)),
    );
  // Tests keep their order, except that one waits for the test that gives it a value.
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
    const remaining = simplify(test, known);
    if (!remaining) return undefined;
    for (const each of remaining) guard.push(each);
  }
  return { head, guard, body, place: clause.place };
}

/** What is left to test at run time, or nothing if the test cannot hold. Adds its results to `known`. */
function simplify(test: Test, known: Set<Variable>): Test[] | undefined {
  if (test.kind === "probe") {
    for (const each of countOccurrences(test.results).keys()) known.add(each);
    return test.name === "wait" && test.inputs[0].kind !== "variable" ? [] : [test];
  }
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
  const value = temporary("T");
  const comparison = { operator: "=:=", left: value, right: result, result: temporary("Holds") };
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
