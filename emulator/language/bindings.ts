// The reference interpreter's variables, and the walks over terms that hold them.

import { isCompound, sameFunctor, type Term, type Variable } from "./term.js";

/** A variable of a running program. Source variables never reach a goal: `instantiate` replaces them. */
export class Cell implements Variable {
  readonly kind = "variable";
  readonly name = "_";
  value: Term | undefined = undefined;
  /** Called when the cell is bound, even if only to another cell. */
  hooks: (() => void)[] = [];
  /** Its value is made only once a goal waits for it. */
  isLazy = false;
}

/** Wakes the generator of a lazy cell, and whoever waits for that, to find an ordinary cell in its place. */
export function demand(cell: Cell): void {
  if (!cell.value) bind(cell, new Cell());
}

/** What each variable of a clause stands for. */
export type Environment = Map<Variable, Term>;

/** Follows bindings to a value or an unbound cell, and shortens the chain for the next time. */
export function dereference(term: Term): Term {
  let end = term;
  while (end instanceof Cell && end.value) end = end.value;
  while (term instanceof Cell && term.value) {
    const next: Term = term.value;
    term.value = end;
    term = next;
  }
  return end;
}

/** Copies terms of a clause. A variable that the environment lacks gets a new cell. */
export function instantiate(terms: readonly Term[], environment: Environment): Term[] {
  const copies = [...terms];
  const pending = [copies];
  for (let args = pending.pop(); args; args = pending.pop()) {
    for (const [index, term] of args.entries()) {
      if (term.kind === "variable") {
        if (!environment.has(term)) environment.set(term, new Cell());
        args[index] = environment.get(term)!;
      } else if (isCompound(term)) {
        const copy = { ...term };
        copy.args = [...term.args];
        args[index] = copy;
        pending.push(copy.args);
      }
    }
  }
  return copies;
}

/** Works from left to right. Bindings made before a mismatch remain. */
export function unify(x: Term, y: Term): boolean {
  return walkTogether(x, y, (cell, other) => {
    // Of two cells, binding the one with fewer hooks wakes fewer goals in vain.
    if (other instanceof Cell && other.hooks.length < cell.hooks.length) bind(other, cell);
    else bind(cell, other);
  });
}

/** False if the terms differ anywhere. Otherwise they are equal unless this adds to `awaited`. */
export function mayBeEqual(x: Term, y: Term, awaited: Cell[]): boolean {
  return walkTogether(x, y, (cell, other) => {
    awaited.push(cell);
    if (other instanceof Cell) awaited.push(other);
  });
}

/** A search for unbound cells in a term. It resumes where it stopped, so a growing term is walked only once. */
export class GroundnessTest {
  private readonly pending: Term[];
  private readonly seen = new Set<Term>();

  constructor(term: Term) {
    this.pending = [term];
  }

  /** Returns nothing once the term is ground. */
  nextUnbound(): Cell | undefined {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const term = dereference(next);
      if (term instanceof Cell) {
        this.pending.push(term);
        return term;
      }
      if (!isCompound(term) || this.seen.has(term)) continue;
      this.seen.add(term);
      for (const arg of term.args) this.pending.push(arg);
    }
    return undefined;
  }
}

function bind(cell: Cell, value: Term): void {
  cell.value = value;
  for (const hook of cell.hooks.splice(0)) hook();
}

/** Compares two terms, leaving to `meet` each place where one has an unbound cell. False at the first mismatch. */
function walkTogether(x: Term, y: Term, meet: (cell: Cell, other: Term) => void): boolean {
  const pending: [Term, Term][] = [[x, y]];
  // A pair that is met again adds nothing, which is what ends the walk on cyclic terms.
  const partners = new Map<Term, Set<Term>>();
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair.map(dereference);
    if (a === b) continue;
    if (a instanceof Cell) meet(a, b);
    else if (b instanceof Cell) meet(b, a);
    else if (!sameFunctor(a, b)) return false;
    else if (isCompound(a) && isCompound(b) && !partners.get(a)?.has(b)) {
      partners.set(a, (partners.get(a) ?? new Set<Term>()).add(b));
      for (let index = a.args.length - 1; index >= 0; index--) pending.push([a.args[index], b.args[index]]);
    }
  }
  return true;
}
