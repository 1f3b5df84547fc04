/** What follows from a comparison's rows, and how far it holds over their seeds, sizes and live data. */
import { count, counted } from "../run/text.js";
import type { Grid } from "../studies/report/grid.js";
import { type Contest, type Row, rowsOf } from "./comparison.js";

const RANKED = ["messages", "longestPause", "timeToReclaim", "overhead"] as const;
const [TRACING, COUNTING] = ["pie64", "norcross-counting"];

const unique = <T>(values: readonly T[]): T[] => [...new Set(values)];

function least(among: readonly Row[], key: (typeof RANKED)[number] | "floating"): Row[] {
  return among.filter((row) => among.every((other) => (row[key] ?? Infinity) <= (other[key] ?? Infinity)));
}

/** `trials` has the best collectors of each. */
function verdict(trials: readonly string[][]): string {
  const wins = unique(trials.flat()).map((name) => ({
    name,
    times: trials.filter((best) => best.includes(name)).length,
  }));
  const always = wins.filter(({ times }) => times === trials.length);
  if (always.length > 0) return always[0].name + (always.length > 1 ? ` +${always.length - 1}` : "");
  if (wins.length === 0) return "-";
  const [{ name, times }] = wins.sort((a, b) => b.times - a.times);
  return `varies (${name} in ${times})`;
}

/** Only a collector that lost nothing anywhere, and left no more garbage than any other such, can win. */
function winnersGrid(contests: readonly Contest[], rows: readonly Row[]): Grid {
  const unsafe = new Set(rows.filter(({ liveLost }) => liveLost > 0).map(({ collector }) => collector));
  const candidates = (contest: Contest): Row[] =>
    least(
      rowsOf(contest, rows).filter(({ collector, stalled }) => !unsafe.has(collector) && !stalled),
      "floating",
    );
  const seeds = unique(contests.map(({ seed }) => seed)).length;
  const sizes = unique(contests.map(({ graph }) => graph.roots.length));
  const advice =
    seeds < 3 || sizes.length < 2 ? " That is too few for a recommendation: try --seeds 3 --nodes 16,64." : "";
  return {
    title: "The best of the collectors that lose nothing and leave the least garbage",
    headings: ["Workload", "Trials", "Fewest messages", "Shortest pause", "Soonest to reclaim", "Least overhead"],
    labels: 6,
    rows: unique(contests.map(({ name }) => name)).map((workload) => {
      const trials = contests.filter(({ name }) => name === workload).map(candidates);
      const best = RANKED.map((key) => trials.map((trial) => least(trial, key).map(({ collector }) => collector)));
      return [workload, `${trials.length}`, ...best.map(verdict)];
    }),
    notes: [
      "A name stands alone if it is the best in every trial. +N: that many others are as good.",
      `From ${counted(seeds, "seed")} on ${sizes.join(" and ")} nodes.${advice}`,
    ],
  };
}

/** Whether tracing or counting sends fewer messages depends on the live data, so this gives where that changes. */
function crossoverGrid(rows: readonly Row[]): Grid | undefined {
  const tracing = rows.filter(({ collector, idleTrees }) => collector === TRACING && idleTrees !== null);
  const sizes = unique(tracing.map(({ idleTrees }) => idleTrees!)).sort((a, b) => a - b);
  if (sizes.length < 2 || !rows.some(({ collector }) => collector === COUNTING)) return undefined;
  const trialOf = ({ workload, nodes, seed }: Row): string => `${workload}, ${nodes} nodes, seed ${seed}`;
  return {
    title: `Messages of ${TRACING} / ${COUNTING}, by the idle trees of each node`,
    headings: ["Trial", `${TRACING} sends fewer`, ...sizes.map(String)],
    labels: 2,
    rows: unique(tracing.map(trialOf)).map((trial) => {
      const messages = (collector: string, size: number): number =>
        rows.find((row) => row.collector === collector && row.idleTrees === size && trialOf(row) === trial)!.messages;
      const pairs = sizes.map((size) => [messages(TRACING, size), messages(COUNTING, size)]);
      const fewer = sizes.filter((_, index) => pairs[index][0] < pairs[index][1]);
      const crosses = fewer.every((size, index) => size === sizes[index]);
      const where = crosses ? `up to ${fewer.at(-1)}, not at ${sizes[fewer.length]}` : `at ${fewer.join(", ")}`;
      const summary = fewer.length === 0 ? "at none" : fewer.length === sizes.length ? "at all" : where;
      return [trial, summary, ...pairs.map((pair) => pair.map(count).join(" / "))];
    }),
  };
}

/** Heaps from the machine are left out: they come without the history that some collectors pay for. */
export function conclusions(contests: readonly Contest[], rows: readonly Row[]): Grid[] {
  const ranked = contests.filter(({ firmware }) => !firmware);
  if (ranked.length === 0 || unique(rows.map(({ collector }) => collector)).length < 2) return [];
  return [winnersGrid(ranked, rows), crossoverGrid(rows) ?? []].flat();
}
