/** A study is a sweep whose results are shown as a table and as plots. */
import {
  FIGURE_NAMES,
  FIGURES,
  type FigureName,
  formatFigure,
  MEANS_OF_COLLECTIONS,
  RATIOS,
  valueOf,
} from "./figures.js";
import { type Origin, originNotes } from "./origin.js";
import type { Grid } from "./report/grid.js";
import type { Result } from "./sweep/measure.js";
import type { Point, Sweep } from "./sweep/spec.js";

export interface Measured {
  readonly point: Point;
  readonly result: Result;
  /** Null unless the run finished with the right answer, or the figure is one that a run may stop early for. */
  figure(name: FigureName): number | null;
}

export interface StudyRow extends Measured {
  /** The rows of one series differ only along one dimension, its axis. Ratios are to the first of them. */
  readonly series: string;
}

export interface Study {
  readonly name: string;
  readonly sweep: Sweep;
  readonly rows: readonly StudyRow[];
  readonly origin?: Origin;
  /** What else a reader must know about the rows. */
  readonly notes?: readonly string[];
}

/** What tells a sweep's points apart: `program`, `variant`, the grid's keys and `memory`, as far as they vary. */
export function dimensions({ programs, variants, grid, memory }: Sweep): string[] {
  const outer = [...(programs.length > 1 ? ["program"] : []), ...(variants ? ["variant"] : [])];
  return [...outer, ...Object.keys(grid), ...(memory ? ["memory"] : [])];
}

export function coordinate(point: Point, dimension: string): string | number | boolean | undefined {
  const isOwn = dimension === "program" || dimension === "variant" || dimension === "memory";
  return isOwn ? point[dimension] : point.settings[dimension];
}

/** The dimension in which `x` changes, if it is a dimension or a setting. */
function dimensionOf(sweep: Sweep, x: string | undefined): string | undefined {
  if (x === undefined || dimensions(sweep).includes(x)) return x;
  const varies = (among: readonly Pick<Point, "settings">[] = []): boolean =>
    among.some(({ settings }) => settings[x] !== among[0].settings[x]);
  return varies(sweep.variants) ? "variant" : varies(sweep.programs) ? "program" : undefined;
}

/** The axis of a plot along `x`. The table's is that of the first plot that names one, or else the last dimension. */
export function axisOf(sweep: Sweep, x?: string): string | undefined {
  const named = [x, ...sweep.plots.map((plot) => (plot.kind === "lines" ? plot.x : undefined))];
  return (
    named.map((name) => dimensionOf(sweep, name)).find(Boolean) ??
    dimensions(sweep).findLast((name) => name !== "program")
  );
}

export function measured(point: Point, result: Result): Measured {
  const has = (name: FigureName): boolean =>
    result.status === "finished" || (result.status === "clock-limit" && MEANS_OF_COLLECTIONS.has(name));
  return { point, result, figure: (name) => (has(name) ? valueOf(name, result) : null) };
}

/** Keeps the figures and lets the statistics go, of which a large sweep has more than memory holds. */
export function condensed(point: Point, result: Result): Measured {
  const { status, message, pauses, goalPauses } = result;
  return withValues(point, { status, message, pauses, goalPauses }, FIGURE_NAMES.map(measured(point, result).figure));
}

function withValues(point: Point, result: Result, values: (number | null)[]): Measured {
  return { point, result, figure: (name) => values[FIGURE_NAMES.indexOf(name)] };
}

/** Holds on to no row, so that a sweep of any size can pass through. */
export function* inSeries(sweep: Sweep, rows: Iterable<Measured>, axis = axisOf(sweep)): Generator<StudyRow> {
  const outer = axis === undefined ? [] : dimensions(sweep).filter((dimension) => dimension !== axis);
  const bases = new Map<string, Record<string, number | null>>();
  for (const { point, result, figure } of rows) {
    const place = outer.map((dimension) => coordinate(point, dimension));
    // Without an axis, only runs of one query are measured against each other.
    const key = JSON.stringify(axis === undefined ? [point.files, point.goal] : place);
    if (!bases.has(key)) bases.set(key, Object.fromEntries(Object.values(RATIOS).map(({ of }) => [of, figure(of)])));
    const base = bases.get(key)!;
    const relative = (name: FigureName): number | null => {
      const ratio = RATIOS[name];
      if (!ratio) return figure(name);
      const value = ratio.value(figure(ratio.of) ?? NaN, base[ratio.of] ?? NaN);
      return Number.isFinite(value) ? value : null;
    };
    yield { point, result, series: place.join(", "), figure: relative };
  }
}

export function makeStudy(
  name: string,
  sweep: Sweep,
  points: readonly Point[],
  results: readonly Result[],
  origin?: Origin,
): Study {
  const rows = points.map((point, index) => measured(point, results[index]));
  return { name, sweep, rows: [...inSeries(sweep, rows)], origin };
}

export function studyGrid({ name, sweep, rows, origin, notes = [] }: Study): Grid {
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
    notes: [...(origin ? originNotes(sweep, origin) : []), ...notes],
  };
}

export function studyJson({ name, sweep, rows, origin, notes = [] }: Study): object {
  return {
    name,
    title: sweep.title ?? name,
    ...origin,
    notes,
    rows: rows.map(
      ({ point: { program, variant, memory, files, goal, settings }, result: { status, message }, figure }) => ({
        ...{ program, variant, memory, files, goal, settings, status, message },
        figures: Object.fromEntries((sweep.columns as FigureName[]).map((column) => [column, figure(column)])),
      }),
    ),
  };
}
