/** The commands that set and delete breakpoints. */
import { Tag, tagOf } from "../../hardware/word.js";
import { TermReader } from "../../run/heap/terms.js";
import { columns, counted } from "../../run/text.js";
import { type Breakpoint, type Condition, GC_EVENTS, type Trigger } from "../breakpoints.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { findCommits } from "../goals/clause-text.js";
import { locationOf, showLocation } from "../scene.js";
import { fileNames, findSites, siteNames } from "../sites.js";
import { variableLocation } from "../views/terms.js";
import { checkLocation, noMore, registerValue, splitIu, wholeNumber, words } from "./arguments.js";
import { choose, type Command } from "./command.js";
import { currentPlace } from "./listing.js";
import { argumentNamed, commitCondition, conditionOf, locationAt, unknownVariable, variableNames } from "./scopes.js";
import { isWatchpoint } from "./stop-text.js";
import { labelText, sourceText } from "./words-text.js";

const SITES_SHOWN = 4;

function addedText(core: Debugger, { id, title, trigger, temporary }: Breakpoint): string[] {
  const sites = trigger.kind === "code" ? trigger.sites : [];
  const rows = sites.slice(0, SITES_SHOWN).map(({ processor, pc }) => {
    const line = core.scene.code[processor].line(pc);
    return [processor, labelText(line), sourceText(line)];
  });
  return [
    `${isWatchpoint(trigger.kind) ? "Watchpoint" : "Breakpoint"} ${id}${temporary ? " (once)" : ""}: ${title}`,
    ...columns(rows, "", "  "),
    ...(sites.length > SITES_SHOWN ? [`  and ${sites.length - SITES_SHOWN} more places`] : []),
  ];
}

function splitCondition(text: string): [place: string, test: string | undefined] {
  const [, place = text, test] = /^(.*?)\s+if\s+(.*)$/s.exec(text) ?? [];
  return [place, test];
}

/** `REGISTER == WORD`. The word may be a register as it is now: one with its processor's name, or the same one. */
function wordCondition(core: Debugger, test: string): Condition | undefined {
  const [, register, word] = /^\$?(?!arg\d|clock\b|iu\b)(%?[a-z]\w*)\s*==?\s*([\w$%.,-]+)$/.exec(test) ?? [];
  if (word === undefined) return undefined;
  if (/^\d/.test(word) && !word.includes("-"))
    return { register, value: wholeNumber(word, "the word", 0, 2 ** 32 - 1) };
  const value = word.includes(".") || word.replace("$", "") === register ? registerValue(core, word) : undefined;
  return value === undefined ? undefined : { register, value };
}

/** A bare number is a line of the file that the processor in hand is in. */
function placeOf(core: Debugger, name: string): string {
  const source = /^\d+$/.test(name) ? currentPlace(core)?.source : undefined;
  return source ? `${core.scene.code.unired.fileName(source)}:${name}` : name;
}

export function addBreakpoint(core: Debugger, text: string, temporary: boolean): Breakpoint {
  const [place, written] = splitCondition(text);
  const [name, iu] = splitIu(core, place);
  if (name === "") throw new DebuggerError("break where? See help break");
  const [, clauses] = /^commit\s+(.+)$/s.exec(name) ?? [];
  if (clauses !== undefined) {
    const sites = findCommits(core, placeOf(core, clauses));
    const test = written === undefined ? undefined : commitCondition(core, written, sites);
    return core.breakpoints.add(text, { kind: "code", sites, iu, commits: true }, { temporary, test });
  }
  const sites = /^gc(\s|$)/.test(name) ? undefined : findSites(core.scene, placeOf(core, name));
  const condition = sites && written !== undefined ? wordCondition(core, written) : undefined;
  const trigger: Trigger = sites
    ? { kind: "code", sites, iu, condition }
    : { kind: "gc", event: choose(name.slice(2).trim(), GC_EVENTS, "collector event"), iu };
  const test = written === undefined || condition ? undefined : conditionOf(core, written, sites ?? []);
  return core.breakpoints.add(text, trigger, { temporary, test });
}

function variableTrigger(core: Debugger, name: string): Trigger {
  const { scene, deadlock } = core;
  const location = variableLocation(name);
  if (location) return { kind: "variable", location: checkLocation(core, location) };
  if (scene.image.compilation.answers.includes(name)) return { kind: "answer", name };
  const argument = argumentNamed(core, name);
  if (argument !== undefined) {
    const word = new TermReader(scene.heap).dereference(argument);
    if (tagOf(word) !== Tag.Ref) throw new DebuggerError(`${name} has a value already`);
    return { kind: "variable", location: locationOf(word) };
  }
  const pointer = deadlock?.pointers.get(name);
  if (pointer === undefined) throw unknownVariable(name);
  return { kind: "word", location: locationOf(pointer), sample: () => deadlock!.content(pointer) };
}

