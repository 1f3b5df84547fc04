/**
 * A sweep's folder. Each point's result is a file of its own, written atomically and named by a hash of all that
 * decides it. So a sweep can be killed, resumed, shared out and extended, and never mistakes an old result for a new.
 */
import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { stringify } from "csv-stringify/sync";
import { FIGURES, type FigureName } from "../../studies/figures.js";
import { makeStudy } from "../../studies/study.js";
import type { Result } from "../../studies/sweep/measure.js";
import { SWEEP_FORMAT } from "../../studies/sweep/spec.js";
import { explain, PACKAGE_ROOT, UsageError } from "../files.js";
import { writeWhole } from "../writer.js";
import type { Plan } from "./plan.js";

const NAME_LENGTH = 24;

function hash(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex");
}

/** A file that cannot be read makes its points fail, and they are run again once it can. */
function hashOfFile(path: string): string {
  try {
    return hash(readFileSync(path));
  } catch {
    return "unreadable";
  }
}

function hashOfFolder(folder: string): string {
  try {
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => !entry.isDirectory());
    const paths = files.map(({ parentPath, name }) => join(parentPath, name));
    return hash(
      paths
        .map((path) => `${relative(folder, path).replaceAll(sep, "/")} ${hashOfFile(path)}`)
        .sort()
        .join(),
    );
  } catch (error) {
    throw new UsageError(`cannot read ${folder}: ${explain(error)}`);
  }
}

export class Store {
  private readonly paths: readonly string[];

  constructor(
    private readonly folder: string,
    private readonly plan: Plan,
  ) {
    const points = join(folder, "points");
    try {
      mkdirSync(points, { recursive: true });
      accessSync(points, constants.W_OK);
    } catch (error) {
      throw new UsageError(`cannot write ${folder}: ${explain(error)}`);
    }
    const { maxClocks, delay } = plan.sweep;
    const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string };
    const firmware = hashOfFolder(plan.jobs[0].flags.firmware ?? join(PACKAGE_ROOT, "firmware"));
    const sources = new Map(
      [...new Set(plan.jobs.flatMap(({ flags }) => flags.files))].map((path) => [path, hashOfFile(path)]),
    );
    this.paths = plan.points.map(({ files, goal, answer, settings }, index) => {
      const texts = plan.jobs[index].flags.files.map((path) => sources.get(path));
      const { encoding } = plan.jobs[index].flags;
      const inputs = [
        version,
        firmware,
        files,
        texts,
        encoding,
        goal,
        answer,
        Object.entries(settings).sort(),
        maxClocks,
        delay,
      ];
      return join(points, `${hash(JSON.stringify(inputs)).slice(0, NAME_LENGTH)}.json`);
    });
  }

  /** Nothing if the point has yet to run, or its file is damaged. */
  read(index: number): Result | undefined {
    let stored: { format?: number; checksum?: string; result?: Result } | null;
    try {
      stored = JSON.parse(readFileSync(this.paths[index], "utf8"));
    } catch {
      return undefined;
    }
    return stored?.result && stored.checksum === hash(JSON.stringify(stored.result)) ? stored.result : undefined;
  }

  /** Messages name a program's files as the specification does, so that results do not depend on where it lies. */
  write(index: number, { message, ...rest }: Result): void {
    const { files, goal, settings } = this.plan.points[index];
    const located = this.plan.jobs[index].flags.files;
    const result = { ...rest, message: located.reduce((text, path, at) => text?.replaceAll(path, files[at]), message) };
    const checksum = hash(JSON.stringify(result));
    writeWhole(
      this.paths[index],
      `${JSON.stringify({ format: SWEEP_FORMAT, files, goal, settings, checksum, result })}\n`,
    );
  }

  /** Writes results.jsonl and results.csv. */
  merge(results: readonly Result[]): void {
    const { name, sweep, points } = this.plan;
    const { rows } = makeStudy(name, sweep, points, results);
    const lines = rows.map(({ point: { program, variant, files, goal, settings }, result }) =>
      JSON.stringify({ format: SWEEP_FORMAT, program, variant, files, goal, settings, ...result }),
    );
    writeWhole(join(this.folder, "results.jsonl"), `${lines.join("\n")}\n`);

    const keys = [...new Set(points.flatMap(({ settings }) => Object.keys(settings)))];
    const figures = Object.keys(FIGURES) as FigureName[];
    const table = rows.map(
      ({ point: { program, variant, settings }, result: { status, message, answers }, figure }) => [
        ...[program, variant, ...keys.map((key) => settings[key]), status],
        ...[...figures.map(figure), answers?.join("; "), message],
      ],
    );
    const columns = ["program", "variant", ...keys, "status", ...figures, "answers", "message"];
    const options = { header: true, columns, escape_formulas: true, cast: { boolean: String } };
    writeWhole(join(this.folder, "results.csv"), stringify(table, options));
  }
}
