// The normalised form of a program, which the compiler and the interpreter both take.

import type { Test } from "./guard.js";
import type { Place } from "./source.js";
import type { Term, Variable } from "./term.js";

export interface Goal {
  readonly name: string;
  readonly args: readonly Term[];
  /** Set for the `PRIMITIVES`, unless the goal means the program's own predicate of that name. */
  readonly primitive: boolean;
  readonly place: Place;
  /** For a primitive or a call of the library in a translation from GHC: the user's predicate that it belongs to, as `name/arity`. */
  readonly caller?: string;
}

export interface Clause {
  /** The head's arguments. A structure `#`/1, at any depth, always holds a variable. */
  readonly head: readonly Term[];
  readonly body: readonly Goal[];
  readonly place: Place;
  /** None is `equal`. Each reads only the head and earlier results, and `assign` gives a new variable. */
  readonly guard?: readonly Test[];
  /** It starts a group of clauses, which is tried only when all before it have failed. */
  readonly otherwise?: boolean;
}

export interface Predicate {
  readonly name: string;
  readonly arity: number;
  readonly clauses: readonly Clause[];
  /** Is none of the user's, but a conditional, say, or part of the prelude. Its commits are not counted as reductions. */
  readonly system: boolean;
}

export interface Query {
  /** Those that do not start with `_`, in order of appearance. */
  readonly variables: readonly Variable[];
  readonly body: readonly Goal[];
  readonly place: Place;
}

export interface Program {
  /** What unix:argv was compiled to give. */
  readonly argv?: readonly string[] | undefined;
  /** By `predicateKey`. */
  readonly predicates: ReadonlyMap<string, Predicate>;
  readonly query: Query | undefined;
  /** What is doubtful in its sources, each with its place and line. */
  readonly warnings?: readonly string[];
}

export function predicateKey(name: string, arity: number): string {
  return `${name}/${arity}`;
}

/** The primitive `(Request, Operand, Answer)` by which the GHC library reads input; see ghc/input.ts. */
export const READ = "ghc$read";

export function isPrimitive(key: string): boolean {
  return PRIMITIVES.has(key) || key === predicateKey(READ, 3);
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