function watch(core: Debugger, text: string): string[] {
  const [what, written] = splitCondition(text);
  if (what === "") throw new DebuggerError("watch what? See help watch");
  const location = /^[\p{Lu}_][\p{L}\p{N}_]*$/u.test(what) ? undefined : locationAt(core, what);
  const trigger: Trigger = location ? { kind: "word", location } : variableTrigger(core, what);
  const test = written === undefined ? undefined : conditionOf(core, written, []);
  const title = location ? showLocation(location) + text.slice(what.length) : text;
  const advice =
    "  Nothing binds it. reverse-continue goes to where a goal began to wait for it, and where it was made.";
  const isStuck = !location && trigger.kind === "word";
  return [...addedText(core, core.breakpoints.add(title, trigger, { test })), ...(isStuck ? [advice] : [])];
}

export function breakpointsText(core: Debugger): string[] {
  const rows = core.breakpoints.list.map(({ id, title, trigger, temporary, enabled, ignore }) => [
    String(id),
    isWatchpoint(trigger.kind) ? "watch" : temporary ? "tbreak" : "break",
    title,
    [enabled ? [] : "disabled", ignore > 0 ? `ignores ${counted(ignore, "more hit")}` : []].flat().join(", "),
  ]);
  return rows.length > 0 ? columns(rows, "r", "  ") : ["No breakpoints or watchpoints."];
}

/** All of them if there is no number. */
function numbered({ breakpoints }: Debugger, text: string): Breakpoint[] {
  if (text === "") return breakpoints.list;
  return words(text).map((word) => {
    const id = wholeNumber(word, "a breakpoint's number");
    const breakpoint = breakpoints.list.find((each) => each.id === id);
    if (!breakpoint) throw new DebuggerError(`there is no breakpoint ${id}; see info breakpoints`);
    return breakpoint;
  });
}

function switching(name: string, summary: string, enabled: boolean): Command {
  const run: Command["run"] = (core, text) => {
    for (const breakpoint of numbered(core, text)) breakpoint.enabled = enabled;
    return [];
  };
  return { name, yields: true, arguments: "[N...]", summary, run };
}

export function breakPlaces({ scene }: Debugger, before: readonly string[]): readonly string[] {
  if (before.length === 0) return ["gc", "commit", ...siteNames(scene), ...fileNames(scene).map((name) => `${name}:`)];
  if (before.join() === "commit") return siteNames(scene).filter((name) => name.includes("/"));
  return before.join() === "gc" ? GC_EVENTS : [];
}

export const STOPPING_COMMANDS: readonly Command[] = [
  {
    name: "break",
    short: ["b"],
    arguments: "PLACE [iu N] [if CONDITION]",
    summary: "Stop after the clock in which something gets to PLACE",
    details: [
      "  NAME/ARITY  a goal of that predicate is tried; NAME alone means every arity",
      "  FILE:LINE   a line of the program or of the firmware",
      "  commit PLACE  a clause of that predicate, or on that line, commits; a condition may name its variables",
      "  LABEL       a firmware routine; also LABEL+N, and nip:LABEL for one processor's",
      "  gc local    a local collection begins",
      "  gc global   every IU has stopped, and marking begins",
      "  gc PHASE    stopping, marking, phase-one, phase-two, abandoning, sweeping or end",
      "A condition is an expression as for print: $a0 == 0x22, N > 3 && Xs == [_|_], or $arg1 == stop.",
    ],
    run: (core, text) => addedText(core, addBreakpoint(core, text, false)),
    complete: breakPlaces,
  },
  {
    name: "tbreak",
    arguments: "PLACE [iu N] [if CONDITION]",
    summary: "As break, for one stop",
    run: (core, text) => addedText(core, addBreakpoint(core, text, true)),
    complete: breakPlaces,
  },
  {
    name: "watch",
    short: ["w"],
    arguments: "ADDRESS|VARIABLE [if CONDITION]",
    summary: "Stop when a word changes, or when a variable is bound",
    details: [
      "  9000, 2:9000, $a0  a word of this IU, of IU 2, or where the register points",
      "  X                  a variable of the query, until it has a value other than a variable",
      "  _2_9000            a variable as print shows it; it is followed when a collection moves it",
      "  Xs                 an argument of the goal in hand, likewise; or a variable in a deadlock's report",
    ],
    run: watch,
    complete: variableNames,
  },
  {
    name: "delete",
    short: ["d"],
    arguments: "[N...]",
    summary: "Delete those breakpoints and watchpoints, or all",
    run(core, text) {
      for (const { id } of numbered(core, text)) core.breakpoints.remove(id);
      return [];
    },
  },
  switching("disable", "Keep those, or all, from stopping", false),
  switching("enable", "Let them stop again", true),
  {
    name: "ignore",
    yields: true,
    arguments: "N COUNT",
    summary: "Let breakpoint N pass its next COUNT hits",
    run(core, text) {
      const [id, count, ...rest] = words(text);
      noMore(rest);
      if (count === undefined) throw new DebuggerError("ignore takes a breakpoint's number and a count");
      const [breakpoint] = numbered(core, id);
      breakpoint.ignore = wholeNumber(count, "the count");
      return [`Breakpoint ${breakpoint.id} ignores its next ${counted(breakpoint.ignore, "hit")}.`];
    },
  },
];
