/** Making and rewriting terms that keep their places in the source. */
import type { Place } from "./source.js";
import { callable, cons, isCompound, type Term } from "./term.js";

/** A term with the place where it starts, and the same for each of its arguments. */
export interface Syntax {
  readonly term: Term;
  readonly place: Place;
  readonly args: readonly Syntax[];
  /** It stands within KL1's two backquotes, and is not expanded. */
  readonly quoted?: boolean;
}

export function leafSyntax(term: Term, place: Place): Syntax {
  return { term, place, args: [] };
}

/** An atom if there are no arguments. */
export function nodeSyntax(name: string, args: readonly Syntax[], place: Place): Syntax {
  const terms = args.map(({ term }) => term);
  return { term: callable(name, terms), place, args };
}

export function consSyntax(head: Syntax, tail: Syntax, place = head.place): Syntax {
  return { term: cons(head.term, tail.term), place, args: [head, tail] };
}

/** The parts of a piece of syntax, parents first and left to right. */
export function* partsOf(syntax: Syntax): Generator<Syntax> {
  const pending = [syntax];
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    for (let index = next.args.length - 1; index >= 0; index--) pending.push(next.args[index]);
  }
}

/** Replaces each part, after its arguments, by what `change` makes of it. */
export function rewrite(syntax: Syntax, change: (part: Syntax) => Syntax): Syntax {
  const done: Syntax[] = [];
  for (const part of [...partsOf(syntax)].reverse()) {
    const { term } = part;
    const args = done.splice(done.length - part.args.length).reverse();
    const same = !isCompound(term) || args.every((arg, index) => arg === part.args[index]);
    done.push(change(same ? part : { ...part, term: { ...term, args: args.map((arg) => arg.term) } as Term, args }));
  }
  return done[0];
}

/** The operands of a chain of one operator, such as a conjunction. */
export function chain(syntax: Syntax, operator: string): Syntax[] {
  const parts: Syntax[] = [];
  const pending = [syntax];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { term, args } = next;
    if (term.kind === "structure" && term.name === operator && args.length === 2) pending.push(args[1], args[0]);
    else parts.push(next);
  }
  return parts;
}

/** The opposite of `chain`. There must be a part. */
export function joined(parts: readonly Syntax[], operator: string): Syntax {
  return parts.reduceRight((rest, part) => nodeSyntax(operator, [part, rest], part.place));
}
