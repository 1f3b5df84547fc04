/** A study is a sweep whose results are shown as a table and as plots. */
import { FIGURES, type FigureName, formatFigure, valueOf } from "./figures.js";
import type { Grid } from "./report/grid.js";
import type { Result } from "./sweep/measure.js";
import type { Point, Sweep } from "./sweep/spec.js";

interface StudyRow {
  readonly point: Point;
  readonly result: Result;
  /** The rows of one series differ only in the grid's last key or, without a grid, in their variant. */
  readonly series: string;
  /** Null unless the run finished with the right answer. */
  figure(name: FigureName): number | null;
}

export interface Study {
  readonly name: string;
  readonly sweep: Sweep;
  readonly rows: readonly StudyRow[];
}

/** What tells a sweep's points apart: `program`, `variant` and the grid's keys, as far as they vary. */
export function dimensions({ programs, variants, grid }: Sweep): string[] {
  return [...(programs.length > 1 ? ["program"] : []), ...(variants ? ["variant"] : []), ...Object.keys(grid)];
}

export function coordinate(point: Point, dimension: string): string | number | boolean | undefined {
  return dimension === "program" || dimension === "variant" ? point[dimension] : point.settings[dimension];
}

export function makeStudy(name: string, sweep: Sweep, points: readonly Point[], results: readonly Result[]): Study {
  const outer = dimensions(sweep).slice(0, -1);
  const bases = new Map<string, Result | undefined>();
  const rows = points.map((point, index): StudyRow => {
    const result = results[index];
    const finished = result.status === "finished";
    const series = outer.map((dimension) => coordinate(point, dimension)).join(", ");
    if (!bases.has(series)) bases.set(series, finished ? result : undefined);
    return { point, result, series, figure: (name) => (finished ? valueOf(name, result, bases.get(series)) : null) };
  });
  return { name, sweep, rows };
}

export function studyGrid({ name, sweep, rows }: Study): Grid {
  const labels = sweep.programs.length === 1 && dimensions(sweep).length === 0 ? ["program"] : dimensions(sweep);
  const columns = sweep.columns as FigureName[];
  const failed = rows.some(({ result }) => result.status !== "finished");
  return {
    title: sweep.title ?? name,
    labels: labels.length,
    headings: [...labels, ...columns.map((column) => FIGURES[column].heading), ...(failed ? ["status"] : [])],
    rows: rows.map(({ point, result, figure }) => [
      ...labels.map((dimension) => String(coordinate(point, dimension))),
      ...columns.map((column) => formatFigure(figure(column), FIGURES[column].decimals)),
      ...(failed ? [result.status] : []),
    ]),
  };
}

export function studyJson({ name, sweep, rows }: Study): object {
  return {
    name,
    title: sweep.title ?? name,
    rows: rows.map(({ point: { program, variant, settings }, result: { status, message }, figure }) => ({
      ...{ program, variant, settings, status, message },
      figures: Object.fromEntries((sweep.columns as FigureName[]).map((column) => [column, figure(column)])),
    })),
  };
}
