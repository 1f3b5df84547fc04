/** The figures that tables, studies and sweeps report, and how each follows from the result of a run. */
import type { Statistics } from "../run/statistics.js";
import { count } from "../run/text.js";
import { isPath, valueAt } from "./paths.js";
import type { Result } from "./sweep/measure.js";
import { WINDOWS } from "./sweep/pauses.js";

export interface Figure {
  readonly heading: string;
  readonly decimals: number;
  /** Those of `RATIOS` have none. */
  value?(statistics: Statistics, result: Result): number | undefined;
}

/** The paper's page totals are words divided by 1000, although its pages have 1024. */
const WORDS_PER_PRINTED_PAGE = 1000;

const allocated = ({ alloc }: Statistics): number => alloc.sro.words + alloc.unsro.words;
const reclaimed = ({ gc }: Statistics): number => gc.realtime.words + gc.local.words + gc.global.words;
const perCollection = ({ gc: { global } }: Statistics): number => global.clocks / global.runs;
const sroRate = ({ alloc, clocks, ius }: Statistics): number => alloc.sro.words / clocks / ius.length;

/** By the nearest rank. */
function quantile(values: readonly number[] | undefined, share: number): number | undefined {
  return values?.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

function figure(heading: string, decimals: number, value?: Figure["value"]): Figure {
  return { heading, decimals, value };
}

export const FIGURES = {
  clocks: figure("clocks", 0, ({ clocks }) => clocks),
  speedUp: figure("speed-up", 2),
  reductions: figure("reductions", 0, ({ reductions }) => reductions),
  clocksPerReduction: figure("clocks a reduction", 2, ({ clocks, reductions }) => clocks / reductions),
  suspensions: figure("suspensions", 0, ({ suspensions }) => suspensions),
  goalsSent: figure("goals sent", 0, ({ goals }) => goals.sent),
  busyPercent: figure("busy %", 1, ({ ius, clocks }) => {
    return (100 * ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0)) / clocks / ius.length;
  }),
  pages: figure("pages", 2, (statistics) => allocated(statistics) / WORDS_PER_PRINTED_PAGE),
  sroPercent: figure("SRO %", 2, (statistics) => (100 * statistics.alloc.sro.words) / allocated(statistics)),
  sroObjects: figure("SRO objects", 0, ({ alloc }) => alloc.sro.objects),
  sroSize: figure("SRO size", 2, ({ alloc: { sro } }) => sro.words / sro.objects),
  unsroPercent: figure("UNSRO %", 2, (statistics) => (100 * statistics.alloc.unsro.words) / allocated(statistics)),
  unsroObjects: figure("UNSRO objects", 0, ({ alloc }) => alloc.unsro.objects),
  unsroSize: figure("UNSRO size", 2, ({ alloc: { unsro } }) => unsro.words / unsro.objects),
  realtimePercent: figure(
    "real-time %",
    2,
    (statistics) => (100 * statistics.gc.realtime.words) / reclaimed(statistics),
  ),
  localPercent: figure("local %", 2, (statistics) => (100 * statistics.gc.local.words) / reclaimed(statistics)),
  globalPercent: figure("global %", 2, (statistics) => (100 * statistics.gc.global.words) / reclaimed(statistics)),
  localCollections: figure("local collections", 0, ({ gc }) => gc.local.runs),
  globalCollections: figure("global collections", 0, ({ gc }) => gc.global.runs),
  globalClocks: figure("clocks a global collection", 0, perCollection),
  globalRatio: figure("ratio to 1 IU", 2),
  livePointers: figure(
    "live pointers an IU",
    0,
    ({ gc: { global }, ius }) => global.references / global.runs / ius.length,
  ),
  remotePercent: figure(
    "remote references %",
    2,
    ({ gc: { global } }) => (100 * global.remoteReferences) / global.references,
  ),
  localPauseMedian: figure("median local pause", 0, (_, { pauses }) => quantile(pauses?.local, 0.5)),
  localPauseLongest: figure("longest local pause", 0, (_, { pauses }) => quantile(pauses?.local, 1)),
  globalPauseMedian: figure("median global pause", 0, (_, { pauses }) => quantile(pauses?.global, 0.5)),
  globalPauseLongest: figure("longest global pause", 0, (_, { pauses }) => quantile(pauses?.global, 1)),
  pageClocks: figure(
    "page size / consumption rate",
    0,
    (statistics) => statistics.config["page.words"] / sroRate(statistics),
  ),
  delay: figure("mean delay", 0, (_, { delay }) => delay?.meanClocks),
  // A sweep's CSV keeps its released columns in their places, so those from here on follow its last.
  wholePauseMedian: figure("median with the stop", 0, (_, { wholePauses }) => quantile(wholePauses, 0.5)),
  wholePauseLongest: figure("longest with the stop", 0, (_, { wholePauses }) => quantile(wholePauses, 1)),
  goalPauses: figure("pauses", 0, (_, { goalPauses }) => goalPauses?.lengths.length),
  goalPauseMedian: figure("median pause", 0, (_, { goalPauses }) => quantile(goalPauses?.lengths, 0.5)),
  goalPauseLongest: figure("longest pause", 0, (_, { goalPauses }) => goalPauses && (goalPauses.lengths.at(-1) ?? 0)),
  utilisation: figure("least % unpaused of 100,000", 0, (_, { goalPauses }) => {
    return goalPauses && 100 * goalPauses.utilisation[WINDOWS.indexOf(100_000)];
  }),
  stoppingCollections: figure("that stop all", 0, ({ gc: { global } }) => global.runs - (global.concurrentRuns ?? 0)),
  networkWords: figure("network words", 0, ({ networks: { pan, daan } }) => pan.words + daan.words),
  markingClocks: figure("marking", 0, (_, { phases }) => phases?.marking),
  phaseOneClocks: figure("phase one", 0, (_, { phases }) => phases?.phaseOne),
  phaseTwoClocks: figure("phase two", 0, (_, { phases }) => phases?.phaseTwo),
  meanIuClocks: figure("clocks of the mean IU", 0, (_, { phases }) => phases?.iuClocks),
  meanIuRatio: figure("its ratio to 1 IU", 2),
  liveWords: figure("live words an IU", 0, (_, { phases }) => phases?.liveWords),
  goalPauseJoined: figure("longest joined pause", 0, (_, { goalPauses }) => goalPauses?.longestJoined),
  shortUtilisation: figure("least % unpaused of 10,000", 0, (_, { goalPauses }) => {
    return goalPauses && 100 * goalPauses.utilisation[WINDOWS.indexOf(10_000)];
  }),
} satisfies Record<string, Figure>;

