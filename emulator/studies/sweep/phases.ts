/** What the global collections that stop the machine are made of. */
import { Phase } from "../../hardware/host.js";
import type { Heap } from "../../run/heap/heap.js";

/** Means over the collections that have ended. */
export interface PhaseMeans {
  /** Each phase lasts until the slowest IU has ended it. */
  readonly marking: number;
  readonly phaseOne: number;
  readonly phaseTwo: number;
  /** Means over the IUs too: the clocks in which one works, and so without its waits at the barriers; and what survives. */
  readonly iuClocks: number;
  readonly liveWords: number;
}

const NAMES: Partial<Record<Phase, keyof PhaseMeans>> = {
  [Phase.Marking]: "marking",
  [Phase.PhaseOne]: "phaseOne",
  [Phase.PhaseTwo]: "phaseTwo",
};

export class PhaseMeter {
  private readonly ended: PhaseMeans[] = [];
  private current = { marking: 0, phaseOne: 0, phaseTwo: 0, iuClocks: 0, liveWords: 0 };
  private since = 0;

  constructor(private readonly heap: Heap) {}

  /** The host still is in the phase before. */
  entering(phase: Phase): void {
    const { heap, current } = this;
    const { host, clock, ius } = heap.machine;
    const name = NAMES[host.phase];
    const mean = (value: (iu: number) => number): number =>
      ius.reduce((sum, { iu }) => sum + value(iu), 0) / ius.length;
    if (name) current[name] = clock - this.since;
    this.since = clock;
    if (phase === Phase.Marking) current.iuClocks = -mean((iu) => ius[iu].busyClocks);
    if (host.phase !== Phase.PhaseTwo) return;
    current.iuClocks += mean((iu) => ius[iu].busyClocks);
    current.liveWords = mean((iu) => heap.pages(iu).reduce((sum, { fill }) => sum + fill, 0));
    this.ended.push({ ...current });
  }

  means(): PhaseMeans | undefined {
    const { ended, current } = this;
    if (ended.length === 0) return undefined;
    const names = Object.keys(current) as (keyof PhaseMeans)[];
    const means = names.map((name) => [name, ended.reduce((sum, each) => sum + each[name], 0) / ended.length]);
    return Object.fromEntries(means) as PhaseMeans;
  }
}
