/** Reads a sweep's specification, and turns its points into jobs. */
import { readdirSync } from "node:fs";
import { basename, dirname, extname, join, resolve, sep } from "node:path";
import type { Origin } from "../../studies/origin.js";
import { CONFIG, COUNTERS, iuOf } from "../../studies/paths.js";
import {
  describePoint,
  expand,
  namedFigures,
  type Point,
  runsOf,
  type Settings,
  type Sweep,
} from "../../studies/sweep/spec.js";
import { isCollectorOf } from "../../toolchain/collectors/folder.js";
import { CONFIG_SCHEMA, DEFAULT_COLLECTOR, makeConfig } from "../../toolchain/config.js";
import { openFirmware, PACKAGE_ROOT, readSource, SHIPPED_FIRMWARE, UsageError, VERSION } from "../files.js";
import { describeFirmware, firmwareHash, freeze, frozenFiles, hash, type Inputs } from "../inputs.js";
import { anchored, type MachineFlags, settingsOf } from "../settings.js";
import { type CollectorRecord, declarations, recordCollector } from "./collectors.js";
import { locateConfig, readSweep, settingKeys, unknown } from "./specification.js";
import type { Job } from "./job.js";

/** The user's own changes to the machine. A specification's settings win over them. */
export type Changes = Pick<MachineFlags, "preset" | "config" | "set" | "firmware" | "encoding">;

/** The hashes of the sources that a run's machine is made of. */
interface Hashes {
  readonly firmware: string;
  /** Only for one from outside the firmware. */
  readonly collector?: string;
  readonly switch?: string;
}

