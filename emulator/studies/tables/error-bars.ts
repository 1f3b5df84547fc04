/**
 * Error bars for the tables. A run is deterministic, but the hardware's timings, the firmware's free values and the
 * programs are our choice, and a change in any reorders the goals. So each row is run again under such changes.
 */
import { type Config, CONFIG_SCHEMA } from "../../toolchain/config.js";
import type { Experiment, Row, Spread } from "./tables.js";

const CHANGES = 8;

/** Those at the end stand in when the user's settings leave no room for a step. */
const TIMINGS = [
  ...["sparc.clocks.load", "sparc.clocks.store", "lmem.banks", "nip.buffers"],
  ...["sparc.clocks.jump", "sparc.clocks.atomic", "sparc.clocks.alu", "sparc.inbox"],
] as const;

/** As KEY=VALUE: one timing each, a step down or up. */
export function timingChanges(config: Config): string[] {
  return TIMINGS.flatMap((key) => {
    const value = config[key];
    const steps = key === "lmem.banks" ? [value / 2, value * 2] : [value - 1, value + 1];
    return steps.filter((step) => CONFIG_SCHEMA.shape[key].safeParse(step).success).map((step) => `${key}=${step}`);
  }).slice(0, CHANGES);
}

export interface Variation {
  readonly kind: "timing" | "seed" | "free choice" | "program";
  readonly label: string;
  /** The row's program and further settings, or nothing if this leaves the row as it is. */
  change(row: Experiment): { readonly program: string; readonly set: readonly string[] } | undefined;
}

const QUEENS = "programs/queens.fl";
const OTHER_QUEENS = ["programs/queens-lists.fl", "programs/queens-bits.fl"];

export function variations(config: Config): Variation[] {
  const setting = (kind: Variation["kind"], label: string): Variation => ({
    kind,
    label,
    change: ({ program, ius }) => (kind === "seed" && ius === 1 ? undefined : { program, set: [label] }),
  });
  const reserve = (share: number): Variation => ({
    kind: "free choice",
    label: `a reserve of 1/${share} of LMS`,
    change: ({ program, pages }) =>
      pages ? { program, set: [`gc.reservePages=${Math.ceil(pages / share)}`] } : undefined,
  });
  const wordsPerGoal = [config["scheduler.wordsPerGoal"] / 16, config["scheduler.wordsPerGoal"] * 4];
  return [
    ...timingChanges(config).map((label) => setting("timing", label)),
    ...[1, 2].map((step) => setting("seed", `seed=${config.seed + step}`)),
    ...wordsPerGoal.map((words) =>
      setting("free choice", `scheduler.wordsPerGoal=${Math.min(Math.ceil(words), 2 ** 20)}`),
    ),
    ...[16, 3].map(reserve),
    ...OTHER_QUEENS.map((label): Variation => ({
      kind: "program",
      label,
      change: ({ program }) => (program === QUEENS ? { program: label, set: [] } : undefined),
    })),
  ];
}

function spreadOf(measured: readonly (number | null)[]): Spread | undefined {
  const values = measured.filter((value) => value !== null).sort((a, b) => a - b);
  const runs = values.length;
  if (runs === 0) return undefined;
  return { median: (values[(runs - 1) >> 1] + values[runs >> 1]) / 2, least: values[0], most: values[runs - 1], runs };
}

/** The same rows under one variation. One that it leaves as it is, or whose run has failed, is undefined. */
export interface Repeat {
  readonly kind: string;
  readonly rows: readonly (Row | undefined)[];
}

export function withErrorBars(rows: readonly Row[], repeats: readonly Repeat[]): Row[] {
  const kinds = [...new Set(repeats.map(({ kind }) => kind))];
  return rows.map((row, index) => {
    const cells = Object.entries(row.cells).map(([key, cell]) => {
      const over = (some: readonly Repeat[]): Spread | undefined =>
        spreadOf([cell.measured, ...some.map((each) => each.rows[index]?.cells[key].measured ?? null)]);
      const spreads = kinds.map((kind) => [kind, over(repeats.filter((each) => each.kind === kind))]);
      return [key, { ...cell, spread: over(repeats), spreads: Object.fromEntries(spreads) }];
    });
    return { ...row, cells: Object.fromEntries(cells) };
  });
}

export function errorBarsText(all: readonly Variation[], failed: readonly string[]): string[] {
  return [
    `Each median and range is over the row's own run and one under each of ${all.map(({ label }) => label).join(", ")}.`,
    ...failed.map((title) => `Left out, since it did not run through: ${title}.`),
  ];
}
