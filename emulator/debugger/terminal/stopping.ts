/** The commands that set and delete breakpoints. */
import { columns } from "../../run/text.js";
import { GC_EVENTS, type Trigger } from "../breakpoints.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { showLocation } from "../scene.js";
import { fileNames, findSites, siteNames } from "../sites.js";
import { variableLocation } from "../views/terms.js";
import { checkLocation, location, registerValue, splitIu, wholeNumber, words } from "./arguments.js";
import { choose, type Command } from "./command.js";
import { isWatchpoint } from "./stop-text.js";
import { labelText, sourceText } from "./words-text.js";

const SITES_SHOWN = 4;

function add(core: Debugger, title: string, trigger: Trigger): string[] {
  const { id } = core.breakpoints.add(title, trigger);
  const sites = trigger.kind === "code" ? trigger.sites : [];
  const rows = sites.slice(0, SITES_SHOWN).map(({ processor, pc }) => {
    const line = core.scene.code[processor].line(pc);
    return [processor, labelText(line), sourceText(line)];
  });
  return [
    `${isWatchpoint(trigger.kind) ? "Watchpoint" : "Breakpoint"} ${id}: ${title}`,
    ...columns(rows, "", "  "),
    ...(sites.length > SITES_SHOWN ? [`  and ${sites.length - SITES_SHOWN} more places`] : []),
  ];
}

function breakTrigger(core: Debugger, text: string): Trigger {
  const [, place = text, test] = /^(.*?)\s+if\s+(.*)$/s.exec(text) ?? [];
  const [name, iu] = splitIu(core, place);
  if (name === "") throw new DebuggerError("break where? See help break");
  if (/^gc(\s|$)/.test(name)) {
    if (test !== undefined) throw new DebuggerError("only a breakpoint in code can have a condition");
    return { kind: "gc", event: choose(name.slice(2).trim(), GC_EVENTS, "collector event"), iu };
  }
  const sites = findSites(core.scene, name);
  if (test === undefined) return { kind: "code", sites, iu };
  const [, register, word] = /^\$?(%?\w+)\s*==?\s*(\S+)$/.exec(test) ?? [];
  if (word === undefined) throw new DebuggerError("write a condition as: if $REGISTER == WORD");
  const value = registerValue(core, word) ?? wholeNumber(word, "the word", 0, 2 ** 32 - 1);
  return { kind: "code", sites, iu, condition: { register, value } };
}

export function breakpointsText(core: Debugger): string[] {
  const rows = core.breakpoints.list.map(({ id, title, trigger }) => [
    String(id),
    isWatchpoint(trigger.kind) ? "watch" : "break",
    title,
  ]);
  return rows.length > 0 ? columns(rows, "r", "  ") : ["No breakpoints or watchpoints."];
}

export const STOPPING_COMMANDS: readonly Command[] = [
  {
    name: "break",
    short: ["b"],
    arguments: "PLACE [iu N] [if $REGISTER == WORD]",
    summary: "Stop after the clock in which something gets to PLACE",
    details: [
      "  NAME/ARITY  a goal of that predicate is tried; NAME alone means every arity",
      "  FILE:LINE   a line of the program or of the firmware",
      "  LABEL       a firmware routine; also LABEL+N, and nip:LABEL for one processor's",
      "  gc local    a local collection begins",
      "  gc global   every IU has stopped, and marking begins",
      "  gc PHASE    stopping, marking, phase-one, phase-two, abandoning or end",
      "A condition compares all of a word but its two collector bits.",
    ],
    run: (core, text) => add(core, text, breakTrigger(core, text)),
    complete({ scene }, before) {
      if (before.length === 0) return ["gc", ...siteNames(scene), ...fileNames(scene).map((name) => `${name}:`)];
      return before.join() === "gc" ? GC_EVENTS : [];
    },
  },
  {
    name: "watch",
    short: ["w"],
    arguments: "ADDRESS|VARIABLE",
    summary: "Stop when a word changes, or when a variable is bound",
    details: [
      "  9000, 2:9000, $a0  a word of this IU, of IU 2, or where the register points",
      "  X                  a variable of the query, until it has a value other than a variable",
      "  _2_9000            a variable as print shows it; it is followed when a collection moves it",
    ],
    run(core, text) {
      if (text === "") throw new DebuggerError("watch what? See help watch");
      const variable = variableLocation(text);
      if (variable) return add(core, text, { kind: "variable", location: checkLocation(core, variable) });
      if (/^[\p{Lu}_]/u.test(text)) return add(core, text, { kind: "answer", name: text });
      const word = location(core, text);
      return add(core, showLocation(word), { kind: "word", location: word });
    },
    complete: ({ scene }) => scene.image.compilation.answers,
  },
  {
    name: "delete",
    short: ["d"],
    arguments: "[N...]",
    summary: "Delete those breakpoints and watchpoints, or all",
    run({ breakpoints }, text) {
      const all = breakpoints.list.map(({ id }) => id);
      const ids = text === "" ? all : words(text).map((word) => wholeNumber(word, "a breakpoint's number"));
      const missing = ids.find((id) => !all.includes(id));
      if (missing !== undefined) throw new DebuggerError(`there is no breakpoint ${missing}; see info breakpoints`);
      for (const id of ids) breakpoints.remove(id);
      return [];
    },
  },
];
