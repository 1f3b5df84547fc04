import { type Command, FILES, RUN_FLAGS, single } from "../../flags.js";

const SOURCES = { ...FILES, describe: "Source files, or one snapshot" } as const;
const FLAGS = {
  ...RUN_FLAGS,
  save: single("Write a snapshot on leaving"),
  "stop-on-error": { type: "boolean", describe: "End a piped script at its first wrong command, with exit 2" },
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "debug <files..>",
    "Step a run forwards and backwards",
    (usage) => usage.positional("files", SOURCES).options(FLAGS),
    async (flags) => finish(await (await import("./action.js")).debugCommand(flags)),
  );
