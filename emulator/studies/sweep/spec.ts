/** A sweep's specification, and the points that it stands for: each program, in each variant, at each grid point. */
import { z } from "zod";

export const SWEEP_FORMAT = 1;
const MOST_POINTS = 100_000;

const VALUE = z.union([z.number(), z.string(), z.boolean()], { error: "must be a number, a string, true or false" });
const SETTINGS = z.record(z.string(), VALUE).default({});

export const SWEEP_SCHEMA = z.strictObject({
  format: z.literal(SWEEP_FORMAT, { error: `must be ${SWEEP_FORMAT}; a later one needs a later pie64` }).optional(),
  title: z.string().optional(),
  programs: z
    .array(
      z.strictObject({
        name: z.string().optional(),
        files: z.array(z.string()).min(1),
        goal: z.string().default("main"),
        /** If given, a run that answers otherwise is recorded as wrong. */
        answer: z.string().optional(),
        settings: SETTINGS,
      }),
    )
    .min(1),
  settings: SETTINGS,
  variants: z
    .array(z.strictObject({ name: z.string(), settings: SETTINGS }))
    .min(1)
    .optional(),
  grid: z.record(z.string(), z.array(VALUE).min(1)).default({}),
  firmware: z.string().optional(),
  maxClocks: z.int().min(0).optional(),
  /** Also measure how long SRO garbage waits for its page's count. That makes runs several times slower. */
  delay: z.boolean().default(false),
  /** For `pie64 study`: the figures to print, and those to plot. */
  columns: z.array(z.string()).min(1).default(["clocks"]),
  plots: z
    .array(
      z.strictObject({
        kind: z.enum(["lines", "bars", "pauses"]),
        x: z.string().optional(),
        y: z.array(z.string()).default([]),
        log: z.enum(["x", "y", "both"]).optional(),
      }),
    )
    .default([]),
});

export type Sweep = z.output<typeof SWEEP_SCHEMA>;
export type PlotSpec = Sweep["plots"][number];
type Settings = Sweep["settings"];

/** One run. Its paths are as the specification has them. */
export interface Point {
  readonly program: string;
  readonly variant: string | undefined;
  readonly files: readonly string[];
  readonly goal: string;
  readonly answer: string | undefined;
  readonly settings: Settings;
}

/** What is wrong with the size of a sweep, if anything. */
export function checkSize({ programs, variants, grid }: Sweep): string | undefined {
  const size = Object.values(grid).reduce(
    (size, { length }) => size * length,
    programs.length * (variants?.length ?? 1),
  );
  return size > MOST_POINTS ? `it has ${size} points, and a sweep may have ${MOST_POINTS}` : undefined;
}

/** Later settings win: the sweep's, the program's, the variant's, the grid's. The grid's last key changes fastest. */
export function expand({ programs, settings, variants, grid }: Sweep): Point[] {
  const crossed = Object.entries(grid).reduce<Settings[]>(
    (partial, [key, values]) => partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [key]: value }))),
    [{}],
  );
  return programs.flatMap(({ name, files, goal, answer, settings: own }) =>
    (variants ?? [undefined]).flatMap((variant) =>
      crossed.map((chosen) => ({
        program: name ?? goal,
        variant: variant?.name,
        files,
        goal,
        answer,
        settings: { ...settings, ...own, ...variant?.settings, ...chosen },
      })),
    ),
  );
}

/** A point in a few words: what tells it from the others. */
export function describePoint({ grid }: Sweep, { program, variant, settings }: Point): string {
  return [program, ...(variant ? [variant] : []), ...Object.keys(grid).map((key) => `${key}=${settings[key]}`)].join(
    ", ",
  );
}
