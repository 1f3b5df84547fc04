/**
 * A body's goalframes are reserved in one piece, so they must fit a page. A longer body hands its goals, a pageful
 * at a time, to predicates of their own. Goals run concurrently anyway, so only the timing can tell.
 */
import type { Goal, Predicate } from "../../language/clause.js";
import { list, type Term } from "../../language/term.js";
import type { FrameSizes } from "./frames.js";
import { countOccurrences } from "../../language/occurrences.js";

function pagefuls(goals: readonly Goal[], sizes: FrameSizes, pageWords: number): Goal[][] {
  const batches: Goal[][] = [];
  let words = Infinity;
  for (const goal of goals) {
    if (words + sizes.words([goal]) > pageWords) {
      batches.push([]);
      words = 0;
    }
    batches[batches.length - 1].push(goal);
    words += sizes.words([goal]);
  }
  return batches;
}

/**
 * Goals that fit a page and do the same. `outside` are the clause's other terms, and `define` adds a predicate with
 * one clause and gives its name.
 */
export function splitBody(
  goals: readonly Goal[],
  outside: readonly Term[],
  sizes: FrameSizes,
  pageWords: number,
  define: (clause: Predicate["clauses"][number]) => string,
): readonly Goal[] {
  let remaining = goals;
  while (sizes.words(remaining) > pageWords) {
    const inClause = countOccurrences([...outside, ...remaining.flatMap(({ args }) => args)]);
    remaining = pagefuls(remaining, sizes, pageWords).map((body) => {
      const inBatch = [...countOccurrences(body.flatMap(({ args }) => args))];
      const shared = inBatch.filter(([variable, count]) => count < inClause.get(variable)!);
      const args = [list(shared.map(([variable]) => variable))];
      const { place } = body[0];
      return { name: define({ head: args, body, place }), args, primitive: false, place };
    });
  }
  return remaining;
}
