/** The flags that several commands share, and the shape of a command. */
import type { Argv, Options } from "yargs";
import { Word } from "../hardware/word.js";
import { locateConfiguration } from "../node/files.js";

/**
 * Each folder of commands/ exports one of these from its command.ts. It declares flags and loads action.ts only when it
 * is called, so no command waits for another's libraries. `finish` takes the exit code.
 */
export type Command = (parser: Argv, finish: (code: number) => void) => void;

interface SingleFlag extends Options {
  readonly type: "string";
  readonly coerce: (value: string | string[]) => string;
}

/** A flag with one value. If it is given twice, the last counts. */
export function single(describe: string): SingleFlag {
  return { type: "string", requiresArg: true, coerce: (value) => [value].flat().at(-1)!, describe };
}

export const FILES = {
  type: "string",
  array: true,
  demandOption: true,
  describe: "Source files: FLENG, or GHC if named .ghc or .kl1",
} as const;

export const SETTING_FLAGS = {
  preset: single("paper or unired2 [default: paper]"),
  config: {
    ...single(
      "A JSON file of settings; or scalable, the extensions that make programs scale; or fitted, values picked for closeness to the paper's tables",
    ),
    coerce: (value: string | string[]): string => locateConfiguration([value].flat().at(-1)!),
  },
  set: {
    type: "string",
    array: true,
    nargs: 1,
    describe: "KEY=VALUE: any setting; see docs/reference/configuration.md",
  },
  firmware: single("Assemble the firmware from this folder"),
} as const;

export const JOBS = single("Runs at once [default: one for each processor]");

export const SVG = single("Also write each plot to this folder, as plot-1.svg and so on");

export const REPORT_FLAGS = {
  json: { type: "boolean", describe: "Print the results as JSON" },
  html: single("Also write a report with plots to this file"),
  jobs: JOBS,
  ...SETTING_FLAGS,
} as const;

export const MACHINE_FLAGS = {
  goal: single("The query; may be a conjunction [default for run: main]"),
  ius: single(`IUs, 1 to ${Word.MostIus} [default: 64]`),
  lms: single("Data pages in each LMEM [default: all that the code and the reserve leave]"),
  encoding: single("Of the program and --config, such as shift_jis, euc-jp or latin1 [default: detected]"),
  ...SETTING_FLAGS,
} as const;

/** What a run shows and writes. None of these changes a clock. */
export const OUTPUT_FLAGS = {
  verify: { type: "boolean", describe: "Check the heap before, during and after each collection" },
  "verify-ends": { type: "boolean", describe: "Check it only before and after, for a collector of your own design" },
  "max-clocks": single("Stop at that clock"),
  stats: single("Write the statistics to this file, however the run ends"),
  interval: single("Add to --stats the statistics of each so many clocks"),
  region: single("Add those of FROM..TO; each is a clock, or NAME/ARITY#N for its Nth commit, or left out"),
  profile: { type: "boolean", describe: "Show where the clocks went, on standard error" },
  "profile-json": single("Write the whole profile to this file"),
  save: single("Write a snapshot when the run stops at --max-clocks or on Ctrl-C"),
  vcd: single("Write waveforms for GTKWave to this file"),
  trace: single("Write a timeline for Perfetto to this file"),
  "trace-ius": single("The IUs in those two, such as 0,4-7 [default: all]"),
  "trace-clocks": single("Their clocks, as FROM..TO; either may be left out [default: all]"),
  threads: single("Host threads for this run, at most [default: one for each processor, up to 4]"),
  "log-level": {
    ...single("Log machine events on standard error"),
    choices: ["silent", "fatal", "error", "warn", "info", "debug", "trace"],
  },
} as const;

export const SWITCH = single("Build both networks from the switch unit in this module; see docs/tasks/switches.md");

export const INPUT = single("A file that a KL1 program reads as its standard input");

export const RUN_FLAGS = {
  ...MACHINE_FLAGS,
  switch: SWITCH,
  input: INPUT,
  "gc-every": single("Force a local and then a global collection after each N clocks of computation"),
  ...OUTPUT_FLAGS,
  "trace-goals": single("Write each commit, suspension, wake-up and failure to this file, as a line of JSON"),
  "trace-only": single("The predicates in that file, such as merge/3,check [default: all]"),
} as const;

/** The flags of `run` that a snapshot has settled. */
export const MACHINE_FLAG_NAMES = [...Object.keys(MACHINE_FLAGS), "gc-every"];
