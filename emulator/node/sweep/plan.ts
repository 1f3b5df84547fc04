/** Reads a sweep's specification, and turns its points into jobs. */
import { readdirSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { z } from "zod";
import { nearest, unknownSetting } from "../../language/nearest.js";
import { FIGURES, isFigure } from "../../studies/figures.js";
import type { Origin } from "../../studies/origin.js";
import { dimensions } from "../../studies/study.js";
import {
  checkSize,
  describePoint,
  expand,
  type Point,
  type Settings,
  type Sweep,
  SWEEP_SCHEMA,
} from "../../studies/sweep/spec.js";
import { isCollectorOf } from "../../toolchain/collectors/folder.js";
import { CONFIG_SCHEMA, DEFAULT_COLLECTOR } from "../../toolchain/config.js";
import { openFirmware, PACKAGE_ROOT, UsageError, VERSION } from "../files.js";
import { describeFirmware, firmwareHash, freeze, frozenFiles, type Inputs } from "../inputs.js";
import { anchored, type MachineFlags, readJson, settingsOf } from "../settings.js";
import { type CollectorRecord, declaredSettings, recordCollector } from "./collectors.js";
import type { Job } from "./worker.js";

/** The user's own changes to the machine. A specification's settings win over them. */
export type Changes = Pick<MachineFlags, "preset" | "config" | "set" | "firmware" | "encoding">;

export interface Plan {
  readonly name: string;
  readonly path: string;
  readonly sweep: Sweep;
  readonly points: readonly Point[];
  readonly jobs: readonly Job[];
  /** What the jobs read, as it was when the plan was made. */
  readonly inputs: Inputs;
  readonly firmwareHash: string;
  /** Those from outside the firmware, by the value that `gc.collector` is given. */
  readonly collectors: ReadonlyMap<string, CollectorRecord>;
  readonly origin: Origin;
}

const STUDIES = join(PACKAGE_ROOT, "bench", "studies");

/** The shipped studies: each one's name and file. */
export function shippedStudies(): Map<string, string> {
  return new Map(
    readdirSync(STUDIES)
      .sort()
      .map((file) => [basename(file, ".json"), join(STUDIES, file)]),
  );
}

export function argumentsOf(flags: Partial<Omit<MachineFlags, "files">>): string[] {
  return Object.entries(flags).flatMap(([name, value]) => [value ?? []].flat().flatMap((text) => [`--${name}`, text]));
}

function unknown(what: string, name: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  return `there is no ${what} ${name}; ${guess ? `did you mean ${guess}?` : `there are ${known.join(", ")}`}`;
}

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === "unrecognized_keys" && issue.path.length === 0) {
    return unknown("field", issue.keys[0], Object.keys(SWEEP_SCHEMA.shape));
  }
  return [issue.path.join("."), issue.message].filter(Boolean).join(": ");
}

function settingKeys({ settings, grid, programs, variants = [] }: Sweep): string[] {
  return [settings, grid, ...[...programs, ...variants].map((each) => each.settings)].flatMap(Object.keys);
}

/** A mistyped name would spoil every point, so it is refused. A value out of range spoils only its own. */
function findMistake(sweep: Sweep): string | undefined {
  const { settings, grid, programs, columns, plots } = sweep;
  const keys = settingKeys(sweep);
  // Only a plan knows what the collectors declare.
  const key = keys.find((key) => !Object.hasOwn(CONFIG_SCHEMA.shape, key) && !key.startsWith("gc."));
  if (key !== undefined) return unknownSetting(key, Object.keys(CONFIG_SCHEMA.shape));
  const axes = plots.flatMap(({ x }) =>
    x === undefined || keys.includes(x) || dimensions(sweep).includes(x) ? [] : x,
  );
  const lacksLms = (own: Settings): boolean => [settings, grid, own].every((each) => each.lms === undefined);
  if (sweep.memory && programs.some((each) => lacksLms(each.settings)))
    return "memory multiplies lms, which is not set";
  const filter = plots.flatMap(({ only = {} }) => Object.keys(only)).find((name) => !dimensions(sweep).includes(name));
  if (filter !== undefined) return unknown("dimension", filter, dimensions(sweep));
  const figure = [...columns, ...plots.flatMap(({ y }) => y), ...axes].find((name) => !isFigure(name));
  return figure === undefined ? checkSize(sweep) : unknown("figure", figure, Object.keys(FIGURES));
}

