/** Reads a sweep's specification, and refuses one whose names are wrong. */
import { dirname, isAbsolute, relative, resolve } from "node:path";
import type { z } from "zod";
import { nearest, unknownSetting } from "../../language/nearest.js";
import { parseRegion } from "../../run/region.js";
import { FIGURE_NAMES, isFigure, RATIOS } from "../../studies/figures.js";
import { PATHS } from "../../studies/paths.js";
import { dimensions } from "../../studies/sweep/dimensions.js";
import {
  checkSize,
  expand,
  SETTINGS,
  type Settings,
  type Sweep,
  SWEEP_SCHEMA,
  usesParameter,
} from "../../studies/sweep/spec.js";
import { CONFIG_SCHEMA, ConfigError } from "../../toolchain/config.js";
import { locateConfiguration, UsageError } from "../files.js";
import { readJson, settingsOf } from "../settings.js";

export function unknown(what: string, name: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  return `there is no ${what} ${name}; ${guess ? `did you mean ${guess}?` : `there are ${known.join(", ")}`}`;
}

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === "unrecognized_keys" && issue.path.length === 0) {
    return unknown("field", issue.keys[0], Object.keys(SWEEP_SCHEMA.shape));
  }
  return [issue.path.join("."), issue.message].filter(Boolean).join(": ");
}

export function settingKeys({ settings, grid, programs, variants = [], configurations = {} }: Sweep): string[] {
  const own = [...programs, ...variants].map((each) => each.settings);
  return [settings, grid, ...own, ...Object.values(configurations)].flatMap(Object.keys);
}

function checkParameters({ parameters = {}, programs, grid }: Sweep): string | undefined {
  for (const name of Object.keys(parameters)) {
    if (!/^\w+$/.test(name)) return `the parameter ${JSON.stringify(name)} must be named in letters and digits`;
    const taken = ["program", "variant", "memory", ...Object.keys({ ...CONFIG_SCHEMA.shape, ...grid })];
    if (taken.includes(name) || isFigure(name)) return `the parameter ${name} has the name of a setting or a column`;
    if (!programs.some(({ goal }) => usesParameter(goal, name)))
      return `the parameter ${name} is unused: no goal has {${name}}`;
  }
  return undefined;
}

function checkComparisons({
  baseline = [],
  variants = [],
  repeats = 1,
  grid,
  means,
  columns,
}: Sweep): string | undefined {
  const names = variants.map(({ name }) => name);
  for (const name of [baseline].flat()) {
    if (names.length === 0) return `baseline names the variant ${name}, and there are no variants`;
    if (!names.includes(name)) return `baseline: ${unknown("variant", name, names)}`;
    if (names.indexOf(name) !== names.lastIndexOf(name)) return `baseline: several variants are called ${name}`;
  }
  if (repeats > 1 && grid.seed) return "repeats chooses the seeds, so the grid cannot have seed too";
  if (means && !columns.some((name) => RATIOS[name])) return "means needs a ratio among the columns, such as speedUp";
  return undefined;
}

function checkSampling(sweep: Sweep): string | undefined {
  const figures = sweep.plots.flatMap(({ kind, y }) => (kind === "intervals" ? y : []));
  if (figures.length > 0 && sweep.interval === undefined) return "a plot of intervals needs interval";
  if (figures.some((name) => RATIOS[name])) return "a plot of intervals cannot show a ratio between runs";
  try {
    for (const region of new Set(expand(sweep).flatMap(({ region }) => region ?? []))) parseRegion(region);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return error.message;
  }
  return undefined;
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
  if (figure !== undefined) return unknown("figure", figure, [...new Set([...FIGURE_NAMES, ...PATHS])]);
  return checkParameters(sweep) ?? checkComparisons(sweep) ?? checkSize(sweep) ?? checkSampling(sweep);
}

export function parseSweep(json: unknown, path: string): Sweep {
  const parsed = SWEEP_SCHEMA.safeParse(json);
  const mistake = parsed.success ? findMistake(parsed.data) : describeIssue(parsed.error.issues[0]);
  if (!parsed.success || mistake !== undefined) throw new UsageError(`${path}: ${mistake}`);
  return parsed.data;
}

/** The user's file, which starts from the specification's folder, or else the shipped configuration of that name. */
export function locateConfig(name: string, specification: string): string {
  return resolve(dirname(specification), locateConfiguration(name, dirname(specification)));
}

/** With the settings that each `config` stands for. */
export function readSweep(path: string, encoding?: string): Sweep {
  const sweep = parseSweep(readJson(path, encoding ?? "utf-8"), path); // a guess could change an atom
  const entries = [sweep, ...(sweep.variants ?? [])].flatMap(({ config, firmware = sweep.firmware }) => {
    if (config === undefined) return [];
    const folder = firmware && resolve(dirname(path), firmware);
    const read = settingsOf({ files: [], config: locateConfig(config, path), firmware: folder, encoding });
    const collector = read["gc.collector"];
    if (typeof collector === "string" && isAbsolute(collector))
      read["gc.collector"] = `./${relative(dirname(path), collector)}`;
    const { data, error } = SETTINGS.safeParse(read);
    if (error) throw new UsageError(`${config}: ${describeIssue(error.issues[0])}`);
    return [[config, data] as const];
  });
  return entries.length === 0 ? sweep : parseSweep({ ...sweep, configurations: Object.fromEntries(entries) }, path);
}
