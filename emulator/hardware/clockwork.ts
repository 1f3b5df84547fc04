/**
 * Ticks the parts of a machine that are awake. This is the loop that the accelerator translates.
 *
 * In a clock the IUs tick first, then the networks, then the host. IUs meet only through those two, so the order
 * among IUs cannot matter.
 */
import type { Alarm } from "./alarm.js";
import type { Host } from "./host.js";
import { type Iu, IuFault } from "./iu.js";
import type { Network } from "./network/network.js";
import type { Watch } from "./observation/watch.js";
import type { Drivers, Rota } from "./scheduling/rota.js";

export class Clockwork {
  constructor(
    readonly time: Float64Array,
    readonly alarm: Alarm,
    readonly rota: Rota,
    readonly ius: readonly Iu[],
    readonly pan: Network,
    readonly daan: Network,
    readonly host: Host,
    readonly watch: Watch,
  ) {}

  /** Until the clock reaches `limit`, the run ends or the watch trips. The rota is then to be settled. */
  run(limit: number, drivers: Drivers): void {
    const { rota, time } = this;
    while (time[0] < limit) {
      const worked = rota.tick(drivers);
      this.tickNetworks(false);
      const clock = time[0]++;
      if ((!worked || clock >= this.host.due) && this.hostHasWork(clock) && !this.tickHost(clock, drivers)) return;
      if (this.watch.tripped) return;
    }
  }

  /** What follows the IUs' ticks. False once the run has ended. */
  endClock(drivers: Drivers, everything: boolean): boolean {
    this.tickNetworks(everything);
    const clock = this.time[0]++;
    return !(everything || this.hostHasWork(clock)) || this.tickHost(clock, drivers);
  }

  tickNetworks(everything: boolean): void {
    const { pan, daan } = this;
    if (everything || !pan.quiet) pan.tick();
    if (everything || !daan.quiet) daan.tick();
  }

  private get silent(): boolean {
    return this.pan.quiet && this.daan.quiet && this.alarm.silent;
  }

  private hostHasWork(clock: number): boolean {
    return clock >= this.host.due || this.silent;
  }

  /** The rota is settled first, since the host's listener may look at anything. */
  private tickHost(clock: number, drivers: Drivers): boolean {
    const { host, silent } = this;
    this.rota.settle(drivers);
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
