/** Chains of reductions, each of which depends on the one before. */

/** A chain keeps so many links one by one, and only counts the earlier ones. Its memory does not grow with its length. */
const LINKS_KEPT = 128;

/** The longest chain that ends in some reduction. */
export class Chain {
  static readonly EMPTY = new Chain(undefined, 0);
  readonly length: number;
  private counts: ReadonlyMap<number, number> | undefined = undefined;

  private constructor(
    private before: Chain | undefined,
    /** The clause of its last reduction. */
    readonly clause: number,
  ) {
    this.length = before ? before.length + 1 : 0;
  }

  extend(clause: number): Chain {
    if (this.before && this.length % LINKS_KEPT === 0) {
      this.counts = this.clauses();
      this.before = undefined;
    }
    return new Chain(this, clause);
  }

  /** How many of its reductions each clause made. */
  clauses(): Map<number, number> {
    const counts = this.before ? this.before.clauses() : new Map(this.counts);
    return this.before ? counts.set(this.clause, (counts.get(this.clause) ?? 0) + 1) : counts;
  }
}

export function longer(a: Chain, b: Chain): Chain {
  return b.length > a.length ? b : a;
}

export function shorter(a: Chain | undefined, b: Chain): Chain {
  return a && a.length <= b.length ? a : b;
}
