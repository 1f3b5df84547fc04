/** Reads a sweep's folder as a study, whichever version wrote it. */
import { createReadStream, existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { z } from "zod";
import { counted } from "../../run/text.js";
import { isPath } from "../../studies/paths.js";
import { condensed, inSeries, type Measured } from "../../studies/rows.js";
import type { Study } from "../../studies/study.js";
import { axisOf } from "../../studies/sweep/dimensions.js";
import { inferSweep, type Loose } from "../../studies/sweep/infer.js";
import type { Result } from "../../studies/sweep/measure.js";
import { expand, namedFigures, SETTINGS, type Sweep, SWEEP_SCHEMA } from "../../studies/sweep/spec.js";
import { explain, UsageError } from "../files.js";
import { parseSweep } from "./specification.js";
import { readPoint, STORED } from "./store.js";

const { format } = SWEEP_SCHEMA.shape;

const MANIFEST = z.object({
  format,
  name: z.string(),
  origin: z.object({ version: z.string(), firmware: z.string(), settings: SETTINGS }),
  sweep: z.unknown(),
  points: z.array(z.string().regex(/^\w+$/)),
});

const RECORD = z.object({
  format,
  version: z.string().default("0.1.0"), // the one release that stored none
  firmware: z.string().default("not recorded"),
  program: z.string().optional(),
  variant: z.string().optional(),
  files: z.array(z.string()),
  goal: z.string(),
  settings: SETTINGS,
  status: z.string(),
});

const NOT_RUN: Result = { status: "interrupted", message: "it has no stored result" };

/** Whatever goes wrong in `read` is a fault of the file. */
function reading<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const issue = error instanceof z.ZodError ? error.issues[0] : undefined;
    const isDamage = error instanceof SyntaxError || error instanceof TypeError;
    const reason = issue ? [...issue.path, issue.message].join(": ") : isDamage ? "it is damaged" : explain(error);
    throw new UsageError(`cannot read ${place}: ${reason}`);
  }
}

const parseJson = (text: string): unknown => JSON.parse(text.trim()); // without a byte-order mark

function looseOf(record: unknown): Loose {
  const { version, firmware, program, variant, files, goal, settings } = RECORD.parse(record);
  const point = { program: program ?? goal, variant, files, goal, settings, answer: undefined };
  const { runs = [record as Result] } = record as { runs?: Result[] };
  return { ...condensed(point, runs), version, firmware };
}

async function readLines(path: string): Promise<Loose[]> {
  const rows: Loose[] = [];
  let number = 0;
  try {
    for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
      number++;
      if (line.trim() !== "") rows.push(reading(`${path}, line ${number}`, () => looseOf(parseJson(line))));
    }
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`cannot read ${path}: ${explain(error)}`);
  }
  return rows;
}

/** Their names keep no order, so they are sorted by their settings. */
function readPoints(paths: readonly string[]): Loose[] {
  const rows = paths.flatMap((path) => {
    const stored = readPoint(path);
    return stored ? reading(path, () => looseOf({ ...stored, ...stored.result })) : [];
  });
  const keyOf = ({ version, firmware, point }: Loose): string =>
    JSON.stringify([version, firmware, point.files, point.goal, point.settings]);
  if (new Set(rows.map(keyOf)).size < rows.length) {
    throw new UsageError("the folder has several results for one point, and no list of them; run its sweep again");
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return rows.sort((a, b) => compare(keyOf(a), keyOf(b)));
}

function defaultPlots(sweep: Sweep): Sweep["plots"] {
  if (Object.keys({ ...sweep.grid, ...sweep.parameters }).length === 0) return [{ kind: "bars", y: ["clocks"] }];
  const log = axisOf(sweep) === "ius" ? "both" : undefined;
  return ["speedUp", "clocks"].map((figure) => ({ kind: "lines", y: [figure], log }));
}

function finish(study: Omit<Study, "rows">, rows: readonly Measured[], files: number, used: number): Study {
  const notes = [...(study.notes ?? [])];
  if (files > used) {
    const others = counted(files - used, "other file");
    notes.push(`Left out: ${others} in ${STORED.points}/, damaged or of another version, source or specification.`);
  }
  const { plots } = study.sweep;
  const sweep = { ...study.sweep, plots: plots.length > 0 ? plots : defaultPlots(study.sweep) };
  return { ...study, sweep, notes, rows: [...inSeries(sweep, rows)] };
}

/** Nothing if none of its points has been run. */
function fromManifest(folder: string, files: number): Study | undefined {
  const path = join(folder, STORED.manifest);
  const manifest = reading(path, () => MANIFEST.parse(parseJson(readFileSync(path, "utf8"))));
  const sweep = parseSweep(manifest.sweep, path);
  const found = new Set<string>();
  const { repeats = 1 } = sweep;
  const paths = namedFigures(sweep).filter(isPath);
  let [missing, short] = [0, 0];
  const rows = expand(sweep).map((point, index) => {
    const names = manifest.points.slice(index * repeats, (index + 1) * repeats);
    const files = names.map((name) => join(folder, STORED.points, `${name}.json`));
    const results = files.flatMap((file) => {
      const result = readPoint(file)?.result;
      if (result) found.add(file);
      return result ?? [];
    });
    if (results.length === 0) missing++;
    else if (results.length < repeats) short++;
    return reading(files[0], () => condensed(point, results.length > 0 ? results : [NOT_RUN], paths));
  });
  if (found.size === 0) return undefined;
  const notes = [
    ...(missing > 0 ? [`No result yet for ${missing} of ${rows.length} points; they show as interrupted.`] : []),
    ...(short > 0
      ? [`Not all runs are there yet for ${counted(short, "point")}, whose ranges may be too narrow.`]
      : []),
  ];
  return finish({ name: manifest.name, origin: manifest.origin, sweep, notes }, rows, files, found.size);
}

/** All the files that a report may read. */
export function storedFiles(folder: string): { lists: string[]; points: string[] } {
  const names = reading(folder, () => readdirSync(folder));
  const within = join(folder, STORED.points);
  const points = names.includes(STORED.points) ? reading(within, () => readdirSync(within)) : [];
  return {
    lists: [STORED.manifest, STORED.lines, STORED.table].map((name) => join(folder, name)),
    points: points.filter((name) => name.endsWith(".json")).map((name) => join(within, name)),
  };
}

export async function readStudy(folder: string): Promise<Study> {
  const { points } = storedFiles(folder);
  const hasManifest = existsSync(join(folder, STORED.manifest));
  const study = hasManifest ? fromManifest(folder, points.length) : undefined;
  if (study) return study;
  const lines = join(folder, STORED.lines);
  const loose = existsSync(lines) ? await readLines(lines) : readPoints(points);
  if (loose.length === 0) throw new UsageError(`${folder} holds no results of a sweep`);
  const { sweep, rows, origin } = inferSweep(loose);
  const notes = hasManifest
    ? ["No point of the folder's latest sweep is stored, so these may be earlier results."]
    : [];
  return finish({ name: basename(resolve(folder)), sweep, origin, notes }, rows, points.length, rows.length);
}
