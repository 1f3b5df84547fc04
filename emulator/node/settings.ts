/** From the command line's files and flags to an image. Later settings win: --config, then --set, then the flags. */
import { loadProgram } from "../language/program.js";
import type { Program } from "../language/clause.js";
import { placeAt, SourceError } from "../language/source.js";
import { type Config, CONFIG_SCHEMA, ConfigError, makeConfig } from "../toolchain/config.js";
import { buildImage, type Image } from "../toolchain/image.js";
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

/** Of arrays and objects in a configuration or a specification. */
const MOST_JSON_NESTING = 100;

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return levels > 0 && Object.values(value).every((part) => nestsWithin(part, levels - 1));
}

function checkNesting(value: unknown, what: string): void {
  if (nestsWithin(value, MOST_JSON_NESTING)) return;
  throw new ConfigError(`${what} is nested too deeply: the limit is ${MOST_JSON_NESTING} levels`);
}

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

function jsonError(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The parser gives no position for an unexpected token. That is the last character of the shortest text that has one. */
function locateJsonError(text: string, message: string): [reason: string, offset: number] {
  const [, reason, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(message) ?? [];
  if (position !== undefined) return [reason, Number(position)];
  let [offset, beyond] = [0, text.length + 1];
  while (beyond - offset > 1) {
    const middle = (offset + beyond) >> 1;
    if (jsonError(text.slice(0, middle))?.startsWith("Unexpected token")) beyond = middle;
    else offset = middle;
  }
  return [offset < text.length ? `unexpected ${JSON.stringify(text[offset])}` : "it ends too soon", offset];
}

export function readJson(path: string, encoding?: string, files = DISK): unknown {
  const source = readSource(path, { encoding }, files);
  const message = jsonError(source.text);
  if (message !== undefined) {
    const [reason, offset] = locateJsonError(source.text, message);
    throw new SourceError(placeAt(source, offset), `this is not JSON: ${reason}`);
  }
  const json: unknown = JSON.parse(source.text);
  checkNesting(json, path);
  return json;
}

function readConfigFile(path: string, encoding: string | undefined, files: Files): Setting[] {
  const json = readJson(path, encoding, files);
  if (!isObject(json)) throw new ConfigError(`${path} must hold a JSON object of settings`);
  return flattenSettings(json);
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
    ...(flags.config === undefined ? [] : readConfigFile(flags.config, flags.encoding, files)),
    ...(flags.set ?? []).map(parseAssignment),
    ...Object.entries(named).flatMap(([key, text]): Setting[] => (text === undefined ? [] : [[key, parseValue(text)]])),
  ]);
}

export function configOf(flags: MachineFlags, files = DISK): Config {
  return makeConfig(settingsOf(flags, files));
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

export function imageOf(flags: MachineFlags, files = DISK): Image {
  const config = configOf(flags, files);
  return buildImage(programOf(flags, files, config), openFirmware(flags.firmware, files), config);
}
