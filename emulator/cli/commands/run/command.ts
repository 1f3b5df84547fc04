import { type Command, FILES, RUN_FLAGS } from "../../flags.js";

export const command: Command = (parser, finish) =>
  parser.command(
    "run <files..>",
    "Run a query",
    (usage) => usage.positional("files", FILES).options(RUN_FLAGS),
    async (flags) => finish(await (await import("./action.js")).runCommand(flags)),
  );
