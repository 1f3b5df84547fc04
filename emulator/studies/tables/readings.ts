/**
 * Table 3 looked at more closely. The paper does not say whether its time is the slowest IU's or the mean over the IUs,
 * and a collection's time follows the live data, which a search does not keep the same from machine to machine.
 */
import { FIGURES, formatFigure, valueOf } from "../figures.js";
import type { Grid } from "../report/grid.js";
import { A_QUARTER, commandText, type Experiment, FLAT, type Measurement, type Row, scoreOf } from "./tables.js";

const SHOWN = [
  ...["liveWords", "markingClocks", "phaseOneClocks", "phaseTwoClocks"],
  ...["globalClocks", "globalRatio", "meanIuClocks", "meanIuRatio"],
] as const;

export type Reading = Pick<Measurement, "argv"> & { readonly name: string } & Readonly<
    Record<(typeof SHOWN)[number], number | null>
  >;

/** Three collections or more. */
const EQUAL_DATA_CLOCKS = 1_200_000;

/** A row of Table 3, with a program that keeps the same data alive in every IU. */
export function withEqualData(row: Experiment): Experiment {
  const goal = `eq(${row.ius},300,100000,_R)`;
  // Goals that left their IU would take their data with them.
  const set = ["pan.placement=local"];
  return { ...row, program: "programs/equal-live-data.fl", goal, answer: "", set, maxClocks: EQUAL_DATA_CLOCKS };
}

/** The first is that of one IU. */
export function readings(measurements: readonly Measurement[]): Reading[] {
  return measurements.map(({ experiment: { name }, argv, result }) => {
    const figures = SHOWN.map((figure) => [figure, valueOf(figure, result, measurements[0].result)]);
    return { name, argv, ...Object.fromEntries(figures) } as Reading;
  });
}

export function readingsGrid(queens: readonly Reading[], equalData: readonly Reading[]): Grid {
  const lines = (label: string, rows: readonly Reading[]): string[][] =>
    rows.map((row, index) => [
      index === 0 ? label : "",
      row.name,
      ...SHOWN.map((figure) => formatFigure(row[figure], FIGURES[figure].decimals)),
    ]);
  return {
    title: "Table 3 in two readings: until the slowest IU has ended, and the mean IU without its waits",
    labels: 2,
    headings: ["", "", "live words", "marking", "phase one", "phase two", "slowest", "ratio", "mean IU", "ratio"],
    rows: [...lines("9-queens", queens), ...lines("equal data", equalData)],
    notes: equalData.map(({ name, argv }) => `equal data, ${name}: ${commandText(argv)}`),
  };
}

/** The count of cells if Table 3's times and ratios are the mean IU's. */
export function otherScoreText(rows: readonly Row[], queens: readonly Reading[]): string {
  const table3 = rows.filter(({ table }) => table === 3);
  const met = table3.flatMap(({ cells }, index) => {
    const { meanIuClocks, meanIuRatio } = queens[index];
    return [A_QUARTER.met(meanIuClocks ?? NaN, cells.clocks.paper), FLAT.met(meanIuRatio ?? NaN, cells.ratio.paper)];
  });
  const replaced = table3.flatMap(({ cells }) => [cells.clocks, cells.ratio]).filter((cell) => cell.met).length;
  return `If Table 3 gives the mean IU's time, ${scoreOf(rows)[0] - replaced + met.filter(Boolean).length} do.`;
}
