/** The views of `info`, as text. */
import { hex } from "../../run/heap/heap.js";
import { columns, count, counted } from "../../run/text.js";
import { showLocation } from "../scene.js";
import type { CacheView } from "../views/cache.js";
import type { GoalsView, GoalView, QueueView } from "../views/goals.js";
import type { CircuitView, NetworkView } from "../views/network.js";
import type { PagesView, PageView } from "../views/pages.js";
import type { BufferView, ContextView, IuView, NipView, ProcessorView, SparcView } from "../views/processors.js";
import { labelText, sourceText, termText, wordText } from "./words-text.js";

const INDENT = "  ";
const WINDOW_BANK = 8;

/** Two registers a line. Those that hold 0 are left out. */
function registersText({ registers }: ProcessorView): string[] {
  const cells = registers
    .filter(({ word }) => word !== 0)
    .map((register) => [`${register.name} ${register.alias ?? ""}`, hex(register.word), wordText(register)]);
  const half = Math.ceil(cells.length / 2);
  return columns(
    cells.slice(0, half).map((left, row) => [...left, "", ...(cells[half + row] ?? [])]),
    "",
    INDENT,
  );
}

function nextText({ next }: ProcessorView): string {
  return `${labelText(next)}, ${sourceText(next)}`;
}

function bufferText(title: string, { capacity, commands }: BufferView): string[] {
  const rows = commands.map(({ name, operands, sender }) => [
    name,
    ...operands.map((operand) => (operand.word === 0 ? "0" : wordText(operand))),
    sender === undefined ? "" : `from c${sender}`,
  ]);
  return [`${INDENT}${title}: ${commands.length} of ${capacity}`, ...columns(rows, "", INDENT + INDENT)];
}

export function contextText(iu: number, view: ContextView): string[] {
  const state = view.state === "free" ? "has no task" : `${view.state}; next ${nextText(view)}`;
  return [`UNIRED c${view.context} of IU ${iu}: ${state}`, ...registersText(view)];
}

export function sparcText(iu: number, view: SparcView): string[] {
  const { registers, next, nextPc, flags, y, window, windows, invalidWindows, supervisor, trapsEnabled } = view;
  const rows = Array.from({ length: WINDOW_BANK }, (_, row) =>
    registers
      .filter((_, number) => number % WINDOW_BANK === row)
      .flatMap(({ name, alias, word }) => [`${name} ${alias ?? ""}`, hex(word)]),
  );
  return [
    `SPARC of IU ${iu}: next ${nextText(view)}`,
    ...columns(rows, "", INDENT),
    `${INDENT}pc ${hex(next.pc)}  npc ${hex(nextPc)}  icc ${flags}  y ${hex(y)}`,
    `${INDENT}window ${window} of ${windows}  wim ${hex(invalidWindows)}  ` +
      `${supervisor ? "supervisor" : "user"} mode, traps ${trapsEnabled ? "on" : "off"}`,
    ...bufferText("inbox", view.inbox),
  ];
}

export function nipText(iu: number, view: NipView, withRegisters = !view.idle): string[] {
  const { name, idle, partner, sender, buffer } = view;
  const state = [
    ...(partner === undefined ? [] : [`connected to IU ${partner}`]),
    ...(sender === undefined ? [] : [`c${sender} waits for it`]),
    idle ? "idle" : `next ${nextText(view)}`,
  ];
  return [
    `${name} of IU ${iu}: ${state.join("; ")}`,
    ...(withRegisters ? registersText(view) : []),
    ...(buffer ? bufferText("buffer", buffer) : []),
  ];
}

function circuitRow({ from, to, leastLoaded, state, hops, routine }: CircuitView): string[] {
  const target = to === undefined ? "least loaded" : `IU ${to}${leastLoaded ? " (least loaded)" : ""}`;
  const path = hops.map(({ stage, row, input, output }) => `${stage}.${row} ${input}>${output ?? "?"}`);
  return [`IU ${from}`, "->", target, state, routine, ...path];
}

