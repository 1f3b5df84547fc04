import { type Command, FILES, REPORT_FLAGS, RUN_FLAGS } from "../../flags.js";

const { json, html } = REPORT_FLAGS;

export const command: Command = (parser, finish) =>
  parser.command(
    "explain <files..>",
    "Say why a program does not get faster on more IUs",
    (usage) => usage.positional("files", FILES).options({ ...RUN_FLAGS, json, html }),
    async (flags) => finish(await (await import("./action.js")).explainCommand(flags)),
  );
