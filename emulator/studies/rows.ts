/** A point's figures: the median and the spread of its runs, and the ratios between points. */
import { FIGURE_NAMES, MEANS_OF_COLLECTIONS, RATIOS, valueOf } from "./figures.js";
import { axisOf, coordinate, dimensions } from "./sweep/dimensions.js";
import type { Result } from "./sweep/measure.js";
import type { Point, Sweep } from "./sweep/spec.js";

export interface Spread {
  readonly least: number;
  readonly most: number;
  readonly runs: number;
}

interface Summary extends Spread {
  readonly median: number;
}

export interface Measured {
  readonly point: Point;
  /** That of the first run that failed, or else of the first. */
  readonly result: Result;
  /** Null unless every run finished with the right answer, or the figure is one that a run may stop early for. */
  summary(name: string): Summary | null;
  /** The median. */
  figure(name: string): number | null;
}

export interface StudyRow extends Measured {
  /** The rows of one series differ only along one dimension, its axis. Ratios are to the first of them. */
  readonly series: string;
}

function withSummary(point: Point, result: Result, summary: Measured["summary"]): Measured {
  return { point, result, summary, figure: (name) => summary(name)?.median ?? null };
}

/** One failure spoils all, since the median of the runs that survive would flatter the point. */
function summarise(values: readonly (number | null)[]): Summary | null {
  if (values.includes(null)) return null;
  const sorted = (values as number[]).toSorted((a, b) => a - b);
  const runs = sorted.length;
  return { median: (sorted[(runs - 1) >> 1] + sorted[runs >> 1]) / 2, least: sorted[0], most: sorted[runs - 1], runs };
}

export function measured(point: Point, results: readonly Result[]): Measured {
  const has = ({ status, statistics }: Result, name: string): boolean =>
    status === "finished" ||
    (status === "clock-limit" && (MEANS_OF_COLLECTIONS.has(name) || !!statistics?.region?.complete));
  const failed = results.find(({ status }) => status !== "finished");
  return withSummary(point, failed ?? results[0], (name) =>
    summarise(results.map((result) => (has(result, name) ? valueOf(name, result) : null))),
  );
}

/** Keeps the named figures and the `paths`, and lets the statistics go, of which a large sweep has more than memory holds. */
export function condensed(point: Point, results: readonly Result[], paths: readonly string[] = []): Measured {
  const { result, summary } = measured(point, results);
  const { status, message, pauses, goalPauses, statistics } = result;
  const values = [...FIGURE_NAMES, ...paths].map(summary);
  // Those with intervals are plotted.
  const kept = { status, message, pauses, goalPauses, statistics: statistics?.intervals && statistics };
  return withValues(point, kept, paths, values);
}

function withValues(point: Point, result: Result, paths: readonly string[], values: (Summary | null)[]): Measured {
  return withSummary(point, result, (name) => values[[...FIGURE_NAMES, ...paths].indexOf(name)] ?? null);
}

/** What ratios need of the point that others are measured against. */
export interface Base {
  readonly point: Point;
  readonly summaries: Readonly<Record<string, Summary | null>>;
}

function baseOf({ point, summary }: Measured): Base {
  return { point, summaries: Object.fromEntries(Object.values(RATIOS).map(({ of }) => [of, summary(of)])) };
}

/** What the points that share a baseline have alike. */
function baselineKey(sweep: Sweep, point: Point): string {
  const free = ["variant", "ius", axisOf(sweep)].filter((key) => !Object.hasOwn(sweep.parameters ?? {}, key ?? ""));
  return JSON.stringify(
    dimensions(sweep).map((key) => (key !== "program" && free.includes(key)) || coordinate(point, key)),
  );
}

