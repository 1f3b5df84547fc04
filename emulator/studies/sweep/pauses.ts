/**
 * The pauses that goals see, under any collector: the times in which an IU has runnable goals and starts none because
 * of collection. Stopping, collecting, waiting for a page and waiting for other IUs all count. The firmware shows PAN
 * the highest load for as long as that lasts, so the meter only looks at that line and at the goal queue.
 */
import { Port } from "../../hardware/signals.js";
import { Word } from "../../hardware/word.js";
import type { Heap } from "../../run/heap/heap.js";
import { System } from "../../toolchain/runtime.js";

/** The clocks between two looks, and so the error of a pause. */
export const PAUSE_RESOLUTION = 64;
const TURNS_GOALS_AWAY = -1;

/** Two for each power of ten. */
export const WINDOWS = [1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 3e6];

/** A shorter gap between two pauses is no relief to the goals, so it joins them. */
const USEFUL_GAP = 1000;

export type Interval = readonly [from: number, to: number];

export interface GoalPauses {
  /** Of all IUs' pauses, in rising order. */
  readonly lengths: readonly number[];
  /** The longest run of an IU's pauses without a useful gap, from its start to its end. Results of earlier releases lack it. */
  readonly longestJoined?: number;
  /** For each of WINDOWS that fits the run: the least share of any such window in which an IU was not paused. */
  readonly utilisation: readonly number[];
}

/** The most that the pauses, which are in order, take of any window. Some worst window starts with a pause. */
export function mostPaused(pauses: readonly Interval[], window: number): number {
  let [most, whole, next] = [0, 0, 0];
  for (const [index, [from, to]] of pauses.entries()) {
    for (; next < pauses.length && pauses[next][0] < from + window; next++) whole += pauses[next][1] - pauses[next][0];
    most = Math.max(most, whole - Math.max(0, pauses[next - 1][1] - from - window));
    if (next > index) whole -= to - from;
  }
  return most;
}

/** The longest span of the pauses, which are in order, that has only gaps of less than `gap`. */
export function longestJoined(pauses: readonly Interval[], gap: number): number {
  let [longest, start, end] = [0, 0, -Infinity];
  for (const [from, to] of pauses) {
    if (from - end >= gap) start = from;
    end = to;
    longest = Math.max(longest, end - start);
  }
  return longest;
}

export class PauseMeter {
  private readonly pauses: Interval[][];
  private readonly since: (number | undefined)[] = [];

  constructor(private readonly heap: Heap) {
    this.pauses = heap.machine.ius.map(() => []);
  }

  look(): void {
    const { clock, ius } = this.heap.machine;
    for (const { iu, controls, lmem } of ius) {
      if (controls.ports[Port.PanLoad] !== TURNS_GOALS_AWAY) this.end(iu);
      else if ((lmem.words[this.heap.system(System.ActiveHead)] & ~Word.CollectorBits) !== 0) this.since[iu] ??= clock;
    }
  }

  result(): GoalPauses {
    const { clock, ius } = this.heap.machine;
    for (const { iu } of ius) this.end(iu);
    const lengths = this.pauses.flat().map(([from, to]) => to - from);
    const utilisation = WINDOWS.filter((window) => window <= clock).map(
      (window) => 1 - Math.max(...this.pauses.map((each) => mostPaused(each, window))) / window,
    );
    const joined = Math.max(...this.pauses.map((each) => longestJoined(each, USEFUL_GAP)));
    return { lengths: lengths.sort((a, b) => a - b), longestJoined: joined, utilisation };
  }

  private end(iu: number): void {
    const since = this.since[iu];
    if (since !== undefined) this.pauses[iu].push([since, this.heap.machine.clock]);
    this.since[iu] = undefined;
  }
}
