import { SIDE_PRIORITY } from "./operators.js";
import { type PrintOptions, printTerm } from "./printer.js";
import { type Term, variable, type Variable } from "./term.js";

type Resolver = (variable: Variable) => Term;

/**
 * One line, `Name = Term`, for each answer. Unbound variables are numbered over all the answers together.
 * `valueOf` is for callers whose terms still hold bound variables.
 */
export function formatAnswers(
  answers: readonly (readonly [name: string, value: Term])[],
  valueOf?: Resolver,
  { ghc, kl1 }: Pick<PrintOptions, "ghc" | "kl1"> = {},
): string[] {
  const options = { quoted: true, ghc, kl1, priority: SIDE_PRIORITY, resolve: numberVariables(valueOf) };
  return answers.map(([name, value]) => `${name} = ${printTerm(value, options)}`);
}

/** A `resolve` option for the printer that calls unbound variables `_1`, `_2`, ... in order of first appearance. */
export function numberVariables(valueOf: Resolver = (unbound) => unbound): Resolver {
  const numbered = new Map<Variable, Variable>();
  return (original) => {
    const value = valueOf(original);
    if (value.kind !== "variable") return value;
    if (!numbered.has(value)) numbered.set(value, variable(`_${numbered.size + 1}`));
    return numbered.get(value)!;
  };
}
