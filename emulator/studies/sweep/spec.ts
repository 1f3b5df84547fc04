/** A sweep's specification, and the points that it stands for: each program, in each variant, at each grid point. */
import { z } from "zod";

export const SWEEP_FORMAT = 1;
const MOST_POINTS = 100_000;

const VALUE = z.union([z.number(), z.string(), z.boolean()], { error: "must be a number, a string, true or false" });
export const SETTINGS = z.record(z.string(), VALUE).default({});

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
  /** Multiples of each point's `lms`, rounded to a page. They vary faster than the grid. */
  memory: z.array(z.number().positive()).min(1).optional(),
  firmware: z.string().optional(),
  maxClocks: z.int().min(0).optional(),
  /** Also measure how long SRO garbage waits for its page's count. That makes runs several times slower. */
  delay: z.boolean().default(false),
  /** Also measure the pauses that goals see. */
  goalPauses: z.boolean().optional(),
  /** For `pie64 study` and `report`: the figures to print, and those to plot. */
  columns: z.array(z.string()).min(1).default(["clocks"]),
  plots: z
    .array(
      z.strictObject({
        kind: z.enum(["lines", "bars", "pauses", "goalPauses", "utilisation"]),
        x: z.string().optional(),
        y: z.array(z.string()).default([]),
        log: z.enum(["x", "y", "both"]).optional(),
        /** Draws one plot for each program. */
        byProgram: z.boolean().optional(),
        /** Keeps only the points with these values. */
        only: z.record(z.string(), VALUE).optional(),
      }),
    )
    .default([]),
});

export type Sweep = z.output<typeof SWEEP_SCHEMA>;
export type PlotSpec = Sweep["plots"][number];
export type Settings = Sweep["settings"];

/** One run. Its paths are as the specification has them. */
export interface Point {
  readonly program: string;
  readonly variant: string | undefined;
  readonly files: readonly string[];
  readonly goal: string;
  readonly answer: string | undefined;
  readonly settings: Settings;
  readonly memory?: number;
}

/** What is wrong with the size of a sweep, if anything. */
export function checkSize({ programs, variants, grid, memory }: Sweep): string | undefined {
  const size = Object.values(grid).reduce(
    (size, { length }) => size * length,
    programs.length * (variants?.length ?? 1) * (memory?.length ?? 1),
  );
  return size > MOST_POINTS ? `it has ${size} points, and a sweep may have ${MOST_POINTS}` : undefined;
}

/** Changes each name that several have. */
function distinguish(names: readonly string[], change: (name: string, index: number) => string): string[] {
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  return names.map((name, index) => (uses.get(name)! > 1 ? change(name, index) : name));
}

function numbered(names: readonly string[]): string[] {
  const changed = distinguish(names, (name, index) => `${name} #${index + 1}`);
  return new Set(changed).size === changed.length ? changed : numbered(changed);
}

/** A program is called by its name or its goal; if another is too, also by its files, and then by its place. */
export function programNames(
  programs: readonly Pick<Sweep["programs"][number], "name" | "files" | "goal">[],
): string[] {
  const names = programs.map(({ name, goal }) => name ?? goal);
  return numbered(distinguish(names, (name, index) => `${name} (${programs[index].files.join(", ")})`));
}

/** Later settings win: the sweep's, the program's, the variant's, the grid's. The grid's last key changes fastest. */
export function expand({ programs, settings, variants, grid, memory }: Sweep): Point[] {
  const crossed = Object.entries(grid).reduce<Settings[]>(
    (partial, [key, values]) => partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [key]: value }))),
    [{}],
  );
  const names = programNames(programs);
  const variantNames = numbered(variants?.map(({ name }) => name) ?? []);
  const points = programs.flatMap(({ files, goal, answer, settings: own }, program) =>
    (variants ?? [undefined]).flatMap((variant, index) =>
      crossed.map((chosen) => ({
        program: names[program],
        variant: variantNames.at(index),
        files,
        goal,
        answer,
        settings: { ...settings, ...own, ...variant?.settings, ...chosen },
      })),
    ),
  );
  if (!memory) return points;
  return points.flatMap((point) =>
    memory.map((times) => {
      const lms = Math.round(times * Number(point.settings.lms));
      return { ...point, memory: times, settings: { ...point.settings, lms } };
    }),
  );
}

/** A point in a few words: what tells it from the others. */
export function describePoint({ grid }: Sweep, { program, variant, settings, memory }: Point): string {
  const keys = [...new Set([...Object.keys(grid), ...(memory ? ["lms"] : [])])];
  return [program, ...(variant ? [variant] : []), ...keys.map((key) => `${key}=${settings[key]}`)].join(", ");
}
