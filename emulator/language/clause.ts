// The normalised form of a program, which the compiler and the interpreter both take.

import type { Place } from "./source.js";
import type { Term, Variable } from "./term.js";

export interface Goal {
  readonly name: string;
  readonly args: readonly Term[];
  /** Set for the `PRIMITIVES`, unless the goal means the program's own predicate of that name. */
  readonly primitive: boolean;
  readonly place: Place;
  /** For a primitive in a translation from GHC: the user's predicate that it belongs to, as `name/arity`. */
  readonly caller?: string;
}

export interface Clause {
  /** The head's arguments. A structure `#`/1, at any depth, always holds a variable. */
  readonly head: readonly Term[];
  readonly body: readonly Goal[];
  readonly place: Place;
  /** Only a step towards one of the user's GHC clauses. Its commits are not counted as reductions. */
  readonly auxiliary?: boolean;
}

export interface Predicate {
  readonly name: string;
  readonly arity: number;
  readonly clauses: readonly Clause[];
  /** Comes from the prelude. Its commits are not counted as reductions. */
  readonly system: boolean;
}

export interface Query {
  /** Those that do not start with `_`, in order of appearance. */
  readonly variables: readonly Variable[];
  readonly body: readonly Goal[];
  readonly place: Place;
}

export interface Program {
  /** By `predicateKey`. */
  readonly predicates: ReadonlyMap<string, Predicate>;
  readonly query: Query | undefined;
  /** What is doubtful in its sources, each with its place and line. */
  readonly warnings?: readonly string[];
}

export function predicateKey(name: string, arity: number): string {
  return `${name}/${arity}`;
}

/** By `predicateKey`. */
export const PRIMITIVES: ReadonlySet<string> = new Set([
  "unify/3",
  "compute/4",
  "write/2",
  "call/1",
  "call_at/2",
  "current_node/2",
]);
