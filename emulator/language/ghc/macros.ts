/** What is written out before a sentence is read as a clause: strings, vectors, constants and argument pairs. */
import { compute, RunTimeError } from "../arithmetic.js";
import { bytesOfText } from "../bytes.js";
import { evaluateInto } from "../expression.js";
import { type Diagnostics, type Dialect, SourceError } from "../source.js";
import { chain, leafSyntax, nodeSyntax, rewrite, type Syntax } from "../syntax.js";
import { atom, hasFunctor, integer, STRING, type Term, variable, VECTOR } from "../term.js";
import { packVector } from "../vectors.js";
import { expandClause } from "./pairs.js";

/** Gives strings and vectors the shapes of vectors.ts. */
export function packData(syntax: Syntax): Syntax {
  return rewrite(syntax, (part) => {
    const { term, place, args } = part;
    if (term.kind !== "structure") return part;
    const node = (name: string, parts: Syntax[]): Syntax => nodeSyntax(name, parts, place);
    const number = (value: number): Syntax => leafSyntax(integer(value), place);
    if (term.name === VECTOR) return packVector(args, node, number);
    const [text] = term.args;
    if (!hasFunctor(term, STRING, 1) || text.kind !== "atom") return part;
    return node(STRING, [packVector([...bytesOfText(text.name)].map(number), node, number)]);
  });
}

/** The integer for a `~(E)` without variables, so that it can be indexed on. Mistakes are left for later. */
function folded(part: Syntax): Syntax {
  if (!hasFunctor(part.term, "~", 1)) return part;
  const values = new Map<Term, Term>();
  const value = variable();
  try {
    for (const { operator, left, right, result } of evaluateInto(value, part.args[0], variable, true)) {
      values.set(result, compute(atom(operator), values.get(left) ?? left, values.get(right) ?? right));
    }
  } catch (error) {
    if (error instanceof SourceError || error instanceof RunTimeError) return part;
    throw error;
  }
  return leafSyntax(values.get(value)!, part.place);
}

export function expandFile(sentences: readonly Syntax[], dialect: Dialect, diagnostics: Diagnostics): Syntax[] {
  const constants = new Map<string, Syntax>();
  const withConstants = (syntax: Syntax): Syntax =>
    rewrite(syntax, (part) => {
      if (part.quoted) return part;
      const value = part.term.kind === "variable" && constants.get(part.term.name);
      return value ? rewrite(value, (each) => ({ ...each, place: part.place })) : folded(part);
    });
  const expand = (sentence: Syntax): Syntax[] => {
    if (dialect !== "kl1") return [packData(sentence)];
    const [directive] = hasFunctor(sentence.term, ":-", 1) ? sentence.args : [];
    if (!directive) return [packData(expandClause(withConstants(sentence)))];
    if (!hasFunctor(directive.term, "with", 1)) return [sentence];
    for (const { term, place, args } of chain(directive.args[0], ",")) {
      const name = hasFunctor(term, "=", 2) ? args[0].term : undefined;
      if (name?.kind !== "variable") throw new SourceError(place, "constants are written with((Name = Value, ...))");
      constants.set(name.name, withConstants(args[1]));
    }
    return [];
  };
  return diagnostics.each(sentences, expand).flat();
}
