/** The commands that move through time. */
import type { Debugger, Stop } from "../debugger.js";
import { unitName } from "../scene.js";
import type { Motion } from "../timeline.js";
import { noMore, splitIu, unitNamed, units, wholeNumber, words } from "./arguments.js";
import type { Command } from "./command.js";
import { stopText } from "./stop-text.js";

function amount(text: string, what: string, least = 0): number {
  return text === "" ? 1 : wholeNumber(text, `the number of ${what}`, least);
}

/** The answers are part of the program's output, and so are printed only when the run first gets to its end. */
function* report(core: Debugger, motion: Motion<Stop>): Motion<string[]> {
  const endedBefore = core.timeline.end !== undefined;
  const stop = yield* motion;
  return [...(endedBefore ? [] : (core.outcome?.answers ?? [])), ...stopText(core, stop)];
}

export const MOVING_COMMANDS: readonly Command[] = [
  {
    name: "step",
    short: ["s"],
    arguments: "[N]",
    summary: "Go N clocks forwards, past any breakpoint",
    repeats: true,
    run: (core, text) => report(core, core.goto(core.clock + amount(text, "clocks"))),
  },
  {
    name: "back",
    short: ["rs", "reverse-step"],
    arguments: "[N]",
    summary: "Go N clocks backwards, past any breakpoint",
    repeats: true,
    run: (core, text) => report(core, core.goto(core.clock - amount(text, "clocks"))),
  },
  {
    name: "goto",
    arguments: "CLOCK",
    summary: "Go to that clock, past any breakpoint",
    run: (core, text) => report(core, core.goto(wholeNumber(text, "the clock"))),
  },
  {
    name: "stepi",
    short: ["si"],
    arguments: "[PROCESSOR] [N]",
    summary: "Run until one processor of this IU has executed N instructions",
    details: [
      "PROCESSOR is unired, one of its contexts such as c0, sparc, nip, or one NIP such as daan-master.",
      "The default is the processor in hand: the last one named, or the one that hit a breakpoint.",
    ],
    repeats: true,
    run(core, text) {
      const given = words(text);
      const unit = /^[a-z]/i.test(text) ? unitNamed(core, given.shift()!) : core.unit;
      return report(core, core.stepInstructions(unit, amount(given.join(" "), "instructions", 1)));
    },
    complete: (core, before) => (before.length === 0 ? units(core).map(unitName) : []),
  },
  {
    name: "next",
    short: ["n"],
    arguments: "[N] [iu N]",
    summary: "Run until N reductions have committed, on any IU or on one",
    repeats: true,
    run(core, text) {
      const [rest, iu] = splitIu(core, text);
      return report(core, core.stepReductions(amount(rest, "reductions", 1), iu));
    },
  },
  {
    name: "continue",
    short: ["c", "r", "run"],
    arguments: "",
    summary: "Run until a breakpoint, Ctrl-C or the end",
    repeats: true,
    run(core, text) {
      noMore(words(text));
      return report(core, core.continue());
    },
  },
  {
    name: "reverse-continue",
    short: ["rc"],
    arguments: "",
    summary: "Go back to the last breakpoint hit, or to the start",
    repeats: true,
    run(core, text) {
      noMore(words(text));
      return report(core, core.reverseContinue());
    },
  },
];
