import type { Term, Variable } from "./term.js";

/** Every subterm of the terms, parents first and left to right. The depth is not limited by the call stack. */
export function* subterms(terms: readonly Term[]): Generator<Term> {
  const pending = terms.toReversed();
  for (let term = pending.pop(); term; term = pending.pop()) {
    yield term;
    if ("args" in term) for (let index = term.args.length - 1; index >= 0; index--) pending.push(term.args[index]);
  }
}

/** How often each variable occurs, in order of first appearance. */
export function countOccurrences(terms: readonly Term[]): Map<Variable, number> {
  const counts = new Map<Variable, number>();
  for (const term of subterms(terms)) if (term.kind === "variable") counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}

/** A copy with each of these variables replaced, once. */
export function substitute(term: Term, values: ReadonlyMap<Variable, Term>): Term {
  const root = [term];
  const pending = [root];
  for (let args = pending.pop(); args; args = pending.pop()) {
    for (const [index, each] of args.entries()) {
      if (each.kind === "variable") args[index] = values.get(each) ?? each;
      if (!("args" in each)) continue;
      const copy = { ...each };
      copy.args = [...each.args];
      args[index] = copy;
      pending.push(copy.args);
    }
  }
  return root[0];
}
