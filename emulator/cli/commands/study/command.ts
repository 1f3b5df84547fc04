import { type Command, MACHINE_FLAGS, REPORT_FLAGS, SVG } from "../../flags.js";

const NAME = { type: "string", describe: "A shipped study, or a sweep's file; without it, lists the studies" } as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "study [name]",
    "Run a study, and show its table and plots",
    (usage) => usage.positional("name", NAME).options({ ...REPORT_FLAGS, svg: SVG, encoding: MACHINE_FLAGS.encoding }),
    async (flags) => finish(await (await import("./action.js")).studyCommand(flags)),
  );
