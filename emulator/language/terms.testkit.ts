import fc from "fast-check";
import { FLENG_OPERATORS } from "./operators.js";
import { readTerm } from "./reader.js";
import { SourceError } from "./source.js";
import { atom, cons, integer, MAX_INTEGER, MIN_INTEGER, structure, type Term, variable } from "./term.js";

/** Far deeper than the JavaScript stack allows a recursive walk to go. */
export const HUGE = 100_000;
/** For tests of that size: ample for linear time on a busy machine, far too little for quadratic. */
export const SLOW = { timeout: 60_000 };

export function read(text: string): Term {
  return readTerm({ name: "test", text }).term;
}

/** A small term without operators or list notation, to show how it was parsed. */
export function canonical(term: Term): string {
  if (term.kind === "integer") return String(term.value);
  if (term.kind === "atom" || term.kind === "variable") return term.name;
  return `${term.kind === "cons" ? "cons" : term.name}(${term.args.map(canonical).join(" ")})`;
}

/** `line:column: reason` of the source error that the action must raise. */
export function sourceErrorOf(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return `${error.place.line}:${error.place.column}: ${error.reason}`;
  }
  throw new Error("there was no source error");
}

const AWKWARD_NAMES = ["a", "[]", "{}", "", ".", "|", "!", "/*", "+/*", "%", "A", "_", "0", "it's", "\\", "\n", "猫"];

const operatorName = fc.constantFrom(...FLENG_OPERATORS.infix.keys(), ...FLENG_OPERATORS.prefix.keys());
const name = fc.oneof(operatorName, fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: "binary", maxLength: 3 }));

/** Acyclic terms, rich in operators and in names that need quotes. */
export const arbitraryTerm: fc.Arbitrary<Term> = fc.letrec<{ term: Term }>((tie) => {
  const term = tie("term");
  const compound = (names: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
    fc.tuple(names, fc.array(term, { minLength, maxLength })).map(([functor, args]) => structure(functor, args));
  const leaf = fc.oneof(
    name.map(atom),
    fc.integer({ min: MIN_INTEGER, max: MAX_INTEGER }).map(integer),
    fc.constantFrom(integer(0), integer(-1), variable("X"), variable("_y")),
  );
  return {
    term: fc.oneof(
      { maxDepth: 5, depthSize: "large" },
      leaf,
      compound(fc.constantFrom(...FLENG_OPERATORS.prefix.keys()), 1, 1),
      compound(operatorName, 2, 2),
      compound(name, 1, 3),
      fc.tuple(term, term).map(([head, tail]) => cons(head, tail)),
    ),
  };
}).term;
