/** Collectors side by side on the same workloads: the rows, their tables and their report. */
import { count } from "../run/text.js";
import type { Grid } from "../studies/report/grid.js";
import type { FirmwareFigures } from "./machine-heap.js";
import type { Design } from "./model.js";
import { runTrial, type Trial, type Workload } from "./trial.js";

export const COMPARISON_FORMAT = 1;

export const MODEL_NOTICE =
  "These are protocol models, not firmware: the network's clocks are counted, but each local step has a stated cost.";

export interface Contest extends Workload {
  readonly summary: string;
  /** For a heap that was taken from the machine. */
  readonly firmware?: FirmwareFigures;
}

/** docs/design/rivals.md describes each field. */
export interface Row extends Omit<Trial, "tally"> {
  readonly collector: string;
  readonly workload: string;
  readonly nodes: number;
  readonly messageWords: number;
  readonly messageKinds: Readonly<Record<string, number>>;
  readonly longestPause: number;
}

export function measureRow(design: Design, workload: Workload): Row {
  const { tally, ...trial } = runTrial(design, workload);
  return {
    collector: design.name,
    workload: workload.name,
    nodes: workload.graph.roots.length,
    ...trial,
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
  "In words: garbage Reclaimed, Left at the end, and Floating while a mutator runs; the collector's Overhead in space.",
  "In clocks: a mutator's longest Pause, and the mean time from death To reclaim. Lost counts live objects freed.",
];

export function rowsOf({ name, graph }: Contest, rows: readonly Row[]): Row[] {
  return rows.filter(({ workload, nodes }) => workload === name && nodes === graph.roots.length);
}

function firmwareNote({ remoteMarks, reclaimed, clocks }: FirmwareFigures): string {
  return (
    `The firmware, not a model, on this heap: ${count(reclaimed)} words reclaimed, ` +
    `${count(2 * remoteMarks)} Remote-Marks and Restores, ${count(clocks)} counted clocks.`
  );
}

export function contestGrid(contest: Contest, rows: readonly Row[]): Grid {
  const { name, graph, summary, firmware } = contest;
  const own = rowsOf(contest, rows);
  const keys = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
  return {
    title: `${name}, ${graph.roots.length} nodes: ${summary}`,
    headings: ["Collector", ...Object.values(MEASURES)],
    labels: 1,
    rows: own.map((row) => [row.collector, ...keys.map((key) => (row[key] === null ? "-" : count(row[key])))]),
    notes: [
      ...(firmware ? [firmwareNote(firmware)] : []),
      ...own.filter(({ stalled }) => stalled).map(({ collector }) => `${collector} has stopped a mutator for good.`),
      ...own.flatMap(({ collector, overdue, rounds }) =>
        overdue > 0
          ? `${collector} has left ${count(overdue)} words that it should free, after ${count(rounds)} rounds.`
          : [],
      ),
    ],
  };
}

/** Only a collector that lost nothing, and left no more garbage than any other such, can win. */
export function winnersGrid(contests: readonly Contest[], rows: readonly Row[]): Grid {
  const keys = ["messages", "longestPause", "timeToReclaim", "overhead"] as const;
  const least = (among: readonly Row[], key: keyof typeof MEASURES): Row[] =>
    among.filter((row) => among.every((other) => (row[key] ?? Infinity) <= (other[key] ?? Infinity)));
  return {
    title: "The best of the collectors that lose nothing and leave the least garbage",
    headings: ["Workload", "Fewest messages", "Shortest pause", "Soonest to reclaim", "Least overhead"],
    labels: 5,
    rows: contests.map((contest) => {
      const sound = rowsOf(contest, rows).filter(({ liveLost, stalled }) => liveLost === 0 && !stalled);
      const best = keys.map((key) => least(least(sound, "floating"), key));
      const names = best.map(([first, ...ties]) => (first?.collector ?? "-") + (ties.length ? ` +${ties.length}` : ""));
      return [`${contest.name}, ${contest.graph.roots.length}`, ...names];
    }),
    notes: ["+N: that many others are as good."],
  };
}
