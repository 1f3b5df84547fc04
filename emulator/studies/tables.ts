/** The paper's Tables 1 to 3: each cell beside the paper's figure, and whether it comes close enough. */
import { z } from "zod";
import { FIGURES, type FigureName, formatFigure, valueOf } from "./figures.js";
import type { Grid } from "./report/grid.js";
import type { Result } from "./sweep/measure.js";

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
  /** The arguments of `pie64 run` that repeat the run. */
  readonly argv: readonly string[];
  readonly result: Result;
}

/** `measured` and `deviation` are null if the run has nothing to measure. */
interface Cell {
  readonly paper: number;
  readonly measured: number | null;
  /** In points for a share, otherwise in percent of the paper's figure. */
  readonly deviation: number | null;
  readonly met: boolean;
}

export interface Row {
  readonly table: Experiment["table"];
  readonly name: string;
  readonly argv: readonly string[];
  /** The global collections of the run, which Table 3's cells average. */
  readonly globalCollections: number;
  readonly cells: Readonly<Record<string, Cell>>;
}

/** How close a cell should come. These are this project's aims, not the paper's. */
interface Target {
  readonly wording: string;
  readonly inPoints: boolean;
  met(measured: number, paper: number): boolean;
}

function withinPoints(points: number): Target {
  const met = (measured: number, paper: number): boolean => Math.abs(measured - paper) <= (paper === 100 ? 0 : points);
  return { wording: `${points} points`, inPoints: true, met };
}

const A_QUARTER: Target = {
  wording: "25%",
  inPoints: false,
  met: (measured, paper) => Math.abs(measured / paper - 1) <= 0.25,
};
const TWOFOLD: Target = {
  wording: "factor 2",
  inPoints: false,
  met: (measured, paper) => measured <= 2 * paper && paper <= 2 * measured,
};
const FLAT: Target = {
  wording: "0.90 to 1.10",
  inPoints: false,
  met: (measured) => measured >= 0.9 && measured <= 1.1,
};

interface Table {
  readonly title: string;
  /** For each key, its target, and its figure if that goes by another name. */
  readonly columns: Readonly<Record<string, readonly [Target, FigureName?]>>;
  /** What the misses of the shipped firmware and settings come from. */
  readonly cause: string;
}

const TABLES: Readonly<Record<Experiment["table"], Table>> = {
  1: {
    title: "Table 1: what the programs allocate (pages are words / 1000, as in the paper)",
    columns: {
      pages: [TWOFOLD],
      sroPercent: [withinPoints(5)],
      sroObjects: [TWOFOLD],
      sroSize: [A_QUARTER],
      unsroPercent: [withinPoints(5)],
      unsroObjects: [TWOFOLD],
      unsroSize: [A_QUARTER],
    },
    cause: "The paper does not print its programs, and these are our own.",
  },
  2: {
    title: "Table 2: each collector's share of the words reclaimed",
    columns: {
      realtimePercent: [withinPoints(10)],
      localPercent: [withinPoints(10)],
      globalPercent: [withinPoints(10)],
    },
    cause:
      "These runs have one or two global collections, so one local collection more or less moves a share by about 10 points (pie64 study table-2).",
  },
  3: {
    title: "Table 3: the time of one global collection, with 20 pages in each IU",
    columns: { remotePercent: [withinPoints(10)], clocks: [A_QUARTER, "globalClocks"], ratio: [FLAT, "globalRatio"] },
    cause:
      "A collection's time follows the live data, and the broad search that Table 2 needs keeps much alive (pie64 study table-3).",
  },
};

function cell(measured: number | null, paper: number, target: Target): Cell {
  if (measured === null) return { paper, measured, deviation: null, met: false };
  const deviation = target.inPoints ? measured - paper : 100 * (measured / paper - 1);
  return { paper, measured, deviation, met: target.met(measured, paper) };
}

export function tabulate(measurements: readonly Measurement[]): Row[] {
  const oneIu = measurements.find(({ experiment }) => experiment.table === 3 && experiment.ius === 1)?.result;
  return measurements.map(({ experiment: { table, name, paper }, argv, result }) => {
    const cells = Object.entries(TABLES[table].columns).map(([key, [target, figure = key as FigureName]]) => [
      key,
      cell(valueOf(figure, result, oneIu), paper[key], target),
    ]);
    const globalCollections = valueOf("globalCollections", result)!;
    return { table, name, argv, globalCollections, cells: Object.fromEntries(cells) };
  });
}

function formatDeviation({ deviation, met }: Cell, { inPoints }: Target): string {
  const text = deviation === null ? "" : `${deviation < 0 ? "" : "+"}${deviation.toFixed(1)}${inPoints ? "" : "%"}`;
  return met ? text : `MISS ${text}`.trim();
}

/** Under each measured row stand the paper's and the deviation. The cause of a miss is known only `asShipped`. */
export function tableGrids(all: readonly Row[], asShipped: boolean): Grid[] {
  return Object.entries(TABLES).map(([number, { title, columns, cause }]) => {
    const rows = all.filter(({ table }) => table === Number(number));
    const keys = Object.entries(columns).map(([key, [target, figure = key as FigureName]]) => ({
      key,
      target,
      ...FIGURES[figure],
    }));
    const misses = rows.flatMap(({ cells }) => Object.values(cells)).filter(({ met }) => !met).length;
    const lines = ({ name, cells, globalCollections }: Row): string[][] => [
      [name, "measured", ...keys.map(({ key, decimals }) => formatFigure(cells[key].measured, decimals))].concat(
        number === "1" ? [] : String(globalCollections),
      ),
      ["", "paper", ...keys.map(({ key, decimals }) => formatFigure(cells[key].paper, decimals))],
      ["", "deviation", ...keys.map(({ key, target }) => formatDeviation(cells[key], target))],
    ];
    const verdict = `${misses} of ${rows.length * keys.length} cells miss their target.`;
    return {
      title,
      labels: 2,
      headings: ["", "", ...keys.map(({ heading }) => heading), ...(number === "1" ? [] : ["global collections"])],
      rows: [...rows.flatMap(lines), ["", "target", ...keys.map(({ target }) => target.wording)]],
      notes: misses === 0 ? [] : [verdict, ...(asShipped ? [cause] : [])],
    };
  });
}
