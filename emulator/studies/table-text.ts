/** The tables as plain text: under each measured row stands the paper's. */
import type { Row } from "./tables.js";

const TITLES = {
  1: "Table 1: what the programs allocate (pages are words / 1000, as in the paper)",
  2: "Table 2: each collector's share of the words reclaimed",
  3: "Table 3: the time of one global collection, with 20 pages in each IU",
};

/** Each cell's heading, and its decimals. */
const COLUMNS: Readonly<Record<string, readonly [string, number]>> = {
  pages: ["pages", 2],
  sroPercent: ["SRO %", 2],
  sroObjects: ["objects", 0],
  sroSize: ["size", 2],
  unsroPercent: ["UNSRO %", 2],
  unsroObjects: ["objects", 0],
  unsroSize: ["size", 2],
  realtimePercent: ["real-time %", 2],
  localPercent: ["local %", 2],
  globalPercent: ["global %", 2],
  remotePercent: ["remote references %", 2],
  clocks: ["clocks", 0],
  ratio: ["ratio to 1 IU", 2],
};

/** The row's name and `measured` or `paper` are set left, the figures right. */
const LABEL_COLUMNS = 2;

function align(grid: readonly string[][]): string[] {
  const widths = grid[0].map((_, column) => Math.max(...grid.map((line) => line[column]?.length ?? 0)));
  const pad = (text: string, column: number): string =>
    column < LABEL_COLUMNS ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return grid.map((line) => line.map(pad).join("  "));
}

function formatTable(rows: readonly Row[]): string[] {
  const keys = Object.keys(rows[0].cells);
  const averaged = rows[0].table === 3;
  const figures = ({ cells }: Row, side: "measured" | "paper"): string[] =>
    keys.map((key) => cells[key][side]?.toFixed(COLUMNS[key][1]) ?? "none");
  return align([
    ["", "", ...keys.map((key) => COLUMNS[key][0]), ...(averaged ? ["collections"] : [])],
    ...rows.flatMap((row) => [
      [row.name, "measured", ...figures(row, "measured"), ...(averaged ? [String(row.globalCollections)] : [])],
      ["", "paper", ...figures(row, "paper")],
    ]),
  ]);
}

export function formatTables(rows: readonly Row[]): string[] {
  const tables = [...new Set(rows.map(({ table }) => table))];
  return tables.flatMap((table) => ["", TITLES[table], "", ...formatTable(rows.filter((row) => row.table === table))]);
}
