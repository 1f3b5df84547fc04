import { type Command, REPORT_FLAGS } from "../../flags.js";

const ERROR_BARS = {
  type: "boolean",
  describe: "Repeat each row under other timings, seeds, free choices and programs, and give the median and the range",
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "tables",
    "Measure the paper's Tables 1 to 3, and judge its claims",
    (usage) => usage.options({ ...REPORT_FLAGS, "error-bars": ERROR_BARS }),
    async (flags) => finish(await (await import("./action.js")).tablesCommand(flags)),
  );
