/** The commands that move through time. */
import type { CommitRecord } from "../../observe/goals/history.js";
import { columns } from "../../run/text.js";
import type { Debugger, Stop } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { frameOf, isCommit } from "../goals/frame.js";
import { childCommit, parentCommit } from "../goals/steps.js";
import { showLocation, type Unit, unitName } from "../scene.js";
import type { Motion } from "../timeline.js";
import { writersOf } from "../views/writers.js";
import { definiteUnit, noMore, splitIu, unitNamed, units, wholeNumber, words } from "./arguments.js";
import { clauseLines } from "./ancestry.js";
import type { Command } from "./command.js";
import { locationAt } from "./scopes.js";
import { changeText, positionText, stopText } from "./stop-text.js";
import { addBreakpoint, breakPlaces } from "./stopping.js";
import { labelText, sourceText } from "./words-text.js";

function amount(text: string, what: string, least = 0): number {
  return text === "" ? 1 : wholeNumber(text, `the number of ${what}`, least);
}

/** The answers are part of the program's output, and so are printed only when the run first gets to its end. */
function* report(core: Debugger, motion: Motion<Stop>): Motion<string[]> {
  const endedBefore = core.timeline.end !== undefined;
  const stop = yield* motion;
  if (stop.hits.some(isCommit)) yield* core.lineage.reach(core.clock);
  return [...(endedBefore ? [] : (core.outcome?.answers ?? [])), ...stopText(core, stop)];
}

function* visit(core: Debugger, commit: CommitRecord): Motion<string[]> {
  const lines = yield* report(core, core.visit(commit));
  if (core.clock !== commit.clock + 1) return lines;
  return [...clauseLines(yield* frameOf(core, commit.number)), ...lines];
}

function* follow(core: Debugger, text: string): Motion<string[]> {
  const child = /^\d/.test(text) ? wholeNumber(text, "the child's number", 1) : text || undefined;
  return yield* visit(core, yield* childCommit(core, child));
}

function* followBack(core: Debugger, text: string): Motion<string[]> {
  noMore(words(text));
  return yield* visit(core, yield* parentCommit(core));
}

/** A context that has no task would never step, so any context then stands in for it. */
function unitToStep(core: Debugger): Unit {
  const unit = definiteUnit(core, core.unit);
  const isIdle =
    unit.processor === "unired"
      ? core.scene.contextState(core.iu, unit.lane) === "free"
      : unit.processor === "nip" && core.scene.machine.ius[core.iu].nips[unit.lane].idle;
  return core.unit.lane === undefined && isIdle ? core.unit : unit;
}

function instructionSteps(core: Debugger, text: string): [named: Unit | undefined, count: number] {
  const given = words(text);
  const unit = /^[a-z]/i.test(text) ? unitNamed(core, given.shift()!) : undefined;
  return [unit, amount(given.join(" "), "instructions", 1)];
}

/** As in gdb, N counts the hits of the breakpoints that it stands at. Elsewhere it counts every stop. */
function resume(core: Debugger, text: string, motion: () => Motion<Stop>): Motion<string[]> {
  if (/^[a-z]/i.test(text)) noMore(words(text));
  const times = amount(text, "hits", 1);
  const own = core.hits.map(({ breakpoint }) => breakpoint).filter((each) => core.breakpoints.list.includes(each));
  if (text !== "") for (const breakpoint of own) breakpoint.ignore = times - 1;
  function* repeated(): Motion<Stop> {
    let stop = yield* motion();
    for (let left = own.length > 0 ? 0 : times - 1; left > 0 && stop.reason === "breakpoint"; left--) {
      yield;
      if (core.timeline.interrupted) break;
      stop = yield* motion();
    }
    return stop;
  }
  return report(core, repeated());
}

function* until(core: Debugger, text: string): Motion<string[]> {
  if (text === "") return yield* report(core, core.finish(definiteUnit(core, core.unit), true));
  const { id } = addBreakpoint(core, text, true);
  try {
    return yield* report(core, core.continue());
  } finally {
    core.breakpoints.remove(id);
  }
}

function splitClock(text: string): [place: string, clock: string | undefined] {
  const [, place = text, clock] = /^(.*[\w)])\s+(\d[\w,.]*)$/s.exec(text) ?? [];
  return [place, clock];
}

