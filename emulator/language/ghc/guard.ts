/** Reads a guard into its tests. */
import { predicateKey } from "../clause.js";
import { evaluateInto, flatten } from "../expression.js";
import { ANYTHING, type Operation, probe, type ProbeName, PROBES, type Test } from "../guard.js";
import { MOST_GUARD_ALTERNATIVES, MOST_GUARD_TESTS } from "../limits.js";
import { libraryName } from "../origin.js";
import { type Dialect, type Place, SourceError } from "../source.js";
import { spell } from "../spelling.js";
import { chain, leafSyntax, rewrite, type Syntax } from "../syntax.js";
import { cons, hasFunctor, integer, isCompound, STRING, structure, temporary, type Term, variable } from "../term.js";
import { TREE } from "../vectors.js";
import { checkNesting, Unsupported, unsupported } from "./unsupported.js";

export const COMPARISONS: ReadonlySet<string> = new Set(["</2", ">/2", "=</2", ">=/2", "=:=/2", "=\\=/2"]);

/** The predicates that stand for one operation, in a guard or a body. */
export const ARITHMETIC: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "add/3": "+",
    "subtract/3": "-",
    "multiply/3": "*",
    "divide/3": "/",
    "modulo/3": "mod",
    "and/3": "and",
    "or/3": "or",
    "exclusive_or/3": "xor",
    "shift_left/3": "<<",
    "shift_right/3": ">>",
  }),
);

/** KL1 has more operations than are translated, so an unknown one matters only if it can be reached. */
function arithmetic<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof SourceError ? new Unsupported(error.place, error.reason) : error;
  }
}

function assignment(result: Term, expression: Syntax): Operation[] {
  return arithmetic(() => evaluateInto(result, expression, () => temporary("T"), true));
}

/** The operations of `X := E`, `X is E` or an arithmetic predicate; nothing for any other goal. */
export function assignmentOf(key: string, { place, args }: Syntax): Operation[] | undefined {
  if (key === ":=/2" || key === "is/2") return assignment(args[0].term, args[1]);
  if (!ARITHMETIC.has(key)) return undefined;
  const [left, right, result] = args;
  const term = structure(ARITHMETIC.get(key)!, [left.term, right.term]);
  return assignment(result.term, { term, place, args: [left, right] });
}

/** Replaces each `~(E)` by its value, and hands the operations that compute that to `add`. */
export function withValues(syntax: Syntax, add: (operations: Operation[], place: Place) => void): Term {
  return rewrite(syntax, (part) => {
    if (part.quoted || !hasFunctor(part.term, "~", 1)) return part;
    const [expression] = part.args;
    if (expression.term.kind === "integer") return expression;
    const value = temporary("T");
    add(assignment(value, expression), expression.place);
    return leafSyntax(value, part.place);
  }).term;
}

/** The terms of a head or a test, and before them the tests that give KL1's `~(E)` their values. */
export function patternsOf(args: readonly Syntax[], dialect: Dialect): [Test[], Term[]] {
  const tests: Test[] = [];
  const add = (operations: Operation[], place: Place): void => void tests.push({ kind: "assign", operations, place });
  return [tests, args.map((arg) => (dialect === "kl1" ? withValues(arg, add) : arg.term))];
}

