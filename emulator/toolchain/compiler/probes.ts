/** Calls of the routines in firmware/unired/kl1/, whose main.s gives the convention. */
import type { ProbeName } from "../../language/guard.js";
import { isCompound, type Term } from "../../language/term.js";
import { type BodyContext, buildTerm, type Known } from "./body.js";
import type { Home } from "./emitter.js";

/** Builds an input that is a compound term. A constant has no home. */
export function homeOfInput(context: BodyContext, term: Term, known: Known): Home | undefined {
  if (term.kind === "variable") return known.homes.get(term);
  return isCompound(term) ? buildTerm(context, term, known) : undefined;
}

export function loadInput({ code, names }: BodyContext, term: Term, home: Home | undefined, register: string): void {
  const isConstant = term.kind === "integer" || term.kind === "atom";
  code.move(register, isConstant ? code.constant(names.constant(term), register) : code.read(home!, register));
}

/** Leaves the results in a0 and a1, or goes to `refused`. `loaded` is told of each input once it is in its register. */
export function callProbe(
  context: BodyContext,
  name: ProbeName,
  inputs: readonly Term[],
  homes: readonly (Home | undefined)[],
  refused: string,
  loaded?: (index: number) => void,
): void {
  inputs.forEach((term, index) => {
    loadInput(context, term, homes[index], `a${index}`);
    loaded?.(index);
  });
  context.code.emit(`call probe_${name}`, `bnz t0, ${refused}`);
}
