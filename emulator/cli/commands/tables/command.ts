import { type Command, REPORT_FLAGS } from "../../flags.js";

export const command: Command = (parser, finish) =>
  parser.command(
    "tables",
    "Measure the paper's Tables 1 to 3, and judge its claims",
    (usage) => usage.options(REPORT_FLAGS),
    async (flags) => finish(await (await import("./action.js")).tablesCommand(flags)),
  );
