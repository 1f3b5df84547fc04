/** The library: compile a program, make a machine for it, run or step that, and read its statistics. */
import { openFirmware, readProgram, UsageError } from "../node/files.js";
import { flattenSettings } from "../node/settings.js";
import { Run } from "../run/run.js";
import type { Statistics, Status } from "../run/statistics.js";
import { loadProgram } from "../language/program.js";
import { printProgram } from "../language/listing.js";
import { type Source, SourceError } from "../language/source.js";
import { type Config, ConfigError, makeConfig } from "../toolchain/config.js";
import { buildImage, type Image } from "../toolchain/image.js";

export { ConfigError, type Source, SourceError, type Statistics, type Status, UsageError };

/** Any of the settings in docs/reference/configuration.md, by its dotted key. */
export type Settings = Partial<Config>;

export interface CompileOptions {
  /** The query. By default `main`. */
  readonly goal?: string;
  readonly settings?: Settings;
  /** A folder to assemble the firmware from. By default the shipped one. */
  readonly firmware?: string;
  /** Of the sources that are given as paths. By default it is detected. */
  readonly encoding?: string;
}

/** A program and its query, compiled for one configuration. Any number of machines can be made from it. */
export interface Program {
  readonly warnings: readonly string[];
  /** Its clauses in plain FLENG. */
  fleng(): string;
}

export interface MachineOptions {
  /** Takes what the program writes, as it writes it. Without this it collects in `output`. */
  readonly onOutput?: (text: string) => void;
  /** Check the heap around each collection. */
  readonly verify?: boolean;
}

export interface Result {
  readonly status: Status;
  /** The text of each variable of the query, if the run has finished. */
  readonly answers: Readonly<Record<string, string>>;
  /** Why it has not, otherwise. */
  readonly message?: string;
}

export interface Machine {
  /** The clocks that have been run. */
  readonly clock: number;
  readonly output: string;
  /** Runs to the end, or until `clock` is `maxClocks`. After `clock-limit` the machine can run on. */
  run(maxClocks?: number): Result;
  /** Runs this many clocks, by default one. Gives the result once the run has ended. */
  step(clocks?: number): Result | undefined;
  /** What `pie64 run --stats` would write now. */
  statistics(): Statistics;
}

const images = new WeakMap<Program, Image>();

/** A source is a path or a named text, whose extension tells the language. */
export function compile(
  sources: string | Source | readonly (string | Source)[],
  options: CompileOptions = {},
): Program {
  const { goal = "main", settings = {}, firmware, encoding } = options;
  const config = makeConfig(Object.fromEntries(flattenSettings(settings)));
  const loaded = loadProgram(
    [sources].flat().map((source) => (typeof source === "string" ? readProgram(source, encoding) : checked(source))),
    goal,
  );
  const program = { warnings: loaded.warnings, fleng: () => printProgram(loaded) };
  images.set(program, buildImage(loaded, openFirmware(firmware), config));
  return program;
}

export function createMachine(program: Program, { onOutput, verify }: MachineOptions = {}): Machine {
  const image = images.get(program);
  if (!image) throw new TypeError("createMachine takes a program that compile has returned");
  let output = "";
  let result: Result | undefined;
  const run = new Run(image, { verify, print: onOutput ?? ((text) => void (output += text)) });
  const advance = (limit: number): Result | undefined => {
    const outcome = run.advance(limit);
    const answers = outcome?.answers.map((line) => /^(\S+) = (.*)$/s.exec(line)!.slice(1));
    return (result ??= outcome && { ...outcome, answers: Object.fromEntries(answers!) });
  };
  return {
    get clock() {
      return run.machine.clock;
    },
    get output() {
      return output;
    },
    run: (maxClocks = Infinity) =>
      advance(wholeClocks(maxClocks)) ?? {
        status: "clock-limit",
        answers: {},
        message: `stopped at clock ${run.machine.clock}`,
      },
    step: (clocks = 1) => advance(run.machine.clock + wholeClocks(clocks)),
    statistics: () => run.statistics(result?.status ?? "clock-limit"),
  };
}

function checked(source: Source): Source {
  if (typeof source?.name === "string" && typeof source.text === "string") return source;
  throw new TypeError("a source is a path, or an object with a name and a text");
}

function wholeClocks(clocks: number): number {
  if (clocks === Infinity || (Number.isSafeInteger(clocks) && clocks >= 0)) return clocks;
  throw new RangeError(`clocks are counted in whole numbers from 0, not ${clocks}`);
}