export function networkText({ name, circuits, totals }: NetworkView): string[] {
  const past = `${counted(totals.connections, "connection")}, ${count(totals.blocked)} blocked, ${counted(totals.words, "word")}`;
  const heading = ["from", "", "to", "state", "routine", "switches (stage.row input>output)"];
  const rows = circuits.map(circuitRow).map((row) => [...row.slice(0, 5), row.slice(5).join(", ")]);
  return [
    `${name.toUpperCase()}: ${counted(circuits.length, "circuit")} (so far ${past})`,
    ...(rows.length > 0 ? columns([heading, ...rows], "", INDENT) : []),
  ];
}

export function cacheText(view: CacheView | undefined): string[] {
  if (!view) return ["This machine has no cache of remote words; cache.words gives it one."];
  const rows = view.lines.map((each) => [String(each.line), each.from, each.words]);
  const table = rows.length > 0 ? columns([["line", "from", "words"], ...rows], "r", INDENT) : [];
  return [`IU ${view.iu}'s cache: ${view.summary}`, ...table];
}

/** Neighbours that are alike share a line. */
export function pagesText({ iu, pageWords, usable, pages }: PagesView): string[] {
  const details = ({ kind, used, count, fill, marked, open }: PageView): string[] =>
    !used
      ? [kind]
      : [kind, kind === "heap" ? "" : String(count), String(fill), marked ? String(marked) : "", open ? "open" : ""];
  const runs: PageView[][] = [];
  for (const page of pages) {
    const last = runs.at(-1);
    if (last && details(last[0]).join() === details(page).join()) last.push(page);
    else runs.push([page]);
  }
  const rows = runs.map(([first, ...rest]) => [
    rest.length === 0 ? String(first.number) : `${first.number}-${rest.at(-1)!.number}`,
    String(first.base),
    ...details(first),
  ]);
  const used = pages.filter((page) => page.used).length;
  const heading = ["page", "address", "kind", "count", "words", pages.some(({ marked }) => marked) ? "marked" : ""];
  return [
    `Pages of IU ${iu}: ${used} of ${usable.to - usable.from} in use, of ${pageWords} words each`,
    ...(rows.length > 0 ? columns([heading, ...rows], "rrlrrr", INDENT) : []),
  ];
}

export function goalsText({ iu, problem, running, starting, active, suspended }: GoalsView): string[] {
  if (problem !== undefined) return [`The goals of IU ${iu} cannot be read now: ${problem}.`];
  const row = ({ frame, goal }: GoalView): string[] => [showLocation(frame), termText(goal)];
  const queue = (title: string, { length, goals }: QueueView): string[] => [
    `${title}: ${count(length)}`,
    ...columns(goals.map(row), "", INDENT),
    ...(length > goals.length ? [`${INDENT}and ${count(length - goals.length)} more`] : []),
  ];
  return [
    `Running on IU ${iu}: ${running.length}`,
    ...columns(
      running.map((each) => [`c${each.context}`, ...row(each)]),
      "",
      INDENT,
    ),
    ...(starting.length > 0 ? queue("About to start", starting) : []),
    ...queue("Active", active),
    ...queue("Suspended", suspended),
  ];
}

export function iusText(views: readonly IuView[], selected: number): string[] {
  const rows = views.map(({ iu, load, reductions, busyClocks, busyContexts, busyNips, sparcRoutine, collecting }) => [
    iu === selected ? "*" : "",
    ...[iu, load ?? "-", count(reductions), count(busyClocks), busyContexts, busyNips].map(String),
    sparcRoutine + (collecting ? " (local collection)" : ""),
  ]);
  return columns([["", "IU", "load", "reductions", "busy clocks", "contexts", "NIPs", "SPARC"], ...rows], "lrrrrrr");
}
