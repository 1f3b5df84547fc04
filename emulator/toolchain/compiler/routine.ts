import type { Place } from "../../language/source.js";

/** Code that a goalframe can name. */
export interface Routine {
  readonly label: string;
  readonly name: string;
  readonly arity: number;
  /** A predicate's first clause, or the goal that a primitive's entry stands for. */
  readonly place?: Place;
  /** What the source calls each argument; empty where it has no name for one. A snapshot of version 0.1.0 has none. */
  readonly parameters?: readonly string[];
  /** Set if the translation of GHC made it: the user's predicate that it works for. No call of that starts here. */
  readonly caller?: string;
}
