import { type Command, REPORT_FLAGS, SVG } from "../../flags.js";

const FOLDER = { type: "string", demandOption: true, describe: "The --out of a sweep" } as const;
const { json, html } = REPORT_FLAGS;

export const command: Command = (parser, finish) =>
  parser.command(
    "report <folder>",
    "Show the table and plots of a sweep's stored results",
    (usage) => usage.positional("folder", FOLDER).options({ json, html, svg: SVG }),
    async (flags) => finish(await (await import("./action.js")).reportCommand(flags)),
  );
