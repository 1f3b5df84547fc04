/** Observers that must see each clock of a range once, although the debugger may run that clock again and again. */
import type { Machine } from "../engine/machine.js";
import type { Observer } from "../engine/observation/observer.js";

/** A probe learns the cause of a bubble some clocks before it is reported, so it is attached this much earlier. */
export const WARM_UP_CLOCKS = 64;

export interface ClockRange {
  readonly from: number;
  /** The first clock that is left out. */
  readonly to: number;
}

interface Witness extends ClockRange {
  readonly observer: Observer;
  /** Hears of the same IUs, and ignores it. */
  readonly warmer: Observer;
}

export class Witnesses {
  private readonly witnesses: Witness[] = [];
  private readonly attached = new Map<Observer, () => void>();

  constructor(private readonly machine: Machine) {}

  add(observer: Observer, { from, to }: ClockRange): void {
    this.witnesses.push({ observer, from, to, warmer: { ius: observer.ius, stalled() {} } });
  }

  /** Attaches those who are to see the next clock, and gives the clock in which that changes. */
  arrange(firstUnseen: number): number {
    const { machine, attached } = this;
    const { clock } = machine;
    const wanted = new Set<Observer>();
    let next = Infinity;
    for (const { observer, warmer, from, to } of this.witnesses) {
      const start = Math.max(from, firstUnseen);
      if (start >= to) continue;
      if (clock >= start - WARM_UP_CLOCKS) wanted.add(clock >= start ? observer : warmer);
      next = Math.min(next, ...[start - WARM_UP_CLOCKS, start, to].filter((edge) => edge > clock));
    }
    // In this order, so that the probes stay in place.
    for (const observer of wanted) if (!attached.has(observer)) attached.set(observer, machine.observe(observer));
    for (const [observer, detach] of attached) {
      if (wanted.has(observer)) continue;
      detach();
      attached.delete(observer);
    }
    return next;
  }
}
