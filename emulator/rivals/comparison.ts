/** Collectors side by side on the same workloads: the rows, their tables and their report. */
import { count, counted } from "../run/text.js";
import type { Grid } from "../studies/report/grid.js";
import type { FirmwareFigures } from "./machine-heap.js";
import type { Design } from "./model.js";
import { runTrial, type Trial, type Workload } from "./trial.js";

export const COMPARISON_FORMAT = 1;

export const MODEL_NOTICE =
  "These are protocol models, not firmware: the network's clocks are counted, but each local step has a stated cost.";

export interface Contest extends Workload {
  readonly summary: string;
  /** Under a mutator: the live trees of each node that it never touches. */
  readonly idleTrees?: number;
  /** For a heap that was taken from the machine. */
  readonly firmware?: FirmwareFigures;
  /** Its program, settings and firmware. */
  readonly origin?: string;
}

/** docs/design/rivals.md describes each field. */
export interface Row extends Omit<Trial, "tally"> {
  readonly collector: string;
  readonly workload: string;
  readonly nodes: number;
  readonly seed: number;
  readonly idleTrees: number | null;
  readonly peakMarking: number;
  readonly messageWords: number;
  readonly messageKinds: Readonly<Record<string, number>>;
  readonly longestPause: number;
}

export function measureRow(design: Design, workload: Contest): Row {
  const { tally, ...trial } = runTrial(design, workload);
  return {
    collector: design.name,
    workload: workload.name,
    nodes: workload.graph.roots.length,
    seed: workload.seed ?? 1,
    idleTrees: workload.idleTrees ?? null,
    ...trial,
    peakMarking: tally.peakMarking,
    messageWords: tally.words,
    messageKinds: tally.kinds,
    longestPause: tally.longestPause,
  };
}

const MEASURES = {
  reclaimed: "Reclaimed",
  floating: "Left",
  meanFloating: "Floating",
  liveLost: "Lost",
  messages: "Messages",
  longestPause: "Pause",
  timeToReclaim: "To reclaim",
  overhead: "Overhead",
  clocks: "Clocks",
} as const;

export const LEGEND = [
  "In words: garbage Reclaimed, Left at the end, and Floating while a mutator runs; the collector's Overhead at its peak.",
  "In clocks: a mutator's longest Pause, and the mean time from death To reclaim. Lost counts live objects freed.",
];

export function rowsOf({ name, graph, seed = 1, idleTrees }: Contest, rows: readonly Row[]): Row[] {
  const own = rows.filter(({ workload, nodes }) => workload === name && nodes === graph.roots.length);
  return own.filter((row) => row.seed === seed && row.idleTrees === (idleTrees ?? null));
}

export function lossWarning({ collector, workload, liveLost }: Row): string {
  return `${collector} is unsafe: it freed ${counted(liveLost, "live object")} on ${workload}, so its figures do not count.`;
}

const NO_HISTORY =
  "Not ranked: this heap comes without its history, so past exports and the traffic of counting cost nothing here.";

function firmwareNote({ remoteMarks, reclaimed, clocks }: FirmwareFigures): string {
  return (
    `The firmware, not a model, on this heap: ${count(reclaimed)} words reclaimed, ` +
    `${count(2 * remoteMarks)} Remote-Marks and Restores, ${count(clocks)} counted clocks.`
  );
}

export function contestGrid(contest: Contest, rows: readonly Row[]): Grid {
  const { name, graph, summary, firmware, seed = 1, idleTrees } = contest;
  const drawn = idleTrees === undefined ? "" : `, ${counted(idleTrees, "idle tree")} each`;
  const own = rowsOf(contest, rows);
  const keys = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
  return {
    title: `${name}, ${graph.roots.length} nodes${drawn}, seed ${seed}: ${summary}`,
    headings: ["Collector", ...Object.values(MEASURES)],
    labels: 1,
    rows: own.map((row) => [row.collector, ...keys.map((key) => (row[key] === null ? "-" : count(row[key])))]),
    notes: [
      ...(contest.origin ? [contest.origin] : []),
      ...(firmware ? [firmwareNote(firmware), NO_HISTORY] : []),
      ...own.filter(({ liveLost }) => liveLost > 0).map(lossWarning),
      ...own.filter(({ stalled }) => stalled).map(({ collector }) => `${collector} has stopped a mutator for good.`),
      ...own.flatMap(({ collector, overdue, rounds }) =>
        overdue > 0
          ? `${collector} has left ${count(overdue)} words that it should free, after ${count(rounds)} rounds.`
          : [],
      ),
    ],
  };
}
