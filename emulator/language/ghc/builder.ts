/** Collects the FLENG predicates that one guarded predicate becomes. */
import { type Clause, type Goal, type Predicate, predicateKey } from "../clause.js";
import { helperName, libraryName, originOf, userKey } from "../origin.js";
import type { Place } from "../source.js";
import { structure, type Term, variable, type Variable } from "../term.js";
import type { GuardedPredicate } from "./program.js";

export type Growing = Predicate & { readonly clauses: Clause[] };

/** `#X`. */
export function bound(term: Term = variable()): Term {
  return term.kind === "variable" ? structure("#", [term]) : term;
}

export class Builder {
  readonly predicates: Growing[] = [];
  /** A variable for each argument of the guarded predicate. */
  readonly args: readonly Variable[];
  /** A conditional's branches are no clauses of the user's, so they are not reductions. */
  readonly counts: boolean;
  private helpers = 0;

  constructor(readonly source: GuardedPredicate) {
    this.args = Array.from({ length: source.arity }, (_, index) => variable(`A${index + 1}`));
    this.counts = originOf(source.name) === undefined;
  }

  define(name: string, arity: number): Growing {
    const predicate = { name, arity, clauses: [], system: false };
    this.predicates.push(predicate);
    return predicate;
  }

  /** Unless it is part of a `guard`, its first arguments must be the goal's, for reports show them as that. */
  helper(arity: number, guard = false): Growing {
    return this.define(helperName(this.source.name, this.source.arity, ++this.helpers, guard), arity);
  }

  /** Adds a clause that is only a step towards the user's, and gives its body, which can still grow. */
  step(predicate: Growing, head: readonly Term[], body: Goal[] = [], place = this.source.place): Goal[] {
    predicate.clauses.push({ head, body, place, auxiliary: true });
    return body;
  }

  call({ name }: Pick<Predicate, "name">, args: readonly Term[], place = this.source.place): Goal {
    return { name, args, primitive: false, place };
  }

  library(name: string, args: readonly Term[], place: Place): Goal {
    return this.call({ name: libraryName(name) }, args, place);
  }

  primitive(name: string, args: readonly Term[], place: Place): Goal {
    return { name, args, primitive: true, place, caller: userKey(this.source.name, this.source.arity) };
  }

  entries(): [string, Predicate][] {
    return this.predicates.map((each) => [predicateKey(each.name, each.arity), each]);
  }
}
