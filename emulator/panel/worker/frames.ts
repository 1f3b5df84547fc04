/** Gathers the debugger's views into what the page draws. */
import type { CodeLine } from "../../run/code.js";
import type { Debugger } from "../../debugger/debugger.js";
import { type ClockRecord, HISTORY_CLOCKS } from "../../debugger/recorder.js";
import { type Unit, unitName } from "../../debugger/scene.js";
import { labelText } from "../../debugger/terminal/words-text.js";
import { complete } from "../../debugger/timeline.js";
import { cacheView } from "../../debugger/views/cache.js";
import { goalsView } from "../../debugger/views/goals.js";
import type { HeapCamera } from "../../debugger/views/heap/camera.js";
import { cellViews } from "../../debugger/views/words.js";
import { networkViews } from "../../debugger/views/network.js";
import { pageCells, pagesView, usedPages } from "../../debugger/views/pages.js";
import { iuViews, nipViews, sparcView } from "../../debugger/views/processors.js";
import { Terms } from "../../debugger/views/terms.js";
import { Phase } from "../../hardware/host.js";
import { STALL_MEANINGS } from "../../observe/stalls.js";
import { inPanelTerms } from "../advice.js";
import {
  type ScalingDetail,
  type Frame,
  type IuDetail,
  type Lane,
  LANE_CLOCKS,
  LISTED_WORDS,
  type MachineDetail,
  type MemoryDetail,
  type Task,
  type ViewName,
} from "../protocol.js";
import { codeDetail, litLines } from "./code-frames.js";
import { phasesOf } from "./phases.js";

/** What the user has chosen to look at. */
export interface Selection {
  view: ViewName;
  /** The word that the memory view lists, in whichever IU is in hand. */
  address?: number;
}

const GOALS_SHOWN = 12;
const MOST_DETAILED_PAGES = 48;
const MOST_PAGE_CELLS = 256;

function looksAhead({ clock, timeline }: Debugger): boolean {
  return clock > 0 && clock === timeline.start;
}

/** The last so many clocks or, where there is no past, the next. */
function recentClocks(core: Debugger, clocks: number): readonly ClockRecord[] {
  if (!looksAhead(core)) return core.history().slice(-clocks);
  const { clock } = core;
  complete(core.goto(clock + clocks));
  const records = [...core.history()];
  complete(core.goto(clock));
  return records;
}

function machineDetail(core: Debugger, task: Task): MachineDetail {
  const records = recentClocks(core, HISTORY_CLOCKS);
  const { scene } = core;
  const tiles = iuViews(scene).map(({ iu, collecting, reductions }) => ({
    task: collecting ? ("local" as const) : task,
    busy: records.filter(({ busy }) => busy[iu]).length / Math.max(1, records.length),
    usedPages: usedPages(scene, iu),
    reductions,
  }));
  const { config } = scene.image;
  const crossbar = config["network.topology"] === "crossbar";
  const stages = crossbar ? 1 : config["network.stages"];
  return {
    view: "machine",
    tiles,
    pages: scene.collector.usablePages,
    stages,
    crossbar,
    networks: networkViews(scene),
  };
}

function lineOf(line: CodeLine): Lane["line"] {
  const { source } = line;
  const place = source ? `${source.file.replace(/.*[\\/]/, "")}:${source.line}` : "";
  return { label: labelText(line), place, text: source?.text ?? line.text };
}

function stagesOf({ stages: { fetch, decode, execute, memory }, waiting }: ClockRecord, context: number): string {
  const held = [fetch, decode, execute, memory].map((each, stage) => (each?.context === context ? "FDEM"[stage] : ""));
  return held.join("") || ((waiting >> context) & 1 ? "W" : "");
}

function workOf({ work }: ClockRecord, { processor, lane = 0 }: Unit): string {
  const own = work.find((each) => each.processor === processor && each.lane === lane);
  return own === undefined ? "" : own.executed ? "X" : "W";
}

