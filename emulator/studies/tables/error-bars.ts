/**
 * Error bars for the tables. A run is deterministic, but most of the hardware's timings are our choice, and a change
 * in any reorders the goals. So each row is run again under such changes.
 */
import { type Config, CONFIG_SCHEMA } from "../../toolchain/config.js";
import type { Row, Spread } from "./tables.js";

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

function spreadOf(measured: readonly (number | null)[]): Spread | undefined {
  const values = measured.filter((value) => value !== null).sort((a, b) => a - b);
  const runs = values.length;
  if (runs === 0) return undefined;
  return { median: (values[(runs - 1) >> 1] + values[runs >> 1]) / 2, least: values[0], most: values[runs - 1], runs };
}

/** `repeats` has the same rows under each change. */
export function withErrorBars(rows: readonly Row[], repeats: readonly (readonly Row[])[]): Row[] {
  return rows.map((row, index) => {
    const cells = Object.entries(row.cells).map(([key, cell]) => {
      const spread = spreadOf([rows, ...repeats].map((each) => each[index].cells[key].measured));
      return [key, { ...cell, spread }];
    });
    return { ...row, cells: Object.fromEntries(cells) };
  });
}

export function errorBarsText(changes: readonly string[]): string {
  return `Each median and range is over the row's own run and one under each of ${changes.join(", ")}.`;
}