export function parseSweep(json: unknown, path: string): Sweep {
  const parsed = SWEEP_SCHEMA.safeParse(json);
  const mistake = parsed.success ? findMistake(parsed.data) : describeIssue(parsed.error.issues[0]);
  if (!parsed.success || mistake !== undefined) throw new UsageError(`${path}: ${mistake}`);
  return parsed.data;
}

/** A specification's paths start from its own folder. */
export function readPlan(path: string, changes: Changes = {}): Plan {
  const sweep = parseSweep(readJson(path, changes.encoding ?? "utf-8"), path); // a guess could change an atom
  const locate = (file: string): string => resolve(dirname(path), file);
  const points = expand(sweep);
  const firmware = sweep.firmware === undefined ? changes.firmware : locate(sweep.firmware);
  const usual = settingsOf({ files: [], ...changes })["gc.collector"] ?? DEFAULT_COLLECTOR;
  const stated = new Set(points.map(({ settings }) => settings["gc.collector"]));
  const choices = new Map(
    [...stated].map((value) => {
      const choice = String(value === undefined ? usual : anchored(["gc.collector", String(value)], path, firmware)[1]);
      return [value, { choice, declared: declaredSettings(openFirmware(firmware), choice) }];
    }),
  );
  const known = [...Object.keys(CONFIG_SCHEMA.shape), ...[...choices.values()].flatMap(({ declared }) => declared)];
  const stranger = settingKeys(sweep).find((key) => !known.includes(key));
  if (stranger !== undefined) throw new UsageError(`${path}: ${unknown("setting", stranger, known)}`);
  const jobs = points.map((point): Job => {
    const { choice, declared } = choices.get(point.settings["gc.collector"])!;
    // One collector's own setting means nothing to those beside it.
    const own = Object.entries(point.settings)
      .filter(([key]) => Object.hasOwn(CONFIG_SCHEMA.shape, key) || declared.includes(key))
      .map(([key, value]) => `${key}=${key === "gc.collector" ? choice : value}`);
    const set = [...(changes.set ?? []), ...(changes.preset ? [`preset=${changes.preset}`] : []), ...own];
    const { config, encoding } = changes;
    const flags = { files: point.files.map(locate), goal: point.goal, config, set, firmware, encoding };
    const { maxClocks, delay, goalPauses } = sweep;
    return { title: describePoint(sweep, point), flags, answer: point.answer, maxClocks, delay, goalPauses };
  });
  const inputs = freeze(jobs.map(({ flags }) => flags));
  const digest = firmwareHash(inputs.firmware, firmware);
  const collectors = new Map(
    [...choices].flatMap(([value, { choice }]) =>
      inputs.collectors.has(resolve(choice)) && !isCollectorOf(openFirmware(firmware), choice)
        ? [[String(value ?? choice), recordCollector(inputs, resolve(choice))] as const]
        : [],
    ),
  );
  const origin = {
    version: VERSION,
    firmware: [
      describeFirmware(digest, sweep.firmware ?? changes.firmware),
      ...[...collectors].map(([name, { hash }]) => describeFirmware(hash, name)),
    ].join(", "),
    settings: settingsOf({ files: [], ...changes }, frozenFiles(inputs)) as Settings,
  };
  return {
    name: basename(path, extname(path)),
    path,
    sweep,
    points,
    jobs,
    inputs,
    firmwareHash: digest,
    collectors,
    origin,
  };
}
