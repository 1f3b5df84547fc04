/** A profile as tables for a terminal. */
import { PROCESSORS } from "../run/code.js";
import type { Profile } from "./profile.js";
import { STALL_MEANINGS, STALL_NAMES } from "./stalls.js";
import { blockingText } from "../run/statistics.js";
import { columns, count, counted } from "../run/text.js";

const ROWS_SHOWN = 12;
const TITLES = { unired: "UNIRED routine", sparc: "SPARC routine", nip: "NIP routine" };

interface Row {
  readonly name: string;
  readonly clocks: number;
  readonly more: readonly string[];
}

/** Each row's clocks and its share of them all. The smallest are summed in one row. */
function table(title: string, headings: readonly string[], rows: readonly Row[], shown = ROWS_SHOWN): string[] {
  const sum = (some: readonly Row[]): number => some.reduce((total, { clocks }) => total + clocks, 0);
  const total = sum(rows);
  if (total === 0) return [];
  const rest = rows.length > shown + 1 ? rows.slice(shown) : [];
  const others = rest.length > 0 ? [{ name: `(${rest.length} others)`, clocks: sum(rest), more: [] }] : [];
  const cells = [...rows.slice(0, rows.length - rest.length), ...others].map(({ name, clocks, more }) => [
    count(clocks),
    `${((100 * clocks) / total).toFixed(1)}%`,
    name,
    ...more,
  ]);
  const alignment = `rrl${"r".repeat(headings.length)}`;
  return ["", ...columns([["clocks", "share", title, ...headings], ...cells], alignment, "  ")];
}

export function profileText({ from, to, ius, unired, networks, predicates, routines }: Profile): string[] {
  const stalls = STALL_NAMES.map((name) => ({ name, clocks: unired.stalls[name], more: [STALL_MEANINGS[name]] }))
    .filter(({ clocks }) => clocks > 0)
    .sort((a, b) => b.clocks - a.clocks);
  const pipeline = [
    { name: "executing", clocks: unired.instructions, more: [] },
    ...stalls,
    { name: "idle", clocks: unired.idle, more: ["has no task"] },
  ];
  const byPredicate = predicates.map(({ name, clocks, reductions, stalls }) => ({
    name,
    clocks,
    more: [count(stalls), ...(reductions > 0 ? [count(reductions), (clocks / reductions).toFixed(1)] : [])],
  }));
  const byRoutine = PROCESSORS.flatMap((kind) => {
    const own = routines.filter(({ processor }) => processor === kind);
    const rows = own.map(({ name, clocks, instructions }) => ({ name, clocks, more: [count(instructions)] }));
    return table(TITLES[kind], ["instructions"], rows);
  });
  return [
    `Profile of clocks ${count(from)} to ${count(to)}, summed over ${counted(ius, "IU")}`,
    ...table("UNIRED's pipeline", [], pipeline, Infinity),
    ...blockingText(networks).flatMap((line) => ["", `  ${line}`]),
    ...table("predicate, on UNIRED", ["stalled", "reductions", "clocks each"], byPredicate),
    ...byRoutine,
  ];
}
