/**
 * Ticks the parts of a machine that are awake. This is the loop that the accelerator translates.
 *
 * In a clock the IUs tick first, then the networks, then the host. IUs meet only through those two, so the order
 * among IUs cannot matter.
 */
import type { Alarm } from "./alarm.js";
import type { Host } from "./host.js";
import { type Iu, IuFault } from "./iu.js";
import { lowestBit } from "./network/bits.js";
import type { Network } from "./network/network.js";
import type { Watch } from "./observation/watch.js";

/** By IU: the IU itself, or the tally that ticks it and counts what it does. */
export type Tickers = readonly Pick<Iu, "tick">[];

export class Clockwork {
  constructor(
    readonly time: Float64Array,
    readonly alarm: Alarm,
    readonly ius: readonly Iu[],
    readonly pan: Network,
    readonly daan: Network,
    readonly host: Host,
    readonly watch: Watch,
  ) {}

  /** Until the clock reaches `limit`, the run ends or the watch trips. */
  run(limit: number, tickers: Tickers): void {
    while (this.time[0] < limit) {
      this.tickAwake(tickers);
      if (!this.endClock(false) || this.watch.tripped) return;
    }
  }

  tickAwake(tickers: Tickers): void {
    const awake = this.alarm.ius;
    for (let first = 0; first < this.ius.length; first += 32) {
      for (let bits = awake[first >> 5]; bits !== 0; bits &= bits - 1) {
        const iu = first + lowestBit(bits);
        const worked = tickers[iu].tick(0);
        if (this.watch.looking) this.watch.look(this.ius[iu], worked);
      }
    }
  }

  /** What follows the IUs' ticks. False once the run has ended. */
  endClock(everything: boolean): boolean {
    const { pan, daan, host } = this;
    this.tickNetworks(everything);
    const clock = this.time[0]++;
    const silent = this.alarm.silent && pan.quiet && daan.quiet;
    if (!everything && !silent && clock < host.due) return true;
    if (silent && host.listening) this.checkFinished();
    this.watch.trip();
    return host.tick(clock, silent);
  }

  tickNetworks(everything: boolean): void {
    const { pan, daan } = this;
    if (everything || !pan.quiet) pan.tick();
    if (everything || !daan.quiet) daan.tick();
  }

  private checkFinished(): void {
    for (const iu of this.ius) {
      const stuck = iu.unfinished();
      if (stuck) throw new IuFault(stuck, "waits for an answer that nobody is going to give");
    }
  }
}
