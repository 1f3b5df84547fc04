/** The directions in which a sweep's points differ. */
import type { Point, Sweep } from "./spec.js";

/** What tells a sweep's points apart: `program`, the parameters, `variant`, the grid's keys and `memory`, as far as they vary. */
export function dimensions({ programs, parameters = {}, variants, grid, memory }: Sweep): string[] {
  const outer = [
    ...(programs.length > 1 ? ["program"] : []),
    ...Object.keys(parameters),
    ...(variants ? ["variant"] : []),
  ];
  return [...outer, ...Object.keys(grid), ...(memory ? ["memory"] : [])];
}

export function coordinate(point: Point, dimension: string): string | number | boolean | undefined {
  const isOwn = dimension === "program" || dimension === "variant" || dimension === "memory";
  return isOwn ? point[dimension] : (point.parameters?.[dimension] ?? point.settings[dimension]);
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

/** A program and a variant have names. Any other value means nothing without its key. */
export function placeOf(point: Point, keys: readonly string[]): string {
  const named = (key: string): string =>
    `${key === "program" || key === "variant" ? "" : `${key} `}${coordinate(point, key)}`;
  return keys
    .filter((key) => coordinate(point, key) !== undefined)
    .map(named)
    .join(", ");
}
