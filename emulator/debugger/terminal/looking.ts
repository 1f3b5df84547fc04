/** The commands that show the parts of the machine. */
import type { Debugger } from "../debugger.js";
import { HISTORY_CLOCKS } from "../recorder.js";
import { type Unit, unitName } from "../scene.js";
import { cacheView } from "../views/cache.js";
import { goalsView } from "../views/goals.js";
import { networkViews } from "../views/network.js";
import { pagesView } from "../views/pages.js";
import { contextViews, iuViews, nipViews, sparcView } from "../views/processors.js";
import { localsText } from "./ancestry.js";
import * as read from "./arguments.js";
import { choose, type Command } from "./command.js";
import * as show from "./info-text.js";
import { pipelineText, positionText } from "./stop-text.js";
import { breakpointsText } from "./stopping.js";

const PIPELINE_CLOCKS = 12;
const GOALS_SHOWN = 20;

function registersText(core: Debugger, unit: Unit | undefined): string[] {
  const { scene, iu } = core;
  const wanted = (processor: Unit["processor"], lane: number): boolean =>
    unit?.processor === processor && (unit.lane ?? lane) === lane;
  return [
    ...contextViews(scene, iu)
      .filter(({ context, state }) => (unit ? wanted("unired", context) : state !== "free"))
      .flatMap((view) => show.contextText(iu, view)),
    ...(!unit || wanted("sparc", 0) ? show.sparcText(iu, sparcView(scene, iu)) : []),
    ...nipViews(scene, iu).flatMap((view, lane) => (wanted("nip", lane) ? show.nipText(iu, view, true) : [])),
  ];
}

function plain(view: (core: Debugger) => string[]): (core: Debugger, argument?: string) => string[] {
  return (core, argument) => {
    read.noMore(argument === undefined ? [] : [argument]);
    return view(core);
  };
}

const SUBJECTS = {
  pipeline: (core: Debugger, clocks = String(PIPELINE_CLOCKS)) =>
    pipelineText(core, read.wholeNumber(clocks, "the number of clocks", 1, HISTORY_CLOCKS)),
  registers: (core: Debugger, unit?: string) =>
    registersText(core, unit === undefined ? undefined : read.unitNamed(core, unit)),
  goals: ({ scene, iu }: Debugger, most = String(GOALS_SHOWN)) =>
    show.goalsText(goalsView(scene, iu, read.wholeNumber(most, "the number of goals"))),
  locals: (core: Debugger, argument?: string) => {
    read.noMore(argument === undefined ? [] : [argument]);
    return localsText(core);
  },
  pages: plain(({ scene, iu }) => show.pagesText(pagesView(scene, iu))),
  nip: plain(({ scene, iu }) => nipViews(scene, iu).flatMap((view) => show.nipText(iu, view))),
  network: plain(({ scene }) => networkViews(scene).flatMap(show.networkText)),
  cache: plain(({ scene, iu }) => show.cacheText(cacheView(scene, iu))),
  ius: plain(({ scene, iu }) => show.iusText(iuViews(scene), iu)),
  breakpoints: plain(breakpointsText),
};
const SUBJECT_NAMES = Object.keys(SUBJECTS) as (keyof typeof SUBJECTS)[];

export const LOOKING_COMMANDS: readonly Command[] = [
  {
    name: "iu",
    arguments: "[N]",
    summary: "Take IU N in hand, and show what it did in the last clock",
    run(core, text) {
      if (text !== "") core.select(read.iuNumber(core, text));
      return positionText(core);
    },
  },
  {
    name: "info",
    short: ["i"],
    arguments: "SUBJECT",
    summary: `Show ${SUBJECT_NAMES.slice(0, -2).join(", ")} and more`,
    details: [
      "  pipeline [N]           UNIRED's stages by context over the last N clocks, and each stall's cause",
      "  registers [PROCESSOR]  the busy contexts and the SPARC, or one processor; UNIRED's and a NIP's only if not 0",
      "  goals [N]              the running goals, and the first N of the active and the suspended queue",
      "  locals                 the variables of the clause in hand",
      "  pages                  the page map, with kinds and counts",
      "  nip                    the four NIPs and their buffers",
      "  network                every circuit's way through the switches",
      "  cache                  the lines of the cache of remote words, an extension",
      "  ius                    a line for each IU",
      "  breakpoints            those that are set",
    ],
    run(core, text) {
      const [subject = "", argument, ...rest] = read.words(text);
      read.noMore(rest);
      return SUBJECTS[choose(subject, SUBJECT_NAMES, "subject")](core, argument);
    },
    complete(core, before) {
      if (before.length === 0) return SUBJECT_NAMES;
      return before.length === 1 && "registers".startsWith(before[0]) ? read.units(core).map(unitName) : [];
    },
  },
  {
    name: "hash",
    arguments: "",
    summary: "Print the clock and a hash of all the machine's state",
    run(core, text) {
      read.noMore(read.words(text));
      return [`clock ${core.clock} state ${core.hash()}`];
    },
  },
];
