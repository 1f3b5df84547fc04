import { type Command, INPUT, MACHINE_FLAG_NAMES, OUTPUT_FLAGS, SWITCH } from "../../flags.js";

const SNAPSHOT = { type: "string", demandOption: true, describe: "A file from --save or the debugger's save" } as const;

/** They are known only so that the refusal can give its reason. */
const REFUSED = Object.fromEntries(MACHINE_FLAG_NAMES.map((name) => [name, { type: "string", hidden: true } as const]));

export const command: Command = (parser, finish) =>
  parser.command(
    "resume <snapshot>",
    "Continue a saved run",
    (usage) =>
      usage
        .options(REFUSED as Record<never, never>)
        .positional("snapshot", SNAPSHOT)
        .options({ ...OUTPUT_FLAGS, switch: SWITCH, input: INPUT }),
    async (flags) => finish(await (await import("./action.js")).resumeCommand(flags)),
  );