export type FigureName = keyof typeof FIGURES;

export const FIGURE_NAMES = Object.keys(FIGURES) as FigureName[];

interface Ratio {
  readonly of: FigureName;
  value(own: number, first: number): number;
}

/** The figures that compare a run with the first of its series. */
export const RATIOS: Readonly<Record<string, Ratio>> = {
  speedUp: { of: "clocks", value: (own, first) => first / own },
  globalRatio: { of: "globalClocks", value: (own, first) => own / first },
  meanIuRatio: { of: "meanIuClocks", value: (own, first) => own / first },
};

/** The means over the global collections, which a run that stops at its clock limit has too. */
export const MEANS_OF_COLLECTIONS: ReadonlySet<string> = new Set([
  ...["globalClocks", "livePointers", "remotePercent"],
  ...["markingClocks", "phaseOneClocks", "phaseTwoClocks", "meanIuClocks", "liveWords"],
]);

/** A named figure, or the dotted path of a statistic. */
export function isFigure(name: string): boolean {
  return Object.hasOwn(FIGURES, name) || isPath(name);
}

export function figureOf(name: string): Figure {
  if (Object.hasOwn(FIGURES, name)) return FIGURES[name as FigureName];
  return figure(name, 0, (statistics) => valueAt(statistics, name));
}

/** Of its region, if it has one. Null if the run has nothing to measure for it. */
export function valueOf(name: string, result: Result, base?: Result): number | null {
  const ratio = RATIOS[name];
  const statistics = result.statistics && { ...result.statistics, ...result.statistics.region };
  const value = ratio
    ? base && ratio.value(valueOf(ratio.of, result) ?? NaN, valueOf(ratio.of, base) ?? NaN)
    : statistics && figureOf(name).value?.(statistics, result);
  return value !== undefined && Number.isFinite(value) ? value : null;
}

export function formatFigure(value: number | null, decimals: number): string {
  if (value === null) return "none";
  return decimals === 0 ? count(Math.round(value)) : value.toFixed(decimals);
}
