import { type Command, FILES, SETTING_FLAGS, single } from "../../flags.js";

const FLAGS = {
  collectors: single("Names, separated by commas; NAME* for a family, or all [default: the main variants]"),
  workloads: single("Names, separated by commas, or all [default: figures,local,scattered,cyclic,outage,queens]"),
  nodes: single("Numbers of nodes, 2 to 1024, separated by commas [default: 16]"),
  list: { type: "boolean", describe: "Name the collectors and the workloads" },
  papers: { type: "boolean", describe: "Measure the figures that the rivals' papers give instead" },
  json: { type: "boolean", describe: "Print the results as JSON" },
  html: single("Also write a report with plots to this file"),
  seed: single("Seeds the heaps, the mutators and the delays [default: 1]"),
  seeds: single("Try this many seeds, from --seed on, and rank over all of them [default: 1]"),
  live: single(
    "Live trees of 60 words on each node that a mutator never touches; several show a crossover [default: 8]",
  ),
  operations: single("Of each node's mutator [default: 1500]"),
  locality: single("The share, 0 to 1, of a mutator's operations that send no letter [default: the workload's]"),
  cycles: single("The chance, 0 to 1, that a store which could close a cycle is made [default: the workload's]"),
  "in-flight": single("The references in a mutator's letter, 1 to 16 [default: 1]"),
  jitter: single("Hold each message back for a random number of clocks below this [default: 0]"),
  credit: single("Ali and Haridi's k [default: 3]"),
  cost: { type: "string", array: true, nargs: 1, describe: "STEP=CLOCKS: the stated cost of a local step" },
  add: { type: "string", array: true, nargs: 1, describe: "Run a JavaScript module, and compare its collector too" },
  goal: single("The query of the program whose heap is taken [default: main]"),
  lms: single("Data pages in each of its LMEMs [default: 20]"),
  encoding: single("Of the program and --config [default: detected]"),
  ...SETTING_FLAGS,
} as const;

const PROGRAM = { ...FILES, demandOption: false, describe: "A program, whose heap becomes the workload" } as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "compare [files..]",
    "Run models of PIE64's and the rival collectors side by side",
    (usage) => usage.positional("files", PROGRAM).options(FLAGS),
    async (flags) => finish(await (await import("./action.js")).compareCommand(flags)),
  );
