import { type Command, JOBS, MACHINE_FLAGS, single } from "../../flags.js";

const SPEC = { type: "string", demandOption: true, describe: "A JSON file of programs and settings" } as const;

const FLAGS = {
  out: { ...single("The folder for the results; points that it holds already are not run again"), demandOption: true },
  jobs: JOBS,
  encoding: MACHINE_FLAGS.encoding,
  shard: single("K/N: run only the Kth of N shares of the points"),
  slurm: { ...single("N: run nothing, and write a Slurm job array of N shards to the folder"), conflicts: "shard" },
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "sweep <spec>",
    "Run a grid of programs and settings",
    (usage) => usage.positional("spec", SPEC).options(FLAGS),
    async (flags) => finish(await (await import("./action.js")).sweepCommand(flags)),
  );
