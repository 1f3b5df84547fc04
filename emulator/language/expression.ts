/** Arithmetic expressions, taken apart into the operations of compute/4. */
import { predicateKey } from "./clause.js";
import type { Operation } from "./guard.js";
import { printTerm } from "./printer.js";
import { SourceError } from "./source.js";
import { spell } from "./spelling.js";
import type { Syntax } from "./syntax.js";
import { atom, hasFunctor, integer, type Term, type Variable } from "./term.js";

/** The `compute` operation behind each binary operator of an expression. */
export const EXPRESSION_OPERATORS: ReadonlyMap<string, string> = new Map([
  ...["+", "-", "*", "/", "mod", "<<", ">>", "and", "or", "xor"].map((name) => [name, name] as const),
  ["/\\", "and"],
  ["\\/", "or"],
]);

const SHOWN_LENGTH = 40;

export function computeArguments({ operator, left, right, result }: Operation): Term[] {
  return [atom(operator), left, right, result];
}

/**
 * Adds an expression's operations, in postorder, and gives the integer or variable that is its value. GHC also has
 * `+X`, `~(X)` and the complement.
 */
export function flatten(expression: Syntax, operations: Operation[], temporary: () => Variable, ghc = false): Term {
  const values: Term[] = [];
  const pending: (Syntax | string)[] = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (typeof next === "string") {
      const [left, right] = values.splice(-2);
      const result = temporary();
      operations.push({ operator: next, left, right, result });
      values.push(result);
    } else if (isOperand(next.term)) {
      values.push(next.term);
    } else if (hasFunctor(next.term, "-", 1)) {
      values.push(integer(0));
      pending.push("-", next.args[0]);
    } else if (ghc && hasFunctor(next.term, "\\", 1)) {
      values.push(integer(-1));
      pending.push("xor", next.args[0]);
    } else if (ghc && (hasFunctor(next.term, "+", 1) || hasFunctor(next.term, "~", 1))) {
      pending.push(next.args[0]);
    } else {
      pending.push(operationOf(next), next.args[1], next.args[0]);
    }
  }
  return values[0];
}

/** The operations of `result := expression`. */
export function evaluateInto(result: Term, expression: Syntax, temporary: () => Variable, ghc = false): Operation[] {
  const operations: Operation[] = [];
  const value = flatten(expression, operations, temporary, ghc);
  const last = operations.pop() ?? { operator: "+", left: value, right: integer(0) };
  operations.push({ ...last, result });
  return operations;
}

function isOperand(term: Term): boolean {
  return term.kind === "integer" || term.kind === "variable";
}

function operationOf({ term, place }: Syntax): string {
  if (term.kind !== "structure") {
    const shown = printTerm(term, { quoted: true, ghc: true, maxLength: SHOWN_LENGTH });
    throw new SourceError(place, `expected an integer, a variable or an arithmetic operation, found \`${shown}\``);
  }
  const operation = term.args.length === 2 ? EXPRESSION_OPERATORS.get(term.name) : undefined;
  if (operation) return operation;
  const known = [...EXPRESSION_OPERATORS.keys()].join(" ");
  const key = predicateKey(spell(term.name), term.args.length);
  throw new SourceError(place, `${key} is not an arithmetic operation; there are ${known} and unary minus`);
}
