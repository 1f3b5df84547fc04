/** The commands that show code: where a processor stands, its source, and its instructions. */
import { type Place, sourceLines } from "../../language/source.js";
import { columns, printable } from "../../run/text.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { type Unit, unitName } from "../scene.js";
import { findSites, findSource, siteNames } from "../sites.js";
import type { Motion } from "../timeline.js";
import { disassembly } from "../views/processors.js";
import { ancestorsText } from "./ancestry.js";
import { definiteUnit, findUnit, unitNamed, units, wholeNumber } from "./arguments.js";
import type { Command, Desk } from "./command.js";
import { goalText } from "./stop-text.js";
import { labelText, listingText, sourceText } from "./words-text.js";

const MOST_LINES = 65_536;
const LINES_BEFORE = 4;
const LINES_AROUND = 12;
const LINES_OF_ROUTINE = 60;
const SOURCE_LINES = 10;

function disassemble(core: Debugger, text: string): string[] {
  const { scene, iu } = core;
  const [, place = text, number] = /^(.*?)(?:^|\s+)(\d+)$/s.exec(text) ?? [];
  const count = number === undefined ? undefined : wholeNumber(number, "the number of instructions", 1, MOST_LINES);
  const asked = place === "" ? core.unit : findUnit(core, place);
  const unit = definiteUnit(core, asked ?? core.unit);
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

function* where(core: Debugger, text: string): Motion<string[]> {
  return [...callsText(core, text), ...(text === "" ? yield* ancestorsText(core) : [])];
}

function callsText(core: Debugger, text: string): string[] {
  const { scene, iu } = core;
  const unit = definiteUnit(core, text === "" ? core.unit : unitNamed(core, text));
  const { pc, calls, goal } = core.calls(unit);
  const who = `${unitName(unit)} of IU ${iu}`;
  if (pc === undefined) return [`${who} is in no task.`];
  const rows = [pc, ...calls.toReversed()].map((address, depth) => {
    const line = scene.code[unit.processor].line(address);
    return [`#${depth}`, labelText(line), sourceText(line)];
  });
  return [goal ? `${who}, on the goal ${goalText(scene, goal)}` : `${who}:`, ...columns(rows, "", "  ")];
}

/** The line of the last instruction that the unit has executed, or else of its next. */
export function currentPlace(core: Debugger, asked: Unit = core.unit): Place | undefined {
  const unit = definiteUnit(core, asked);
  return core.scene.code[unit.processor].place(core.calls(unit).pc ?? core.scene.nextInstruction(core.iu, unit));
}

function placeNamed(core: Debugger, text: string, desk: Desk): Pick<Place, "source" | "line"> | undefined {
  const { scene } = core;
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(text) ?? [];
  if (line !== undefined) {
    const source = file === undefined ? (desk.listed ?? currentPlace(core))?.source : findSource(scene, file);
    return source && { source, line: Number(line) };
  }
  const unit = text === "" ? core.unit : findUnit(core, text);
  // Before the first clock no processor has a line worth showing, so the program's first is taken.
  if (text === "" && core.clock === 0)
    return scene.image.compilation.routines.find(({ place, caller }) => place && !caller)?.place ?? currentPlace(core);
  if (unit) return currentPlace(core, unit);
  const [{ processor, pc }] = findSites(scene, text);
  return scene.code[processor].place(pc);
}

function list(core: Debugger, text: string, desk: Desk): string[] {
  const { listed } = desk;
  const [, place = text, last, number] = /^(.*?)(?:\s*,\s*(\d+)|\s+(\d+))$/s.exec(text) ?? [];
  const count = number === undefined ? SOURCE_LINES : wholeNumber(number, "the number of lines", 1, MOST_LINES);
  let range: NonNullable<Desk["listed"]>;
  if (listed && text === "") range = { ...listed, from: listed.to + 1, to: listed.to + count };
  else if (listed && text === "-") range = { ...listed, from: listed.from - count, to: listed.from - 1 };
  else {
    const found = placeNamed(core, text === "-" ? "" : place, desk);
    if (!found) throw new DebuggerError("that code has no source line; see disassemble");
    const from = last === undefined ? Math.max(1, found.line - Math.floor((count - 1) / 2)) : found.line;
    range = { source: found.source, from, to: last === undefined ? from + count - 1 : Number(last) };
  }
  const { source } = range;
  const lines = sourceLines(source);
  if (lines.at(-1) === "") lines.pop();
  const name = core.scene.code.unired.fileName(source);
  const [from, to] = [Math.max(1, range.from), Math.min(lines.length, range.to)];
  if (from > to) throw new DebuggerError(`there are no such lines; ${name} has lines 1 to ${lines.length}`);
  desk.listed = { source, from, to };
  const here = core.clock === 0 ? undefined : currentPlace(core);
  const show = (line: string, index: number): string => {
    const mark = here?.source.name === source.name && here.line === from + index ? "=>" : "  ";
    return `${mark} ${String(from + index).padStart(String(to).length)}  ${printable(line.replaceAll("\t", "    "))}`.trimEnd();
  };
  return [`${name}:`, ...lines.slice(from - 1, to).map(show)];
}

const places: Command["complete"] = (core, before) =>
  before.length === 0 ? [...units(core).map(unitName), ...siteNames(core.scene)] : [];

export const LISTING_COMMANDS: readonly Command[] = [
  {
    name: "where",
    short: ["bt", "backtrace"],
    yields: true,
    arguments: "[PROCESSOR]",
    summary: "Show the calls that a processor is in, and a context's goal with its ancestors",
    run: where,
    complete: (core, before) => (before.length === 0 ? units(core).map(unitName) : []),
  },
  {
    name: "list",
    short: ["l"],
    arguments: "[PROCESSOR|PLACE] [N]",
    summary: "Show N lines of source, or the next ones",
    details: ["PLACE is as for break, or a line of the last file, or FIRST,LAST. list - goes backwards."],
    repeats: (text) => (text === "-" ? text : ""),
    run: list,
    complete: places,
  },
  {
    name: "disassemble",
    arguments: "[PROCESSOR|PLACE] [N]",
    summary: "Show N instructions beside their source",
    details: ["They are those around a processor's next instruction, or those at a PLACE as for break."],
    run: disassemble,
    complete: places,
  },
];