/** Multiplies the disjunctions out. */
export function readGuard(guard: Syntax, dialect: Dialect, depth = 0): Test[][] {
  checkNesting(depth, guard.place);
  let alternatives: Test[][] = [[]];
  for (const part of chain(guard, ",")) {
    const choices = hasFunctor(part.term, ";", 2)
      ? chain(part, ";").flatMap((choice) => readGuard(choice, dialect, depth + 1))
      : [readTest(part, dialect)];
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

function readTest(syntax: Syntax, dialect: Dialect): Test[] {
  const { term, place, args } = syntax;
  if (term.kind !== "atom" && term.kind !== "structure") throw new SourceError(place, "expected a test in this guard");
  const key = predicateKey(term.name, args.length);
  if (key === "true/0") return [];
  if (COMPARISONS.has(key)) {
    const operations: Operation[] = [];
    const [x, y] = args.map((side) => arithmetic(() => flatten(side, operations, () => temporary("T"), true)));
    operations.push({ operator: term.name, left: x, right: y, result: temporary("Holds") });
    return [{ kind: "compare", operations, place }];
  }
  const operations = assignmentOf(key, syntax);
  if (operations) return [{ kind: "assign", operations, place }];
  const read = key === "\\=/2" && dialect === "kl1" ? unlike : TESTS.get(key);
  const shown =
    key === ":/2" && "name" in args[0].term && "name" in args[1].term && `${args[0].term.name}:${args[1].term.name}`;
  if (!read) throw unsupported(place, `the guard ${shown || predicateKey(spell(term.name), args.length)}`);
  const [before, terms] = patternsOf(args, dialect);
  return [...before, ...read(terms, place)];
}

type TestReader = (args: Term[], place: Place) => Test[];

function equal(left: Term, right: Term, place: Place): Test {
  return { kind: "equal", left, right, place };
}

/** KL1's `\=`. Against a pattern it is GHC's, once that has lost its arguments. */
function unlike(args: Term[], place: Place): Test[] {
  if (args.every(({ kind }) => kind === "variable")) return [probe("unlike", args, place)];
  const [left, right] = args.map((term) => {
    if (!isCompound(term) || hasFunctor(term, STRING, 1)) return term;
    return {
      ...term,
      args: term.args.map((arg, at) => (at === 0 && hasFunctor(term, TREE, 2) ? arg : ANYTHING)),
    } as Term;
  });
  return [{ kind: "differ", left, right, place }];
}

function ordered(operator: string): TestReader {
  return (args, place) => {
    const order = temporary("Order");
    const operations = [{ operator, left: order, right: integer(0), result: temporary("Holds") }];
    return [probe("order", [...args, order], place), { kind: "compare", operations, place }];
  };
}

/** Tests that the first `count` arguments are strings. `read` gets the vectors of their bytes too. */
function onStrings(count: number, read: (args: Term[], place: Place, bytes: Term[]) => Test[]): TestReader {
  return (args, place) => {
    const bytes = args.slice(0, count).map(() => temporary("Bytes"));
    return [...bytes.map((each, at) => equal(args[at], structure(STRING, [each]), place)), ...read(args, place, bytes)];
  };
}

function probeAs(name: string, own: ProbeName): [string, TestReader] {
  return [predicateKey(name, PROBES[own].inputs + PROBES[own].results), (args, place) => [probe(own, args, place)]];
}

const PUBLIC_PROBES = "wait integer atom atomic hash functor arg vector vector_element current_priority".split(" ");

/** By `predicateKey`, all but those of arithmetic. The library and listings call any probe by a name of their own. */
const TESTS: ReadonlyMap<string, TestReader> = new Map([
  ...Object.keys(PROBES).map((name) => probeAs(libraryName(name), name as ProbeName)),
  ...PUBLIC_PROBES.map((name) => probeAs(name, name as ProbeName)),
  probeAs("compare", "order"),
  ...Object.entries<TestReader>({
    "=/2": ([left, right], place) => [equal(left, right, place)],
    "\\=/2": ([left, right], place) => [{ kind: "differ", left, right, place }],
    "list/1": ([term], place) => [equal(term, cons(variable(), variable()), place)],
    "vector/1": ([term], place) => [probe("vector", [term, variable()], place)],
    "@</2": ordered("<"),
    "@=</2": ordered("=<"),
    "@>/2": ordered(">"),
    "@>=/2": ordered(">="),
    "string/3": onStrings(1, ([, length, bits], place, bytes) => [
      equal(bits, integer(8), place),
      probe("vector", [...bytes, length], place),
    ]),
    "string_element/3": onStrings(1, ([, ...rest], place, bytes) => [
      probe("vector_element", [...bytes, ...rest], place),
    ]),
    "string_less_than/2": onStrings(2, ordered("<")),
    "string_not_less_than/2": onStrings(2, ordered(">=")),
  }),
]);

export function isTest(key: string): boolean {
  return COMPARISONS.has(key) || TESTS.has(key);
}
