/** The plots that a study's specification asks for. */
import * as Plot from "@observablehq/plot";
import { counted } from "../../run/text.js";
import { FIGURES, type FigureName, isFigure } from "../figures.js";
import { axisOf, coordinate, dimensions, inSeries, type Study, studyGrid, type StudyRow } from "../study.js";
import { WINDOWS } from "../sweep/pauses.js";
import type { PlotSpec } from "../sweep/spec.js";
import type { ReportPage } from "./page.js";

interface Datum {
  readonly x: string | number | boolean | null | undefined;
  readonly y: number | null;
  readonly series: string;
}

const unique = <T>(values: readonly T[]): T[] => [...new Set(values)];

function valueLabel({ y }: PlotSpec): string {
  const headings = y.map((name) => FIGURES[name as FigureName].heading);
  return headings.length > 1 && headings.every((heading) => heading.endsWith("%")) ? "%" : headings.join(", ");
}

function legend(series: readonly string[]): Plot.ScaleOptions {
  return { domain: unique(series), legend: unique(series).length > 1 };
}

const IDEAL = "ideal";

/** The speed-up if every IU added as much as those of the series' first run. */
function idealLines(rows: readonly StudyRow[]): Plot.Markish[] {
  const firsts = new Map<string, number>();
  const ends = new Map<number, number[]>();
  for (const { point, series, figure } of rows) {
    const ius = Number(point.settings.ius);
    if (!firsts.has(series)) firsts.set(series, ius);
    const first = firsts.get(series)!;
    if (figure("speedUp") === null) continue;
    const [least, most] = ends.get(first) ?? [ius, ius];
    ends.set(first, [Math.min(least, ius), Math.max(most, ius)]);
  }
  return [...ends].flatMap(([first, [least, most]]) => {
    // In steps, since a logarithmic axis beside a linear one bends it.
    const line = Array.from({ length: most - least + 1 }, (_, n): [number, number] => [least + n, (least + n) / first]);
    return [
      Plot.line(line, { strokeDasharray: "4 4", strokeOpacity: 0.5, ariaDescription: IDEAL }),
      Plot.text(line.slice(-1), { text: () => IDEAL, textAnchor: "end", dx: -10 }),
    ];
  });
}

function lines({ sweep, rows: all }: Study, plot: PlotSpec): Plot.PlotOptions {
  const along = plot.x ?? axisOf(sweep) ?? "program";
  const rows = [...inSeries(sweep, all, axisOf(sweep, along))];
  const ideal = along === "ius" && plot.y.includes("speedUp") ? idealLines(rows) : [];
  const data = rows
    .flatMap(({ point, series, figure }) =>
      (plot.y as FigureName[]).map((name): Datum => ({
        x: isFigure(along) ? figure(along) : coordinate(point, along),
        y: figure(name),
        series: [series, plot.y.length > 1 ? FIGURES[name].heading : ""].filter(Boolean).join(", "),
      })),
    )
    .filter(({ x, y }) => x !== null && y !== null);
  const numeric = data.every(({ x }) => typeof x === "number");
  const [logX, logY] = ["x", "y"].map((axis) => plot.log === axis || plot.log === "both");
  const values = unique(data.map(({ x }) => x));
  // A logarithmic axis of Plot's own would leave some of the settings without a label.
  const axis = numeric && !isFigure(along) ? [Plot.axisX(values as number[], { text: String })] : [];
  const channels = { x: "x", y: "y", stroke: "series" };
  return {
    x: {
      ...(isFigure(along)
        ? { label: FIGURES[along].heading, tickFormat: "~s" }
        : { label: along, domain: numeric ? undefined : values }),
      type: numeric ? (logX ? "log" : "linear") : "point",
      inset: 10,
    },
    y: {
      label: valueLabel(plot),
      type: logY ? "log" : "linear",
      zero: !logY,
      nice: !logY,
      grid: true,
      tickFormat: "~s",
    },
    color: legend(data.map(({ series }) => series)),
    marks: [...axis, ...ideal, Plot.line(data, channels), Plot.dot(data, { ...channels, fill: "series" })],
  };
}

