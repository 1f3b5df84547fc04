import type { Command } from "../../flags.js";

export const command: Command = (parser, finish) =>
  parser.command(
    "dap",
    "Serve an editor as its debug adapter, on standard input and output",
    (usage) => usage,
    async () => finish(await (await import("./action.js")).dapCommand()),
  );
