/** A study is a sweep whose results are shown as a table and as plots. */
import { confidenceNotes } from "./confidence.js";
import { departureNotes, departuresOf, kindOf } from "./departures.js";
import { figureOf, formatFigure, RATIOS } from "./figures.js";
import { type Origin, originNotes } from "./origin.js";
import type { Grid } from "./report/grid.js";
import { baselines, geometricMeans, inSeries, type Measured, measured, type Spread, type StudyRow } from "./rows.js";
import { coordinate, dimensions, placeOf } from "./sweep/dimensions.js";
import type { Result } from "./sweep/measure.js";
import type { Point, Sweep } from "./sweep/spec.js";

export interface Study {
  readonly name: string;
  readonly sweep: Sweep;
  readonly rows: readonly StudyRow[];
  readonly origin?: Origin;
  /** What else a reader must know about the rows. */
  readonly notes?: readonly string[];
}

/** `results` has each point's repeats together. */
export function makeStudy(
  name: string,
  sweep: Sweep,
  points: readonly Point[],
  results: readonly Result[],
  origin?: Origin,
): Study {
  const { repeats = 1 } = sweep;
  const rows = points.map((point, index) => measured(point, results.slice(index * repeats, (index + 1) * repeats)));
  return { name, sweep, rows: [...inSeries(sweep, rows)], origin };
}

function baselineNotes({ sweep, rows }: Study): string[] {
  if (sweep.baseline === undefined) return [];
  const names = [sweep.baseline].flat();
  const places = [...baselines(sweep, rows).values()].map(({ point }) => placeOf(point, dimensions(sweep)));
  const among = names.length > 1 ? `, the fastest of ${names.join(" and ")}` : "";
  return [`Speed-ups are against a shared baseline${among}: ${places.join(" | ")}.`];
}

function notesOf(study: Study): string[] {
  const { sweep, rows, origin, notes = [] } = study;
  return [
    ...departureNotes(
      rows.map(({ point }) => point),
      origin?.settings,
    ),
    ...baselineNotes(study),
    ...confidenceNotes(sweep, rows, origin?.settings),
    ...notes,
  ];
}

function cellOf({ summary }: Measured, name: string): string {
  const format = (value: number | null): string => formatFigure(value, figureOf(name).decimals);
  const found = summary(name);
  const range = found && found.least < found.most ? ` [${format(found.least)} to ${format(found.most)}]` : "";
  return format(found?.median ?? null) + range;
}

export function studyGrid(study: Study): Grid {
  const { name, sweep, rows, origin } = study;
  const { columns } = sweep;
  const means = sweep.means ? geometricMeans(sweep, rows) : [];
  const varied = dimensions(sweep);
  const labels = varied.length === 0 || (sweep.means && varied[0] !== "program") ? ["program", ...varied] : varied;
  const kind = ({ point }: Measured): string => kindOf(departuresOf(point, origin?.settings));
  const departs = rows.some(kind);
  const failed = rows.some(({ result }) => result.status !== "finished");
  const line = (row: Measured, isMean: boolean): string[] => [
    ...labels.map((dimension) => String(coordinate(row.point, dimension) ?? "")),
    ...(departs ? [kind(row)] : []),
    ...columns.map((column) => (isMean && !RATIOS[column] ? "" : cellOf(row, column))),
    ...(failed ? [isMean ? "" : row.result.status] : []),
  ];
  return {
    title: sweep.title ?? name,
    labels: labels.length + Number(departs),
    headings: [
      ...labels,
      ...(departs ? ["machine"] : []),
      ...columns.map((column) => figureOf(column).heading),
      ...(failed ? ["status"] : []),
    ],
    rows: [...rows.map((row) => line(row, false)), ...means.map((row) => line(row, true))],
    notes: [...(origin ? originNotes(sweep, origin) : []), ...notesOf(study)],
  };
}

export function figuresJson({ figure, summary }: Measured, names: readonly string[]): object {
  const spread = (name: string): Spread | null => {
    const found = summary(name);
    return found && { least: found.least, most: found.most, runs: found.runs };
  };
  return {
    figures: Object.fromEntries(names.map((name) => [name, figure(name)])),
    spread: Object.fromEntries(names.map((name) => [name, spread(name)])),
  };
}

export function studyJson(study: Study): object {
  const { name, sweep, rows, origin } = study;
  const meanJson = (row: Measured): object => {
    const { variant, memory, settings } = row.point;
    return {
      ...{ variant, memory, settings: Object.fromEntries(Object.keys(sweep.grid).map((key) => [key, settings[key]])) },
      ...departuresOf(row.point, origin?.settings),
      ...figuresJson(
        row,
        sweep.columns.filter((column) => RATIOS[column]),
      ),
    };
  };
  return {
    name,
    title: sweep.title ?? name,
    ...origin,
    notes: notesOf(study),
    rows: rows.map((row) => {
      const { program, parameters, variant, memory, files, goal, settings } = row.point;
      const { status, message } = row.result;
      return {
        ...{ program, parameters, variant, memory, files, goal, settings, status, message },
        ...departuresOf(row.point, origin?.settings),
        ...figuresJson(row, sweep.columns),
      };
    }),
    ...(sweep.means && { means: geometricMeans(sweep, rows).map(meanJson) }),
  };
}