/** A bar for each point; several figures are stacked. */
function bars({ sweep, rows }: Study, plot: PlotSpec): Plot.PlotOptions {
  const data = rows.flatMap(({ point, figure }) =>
    (plot.y as FigureName[]).map((name) => ({
      label: dimensions(sweep)
        .map((dimension) => coordinate(point, dimension))
        .join(", "),
      value: figure(name),
      series: FIGURES[name].heading,
    })),
  );
  const labels = unique(data.map(({ label }) => label));
  return {
    height: 70 + 26 * labels.length,
    marginLeft: 20 + 7 * labels.reduce((most, { length }) => Math.max(most, length), 0),
    x: { label: valueLabel(plot), grid: true, tickFormat: "~s" },
    y: { label: null, domain: labels },
    color: legend(data.map(({ series }) => series)),
    marks: [Plot.barX(data, { x: "value", y: "label", fill: "series" })],
  };
}

/** The cumulative distribution of each series' lengths. */
function distributions(all: readonly (readonly [series: string, clocks: readonly number[]])[]): Plot.PlotOptions {
  const data = all.flatMap(([series, clocks]) => {
    const sorted = clocks.toSorted((a, b) => a - b);
    return [...sorted.slice(0, 1), ...sorted].map((x, rank): Datum => ({ x, y: (100 * rank) / sorted.length, series }));
  });
  return {
    x: { label: "pause in clocks", type: "log", tickFormat: "~s", grid: true, inset: 10 },
    y: { label: "% of pauses that are no longer", domain: [0, 100], grid: true },
    color: legend(all.map(([series]) => series)),
    marks: [Plot.line(data, { x: "x", y: "y", stroke: "series", curve: "step-after" })],
  };
}

/** A run that was cut short has had only some of its pauses. */
function finished({ rows }: Study): StudyRow[] {
  return rows.filter(({ result }) => result.status === "finished");
}

/** Of each point's local and global collections. */
function pauses(study: Study): Plot.PlotOptions {
  const all = finished(study).flatMap(({ point, result }) =>
    Object.entries(result.pauses ?? {}).map(([kind, clocks]) => {
      const place = dimensions(study.sweep).map((key) => `${key} ${coordinate(point, key)}`);
      return [[kind, ...place].join(", "), clocks] as const;
    }),
  );
  return { width: 720, ...distributions(all.filter(([, clocks]) => clocks.length > 0)) };
}

/** What tells a row from the others of its plot. */
function labelOf({ sweep, rows }: Study, { point }: StudyRow): string {
  const varies = (key: string): boolean => unique(rows.map((row) => coordinate(row.point, key))).length > 1;
  return dimensions(sweep)
    .filter(varies)
    .map((key) => coordinate(point, key))
    .join(", ");
}

function goalPauses(study: Study): Plot.PlotOptions {
  return distributions(finished(study).map((row) => [labelOf(study, row), row.result.goalPauses?.lengths ?? []]));
}

/** Minimum mutator utilisation. */
function utilisation(study: Study): Plot.PlotOptions {
  const data = finished(study).flatMap((row) =>
    (row.result.goalPauses?.utilisation ?? []).map((share, index): Datum => ({
      x: WINDOWS[index],
      y: 100 * share,
      series: labelOf(study, row),
    })),
  );
  return {
    x: { label: "window in clocks", type: "log", tickFormat: "~s", grid: true, inset: 10 },
    y: { label: "least % in which an IU is not paused", domain: [0, 100], grid: true },
    color: legend(data.map(({ series }) => series)),
    marks: [Plot.line(data, { x: "x", y: "y", stroke: "series" })],
  };
}

const KINDS = { lines, bars, pauses, goalPauses, utilisation };

export function addStudy(page: ReportPage, study: Study): void {
  page.grid(studyGrid(study));
  for (const plot of study.sweep.plots) {
    const only = Object.entries(plot.only ?? {});
    const kept = study.rows.filter(({ point }) => only.every(([key, value]) => coordinate(point, key) === value));
    for (const program of plot.byProgram ? unique(kept.map(({ point }) => point.program)) : [undefined]) {
      const rows = kept.filter(({ point }) => program === undefined || point.program === program);
      const sweep =
        program === undefined ? study.sweep : { ...study.sweep, programs: study.sweep.programs.slice(0, 1) };
      const title = [program ?? [], ...only.map((each) => each.join(" "))].flat().join(", ") || undefined;
      page.plot({ title, ...KINDS[plot.kind]({ ...study, sweep, rows }, plot) });
    }
  }
  const failed = study.rows.filter(({ result }) => result.status !== "finished").length;
  if (failed > 0 && study.sweep.plots.length > 0) {
    page.add("p", `The plots leave out ${counted(failed, "run")} that did not finish; the table says why.`);
  }
}
