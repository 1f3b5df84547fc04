/**
 * The judge, which sees every node and every letter. No collector can reach it.
 *
 * It notes when each object loses a reference. Garbage never changes, so an object died at the last such moment of
 * any dead object that leads to it, itself included. One pass at the end thus gives every death exactly.
 */
import { type Completeness, type HeapObject, homeOf, type Letter, NIL, type Ref } from "./model.js";

/** Steps are indivisible, so `order` says what came first even where their clocks overlap. */
interface Moment {
  readonly order: number;
  readonly clock: number;
}

interface Life {
  readonly object: HeapObject;
  dropped: Moment;
  freed?: Moment;
}

export interface Verdict {
  /** Words freed after their death. */
  readonly reclaimed: number;
  /** Words that are dead and not freed. */
  readonly floating: number;
  /** Those of them that the collector's paper promises to free. */
  readonly overdue: number;
  /** Objects freed while they were alive. */
  readonly liveLost: number;
  readonly live: number;
  /** Dead words not yet freed, averaged over the mutator's run; null if there was none. */
  readonly meanFloating: number | null;
  /** Clocks from death to reclamation, averaged over the reclaimed words; null if there are none. */
  readonly timeToReclaim: number | null;
}

export class Oracle {
  readonly roots: Ref[] = [];
  readonly letters = new Set<Letter>();
  freedObjects = 0;
  private readonly lives = new Map<Ref, Life>();
  private order = 0;

  born(object: HeapObject, clock: number): void {
    this.lives.set(object.ref, { object, dropped: this.moment(clock) });
  }

  dropped(ref: Ref, clock: number): void {
    if (ref !== NIL) this.lives.get(ref)!.dropped = this.moment(clock);
  }

  freed(ref: Ref, clock: number): void {
    this.lives.get(ref)!.freed = this.moment(clock);
    this.freedObjects++;
  }

  /** The objects that are dead and not freed. */
  garbage(): HeapObject[] {
    const live = this.live();
    return [...this.lives.values()].flatMap(({ object, freed }) => (freed || live.has(object.ref) ? [] : [object]));
  }

  verdict(mutatorClocks: number, frees: Completeness): Verdict {
    const seen = this.live();
    const living = [...seen].map((ref) => this.lives.get(ref)!);
    const dead = [...this.lives.values()].filter(({ object }) => !seen.has(object.ref));
    let liveLost = living.filter(({ freed }) => freed).length;
    let [reclaimed, waited, floated] = [0, 0, 0];
    const garbage: HeapObject[] = [];
    for (const { object: first, dropped: death } of dead.sort((a, b) => b.dropped.order - a.dropped.order)) {
      for (const ref of this.spread([first.ref], seen)) {
        const { object, freed } = this.lives.get(ref)!;
        const wordClocks = (until: number): number => object.words * Math.max(0, until - death.clock);
        floated += wordClocks(Math.min(freed?.clock ?? Infinity, mutatorClocks));
        if (!freed) garbage.push(object);
        else if (freed.order < death.order) liveLost++;
        else [reclaimed, waited] = [reclaimed + object.words, waited + wordClocks(freed.clock)];
      }
    }
    return {
      reclaimed,
      floating: wordsOf(garbage),
      overdue: wordsOf(garbage) - wordsOf(this.excused(garbage, frees)),
      liveLost,
      live: wordsOf(living.map(({ object }) => object)),
      meanFloating: mutatorClocks > 0 ? Math.round(floated / mutatorClocks) : null,
      timeToReclaim: reclaimed > 0 ? Math.round(waited / reclaimed) : null,
    };
  }

  /** The garbage that hangs on a cycle of the kind that the collector does not promise to free. */
  private excused(garbage: HeapObject[], frees: Completeness): HeapObject[] {
    if (frees === "all") return [];
    for (let kept = garbage; ;) {
      const among = new Set(kept.map(({ ref }) => ref));
      const held = kept.flatMap(({ ref, fields }) =>
        fields.filter((field) => among.has(field) && (frees === "no-cycles" || homeOf(field) !== homeOf(ref))),
      );
      const reached = this.spread(held, new Set(), (ref) => among.has(ref));
      if (reached.length === kept.length) return kept;
      kept = reached.map((ref) => this.lives.get(ref)!.object);
    }
  }

  private live(): Set<Ref> {
    const seen = new Set<Ref>();
    this.spread([...this.roots, ...[...this.letters].flatMap(({ refs }) => refs)], seen);
    return seen;
  }

  /** Adds all that the references lead to to `seen`, and gives what is new. */
  private spread(refs: readonly Ref[], seen: Set<Ref>, within?: (ref: Ref) => boolean): Ref[] {
    const found: Ref[] = [];
    const meet = (ref: Ref): void => {
      if (ref === NIL || seen.has(ref) || within?.(ref) === false) return;
      seen.add(ref);
      found.push(ref);
    };
    refs.forEach(meet);
    for (const ref of found) this.lives.get(ref)!.object.fields.forEach(meet);
    return found;
  }

  private moment(clock: number): Moment {
    return { order: this.order++, clock };
  }
}

function wordsOf(objects: readonly HeapObject[]): number {
  return objects.reduce((sum, { words }) => sum + words, 0);
}
