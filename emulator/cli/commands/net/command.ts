import { type Command, single } from "../../flags.js";

const FLAGS = {
  load: single(
    "The chance, 0 to 1, that an input asks in a round; or several, as 0.1,0.2 [default: a curve from 0.05 to 1]",
  ),
  traffic: single("uniform, hot-spot, permutation or shift [default: uniform]"),
  losers: single("drop or hold a request that loses; hold also measures latency [default: drop]"),
  "hot-share": single("The share of hot-spot traffic that is aimed at port 0 [default: 0.1]"),
  words: single("Words in a message, if losers are held [default: 4]"),
  stages: single("Stages, 1 to 5; N stages have 4^N ports [default: 3]"),
  topology: single("omega, or as an extension crossbar, for the same ports [default: omega]"),
  "link-clocks": single("Clocks that a word takes over each link [default: 1]"),
  rounds: single("Rounds to measure [default: 4000]"),
  seed: single("Seeds the traffic [default: 1]"),
  switch: {
    type: "string",
    array: true,
    nargs: 1,
    describe: "Check the switch unit in this module, and measure it beside ours",
  },
  html: single("Also write plots of throughput and latency to this file"),
  json: { type: "boolean", describe: "Print the results as JSON" },
} as const;

export const command: Command = (parser, finish) =>
  parser.command(
    "net",
    "Drive one network alone with synthetic traffic",
    (usage) => usage.options(FLAGS),
    async (flags) => finish(await (await import("./action.js")).netCommand(flags)),
  );
