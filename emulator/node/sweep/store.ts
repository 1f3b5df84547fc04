/**
 * A sweep's folder. Each run's result is a file of its own, written atomically and named by a hash of all that
 * decides it. So a sweep can be killed, resumed, shared out and extended, and never mistakes an old result for a new.
 */
import { accessSync, constants, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "csv-stringify/sync";
import { departuresOf } from "../../studies/departures.js";
import { FIGURE_NAMES, type FigureName, isFigure } from "../../studies/figures.js";
import type { Origin } from "../../studies/origin.js";
import { inSeries, type Measured, measured } from "../../studies/rows.js";
import { figuresJson } from "../../studies/study.js";
import type { Result } from "../../studies/sweep/measure.js";
import { namedFigures, type Point, type Sweep, SWEEP_FORMAT } from "../../studies/sweep/spec.js";
import { cannotWrite, checkOutput } from "../destination.js";
import { UsageError } from "../files.js";
import { hash } from "../inputs.js";
import { OutputFile, writeWhole } from "../writer.js";
import type { CollectorRecord } from "./collectors.js";
import type { Plan } from "./plan.js";

const NAME_LENGTH = 24;
/** Without it Excel misreads all but ASCII. A table of ASCII has none, since other readers take it for text. */
const BYTE_ORDER_MARK = "\ufeff";
const CSV = { escape_formulas: true, cast: { boolean: String } };

export const STORED = {
  points: "points",
  manifest: "results.manifest.json",
  lines: "results.jsonl",
  table: "results.csv",
  script: "sweep.sbatch",
} as const;

/** The folder's latest sweep, and the names of its runs in order. */
interface Manifest {
  readonly format: number;
  readonly name: string;
  readonly origin: Origin;
  readonly sweep: Sweep;
  readonly points: readonly string[];
  /** Missing if all are the firmware's. */
  readonly collectors?: Readonly<Record<string, CollectorRecord>>;
}

/** Version 0.1.0 stored neither `version` nor `firmware`. */
interface StoredPoint extends Pick<Point, "files" | "goal" | "settings">, Partial<Omit<Origin, "settings">> {
  readonly format: number;
  readonly result: Result;
}

/** Nothing if the point has yet to run, or its file is damaged. */
export function readPoint(path: string): StoredPoint | undefined {
  let stored: (StoredPoint & { checksum?: string }) | null;
  try {
    stored = JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
  return stored?.result && stored.checksum === hash(JSON.stringify(stored.result)) ? stored : undefined;
}

export class Store {
  private readonly names: readonly string[];
  /** Results that the host spoilt. They are merged, but never stored, so that their points run again. */
  readonly provisional = new Map<number, Result>();

  constructor(
    private readonly folder: string,
    private readonly plan: Plan,
  ) {
    const { sweep, inputs, origin } = plan;
    try {
      mkdirSync(join(folder, STORED.points), { recursive: true });
      accessSync(join(folder, STORED.points), constants.W_OK);
    } catch (error) {
      throw cannotWrite(folder, error);
    }
    for (const name of [STORED.manifest, STORED.lines, STORED.table, STORED.script]) {
      checkOutput(join(folder, name), [...plan.paths, ...inputs.sources.keys(), ...inputs.firmware.keys()]);
    }
    // A file that cannot be read makes its points fail, and they are run again once it can.
    const sources = new Map([...inputs.sources].map(([path, content]) => [path, hash(content)]));
    this.names = plan.runs.map(({ files, goal, answer, settings, region }, index) => {
      const { encoding, files: paths } = plan.jobs[index].flags;
      const program = [files, paths.map((path) => sources.get(resolve(path))), encoding, goal, answer];
      const { firmware, collector, switch: unit } = plan.hashes[index];
      const machine = [
        origin.version,
        firmware,
        Object.entries(settings).sort(),
        sweep.maxClocks,
        sweep.delay,
        ...(sweep.goalPauses ? ["goalPauses"] : []),
        ...((region ?? sweep.interval) === undefined ? [] : [{ region, interval: sweep.interval }]),
        ...(collector ? [collector] : []),
        ...(unit ? [{ unit }] : []),
      ];
      return hash(JSON.stringify([program, machine])).slice(0, NAME_LENGTH);
    });
  }

  writeManifest(): void {
    const { name, origin, sweep, collectors } = this.plan;
    const manifest: Manifest = {
      format: SWEEP_FORMAT,
      name,
      origin,
      sweep,
      points: this.names,
      ...(collectors.size > 0 && { collectors: Object.fromEntries(collectors) }),
    };
    writeWhole(join(this.folder, STORED.manifest), `${JSON.stringify(manifest)}\n`);
  }

  read(index: number): Result | undefined {
    return readPoint(this.pathOf(index))?.result ?? this.provisional.get(index);
  }

  /** Messages name a program's files as the specification does, so that results do not depend on where it lies. */
  write(index: number, { message, ...rest }: Result): void {
    const { files, goal, settings } = this.plan.runs[index];
    const { version, firmware } = this.plan.origin;
    const located = this.plan.jobs[index].flags.files;
    const result = { ...rest, message: located.reduce((text, path, at) => text?.replaceAll(path, files[at]), message) };
    const checksum = hash(JSON.stringify(result));
    const stored = { format: SWEEP_FORMAT, version, firmware, files, goal, settings, checksum, result };
    writeWhole(this.pathOf(index), `${JSON.stringify(stored)}\n`);
  }

  /** Writes results.jsonl and results.csv, with one point in memory at a time. Gives the number that failed. */
  merge(): number {
    const { sweep, points, origin } = this.plan;
    const { repeats = 1 } = sweep;
    const keys = [...new Set(points.flatMap(({ settings }) => Object.keys(settings)))];
    const [lines, table] = [STORED.lines, STORED.table].map((name) => new OutputFile(join(this.folder, name)));
    const writeRow = (cells: unknown[]): void => table.write(stringify([cells], CSV));
    if (this.hasForeignText()) table.write(BYTE_ORDER_MARK);
    const split = FIGURE_NAMES.indexOf("delay") + 1;
    const paths = namedFigures(sweep).filter((name) => isFigure(name) && !FIGURE_NAMES.includes(name as FigureName));
    const [first, later] = [FIGURE_NAMES.slice(0, split), [...FIGURE_NAMES.slice(split), ...paths]];
    const added = this.addedColumns([...first, ...later]);
    const parameters = Object.keys(sweep.parameters ?? {});
    writeRow([
      "program",
      "variant",
      ...parameters,
      ...keys,
      "status",
      ...first,
      "answers",
      "message",
      ...later,
      ...added.keys(),
    ]);
    let [index, failed] = [0, 0];
    for (const row of inSeries(sweep, { [Symbol.iterator]: () => this.rows() })) {
      const { point, result, figure } = row;
      const { program, variant, files, goal, settings } = point;
      const { status, message, answers } = result;
      const head = { format: SWEEP_FORMAT, version: origin.version, firmware: origin.firmware };
      const place = { program, variant, parameters: point.parameters, files, goal, settings };
      const runs = repeats > 1 ? this.resultsOf(index++) : undefined;
      lines.write(`${JSON.stringify({ ...head, ...place, ...result, ...figuresJson(row, sweep.columns), runs })}\n`);
      const values = [...parameters.map((name) => point.parameters?.[name]), ...keys.map((key) => settings[key])];
      const figures = [...first.map(figure), answers?.join("; "), message, ...later.map(figure)];
      writeRow([program, variant, ...values, status, ...figures, ...[...added.values()].map((cell) => cell(row))]);
      if (status !== "finished") failed++;
    }
    lines.close();
    table.close();
    return failed;
  }

  /** Those that only some sweeps need: for extensions, bounds and spreads. */
  private addedColumns(figures: readonly string[]): Map<string, (row: Measured) => unknown> {
    const { sweep, points } = this.plan;
    const columns = new Map<string, (row: Measured) => unknown>();
    for (const kind of ["extensions", "bounds"] as const) {
      if (points.some((point) => departuresOf(point)[kind].length > 0))
        columns.set(kind, ({ point }) => departuresOf(point)[kind].join(" "));
    }
    if ((sweep.repeats ?? 1) === 1) return columns;
    columns.set("runs", () => sweep.repeats);
    for (const name of figures) {
      for (const end of ["least", "most"] as const)
        columns.set(`${name}.${end}`, ({ summary }) => summary(name)?.[end]);
    }
    return columns;
  }

  private hasForeignText(): boolean {
    for (const { point, result } of this.rows()) {
      const cells = [point.program, point.variant, point.parameters, point.settings, result.answers, result.message];
      if (/[^\p{ASCII}]/u.test(JSON.stringify(cells))) return true;
    }
    return false;
  }

  private resultsOf(point: number): Result[] {
    const { repeats = 1 } = this.plan.sweep;
    return Array.from({ length: repeats }, (_, run) => {
      const index = point * repeats + run;
      const result = this.read(index);
      if (!result) throw new UsageError(`${this.pathOf(index)} has gone; the same command runs it again`);
      return result;
    });
  }

  private *rows(): Generator<Measured> {
    for (const [index, point] of this.plan.points.entries()) yield measured(point, this.resultsOf(index));
  }

  private pathOf(index: number): string {
    return join(this.folder, STORED.points, `${this.names[index]}.json`);
  }
}
