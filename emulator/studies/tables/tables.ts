/** The paper's Tables 1 to 3: each cell beside the paper's figure, and whether it comes close enough. */
import { z } from "zod";
import { type Figure, FIGURES, type FigureName, formatFigure, valueOf } from "../figures.js";
import type { Grid } from "../report/grid.js";
import type { Result } from "../sweep/measure.js";

/** bench/tables.json: for each row, what to run and what the paper prints. */
export const EXPERIMENTS_SCHEMA = z.array(
  z.strictObject({
    table: z.literal([1, 2, 3]),
    name: z.string(),
    program: z.string(),
    goal: z.string(),
    answer: z.string(),
    ius: z.int(),
    /** The paper's LMS, as the setting lmem.pages. */
    pages: z.int().optional(),
    /** The row may stop here, with the collections that it has had. */
    maxClocks: z.int().optional(),
    /** Further settings, as KEY=VALUE. */
    set: z.array(z.string()).optional(),
    /** For Table 1: the goal that is given the lists which the row's own goal makes. */
    givenInputs: z.string().optional(),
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
  /** With error bars: over this run and all its variations, and over those of each kind. */
  readonly spread?: Spread;
  readonly spreads?: Readonly<Record<string, Spread | undefined>>;
}

export interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
  readonly runs: number;
}

export interface Row {
  readonly table: Experiment["table"];
  readonly name: string;
  readonly argv: readonly string[];
  /** The pages of each IU that hold data. */
  readonly dataPages: number;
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

export const A_QUARTER: Target = {
  wording: "25%",
  inPoints: false,
  met: (measured, paper) => Math.abs(measured / paper - 1) <= 0.25,
};
const TWOFOLD: Target = {
  wording: "factor 2",
  inPoints: false,
  met: (measured, paper) => measured <= 2 * paper && paper <= 2 * measured,
};
export const FLAT: Target = {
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
      "By the paper's rule a global collection waits until the local collector frees no page, and here that collector always does. An earlier start brings the global share back (pie64 study table-2).",
  },
  3: {
    title: "Table 3: the time of one global collection, with a local memory of 20 pages",
    columns: { remotePercent: [withinPoints(10)], clocks: [A_QUARTER, "globalClocks"], ratio: [FLAT, "globalRatio"] },
    cause:
      "Each phase ends with the slowest IU, and the live data differ from row to row. The next table takes both apart.",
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
    const cells = columnsOf(table).map(({ key, figure, target }) => [
      key,
      cell(valueOf(figure, result, oneIu), paper[key], target),
    ]);
    const globalCollections = valueOf("globalCollections", result)!;
    const dataPages = result.statistics!.config.lms;
    return { table, name, argv, dataPages, globalCollections, cells: Object.fromEntries(cells) };
  });
}

function formatDeviation({ deviation, met }: Cell, { inPoints }: Target): string {
  const text = deviation === null ? "" : `${deviation < 0 ? "" : "+"}${deviation.toFixed(1)}${inPoints ? "" : "%"}`;
  return met ? text : `MISS ${text}`.trim();
}

interface Column extends Figure {
  readonly key: string;
  readonly figure: FigureName;
  readonly target: Target;
}

export function columnsOf(table: Experiment["table"]): Column[] {
  return Object.entries(TABLES[table].columns).map(([key, [target, figure = key as FigureName]]) => ({
    key,
    figure,
    target,
    ...FIGURES[figure],
  }));
}

/** Under each measured row stand its error bars, if it has any, the paper's row and the deviation. */
function rowLines({ table, name, cells, dataPages, globalCollections }: Row): string[][] {
  const line = (label: string, text: (cell: Cell, column: Column) => string): string[] => [
    label,
    ...columnsOf(table).map((column) => text(cells[column.key], column)),
  ];
  const range = (spread: Spread | undefined, { decimals }: Column): string =>
    spread ? `${formatFigure(spread.least, decimals)} to ${formatFigure(spread.most, decimals)}` : "none";
  const bars = [
    line("median", ({ spread }, { decimals }) => formatFigure(spread?.median ?? null, decimals)),
    line("range", ({ spread }, column) => range(spread, column)),
    ...Object.keys(Object.values(cells)[0].spreads ?? {}).map((kind) =>
      line(`  by ${kind}`, ({ spreads }, column) => range(spreads?.[kind], column)),
    ),
  ];
  const facts = table === 1 ? [] : [String(dataPages), String(globalCollections)];
  return [
    [...line("measured", ({ measured }, { decimals }) => formatFigure(measured, decimals)), ...facts],
    ...(Object.values(cells).some(({ spread }) => spread) ? bars : []),
    line("paper", ({ paper }, { decimals }) => formatFigure(paper, decimals)),
    line("deviation", (cell, { target }) => formatDeviation(cell, target)),
  ].map((texts, index) => [index === 0 ? name : "", ...texts]);
}

/** Quoted for a shell. */
export function commandText(argv: readonly string[]): string {
  const quoted = (text: string): string => (/^[\w./=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  return `pie64 run ${argv.map(quoted).join(" ")}`;
}

export function scoreOf(rows: readonly Row[]): [met: number, all: number] {
  const cells = rows.flatMap(({ cells }) => Object.values(cells));
  return [cells.filter(({ met }) => met).length, cells.length];
}

export function scoreText(rows: readonly Row[]): string {
  return `${scoreOf(rows).join(" of the ")} cells meet their target. Ten of them cannot miss or follow from another: each UNSRO share, one share in each row of Table 2, and one IU's ratio and remote references.`;
}

/** The cause of a miss is known only `asShipped`. */
export function tableGrids(all: readonly Row[], asShipped: boolean): Grid[] {
  return ([1, 2, 3] as const).map((number) => {
    const { title, cause } = TABLES[number];
    const rows = all.filter(({ table }) => table === number);
    const columns = columnsOf(number);
    const [met, cells] = scoreOf(rows);
    const verdict = [`${cells - met} of ${cells} cells miss their target.`, ...(asShipped ? [cause] : [])];
    const facts = number === 1 ? [] : ["data pages", "global collections"];
    return {
      title,
      labels: 2,
      headings: ["", "", ...columns.map(({ heading }) => heading), ...facts],
      rows: [...rows.flatMap(rowLines), ["", "target", ...columns.map(({ target }) => target.wording)]],
      notes: [...rows.map(({ name, argv }) => `${name}: ${commandText(argv)}`), ...(met < cells ? verdict : [])],
    };
  });
}
