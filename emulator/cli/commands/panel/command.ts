import { type Command, single } from "../../flags.js";

const FLAGS = {
  port: single("The port on 127.0.0.1; 0 for any that is free [default: 6464, or any if that is taken]"),
  out: single("Write the panel to this folder as static files, in place of serving it"),
  firmware: single("Assemble the firmware from this folder"),
  collector: {
    type: "string",
    array: true,
    nargs: 1,
    describe: "Offer the collector in this folder too, and open with it",
  },
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "panel",
    "Watch and step the machine in a browser",
    (usage) => usage.options(FLAGS).conflicts("port", "out"),
    async (flags) => finish(await (await import("./action.js")).panelCommand(flags)),
  );
