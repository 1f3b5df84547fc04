/** The plots that a study's specification asks for. */
import * as Plot from "@observablehq/plot";
import { counted } from "../../run/text.js";
import { departureNotes, departuresOf, kindOf } from "../departures.js";
import { figureOf, isFigure, valueOf } from "../figures.js";
import { groupBy, inSeries, type StudyRow } from "../rows.js";
import { type Study, studyGrid } from "../study.js";
import { axisOf, coordinate, dimensions, placeOf } from "../sweep/dimensions.js";
import { WINDOWS } from "../sweep/pauses.js";
import type { PlotSpec } from "../sweep/spec.js";
import { PLOT_WIDTH, type ReportPage } from "./page.js";

interface Datum {
  readonly x: string | number | boolean | null | undefined;
  readonly y: number | null;
  readonly series: string;
}

const unique = <T>(values: readonly T[]): T[] => [...new Set(values)];

function valueLabel({ y }: PlotSpec): string {
  const headings = y.map((name) => figureOf(name).heading);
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

/** Says so if all the rows of a line or a bar are of an extension, or bounds. */
function marked(label: string, rows: readonly StudyRow[], { origin }: Study): string {
  const kinds = unique(rows.map(({ point }) => kindOf(departuresOf(point, origin?.settings))));
  return kinds.length === 1 && kinds[0] && label ? `${label} (${kinds[0]})` : label;
}

/** Nothing if there is nothing to draw. */
type Drawing = Plot.PlotOptions | undefined;

const IDEAL = "ideal";
const RANGE = { marker: "tick", ariaDescription: "range" } as const;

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

function lines(study: Study, plot: PlotSpec): Drawing {
  const { sweep } = study;
  const along = plot.x ?? dimensions(sweep).at(-1) ?? "program";
  const dimension = axisOf(sweep, along);
  const others = dimensions(sweep).filter((key) => key !== dimension);
  // A shared baseline is the table's, and may be no part of this plot.
  const rows = sweep.baseline === undefined ? [...inSeries(sweep, study.rows, dimension)] : study.rows;
  const ideal = along === "ius" && plot.y.includes("speedUp") ? idealLines(rows) : [];
  const lineOf = ({ point }: StudyRow): string => placeOf(point, dimension === undefined ? [] : others);
  const data = groupBy(rows, lineOf)
    .flatMap((line) => {
      const label = marked(lineOf(line[0]), line, study);
      return line.flatMap((row) =>
        plot.y.map((name) => ({
          ...row.summary(name),
          x: isFigure(along)
            ? row.figure(along)
            : along === "variant"
              ? marked(row.point.variant!, [row], study)
              : coordinate(row.point, along),
          y: row.figure(name),
          series: [label, plot.y.length > 1 ? figureOf(name).heading : ""].filter(Boolean).join(", "),
        })),
      );
    })
    .filter(({ x, y }) => x !== null && x !== undefined && y !== null);
  const ranges = data.filter(({ least, most }) => least !== most);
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
        ? { label: figureOf(along).heading, tickFormat: "~s" }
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
    marks: [
      ...axis,
      ...ideal,
      ...(ranges.length > 0
        ? [Plot.ruleX(ranges, { x: "x", y1: "least", y2: "most", stroke: "series", ...RANGE })]
        : []),
      Plot.line(data, channels),
      Plot.dot(data, { ...channels, fill: "series" }),
    ],
  };
}

/** A bar for each point; several figures are stacked. */
function bars(study: Study, plot: PlotSpec): Drawing {
  const data = study.rows.flatMap((row) => {
    const label = marked(placeOf(row.point, dimensions(study.sweep)), [row], study);
    let start = 0;
    return plot.y.map((name) => {
      const { median = null, least = 0, most = 0 } = row.summary(name) ?? {};
      const bar = { label, value: median, from: start + least, to: start + most, series: figureOf(name).heading };
      start += median ?? 0;
      return bar;
    });
  });
  const ranges = data.filter(({ from, to }) => from !== to);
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
      ...(ranges.length > 0 ? [Plot.ruleY(ranges, { y: "label", x1: "from", x2: "to", ...RANGE })] : []),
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
function labelOf(study: Study, row: StudyRow): string {
  const { sweep, rows } = study;
  const varies = (key: string): boolean => unique(rows.map((row) => coordinate(row.point, key))).length > 1;
  return marked(placeOf(row.point, dimensions(sweep).filter(varies)), [row], study);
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

/** Each figure in each interval of a run, drawn at the interval's end. */
function intervals(study: Study, plot: PlotSpec): Drawing {
  const data = study.rows.flatMap((row) => {
    const { status, statistics } = row.result;
    return plot.y.flatMap((name) => {
      const series = [labelOf(study, row), plot.y.length > 1 ? figureOf(name).heading : ""].filter(Boolean).join(", ");
      return (statistics?.intervals ?? []).map((span): Datum => ({
        x: span.to,
        y: valueOf(name, { status, statistics: { ...statistics!, ...span, region: undefined } }),
        series,
      }));
    });
  });
  if (data.every(({ y }) => y === null)) return undefined;
  return {
    x: { label: "clock", tickFormat: "~s", zero: true },
    y: { label: valueLabel(plot), tickFormat: "~s", zero: true, nice: true, grid: true },
    color: legend(data.map(({ series }) => series)),
    marks: [Plot.line(data, { x: "x", y: "y", stroke: "series", curve: "step-before" })],
  };
}

const KINDS = { lines, bars, pauses, goalPauses, utilisation, intervals };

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
      const hasRanges = plot.kind === "lines" || plot.kind === "bars";
      const runs = hasRanges ? `Medians and ranges of ${sweep.repeats} runs.` : "The first run of each point.";
      const notes = departureNotes(
        rows.map(({ point }) => point),
        study.origin?.settings,
      );
      const caption = [...((sweep.repeats ?? 1) > 1 ? [runs] : []), ...notes].join(" ") || undefined;
      if (drawing) page.plot({ title, caption, ...drawing });
      else page.add("p", `There is no plot of ${subject}, since no finished run has anything to show in it.`);
    }
  }
  const failed = study.rows.filter(({ result }) => result.status !== "finished").length;
  if (failed > 0 && study.sweep.plots.length > 0) {
    page.add("p", `The plots leave out ${counted(failed, "run")} that did not finish; the table says why.`);
  }
}
