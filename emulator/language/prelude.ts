import { EXPRESSION_OPERATORS } from "./expression.js";
import type { Source } from "./source.js";

// Operands go through call/1 because a plain `P is A` would be expanded, and then take only an integer for A.
const BINARY_CLAUSES = [...EXPRESSION_OPERATORS].map(
  ([operator, operation]) => `X is A ${operator} B :- call(P is A), call(Q is B), compute(${operation}, P, Q, X).`,
);

/** Conjunction and the shorthands as predicates, for goals that call/1 meets at run time. */
export const PRELUDE: Source = {
  name: "prelude",
  text: `true.
(A, B) :- call(A), call(B).
X = Y :- unify(_, X, Y).
X := E :- call(X is E).
${BINARY_CLAUSES.join("\n")}
X is -A :- call(P is A), compute(-, 0, P, X).
X is #E :- compute(+, E, 0, X).
`,
};
