import { type Command, OUTPUT_FLAGS } from "../../flags.js";

const SNAPSHOT = { type: "string", demandOption: true, describe: "A file from --save or the debugger's save" } as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "resume <snapshot>",
    "Continue a saved run",
    (usage) => usage.positional("snapshot", SNAPSHOT).options(OUTPUT_FLAGS),
    async (flags) => finish(await (await import("./action.js")).resumeCommand(flags)),
  );
