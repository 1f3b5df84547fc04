/**
 * A sweep's folder. Each point's result is a file of its own, written atomically and named by a hash of all that
 * decides it. So a sweep can be killed, resumed, shared out and extended, and never mistakes an old result for a new.
 */
import { accessSync, constants, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "csv-stringify/sync";
import { FIGURE_NAMES } from "../../studies/figures.js";
import type { Origin } from "../../studies/origin.js";
import { inSeries, type Measured, measured } from "../../studies/study.js";
import type { Result } from "../../studies/sweep/measure.js";
import { type Point, type Sweep, SWEEP_FORMAT } from "../../studies/sweep/spec.js";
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

/** The folder's latest sweep, and the names of its points in order. */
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
      checkOutput(join(folder, name), [plan.path, ...inputs.sources.keys(), ...inputs.firmware.keys()]);
    }
    // A file that cannot be read makes its points fail, and they are run again once it can.
    const sources = new Map([...inputs.sources].map(([path, content]) => [path, hash(content)]));
    this.names = plan.points.map(({ files, goal, answer, settings }, index) => {
      const { encoding, files: paths } = plan.jobs[index].flags;
      const program = [files, paths.map((path) => sources.get(resolve(path))), encoding, goal, answer];
      const collector = plan.collectors.get(String(settings["gc.collector"]));
      const machine = [
        origin.version,
        plan.firmwareHash,
        Object.entries(settings).sort(),
        sweep.maxClocks,
        sweep.delay,
        ...(sweep.goalPauses ? ["goalPauses"] : []),
        ...(collector ? [collector.hash] : []),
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
    const { files, goal, settings } = this.plan.points[index];
    const { version, firmware } = this.plan.origin;
    const located = this.plan.jobs[index].flags.files;
    const result = { ...rest, message: located.reduce((text, path, at) => text?.replaceAll(path, files[at]), message) };
    const checksum = hash(JSON.stringify(result));
    const stored = { format: SWEEP_FORMAT, version, firmware, files, goal, settings, checksum, result };
    writeWhole(this.pathOf(index), `${JSON.stringify(stored)}\n`);
  }

  /** Writes results.jsonl and results.csv, with one result in memory at a time. Gives the number that failed. */
  merge(): number {
    const { sweep, points, origin } = this.plan;
    const keys = [...new Set(points.flatMap(({ settings }) => Object.keys(settings)))];
    const [lines, table] = [STORED.lines, STORED.table].map((name) => new OutputFile(join(this.folder, name)));
    const writeRow = (cells: unknown[]): void => table.write(stringify([cells], CSV));
    if (this.hasForeignText()) table.write(BYTE_ORDER_MARK);
    const split = FIGURE_NAMES.indexOf("delay") + 1;
    const [first, later] = [FIGURE_NAMES.slice(0, split), FIGURE_NAMES.slice(split)];
    writeRow(["program", "variant", ...keys, "status", ...first, "answers", "message", ...later]);
    let failed = 0;
    for (const { point, result, figure } of inSeries(sweep, this.rows())) {
      const { program, variant, files, goal, settings } = point;
      const { status, message, answers } = result;
      const head = { format: SWEEP_FORMAT, version: origin.version, firmware: origin.firmware };
      lines.write(`${JSON.stringify({ ...head, program, variant, files, goal, settings, ...result })}\n`);
      const place = [program, variant, ...keys.map((key) => settings[key])];
      writeRow([...place, status, ...first.map(figure), answers?.join("; "), message, ...later.map(figure)]);
      if (status !== "finished") failed++;
    }
    lines.close();
    table.close();
    return failed;
  }

  private hasForeignText(): boolean {
    for (const { point, result } of this.rows()) {
      const cells = [point.program, point.variant, point.settings, result.answers, result.message];
      if (/[^\p{ASCII}]/u.test(JSON.stringify(cells))) return true;
    }
    return false;
  }

  private *rows(): Generator<Measured> {
    for (const [index, point] of this.plan.points.entries()) {
      const result = this.read(index);
      if (!result) throw new UsageError(`${this.pathOf(index)} has gone; the same command runs it again`);
      yield measured(point, result);
    }
  }

  private pathOf(index: number): string {
    return join(this.folder, STORED.points, `${this.names[index]}.json`);
  }
}
