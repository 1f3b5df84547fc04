import type { Clause, Goal } from "../../language/clause.js";
import type { Probe } from "../../language/guard.js";
import type { Body } from "./body.js";

/** A place in the code where a clause has reserved its space and cannot turn back, and what becomes of its body there. */
export interface Commit extends Body {
  /** The first instruction is that of this line of the compiled source, or else of the next line that has one. */
  readonly line: number;
  readonly predicate: { readonly name: string; readonly arity: number; readonly clauses: readonly Clause[] };
  /** It has the `head` of one of the predicate's clauses. */
  readonly clause: Clause;
  /** What has been done inline. Each gives new variables. */
  readonly steps: readonly (Goal | Probe)[];
  /** The words of each of the `goals`. Their goalframes follow one another. */
  readonly frameWords: readonly number[];
}
