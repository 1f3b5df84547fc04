/** Cuts a run into slices: short enough for the page to get its frames, and no faster than the chosen speed. */
const FRAME_MS = 40;
/** A slice takes this many times as long as a frame does to gather, if that is longer. */
const LEG_TO_FRAME = 10;
/** Nobody can follow a machine that runs flat out, so it has fewer frames. */
const SHORTEST_LEG_MS = 80;
const LONGEST_LEG_MS = 200;
const FIRST_LEG = 100;

export class Throttle {
  /** In clocks a second. */
  rate = Infinity;
  /** What the last frame of a run took to gather. */
  frameMs = 0;
  /** The clocks that fit in a slice, going by the last one. */
  private most = FIRST_LEG;
  /** When the clocks that have been run were due. */
  private since = 0;

  /** The first clock is due at once. */
  start(now: number): void {
    this.most = FIRST_LEG;
    this.since = now - Math.max(FRAME_MS, this.clockMs);
  }

  /** The milliseconds until the next slice. */
  wait(now: number): number {
    return this.rate === Infinity ? 0 : this.since + Math.max(FRAME_MS, this.clockMs) - now;
  }

  /** The clocks of the next slice. Those that the emulator was too slow for are not made up. */
  take(now: number, fullSpeed: boolean): number {
    const due = fullSpeed ? Infinity : Math.max(1, Math.floor((now - this.since) / this.clockMs));
    this.since = due > this.most ? now - FRAME_MS : this.since + due * this.clockMs;
    return Math.min(due, this.most);
  }

  took(clocks: number, ms: number): void {
    const wanted = Math.min(LONGEST_LEG_MS, Math.max(SHORTEST_LEG_MS, LEG_TO_FRAME * this.frameMs));
    const fitting = Math.min((clocks * wanted) / ms, 2 * clocks);
    this.most = Math.ceil(Math.max(FIRST_LEG, fitting, ms < wanted ? this.most : this.most / 2));
  }

  private get clockMs(): number {
    return 1000 / this.rate;
  }
}
