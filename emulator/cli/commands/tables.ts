import { type Command, SETTING_FLAGS } from "../flags.js";

const FLAGS = { json: { type: "boolean", describe: "Print the rows as JSON" }, ...SETTING_FLAGS } as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "tables",
    "Measure the paper's Tables 1 to 3",
    (usage) => usage.options(FLAGS),
    async (flags) => finish(await (await import("../tables-command.js")).tablesCommand(flags)),
  );
