/** FLENG has no syntax for guards, so a listing has each as a first goal, `'ghc$guard'([otherwise, Test, ...])`. */
import type { Clause } from "../clause.js";
import type { Test } from "../guard.js";
import { libraryName } from "../origin.js";
import { SourceError } from "../source.js";
import { chain, joined, nodeSyntax, type Syntax } from "../syntax.js";
import { atom, callable, hasFunctor, list, structure, type Term } from "../term.js";
import { readGuard } from "./guard.js";
import { isAtom } from "./modules.js";

const GUARD = libraryName("guard");

function testTerm(test: Test): Term {
  if (test.kind === "probe") return callable(libraryName(test.name), [...test.inputs, ...test.results]);
  if ("left" in test) return structure(test.kind === "equal" ? "=" : "\\=", [test.left, test.right]);
  const expressions = new Map<Term, Term>();
  for (const { operator, left, right, result } of test.operations) {
    expressions.set(result, structure(operator, [expressions.get(left) ?? left, expressions.get(right) ?? right]));
  }
  const { result } = test.operations.at(-1)!;
  return test.kind === "assign" ? structure(":=", [result, expressions.get(result)!]) : expressions.get(result)!;
}

/** Nothing for a plain FLENG clause. */
export function listGuard({ guard = [], otherwise }: Clause): Term | undefined {
  const parts = [...(otherwise ? [atom("otherwise")] : []), ...guard.map(testTerm)];
  return parts.length > 0 ? structure(GUARD, [list(parts)]) : undefined;
}

/** Nothing if the body does not start with a guard. */
export function readListedGuard(whole: Syntax): { otherwise: boolean; guard: Test[][]; body: Syntax } | undefined {
  const first = hasFunctor(whole.term, ",", 2) ? whole.args[0] : whole;
  if (!hasFunctor(first.term, GUARD, 1)) return undefined;
  const nothing = nodeSyntax("true", [], whole.place);
  const parts: Syntax[] = [];
  let [cell] = first.args;
  for (; cell.term.kind === "cons"; cell = cell.args[1]) parts.push(cell.args[0]);
  if (!isAtom(cell, "[]")) throw new SourceError(cell.place, "expected a list of tests");
  const tests = parts.filter((part) => !isAtom(part, "otherwise"));
  return {
    otherwise: tests.length < parts.length,
    guard: readGuard(joined([...tests, nothing], ","), "ghc"),
    body: joined([...chain(whole, ",").slice(1), nothing], ","),
  };
}
