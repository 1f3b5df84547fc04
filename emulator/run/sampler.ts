/** Statistics by interval and for a region: the differences between readings of the counters. It changes no clock. */
import type { Observer } from "../engine/observation/observer.js";
import { ConfigError } from "../toolchain/config.js";
import type { Heap } from "./heap/heap.js";
import { addressesOf, describeMark, type Mark, parseRegion } from "./region.js";
import { type Counts, readStatistics, type Span, type Statistics } from "./statistics.js";

/** The last of so many takes the rest of the run, so that a short interval cannot fill the host's memory. */
const MOST_INTERVALS = 10_000;

export interface Sampling {
  /** Adds statistics for each so many clocks. */
  readonly interval?: number;
  /** Adds those of `FROM..TO`. Each end is a clock, or `NAME/ARITY#N` for that predicate's Nth commit. */
  readonly region?: string;
}

function subtract<T>(later: T, earlier: T): T {
  if (typeof later === "number") return (later - (earlier as number)) as T;
  if (Array.isArray(later)) return later.map((each, index) => subtract(each, (earlier as unknown[])[index])) as T;
  const keys = Object.keys(later as object) as (keyof T)[];
  return Object.fromEntries(keys.map((key) => [key, subtract(later[key], earlier[key])])) as T;
}

function between(first: Counts, last: Counts): Span {
  const counts = subtract(last, first);
  // That is a level, and no count.
  return {
    from: first.clocks,
    to: last.clocks,
    ...counts,
    alloc: { ...counts.alloc, heldWords: last.alloc.heldWords },
  };
}

/** Why a run's statistics lack all or part of the region, if they do. */
export function regionShortfall(text: string, { region }: Statistics): string | undefined {
  const [from, to] = parseRegion(text).map(describeMark);
  if (!region) return `the region is empty: ${from} did not come before its end or the run's`;
  return region.complete
    ? undefined
    : `the region is cut short: the run stopped before ${text.endsWith("..") ? "its end" : to}`;
}

export class Sampler {
  /** Counts commits, if the region needs that. It must hear of each clock once. */
  readonly observer: Observer | undefined;
  private readonly interval: number;
  private readonly marks: readonly Mark[];
  /** By the marks. */
  private readonly ends: (Counts | undefined)[] = [];
  private readonly readings: Counts[] = [];
  private nextReading = Infinity;

  constructor(
    private readonly heap: Heap,
    { interval, region }: Sampling,
  ) {
    if (interval !== undefined && !(Number.isSafeInteger(interval) && interval >= 1))
      throw new ConfigError(`an interval is a whole number of clocks from 1, not ${interval}`);
    this.interval = interval ?? Infinity;
    if (interval !== undefined) this.nextReading = 0;
    this.marks = region === undefined ? [] : parseRegion(region);
    this.observer = this.marks.some((mark) => typeof mark !== "number") ? this.commitCounter() : undefined;
  }

  /** Takes the readings that are due, and gives the clock of the next. A resumed run's first are late. */
  sample(): number {
    const { interval, readings, marks, ends } = this;
    const { clock } = this.heap.machine;
    if (clock >= this.nextReading) {
      const isFull = readings.push(this.read()) === MOST_INTERVALS;
      this.nextReading = isFull ? Infinity : (Math.floor(clock / interval) + 1) * interval;
    }
    const coming = marks.map((mark, side) => {
      if (typeof mark === "number" && clock >= mark) ends[side] ??= this.read();
      return typeof mark === "number" && !ends[side] ? mark : Infinity;
    });
    return Math.min(this.nextReading, ...coming);
  }

  /** Up to the present clock, which a run that has gone back may have been beyond. */
  report(hasFinished: boolean): Pick<Statistics, "intervals" | "region"> {
    const now = this.read();
    const edges = [...this.readings.filter(({ clocks }) => clocks < now.clocks), now];
    const [first, last] = [0, 1].map((side) =>
      (this.ends[side]?.clocks ?? Infinity) <= now.clocks ? this.ends[side] : undefined,
    );
    const complete = last !== undefined || (hasFinished && this.marks[1] === Infinity);
    return {
      ...(first && first.clocks < (last ?? now).clocks && { region: { complete, ...between(first, last ?? now) } }),
      ...(this.interval < Infinity && { intervals: edges.slice(1).map((edge, index) => between(edges[index], edge)) }),
    };
  }

  private read(): Counts {
    const statistics = Object.entries(readStatistics(this.heap, "interrupted"));
    return Object.fromEntries(statistics.filter(([key]) => !["format", "status", "config"].includes(key))) as Counts;
  }

  /** A mark lies at the end of the clock of its commit. The machine runs at full speed outside the predicates. */
  private commitCounter(): Observer {
    const counters = this.marks.flatMap((mark, side) =>
      typeof mark === "number"
        ? []
        : { side, left: mark.number, addresses: new Set(addressesOf(this.heap.image, mark.predicate)) },
    );
    const cuesOf = (): ReturnType<NonNullable<Observer["cues"]>> => ({
      sites: counters
        .flatMap(({ left, addresses }) => (left > 0 ? [...addresses] : []))
        .map((pc) => ({ processor: "unired", pc })),
    });
    return {
      cues: cuesOf,
      reduced(_iu, pc) {
        for (const counter of counters) if (counter.addresses.has(pc)) counter.left--;
      },
      clocked: () => {
        for (const { side, left } of counters) if (left <= 0) this.ends[side] ??= this.read();
      },
    };
  }
}
