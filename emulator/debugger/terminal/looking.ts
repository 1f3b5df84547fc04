/** The commands that look at the machine and change no clock. */
import { readTerm } from "../../language/reader.js";
import { SourceError } from "../../language/source.js";
import { hex } from "../../run/heap/heap.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { HISTORY_CLOCKS } from "../recorder.js";
import { type Unit, unitName } from "../scene.js";
import { findSites, siteNames } from "../sites.js";
import { goalsView } from "../views/goals.js";
import { networkViews } from "../views/network.js";
import { pagesView } from "../views/pages.js";
import { contextViews, disassembly, iuViews, nipViews, sparcView } from "../views/processors.js";
import { Terms } from "../views/terms.js";
import { cellViews, registerWordView, type WordView } from "../views/words.js";
import * as read from "./arguments.js";
import { choose, type Command } from "./command.js";
import * as show from "./info-text.js";
import { pipelineText, positionText } from "./stop-text.js";
import { breakpointsText } from "./stopping.js";
import { cellsText, listingText, termText, wordText } from "./words-text.js";

const PIPELINE_CLOCKS = 12;
const GOALS_SHOWN = 20;
const WORDS_SHOWN = 8;
const MOST_LINES = 65_536;
const LINES_BEFORE = 4;
const LINES_AROUND = 12;
const LINES_OF_ROUTINE = 60;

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
  pages: plain(({ scene, iu }) => show.pagesText(pagesView(scene, iu))),
  nip: plain(({ scene, iu }) => nipViews(scene, iu).flatMap((view) => show.nipText(iu, view))),
  network: plain(({ scene }) => networkViews(scene).flatMap(show.networkText)),
  ius: plain(({ scene, iu }) => show.iusText(iuViews(scene), iu)),
  breakpoints: plain(breakpointsText),
};
const SUBJECT_NAMES = Object.keys(SUBJECTS) as (keyof typeof SUBJECTS)[];

/** What a pointer stands for, if that is a term or a goal. */
function meaning(terms: Terms, { tag, word }: WordView): string[] {
  if (tag === "ref" || tag === "list" || tag === "struct") return [`  = ${termText(terms.ofWord(word))}`];
  // Firmware also walks through a goalframe with such a pointer, which then names no goal.
  const goal = tag === "goalframe" ? terms.goal(word) : undefined;
  return goal && "text" in goal ? [`  = ${goal.text}`] : [];
}

function print(core: Debugger, text: string): string[] {
  if (text === "") throw new DebuggerError("print what? See help print");
  const { scene } = core;
  const terms = new Terms(scene);
  const word = read.registerValue(core, text);
  if (word !== undefined) {
    const view = registerWordView(scene, core.iu, word);
    return [`${text} = ${hex(word)}  ${wordText(view)}`, ...meaning(terms, view)];
  }
  const location = read.writtenLocation(core, text);
  if (location) {
    const [cell] = cellViews(scene, location);
    return [...cellsText([cell]), ...(cell.note === undefined ? meaning(terms, cell) : [])];
  }
  try {
    const { term, variables } = readTerm({ name: "print", text });
    return [`${text} = ${termText(terms.filledIn(term, variables))}`];
  } catch (error) {
    throw error instanceof SourceError
      ? new DebuggerError(`${text} is no address, register or term: ${error.reason}`)
      : error;
  }
}

function disassemble(core: Debugger, text: string): string[] {
  const { scene, iu } = core;
  const [, place = text, number] = /^(.*?)(?:^|\s+)(\d+)$/s.exec(text) ?? [];
  const count =
    number === undefined ? undefined : read.wholeNumber(number, "the number of instructions", 1, MOST_LINES);
  const asked = place === "" ? core.unit : read.findUnit(core, place);
  const unit = read.definiteUnit(core, asked ?? core.unit);
  const next = scene.nextInstruction(iu, unit);
  if (asked) {
    const from = next - LINES_BEFORE * scene.code[unit.processor].step;
    const lines = disassembly(scene, unit.processor, from, count ?? LINES_AROUND);
    return [`${unitName(unit)} of IU ${iu}:`, ...listingText(lines, next)];
  }
  return findSites(scene, place).flatMap(({ processor, pc }) => {
    const code = scene.code[processor];
    const lines = disassembly(scene, processor, pc, count ?? LINES_OF_ROUTINE + 1);
    const own = count === undefined ? lines.filter((line) => code.routine(line.pc) === code.routine(pc)) : lines;
    const cut = count === undefined && own.length > LINES_OF_ROUTINE;
    return [
      `${processor}:`,
      ...listingText(cut ? own.slice(0, -1) : own, processor === unit.processor ? next : undefined),
      ...(cut ? [`The rest is at ${code.label(own.at(-1)!.pc)}.`] : []),
    ];
  });
}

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
      "  pages                  the page map, with kinds and counts",
      "  nip                    the four NIPs and their buffers",
      "  network                every circuit's way through the switches",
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
    name: "print",
    short: ["p"],
    arguments: "TERM|ADDRESS|REGISTER",
    summary: "Show a term, or decode a word",
    details: [
      "  X, f(X, _2_9000)     a term, with the query's variables and those named by their place filled in",
      "  9000, 2:9000         the word at that address of this IU, or of IU 2",
      "  $a0, $c1.frame, %g2  a register of the processor in hand, of another, or of the SPARC",
    ],
    run: print,
    complete: ({ scene }) => scene.image.compilation.answers,
  },
  {
    name: "examine",
    short: ["x"],
    arguments: "ADDRESS [N]",
    summary: "Decode N words from that address on, or from where a register points",
    run(core, text) {
      const [place, number = String(WORDS_SHOWN), ...rest] = read.words(text);
      read.noMore(rest);
      if (place === undefined) throw new DebuggerError("examine which address?");
      const count = read.wholeNumber(number, "the number of words", 1, MOST_LINES);
      return cellsText(cellViews(core.scene, read.location(core, place), count));
    },
  },
  {
    name: "disassemble",
    short: ["l", "list"],
    arguments: "[PROCESSOR|PLACE] [N]",
    summary: "Show N instructions beside their source",
    details: ["They are those around a processor's next instruction, or those at a PLACE as for break."],
    run: disassemble,
    complete: (core, before) =>
      before.length === 0 ? [...read.units(core).map(unitName), ...siteNames(core.scene)] : [],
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
