/** From the command line's files and flags to an image. Later settings win: --config, then --set, then the flags. */
import { dirname, resolve } from "node:path";
import { loadProgram } from "../language/program.js";
import type { Program } from "../language/clause.js";
import { configure, DESCRIPTION_FILE, isCollectorOf } from "../toolchain/collectors/folder.js";
import { type Config, CONFIG_SCHEMA, ConfigError } from "../toolchain/config.js";
import { buildImage, type Image } from "../toolchain/image.js";
import { checkNesting, parseJson } from "../toolchain/json.js";
import { DISK, type Files, openFirmware, readProgram, readSource, UsageError } from "./files.js";
import { warn } from "./output.js";

export interface MachineFlags {
  readonly files: readonly string[];
  readonly goal?: string;
  readonly ius?: string;
  readonly lms?: string;
  readonly preset?: string;
  readonly gcEvery?: string;
  readonly config?: string;
  readonly set?: readonly string[];
  readonly firmware?: string;
  readonly encoding?: string;
  /** For unix:argv. */
  readonly argv?: readonly string[];
}

type Setting = readonly [key: string, value: unknown];

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An empty object under a key that starts no setting's name. It is kept, so that the schema can refuse it. */
function isEmptyStranger(key: string, value: object): boolean {
  return (
    Object.keys(value).length === 0 && !Object.keys(CONFIG_SCHEMA.shape).some((name) => name.startsWith(`${key}.`))
  );
}

/** `{ "gc": { "every": 5 } }` and `{ "gc.every": 5 }` say the same. */
export function flattenSettings(object: object, prefix = ""): Setting[] {
  if (prefix === "") checkNesting(object, "the configuration");
  return Object.entries(object).flatMap(([key, value]): Setting[] =>
    isObject(value) && !isEmptyStranger(prefix + key, value)
      ? flattenSettings(value, `${prefix}${key}.`)
      : [[prefix + key, value]],
  );
}

export function readJson(path: string, encoding?: string, files = DISK): unknown {
  return parseJson(readSource(path, { encoding }, files));
}

/** A collector's path in a file starts from the file's folder. */
export function anchored([key, value]: Setting, file: string, firmware: string | undefined, files = DISK): Setting {
  if (key !== "gc.collector" || typeof value !== "string" || isCollectorOf(openFirmware(firmware, files), value))
    return [key, value];
  const path = resolve(dirname(file), value);
  return [key, /[/\\]/.test(value) || files.has(resolve(path, DESCRIPTION_FILE)) ? path : value];
}

function readConfigFile(path: string, { encoding, firmware }: MachineFlags, files: Files): Setting[] {
  const json = readJson(path, encoding, files);
  if (!isObject(json)) throw new ConfigError(`${path} must hold a JSON object of settings`);
  return flattenSettings(json).map((setting) => anchored(setting, path, firmware, files));
}

/** A number if the text is one, so that the schema can say what else is wrong. */
export function parseValue(text: string): number | string {
  return /^-?(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(text) ? Number(text) : text;
}

function parseAssignment(text: string): Setting {
  const at = text.indexOf("=");
  if (at < 1) throw new UsageError(`--set takes KEY=VALUE, not ${text}`);
  const value = text.slice(at + 1).trim();
  return [text.slice(0, at).trim(), value === "true" || value === "false" ? value === "true" : parseValue(value)];
}

/** The settings that the flags give, unchecked and without the defaults. */
export function settingsOf(flags: MachineFlags, files = DISK): Record<string, unknown> {
  const named = { ius: flags.ius, lms: flags.lms, preset: flags.preset, "gc.every": flags.gcEvery };
  return Object.fromEntries([
    ...(flags.config === undefined ? [] : readConfigFile(flags.config, flags, files)),
    ...(flags.set ?? []).map(parseAssignment),
    ...Object.entries(named).flatMap(([key, text]): Setting[] => (text === undefined ? [] : [[key, parseValue(text)]])),
  ]);
}

/** The folder of the collector that the flags choose, unless that is one of the firmware's. */
export function collectorFolderOf(flags: MachineFlags, files = DISK): string | undefined {
  const choice = settingsOf(flags, files)["gc.collector"];
  if (typeof choice !== "string" || isCollectorOf(openFirmware(flags.firmware, files), choice)) return undefined;
  return files.has(resolve(choice, DESCRIPTION_FILE)) ? resolve(choice) : undefined;
}

export function configOf(flags: MachineFlags, files = DISK): Config {
  return configure(settingsOf(flags, files), openFirmware(flags.firmware, files));
}

export function programOf(flags: MachineFlags, from = DISK, config = configOf(flags, from)): Program {
  const { files, goal, encoding, argv } = flags;
  const program = loadProgram(
    files.map((path) => readProgram(path, encoding, from)),
    goal,
    { argv, wraps: config["arithmetic.wrap"] },
  );
  warn(program.warnings);
  return program;
}

export interface Builder {
  readonly config: Config;
  /** For that configuration, or another. The sources are not read again. */
  readonly build: (config: Config) => Image;
}

export function builderOf(flags: MachineFlags, files = DISK): Builder {
  const config = configOf(flags, files);
  const [program, firmware] = [programOf(flags, files, config), openFirmware(flags.firmware, files)];
  return { config, build: (chosen) => buildImage(program, firmware, chosen) };
}

export function imageOf(flags: MachineFlags, files = DISK): Image {
  const { config, build } = builderOf(flags, files);
  return build(config);
}
