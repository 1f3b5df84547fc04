import { type Command, FILES, MACHINE_FLAGS, single } from "../../flags.js";

const FLAGS = {
  ...MACHINE_FLAGS,
  emit: { ...single("The plain FLENG, or the UNIRED listing"), choices: ["fleng", "asm"], default: "asm" },
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "compile <files..>",
    "Show what a program compiles to",
    (usage) => usage.positional("files", FILES).options(FLAGS),
    async (flags) => finish((await import("./action.js")).compileCommand(flags)),
  );
