/** Runnable goals and busy IUs over a run of any length, in a bounded number of stretches. */
import type { Pictures } from "./explanation.js";

const MOST_STRETCHES = 256;

export class Timeline {
  private readonly runnable = new Float64Array(MOST_STRETCHES);
  private readonly busy = new Float64Array(MOST_STRETCHES);
  /** Of a stretch, in clocks. */
  private length = 1;
  /** The one that is being filled. */
  private stretch = 0;
  private clock = 0;

  /** These have held up to that clock. */
  extend(clock: number, runnable: number, busy: number): void {
    while (this.clock < clock) {
      if (this.stretch === MOST_STRETCHES) this.halve();
      const end = (this.stretch + 1) * this.length;
      const clocks = Math.min(end, clock) - this.clock;
      this.runnable[this.stretch] += clocks * runnable;
      this.busy[this.stretch] += clocks * busy;
      if ((this.clock += clocks) === end) this.stretch++;
    }
  }

  means(): Pictures["timeline"] {
    return Array.from({ length: Math.ceil(this.clock / this.length) }, (_, index) => {
      const clock = index * this.length;
      const clocks = Math.min(this.length, this.clock - clock);
      return { clock, runnable: this.runnable[index] / clocks, busy: this.busy[index] / clocks };
    });
  }

  private halve(): void {
    this.stretch /= 2;
    this.length *= 2;
    for (const sums of [this.runnable, this.busy]) {
      for (let index = 0; index < this.stretch; index++) sums[index] = sums[2 * index] + sums[2 * index + 1];
      sums.fill(0, this.stretch);
    }
  }
}