function iuDetail(core: Debugger): IuDetail {
  const records = recentClocks(core, LANE_CLOCKS);
  const { scene, iu } = core;
  const contexts = scene.contexts.map((context): Lane => {
    const unit = { processor: "unired", lane: context } as const;
    const state = scene.contextState(iu, context);
    // A waiting context has gone past the instruction that it waits at.
    const pc = scene.nextInstruction(iu, unit) - Number(state === "waiting");
    const line = state === "free" ? undefined : lineOf(scene.code.unired.line(pc));
    return { name: unitName(unit), state, clocks: records.map((record) => stagesOf(record, context)), line };
  });
  const { next, inbox } = sparcView(scene, iu);
  const sparc = {
    name: "SPARC",
    state: inbox.commands.length > 0 ? `inbox ${inbox.commands.length}` : "",
    clocks: records.map((record) => workOf(record, { processor: "sparc" })),
    line: lineOf(next),
  };
  const nips = nipViews(scene, iu).map(({ name, idle, partner, next }, lane): Lane => ({
    name: name.replace(/^(\w+)-/, (_, network: string) => `${network.toUpperCase()} `),
    state: partner === undefined ? (idle ? "idle" : "") : `${name.endsWith("master") ? "to" : "from"} IU ${partner}`,
    clocks: records.map((record) => workOf(record, { processor: "nip", lane })),
    line: idle ? undefined : lineOf(next),
  }));
  return {
    view: "iu",
    contexts,
    stalls: records.map(({ work }) => work.flatMap(({ stall }) => (stall ? STALL_MEANINGS[stall] : [])).join()),
    processors: [sparc, ...nips],
    goals: goalsView(scene, iu, GOALS_SHOWN),
    cache: cacheView(scene, iu, GOALS_SHOWN),
    ...pageMap(core),
  };
}

function pageMap({ scene, iu }: Debugger): Pick<IuDetail, "pages" | "cells"> {
  const pages = pagesView(scene, iu);
  const cells = Math.min(pages.pageWords, MOST_PAGE_CELLS);
  const detailed = pages.pages.length <= MOST_DETAILED_PAGES;
  return { pages, cells: detailed ? pages.pages.map((page) => pageCells(scene, iu, page, cells)) : undefined };
}

function memoryDetail(core: Debugger, address: number | undefined): MemoryDetail {
  const { scene, iu } = core;
  const size = scene.heap.words(iu).length;
  const chosen = Math.min(size - 1, address ?? scene.image.map.firstPage * scene.heap.pageWords);
  const words = cellViews(scene, { iu, address: chosen - (chosen % LISTED_WORDS) }, LISTED_WORDS);
  return { view: "memory", words, chosen, size, ...pageMap(core) };
}

function answersOf({ outcome, scene }: Debugger): readonly string[] {
  if (outcome?.status === "finished") return outcome.answers;
  const terms = new Terms(scene);
  return scene.image.compilation.answers.flatMap((name) => {
    const view = terms.answer(name);
    return "text" in view && view.text !== name && !/^_\d+_\d+$/.test(view.text) ? [`${name} = ${view.text}`] : [];
  });
}

export function frameOf(
  core: Debugger,
  camera: HeapCamera,
  selection: Selection,
  running: boolean,
  scaling: ScalingDetail,
): Omit<Frame, "output" | "comparison"> {
  const { clock, iu, outcome, run, timeline } = core;
  const { steps, current } = phasesOf(core.scene);
  const details: Record<ViewName, () => Frame["detail"]> = {
    machine: () => machineDetail(core, run.machine.host.phase === Phase.Computing ? "computing" : current.task),
    iu: () => iuDetail(core),
    statistics: () => ({
      view: "statistics",
      statistics: run.statistics(outcome?.status ?? "interrupted"),
      hash: running ? undefined : core.hash(),
    }),
    heap: () => ({ view: "heap", picture: camera.picture() }),
    memory: () => memoryDetail(core, selection.address),
    code: () => codeDetail(core),
    scaling: () => scaling,
  };
  return {
    clock,
    start: timeline.start,
    ahead: looksAhead(core),
    reach: timeline.activity!.reach,
    intervals: timeline.activity!.intervals(),
    phase: current.name,
    phases: steps,
    ius: run.machine.ius.length,
    iu,
    outcome: outcome?.message === undefined ? outcome : { ...outcome, message: inPanelTerms(outcome.message) },
    lit: running ? [] : litLines(core),
    answers: running ? [] : answersOf(core),
    warnings: run.failedGoals.map((goal) => `The goal ${goal} failed.`),
    detail: details[selection.view](),
  };
}
