/** The plots that a study's specification asks for. */
import * as Plot from "@observablehq/plot";
import { counted } from "../../run/text.js";
import { FIGURES, type FigureName, isFigure } from "../figures.js";
import { axisOf, coordinate, dimensions, inSeries, type Study, studyGrid, type StudyRow } from "../study.js";
import { WINDOWS } from "../sweep/pauses.js";
import type { PlotSpec, Point } from "../sweep/spec.js";
import { PLOT_WIDTH, type ReportPage } from "./page.js";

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

/** In pixels: a character of a label, and the stretch from the first value of `x` to the last. */
const CHARACTER = 7;
const AXIS = PLOT_WIDTH - 95;

/** A tick for each value, and a label for those that have room, from the last on. Plot's own would pick other values. */
function settingAxis(values: readonly number[], log: boolean): Plot.Markish {
  const sorted = values.toSorted((a, b) => b - a);
  const scaled = (value: number): number => (log ? Math.log(value) : value);
  const pixels = AXIS / (scaled(sorted[0]) - scaled(sorted.at(-1)!));
  const labelled: number[] = [];
  for (const value of sorted) {
    const last = labelled.at(-1);
    const room = last === undefined ? Infinity : pixels * (scaled(last) - scaled(value));
    if (room >= (CHARACTER * `${last} ${value}`.length) / 2 + 2) labelled.push(value);
  }
  return Plot.axisX(sorted, { text: (value: number) => (labelled.includes(value) ? String(value) : "") });
}

/** Names along `x` are slanted if they would touch. */
function slant(names: readonly unknown[]): Plot.PlotOptions {
  const longest = CHARACTER * Math.max(...names.map((name) => String(name).length));
  if (longest * names.length <= AXIS) return {};
  const [marginBottom, marginLeft] = [45 + 0.71 * longest, Math.max(55, 0.71 * longest - AXIS / names.length / 2)];
  return { marginBottom, marginLeft, height: 260 + marginBottom, x: { tickRotate: -45 } };
}

/** A program and a variant have names. A setting's value means nothing without its key. */
function placeOf(point: Point, keys: readonly string[]): string {
  const named = (key: string): string =>
    `${key === "program" || key === "variant" ? "" : `${key} `}${coordinate(point, key)}`;
  return keys.map(named).join(", ");
}

/** Nothing if there is nothing to draw. */
type Drawing = Plot.PlotOptions | undefined;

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

function lines({ sweep, rows: all }: Study, plot: PlotSpec): Drawing {
  const along = plot.x ?? dimensions(sweep).at(-1) ?? "program";
  const dimension = axisOf(sweep, along);
  const others = dimensions(sweep).filter((key) => key !== dimension);
  const rows = [...inSeries(sweep, all, dimension)];
  const ideal = along === "ius" && plot.y.includes("speedUp") ? idealLines(rows) : [];
  const data = rows
    .flatMap(({ point, figure }) =>
      (plot.y as FigureName[]).map((name): Datum => ({
        x: isFigure(along) ? figure(along) : coordinate(point, along),
        y: figure(name),
        series: [placeOf(point, dimension === undefined ? [] : others), plot.y.length > 1 ? FIGURES[name].heading : ""]
          .filter(Boolean)
          .join(", "),
      })),
    )
    .filter(({ x, y }) => x !== null && y !== null);
  if (data.length === 0) return undefined;
  const numeric = data.every(({ x }) => typeof x === "number");
  const [logX, logY] = ["x", "y"].map((axis) => plot.log === axis || plot.log === "both");
  const values = unique(data.map(({ x }) => x));
  const axis = numeric && !isFigure(along) ? [settingAxis(values as number[], logX)] : [];
  const slanted = numeric ? {} : slant(values);
  const channels = { x: "x", y: "y", stroke: "series" };
  return {
    ...slanted,
    x: {
      ...slanted.x,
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
function bars({ sweep, rows }: Study, plot: PlotSpec): Drawing {
  const data = rows.flatMap(({ point, figure }) =>
    (plot.y as FigureName[]).map((name) => ({
      label: placeOf(point, dimensions(sweep)),
      value: figure(name),
      series: FIGURES[name].heading,
    })),
  );
  if (data.every(({ value }) => value === null)) return undefined;
  const labels = unique(data.map(({ label }) => label));
  return {
    height: 60 + 36 * labels.length,
    width: Math.max(PLOT_WIDTH, 35 + CHARACTER * labels.reduce((most, { length }) => Math.max(most, length), 0)),
    marginLeft: 15,
    x: { label: valueLabel(plot), grid: true, tickFormat: "~s" },
    y: { axis: null, domain: labels, paddingInner: 0.55, paddingOuter: 0.55, align: 1 },
    color: legend(data.map(({ series }) => series)),
    marks: [
      Plot.barX(data, { x: "value", y: "label", fill: "series" }),
      // Above its bar, a long label takes none of a phone's width from it.
      Plot.text(labels, { y: (label) => label, text: (label) => label, frameAnchor: "left", dy: -16 }),
    ],
  };
}

/** The cumulative distribution of each series' lengths. */
function distributions(all: readonly (readonly [series: string, clocks: readonly number[]])[]): Drawing {
  const data = all.flatMap(([series, clocks]) => {
    const sorted = clocks.toSorted((a, b) => a - b);
    return [...sorted.slice(0, 1), ...sorted].map((x, rank): Datum => ({ x, y: (100 * rank) / sorted.length, series }));
  });
  if (data.length === 0) return undefined;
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
function pauses(study: Study): Drawing {
  const all = finished(study).flatMap(({ point, result }) =>
    Object.entries(result.pauses ?? {}).map(([kind, clocks]) => {
      return [[kind, placeOf(point, dimensions(study.sweep))].filter(Boolean).join(", "), clocks] as const;
    }),
  );
  return distributions(all.filter(([, clocks]) => clocks.length > 0));
}

/** What tells a row from the others of its plot. */
function labelOf({ sweep, rows }: Study, { point }: StudyRow): string {
  const varies = (key: string): boolean => unique(rows.map((row) => coordinate(row.point, key))).length > 1;
  return placeOf(point, dimensions(sweep).filter(varies));
}

function goalPauses(study: Study): Drawing {
  return distributions(finished(study).map((row) => [labelOf(study, row), row.result.goalPauses?.lengths ?? []]));
}

/** Minimum mutator utilisation. */
function utilisation(study: Study): Drawing {
  const data = finished(study).flatMap((row) =>
    (row.result.goalPauses?.utilisation ?? []).map((share, index): Datum => ({
      x: WINDOWS[index],
      y: 100 * share,
      series: labelOf(study, row),
    })),
  );
  if (data.length === 0) return undefined;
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
      const drawing = KINDS[plot.kind]({ ...study, sweep, rows }, plot);
      const subject = [valueLabel(plot) || "pauses", title].filter(Boolean).join(" for ");
      if (drawing) page.plot({ title, ...drawing });
      else page.add("p", `There is no plot of ${subject}, since no finished run has anything to show in it.`);
    }
  }
  const failed = study.rows.filter(({ result }) => result.status !== "finished").length;
  if (failed > 0 && study.sweep.plots.length > 0) {
    page.add("p", `The plots leave out ${counted(failed, "run")} that did not finish; the table says why.`);
  }
}
