/** The paper's Tables 1 to 3: how each cell follows from the statistics of a run. */
import { z } from "zod";
import type { Statistics } from "../inspect/statistics.js";

/** bench/tables.json: for each row, what to run and what the paper prints. */
export const EXPERIMENTS_SCHEMA = z.array(
  z.strictObject({
    table: z.literal([1, 2, 3]),
    name: z.string(),
    program: z.string(),
    goal: z.string(),
    answer: z.string(),
    ius: z.int(),
    lms: z.int().optional(),
    paper: z.record(z.string(), z.number()),
  }),
);

export type Experiment = z.output<typeof EXPERIMENTS_SCHEMA>[number];

export interface Measurement {
  readonly experiment: Experiment;
  /** The arguments of `pie64 run` that give these statistics. */
  readonly argv: readonly string[];
  readonly statistics: Statistics;
}

export interface Row {
  readonly table: Experiment["table"];
  readonly name: string;
  readonly argv: readonly string[];
  /** The global collections of the run, which Table 3's cells average. */
  readonly globalCollections: number;
  /** A cell is null if the run has nothing to measure for it. */
  readonly cells: Readonly<Record<string, { readonly paper: number; readonly measured: number | null }>>;
}

/** The paper's page totals are words divided by 1000, although its pages have 1024. */
const WORDS_PER_PRINTED_PAGE = 1000;

function allocation({ alloc: { sro, unsro } }: Statistics): Record<string, number> {
  const words = sro.words + unsro.words;
  return {
    pages: words / WORDS_PER_PRINTED_PAGE,
    sroPercent: (100 * sro.words) / words,
    sroObjects: sro.objects,
    sroSize: sro.words / sro.objects,
    unsroPercent: (100 * unsro.words) / words,
    unsroObjects: unsro.objects,
    unsroSize: unsro.words / unsro.objects,
  };
}

function reclamation({ gc: { realtime, local, global } }: Statistics): Record<string, number> {
  const words = realtime.words + local.words + global.words;
  return {
    realtimePercent: (100 * realtime.words) / words,
    localPercent: (100 * local.words) / words,
    globalPercent: (100 * global.words) / words,
  };
}

function clocksPerCollection({ gc: { global } }: Statistics): number {
  return global.clocks / global.runs;
}

function cooperation(statistics: Statistics, oneIu: Statistics | undefined): Record<string, number> {
  const { references, remoteReferences } = statistics.gc.global;
  const clocks = clocksPerCollection(statistics);
  return {
    remotePercent: (100 * remoteReferences) / references,
    clocks,
    ratio: oneIu ? clocks / clocksPerCollection(oneIu) : NaN,
  };
}

export function tabulate(measurements: readonly Measurement[]): Row[] {
  const oneIu = measurements.find(({ experiment }) => experiment.table === 3 && experiment.ius === 1)?.statistics;
  return measurements.map(({ experiment: { table, name, paper }, argv, statistics }) => {
    const measured = [allocation, reclamation, cooperation][table - 1](statistics, oneIu);
    const cells = Object.entries(measured).map(([key, value]) => [
      key,
      { paper: paper[key], measured: Number.isFinite(value) ? value : null },
    ]);
    return { table, name, argv, globalCollections: statistics.gc.global.runs, cells: Object.fromEntries(cells) };
  });
}
