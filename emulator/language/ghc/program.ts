/** A GHC program once it has been read: modules resolved, bodies in FLENG, and guards still as they were written. */
import type { Goal, Query } from "../clause.js";
import type { Test } from "../guard.js";
import type { Place, SourceError } from "../source.js";
import type { Term } from "../term.js";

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
  /** By `predicateKey`. Each conditional and each goal with a priority has become a predicate too. */
  readonly predicates: ReadonlyMap<string, GuardedPredicate>;
  /** The keys of those that some goal runs with `@node`. */
  readonly placed: ReadonlySet<string>;
  readonly query: Query | undefined;
  /** What is wrong with each, at its goal's place. */
  readonly undefinedCalls: readonly SourceError[];
}
