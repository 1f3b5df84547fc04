/** A GHC program once it has been read: modules resolved, bodies in FLENG, and guards still as they were written. */
import type { Goal, Query } from "../clause.js";
import type { Operation } from "../expression.js";
import type { Place } from "../source.js";
import type { Term } from "../term.js";

export type Test = { readonly place: Place } & (
  | { readonly kind: "wait" | "integer" | "atom"; readonly term: Term }
  | { readonly kind: "equal" | "differ"; readonly left: Term; readonly right: Term }
  /** The last operation is the comparison, or gives the value that is assigned. */
  | { readonly kind: "compare" | "assign"; readonly operations: readonly Operation[] }
);

export interface GuardedClause {
  readonly head: readonly Term[];
  /** The guard holds if all tests of one of these do. */
  readonly guard: readonly (readonly Test[])[];
  readonly body: readonly Goal[];
  readonly place: Place;
}

export interface GuardedPredicate {
  readonly name: string;
  readonly arity: number;
  /** Its clauses, divided at each `otherwise`. */
  readonly groups: readonly (readonly GuardedClause[])[];
  readonly place: Place;
}

export interface GuardedProgram {
  /** By `predicateKey`. Each conditional in a body has become a predicate too. */
  readonly predicates: ReadonlyMap<string, GuardedPredicate>;
  /** The keys of those that some goal runs with `@node`. */
  readonly placed: ReadonlySet<string>;
  readonly query: Query | undefined;
}

/** The terms that a test reads. Of its operations' operands, those that it does not compute itself. */
export function inputsOf(test: Test): Term[] {
  if ("term" in test) return [test.term];
  if ("left" in test) return [test.left, test.right];
  const computed = new Set(test.operations.slice(0, -1).map(({ result }) => result));
  return test.operations.flatMap(({ left, right }) => [left, right]).filter((operand) => !computed.has(operand));
}