/** Each of the named variants offers its first point with the fewest IUs, and the fastest of those counts. */
export function baselines(sweep: Sweep, rows: Iterable<Measured>): Map<string, Base> {
  const chosen = new Map<string, Base>();
  if (sweep.baseline === undefined) return chosen;
  const offers = new Map<string, Base>();
  const ius = ({ settings }: Point): number => Number(settings.ius ?? Infinity);
  for (const row of rows) {
    if (![sweep.baseline].flat().includes(row.point.variant!)) continue;
    const key = baselineKey(sweep, row.point) + row.point.variant;
    if (!offers.has(key) || ius(row.point) < ius(offers.get(key)!.point)) offers.set(key, baseOf(row));
  }
  // One without a result might have been the fastest, so it wins and leaves no ratio.
  const clocks = ({ summaries }: Base): number => summaries.clocks?.median ?? -1;
  for (const offer of offers.values()) {
    const key = baselineKey(sweep, offer.point);
    if (!chosen.has(key) || clocks(offer) < clocks(chosen.get(key)!)) chosen.set(key, offer);
  }
  return chosen;
}

/** Its range spans any run of the point against any run of the base. */
function ratioOf(name: string, row: Measured, base: Base): Summary | null {
  const { of, value } = RATIOS[name];
  const [own, first] = [row.summary(of), base.summaries[of]];
  if (!own || !first) return null;
  const median = value(own.median, first.median);
  const ends = base.point === row.point ? [median] : [value(own.least, first.most), value(own.most, first.least)];
  if (![median, ...ends].every(Number.isFinite)) return null;
  return { median, least: Math.min(...ends), most: Math.max(...ends), runs: own.runs };
}

/** Holds on to no row, so that a sweep of any size can pass through. With a baseline, it goes through `rows` twice. */
export function* inSeries(sweep: Sweep, rows: Iterable<Measured>, axis = axisOf(sweep)): Generator<StudyRow> {
  const outer = axis === undefined ? [] : dimensions(sweep).filter((dimension) => dimension !== axis);
  const bases = baselines(sweep, rows);
  for (const row of rows) {
    const { point, result, summary } = row;
    const place = outer.map((dimension) => coordinate(point, dimension));
    // Without an axis, only runs of one query are measured against each other.
    const own = JSON.stringify(axis === undefined ? [point.files, point.goal] : place);
    const key = sweep.baseline === undefined ? own : baselineKey(sweep, point);
    if (!bases.has(key)) bases.set(key, baseOf(row));
    const relative = (name: string): Summary | null =>
      Object.hasOwn(RATIOS, name) ? ratioOf(name, row, bases.get(key)!) : summary(name);
    yield { ...withSummary(point, result, relative), series: place.join(", ") };
  }
}

/** For each machine, the geometric mean of each ratio over the programs and their parameters. */
export function geometricMeans(sweep: Sweep, rows: readonly Measured[]): Measured[] {
  const machine = dimensions(sweep).filter((key) => key !== "program" && !Object.hasOwn(sweep.parameters ?? {}, key));
  return groupBy(rows, ({ point }) => JSON.stringify(machine.map((key) => coordinate(point, key)))).map((group) => {
    const point = { ...group[0].point, program: "geometric mean", parameters: undefined };
    return withSummary(point, { status: "finished" }, (name) => {
      const all = group.map(({ summary }) => summary(name));
      if (!Object.hasOwn(RATIOS, name) || all.includes(null)) return null;
      const mean = (part: keyof Summary): number =>
        Math.exp(all.reduce((sum, each) => sum + Math.log(each![part]), 0) / all.length);
      const runs = all.reduce((fewest, each) => Math.min(fewest, each!.runs), Infinity);
      return { median: mean("median"), least: mean("least"), most: mean("most"), runs };
    });
  });
}

export function groupBy<T>(items: readonly T[], key: (item: T) => string | undefined): T[][] {
  const groups = new Map<string | undefined, T[]>();
  for (const item of items) (groups.get(key(item)) ?? groups.set(key(item), []).get(key(item))!).push(item);
  return [...groups.values()];
}
