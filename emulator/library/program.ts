/** Compiling, for the library. */
import { openFirmware, readProgram } from "../node/files.js";
import { type Builder, flattenSettings } from "../node/settings.js";
import { loadProgram } from "../language/program.js";
import { printProgram } from "../language/listing.js";
import type { Source } from "../language/source.js";
import { configure } from "../toolchain/collectors/folder.js";
import type { Config } from "../toolchain/config.js";
import { buildImage, type Image } from "../toolchain/image.js";

declare global {
  /** zod's declarations, from which `Settings` comes, name this. A project may have neither the DOM's types nor Node's. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface URL {}
}

/** Any of the settings in docs/reference/configuration.md, or of the collector's own, by its dotted key. */
export type Settings = Partial<Config> & { readonly [own: `gc.${string}`]: string | number | boolean | undefined };

export interface CompileOptions {
  /** The query. By default `main`. */
  readonly goal?: string;
  readonly settings?: Settings;
  /** A folder to assemble the firmware from. By default the shipped one. */
  readonly firmware?: string;
  /** Of the sources that are given as paths. By default it is detected. */
  readonly encoding?: string;
  /** What `unix:argv` gives a KL1 program. */
  readonly argv?: readonly string[];
}

/** A program and its query, compiled for one configuration. Any number of machines can be made from it. */
export interface Program {
  readonly warnings: readonly string[];
  /** Its clauses in plain FLENG. */
  fleng(): string;
}

const built = new WeakMap<Program, Builder & { readonly image: Image }>();

/** A source is a path or a named text, whose extension tells the language. */
export function compile(
  sources: string | Source | readonly (string | Source)[],
  options: CompileOptions = {},
): Program {
  const { goal = "main", settings = {}, firmware, encoding, argv } = options;
  const opened = openFirmware(firmware);
  const config = configure(Object.fromEntries(flattenSettings(settings)), opened);
  const loaded = loadProgram(
    [sources].flat().map((source) => (typeof source === "string" ? readProgram(source, encoding) : checked(source))),
    goal,
    { argv, wraps: config["arithmetic.wrap"] },
  );
  const program = { warnings: loaded.warnings, fleng: () => printProgram(loaded) };
  const build = (chosen: Config): Image => buildImage(loaded, opened, chosen);
  built.set(program, { config, build, image: build(config) });
  return program;
}

function checked(source: Source): Source {
  if (typeof source?.name === "string" && typeof source.text === "string") return source;
  throw new TypeError("a source is a path, or an object with a name and a text");
}

/** @internal `caller` is for the message. */
export function builderOfProgram(program: Program, caller: string): Builder & { readonly image: Image } {
  const builder = built.get(program);
  if (!builder) throw new TypeError(`${caller} takes a program that compile has returned`);
  return builder;
}
