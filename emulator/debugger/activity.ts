/** How busy the machine was, and when it collected, over all the clocks that have been run. Its memory is bounded. */
import { Stage } from "../hardware/cycle.js";
import { HostTotal, Phase } from "../hardware/host.js";
import type { Machine } from "../engine/machine.js";
import { Port } from "../hardware/signals.js";

export interface Interval {
  readonly from: number;
  readonly to: number;
  /** The share of all IUs' clocks in which they worked. */
  readonly busy: number;
  /** Whether a collection of that kind was under way in any of its clocks. */
  readonly local: boolean;
  readonly global: boolean;
}

/** A collection that is under way has begun and not ended. */
interface Collections {
  readonly begun: number;
  readonly ended: number;
}

interface Sample {
  readonly clock: number;
  readonly busyClocks: number;
  readonly local: Collections;
  readonly global: Collections;
}

const MOST_INTERVALS = 1024;
const FIRST_SPACING = 16;

export class Activity {
  /** Evenly spaced. When there are too many, every other one goes. */
  private samples: Sample[];
  private spacing = FIRST_SPACING;
  private latest: Sample;

  constructor(private readonly machine: Machine) {
    this.latest = this.sample();
    this.samples = [this.latest];
  }

  /** The furthest clock that the run has got to. */
  get reach(): number {
    return this.latest.clock;
  }

  /** The run must not pass this clock without a call of `note`. */
  get due(): number {
    return this.samples.at(-1)!.clock + this.spacing;
  }

  note(): void {
    if (this.machine.clock <= this.reach) return;
    this.latest = this.sample();
    if (this.reach >= this.due) this.samples.push(this.latest);
    if (this.samples.length <= MOST_INTERVALS) return;
    this.samples = this.samples.filter((_, index) => index % 2 === 0);
    this.spacing *= 2;
  }

  intervals(): Interval[] {
    const { samples, latest, machine } = this;
    const ends = samples.at(-1) === latest ? samples : [...samples, latest];
    return ends.slice(1).map((to, index) => {
      const from = ends[index];
      return {
        from: from.clock,
        to: to.clock,
        busy: (to.busyClocks - from.busyClocks) / (to.clock - from.clock) / machine.ius.length,
        local: to.local.begun > from.local.ended,
        global: to.global.begun > from.global.ended,
      };
    });
  }

  private sample(): Sample {
    const { clock, ius, host } = this.machine;
    const collections = (total: HostTotal, underWay: number): Collections => ({
      begun: host.totals[total] + underWay,
      ended: host.totals[total],
    });
    const collecting = ius.filter(({ controls }) => controls.ports[Port.Collecting] !== 0);
    return {
      clock,
      busyClocks: ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0),
      local: collections(HostTotal.LocalRuns, collecting.length),
      global: collections(HostTotal.GlobalRuns, Number(host.phase > Phase.Stopping || host.cycle.stage !== Stage.None)),
    };
  }
}