/** With a clock, that clock's own change counts too. */
function* lastWrite(core: Debugger, text: string): Motion<string[]> {
  const [place, written] = splitClock(text);
  if (place === "") throw new DebuggerError("the last write of which word? See help last-write");
  const clock = written === undefined ? undefined : wholeNumber(written, "the clock");
  const location = locationAt(core, place);
  if (clock !== undefined) {
    const stop = yield* core.goto(clock);
    if (stop.reason === "interrupted") return stopText(core, stop);
  }
  const { scene } = core;
  const { stop, before } = yield* core.lastChange(location, clock === undefined ? core.clock - 1 : core.clock);
  if (stop.reason === "interrupted") return stopText(core, stop);
  if (before === undefined) return [`Nothing has changed ${showLocation(location)} up to here.`, ...positionText(core)];
  const writers = writersOf(scene, location, core.history().at(-1)!);
  if (writers.length > 0) core.unit = { processor: writers[0].processor, lane: writers[0].lane };
  const rows = writers.map((writer, index) => {
    const line = scene.code[writer.processor].line(writer.pc);
    return [index === 0 ? "by" : "or", unitName(writer), labelText(line), line.text, sourceText(line)];
  });
  return [
    `${showLocation(location)}: ${changeText(scene, location, before)}`,
    ...columns(rows, "", "  "),
    ...positionText(core),
  ];
}

const processors: Command["complete"] = (core, before) => (before.length === 0 ? units(core).map(unitName) : []);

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
    arguments: "CLOCK|why",
    summary: "Go to that clock, or to the commit that why has named, past any breakpoint",
    run(core, text, { culprit }) {
      if (text !== "why") return report(core, core.goto(wholeNumber(text, "the clock")));
      if (!culprit) throw new DebuggerError("why has named no commit yet");
      return visit(core, culprit);
    },
  },
  {
    name: "stepi",
    short: ["si"],
    arguments: "[PROCESSOR] [N]",
    summary: "Run until one processor of this IU has executed N instructions",
    details: [
      "PROCESSOR is unired, one of its contexts such as c0, sparc, nip, or one NIP such as daan-master.",
      "Without one it stays with the IU and the context in hand, whatever other processors' breakpoints say.",
    ],
    repeats: true,
    run(core, text) {
      const [unit, count] = instructionSteps(core, text);
      const stay = unit === undefined || unit.lane !== undefined || unit.processor === "sparc";
      return report(core, core.stepInstructions(unit ?? unitToStep(core), count, stay));
    },
    complete: processors,
  },
  {
    name: "reverse-stepi",
    short: ["rsi"],
    yields: true,
    arguments: "[PROCESSOR] [N]",
    summary: "Go back N instructions of that processor",
    repeats: true,
    run(core, text) {
      const [unit, count] = instructionSteps(core, text);
      return report(core, core.reverseInstructions(unit ?? unitToStep(core), count));
    },
    complete: processors,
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
    name: "reverse-next",
    short: ["rn"],
    yields: true,
    arguments: "[N] [iu N]",
    summary: "Go back N reductions, on any IU or on one",
    repeats: true,
    run(core, text) {
      const [rest, iu] = splitIu(core, text);
      return report(core, core.reverseReductions(amount(rest, "reductions", 1), iu));
    },
  },
  {
    name: "follow",
    short: ["fo"],
    yields: true,
    arguments: "[NAME|N]",
    summary: "Run to this goal's next reduction, or to that of a child, past any breakpoint",
    details: [
      "The next is that of its call of its own predicate, or else of the first child that commits.",
      "NAME means its child of that predicate, and N the Nth of its children to commit.",
    ],
    repeats: true,
    run: follow,
  },
  {
    name: "reverse-follow",
    short: ["rf"],
    yields: true,
    arguments: "",
    summary: "Go back to the reduction that made this goal",
    repeats: true,
    run: followBack,
  },
  {
    name: "finish",
    short: ["fin"],
    arguments: "",
    summary: "Run until the processor in hand has returned from its routine, or ended its task",
    repeats: true,
    run(core, text) {
      noMore(words(text));
      return report(core, core.finish(definiteUnit(core, core.unit)));
    },
  },
  {
    name: "until",
    short: ["u", "advance"],
    arguments: "[PLACE]",
    summary: "Run to PLACE, or until the processor in hand has got past its line and so out of a loop",
    details: ["PLACE is as for break. Without one, it also stops where finish would."],
    repeats: true,
    run: until,
    complete: breakPlaces,
  },
  {
    name: "continue",
    short: ["c", "r", "run"],
    arguments: "[N]",
    summary: "Run until a breakpoint, Ctrl-C or the end",
    details: ["With N, the breakpoint that it stands at stops only at its Nth hit from here."],
    repeats: true,
    run: (core, text) => resume(core, text, () => core.continue()),
  },
  {
    name: "reverse-continue",
    short: ["rc"],
    arguments: "[N]",
    summary: "Go back to the last breakpoint hit, or to the start",
    repeats: true,
    run: (core, text) => resume(core, text, () => core.reverseContinue()),
  },
  {
    name: "last-write",
    short: ["lw"],
    yields: true,
    arguments: "ADDRESS [CLOCK]",
    summary: "Go back to the last change of that word, and show the instruction that made it",
    details: ["It looks back from CLOCK, or from the clock before this one, and passes any breakpoint."],
    repeats: (text) => splitClock(text)[0],
    run: lastWrite,
  },
];