export interface Plan {
  readonly name: string;
  /** The specification, its configurations and its switch units. */
  readonly paths: readonly string[];
  readonly sweep: Sweep;
  readonly points: readonly Point[];
  /** Each point's repeats, together. The jobs and the hashes are in their order. */
  readonly runs: readonly Point[];
  readonly jobs: readonly Job[];
  readonly hashes: readonly Hashes[];
  /** What the jobs read, as it was when the plan was made. */
  readonly inputs: Inputs;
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

/** The parts of a machine that have files of their own. */
interface Parts extends ReturnType<typeof declarations> {
  /** The first point that has them. */
  readonly point: Point;
  readonly firmware: string | undefined;
  readonly collector: string;
  readonly switch: string | undefined;
}

function partsKey({ firmware, switch: unit, settings }: Point): string {
  return JSON.stringify([firmware, unit, settings["gc.collector"]]);
}

function partsOf(point: Point, path: string, changes: Changes, usual: Settings): Parts {
  const locate = (file: string | undefined): string | undefined => file && resolve(dirname(path), file);
  const firmware = locate(point.firmware) ?? changes.firmware;
  const stated = point.settings["gc.collector"];
  const own = stated === undefined ? undefined : anchored(["gc.collector", String(stated)], path, firmware)[1];
  const collector = String(own ?? usual["gc.collector"] ?? DEFAULT_COLLECTOR);
  const declared = declarations(openFirmware(firmware), collector);
  return { point, firmware, collector, switch: locate(point.switch), ...declared };
}

/** Among the names that depend on the machines: the collectors' own, and the numbers of IUs. */
function findStranger(
  sweep: Sweep,
  points: readonly Point[],
  all: readonly Parts[],
  usual: Settings,
): string | undefined {
  const settings = [...Object.keys(CONFIG_SCHEMA.shape), ...all.flatMap((parts) => parts.settings)];
  const key = settingKeys(sweep).find((key) => !settings.includes(key));
  if (key !== undefined) return unknown("setting", key, settings);
  const defaults: Readonly<Record<string, unknown>> = makeConfig();
  const numeric = settings.filter((key) => typeof (defaults[key] ?? 0) === "number");
  const known = [
    ...numeric.map((key) => CONFIG + key),
    ...all.flatMap(({ counters }) => counters.map((name) => COUNTERS + name)),
  ];
  for (const name of namedFigures(sweep)) {
    if ((name.startsWith(CONFIG) || name.startsWith(COUNTERS)) && !known.includes(name))
      return unknown("figure", name, known);
    const iu = iuOf(name);
    if (iu !== undefined && points.every(({ settings }) => Number(settings.ius ?? usual.ius ?? defaults.ius) <= iu))
      return `there is no figure ${name}, since no point has an IU ${iu}`;
  }
  return undefined;
}

function jobOf(sweep: Sweep, run: Point, parts: Parts, path: string, changes: Changes): Job {
  // One collector's own setting means nothing to those beside it.
  const own = Object.entries(run.settings)
    .filter(([key]) => Object.hasOwn(CONFIG_SCHEMA.shape, key) || parts.settings.includes(key))
    .map(([key, value]) => `${key}=${key === "gc.collector" ? parts.collector : value}`);
  const set = [...(changes.set ?? []), ...(changes.preset ? [`preset=${changes.preset}`] : []), ...own];
  const { config, encoding } = changes;
  const files = run.files.map((file) => resolve(dirname(path), file));
  const flags = { files, goal: run.goal, config, set, firmware: parts.firmware, encoding };
  const { maxClocks, delay, goalPauses, interval } = sweep;
  return {
    title: describePoint(sweep, run),
    flags,
    switch: parts.switch,
    answer: run.answer,
    region: run.region,
    interval,
    maxClocks,
    delay,
    goalPauses,
  };
}

/** The hashes of each machine's sources, the collectors from outside the firmware, and a description of them all. */
function identify(
  all: ReadonlyMap<string, Parts>,
  inputs: Inputs,
  changes: Changes,
): { hashes: Map<string, Hashes>; collectors: Plan["collectors"]; description: string } {
  const hashes = new Map<string, Hashes>();
  const collectors = new Map<string, CollectorRecord>();
  const described = new Set<string>();
  for (const [key, { point, firmware, collector, switch: unit }] of all) {
    const folder = join(resolve(firmware ?? SHIPPED_FIRMWARE), sep);
    const own = new Map([...inputs.firmware].filter(([file]) => file.startsWith(folder)));
    const isOutside = inputs.collectors.has(resolve(collector)) && !isCollectorOf(openFirmware(firmware), collector);
    const record = isOutside ? recordCollector(inputs, resolve(collector)) : undefined;
    const name = String(point.settings["gc.collector"] ?? collector);
    const found = {
      firmware: firmwareHash(own, firmware),
      collector: record?.hash,
      switch: unit && hash(readSource(unit).text),
    };
    hashes.set(key, found);
    if (record) collectors.set(name, record);
    described.add(describeFirmware(found.firmware, point.firmware ?? changes.firmware));
    if (record) described.add(describeFirmware(record.hash, name));
    if (found.switch) described.add(describeFirmware(found.switch, point.switch));
  }
  return { hashes, collectors, description: [...described].join(", ") };
}

/** A specification's paths start from its own folder. */
export function readPlan(path: string, changes: Changes = {}): Plan {
  const sweep = readSweep(path, changes.encoding);
  const usual = settingsOf({ files: [], ...changes }) as Settings;
  const points = expand(sweep);
  const parts = new Map<string, Parts>();
  for (const point of points) {
    if (!parts.has(partsKey(point))) parts.set(partsKey(point), partsOf(point, path, changes, usual));
  }
  const stranger = findStranger(sweep, points, [...parts.values()], usual);
  if (stranger !== undefined) throw new UsageError(`${path}: ${stranger}`);
  const runs = points.flatMap((point) => runsOf(sweep, point, usual.seed));
  const jobs = runs.map((run) => jobOf(sweep, run, parts.get(partsKey(run))!, path, changes));
  const inputs = freeze(jobs.map(({ flags }) => flags));
  const { hashes, collectors, description } = identify(parts, inputs, changes);
  const settings = settingsOf({ files: [], ...changes }, frozenFiles(inputs)) as Settings;
  const configs = Object.keys(sweep.configurations ?? {}).map((name) => locateConfig(name, path));
  return {
    name: basename(path, extname(path)),
    paths: [path, ...configs, ...[...parts.values()].flatMap((each) => each.switch ?? [])],
    sweep,
    points,
    runs,
    jobs,
    hashes: runs.map((run) => hashes.get(partsKey(run))!),
    inputs,
    collectors,
    origin: { version: VERSION, firmware: description, settings },
  };
}
