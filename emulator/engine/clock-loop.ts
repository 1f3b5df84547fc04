/** Ticks the parts of a machine that are awake, clock by clock. This is the loop that the accelerator translates. */
import { peek } from "../hardware/extensions/ideal-read.js";
import { lowestBit } from "../hardware/network/bits.js";
import { Unit } from "../hardware/wake-up.js";
import { type ActiveSet, Group } from "./scheduling/active-set.js";
import type { Host } from "../hardware/host.js";
import { type Iu, IuFault } from "../hardware/iu.js";
import type { Network } from "../hardware/network/network.js";
import type { Watch } from "./observation/watch.js";
import type { IuSchedulers, UnitScheduler } from "./scheduling/unit-scheduler.js";

export class ClockLoop {
  constructor(
    readonly time: Float64Array,
    readonly active: ActiveSet,
    readonly scheduler: UnitScheduler,
    readonly ius: readonly Iu[],
    readonly pan: Network,
    readonly daan: Network,
    readonly host: Host,
    readonly watch: Watch,
  ) {}

  /** Until the clock reaches `limit`, the run ends or the watch trips. The scheduler is then to be settled. */
  run(limit: number, schedulers: IuSchedulers): void {
    while (this.time[0] < limit) {
      const worked = this.scheduler.tick(schedulers);
      if (!this.endClock(schedulers, false, worked) || this.watch.tripped) return;
    }
  }

  /** What follows the IUs' ticks. If one is known to have `worked`, the machine is not silent. False once the run has ended. */
  endClock(schedulers: IuSchedulers, everything: boolean, worked: boolean): boolean {
    this.tickNetworks(everything);
    const clock = this.time[0]++;
    return !(everything || clock >= this.host.due || (!worked && this.silent)) || this.tickHost(clock, schedulers);
  }

  tickNetworks(everything: boolean): void {
    const { pan, daan } = this;
    if (everything || !pan.quiet) pan.tick();
    if (everything || !daan.quiet) daan.tick();
    if (this.ius[0].idealRead) this.latchIdealReads();
  }

  private latchIdealReads(): void {
    const { active, ius } = this;
    for (let group = 0; group < active.groups; group++) {
      for (let bits = active.awake(group, Unit.Unired); bits !== 0; bits &= bits - 1) {
        const { unired, idealRead } = ius[(group << Group.Shift) + lowestBit(bits)];
        const pointer = unired.memory.remoteRead;
        if (pointer !== 0) idealRead!.latch[0] = peek(ius, pointer);
      }
    }
  }

  private get silent(): boolean {
    return this.pan.quiet && this.daan.quiet && this.active.silent;
  }

  /** The scheduler is settled first, since the host's listener may look at anything. */
  private tickHost(clock: number, schedulers: IuSchedulers): boolean {
    const { host, silent } = this;
    this.scheduler.settle(schedulers);
    if (silent && host.listening) this.checkFinished();
    this.watch.trip();
    return host.tick(clock, silent);
  }

  private checkFinished(): void {
    for (const iu of this.ius) {
      const stuck = iu.unfinished();
      if (stuck) throw new IuFault(stuck, "waits for an answer that nobody is going to give");
    }
  }
}
