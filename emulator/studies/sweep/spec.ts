/** A sweep's specification, and the points that it stands for: each program, in each variant, at each grid point. */
import { z } from "zod";

export const SWEEP_FORMAT = 1;
const MOST_POINTS = 100_000;

const VALUE = z.union([z.number(), z.string(), z.boolean()], { error: "must be a number, a string, true or false" });
export const SETTINGS = z.record(z.string(), VALUE).default({});

/** What the whole sweep and each variant may say of the machine. A variant's replaces the sweep's. */
const MACHINE = {
  /** A named configuration or a file, which lies under all other settings. */
  config: z.string().optional(),
  firmware: z.string().optional(),
  /** A module with a switch unit. */
  switch: z.string().optional(),
};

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
        region: z.string().optional(),
        settings: SETTINGS,
      }),
    )
    .min(1),
  settings: SETTINGS,
  variants: z
    .array(z.strictObject({ name: z.string(), settings: SETTINGS, ...MACHINE }))
    .min(1)
    .optional(),
  /** Values for `{NAME}` in goals, answers and regions. */
  parameters: z.record(z.string(), z.array(VALUE).min(1)).optional(),
  grid: z.record(z.string(), z.array(VALUE).min(1)).default({}),
  /** Multiples of each point's `lms`, rounded to a page. They vary faster than the grid. */
  memory: z.array(z.number().positive()).min(1).optional(),
  ...MACHINE,
  /** What each `config` stands for. A plan fills it in, so that a stored sweep needs no other file. */
  configurations: z.record(z.string(), SETTINGS).optional(),
  /** The runs of each point, each with the next seed. */
  repeats: z.int().min(1).optional(),
  /** The variants against which every ratio is taken. */
  baseline: z.union([z.string(), z.array(z.string()).min(1)], { error: "must name variants" }).optional(),
  /** Adds the geometric means of the ratios over the programs. */
  means: z.boolean().optional(),
  /** The figures are those of this part of each run, unless a program has its own. */
  region: z.string().optional(),
  interval: z.int().min(1).optional(),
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
        kind: z.enum(["lines", "bars", "pauses", "goalPauses", "utilisation", "intervals"]),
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

/** One row of the results. Its paths are as the specification has them. */
export interface Point {
  readonly program: string;
  readonly variant: string | undefined;
  readonly files: readonly string[];
  readonly goal: string;
  readonly answer: string | undefined;
  readonly settings: Settings;
  readonly memory?: number;
  /** Those that its goal has. */
  readonly parameters?: Settings;
  readonly region?: string;
  readonly firmware?: string;
  readonly switch?: string;
}

export function usesParameter(goal: string, name: string): boolean {
  return goal.includes(`{${name}}`);
}

function parametersOf({ parameters = {} }: Sweep, goal: string): Sweep["grid"] {
  return Object.fromEntries(Object.entries(parameters).filter(([name]) => usesParameter(goal, name)));
}

/** Any other braces are a vector's. */
function substitute(text: string, values: Settings): string {
  return text.replace(/\{(\w+)\}/g, (whole, name) => (Object.hasOwn(values, name) ? String(values[name]) : whole));
}

/** The last key changes fastest. */
function cross(axes: Sweep["grid"]): Settings[] {
  return Object.entries(axes).reduce<Settings[]>(
    (partial, [key, values]) => partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [key]: value }))),
    [{}],
  );
}

/** What is wrong with the size of a sweep, if anything. */
export function checkSize(sweep: Sweep): string | undefined {
  const { programs, variants, grid, memory, repeats = 1 } = sweep;
  const product = (axes: Sweep["grid"]): number => Object.values(axes).reduce((size, { length }) => size * length, 1);
  const problems = programs.reduce((sum, { goal }) => sum + product(parametersOf(sweep, goal)), 0);
  const size = problems * (variants?.length ?? 1) * product(grid) * (memory?.length ?? 1) * repeats;
  const unit = repeats > 1 ? "runs" : "points";
  return size > MOST_POINTS ? `it has ${size} ${unit}, and a sweep may have ${MOST_POINTS}` : undefined;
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

/** Later settings win: the configuration's, the sweep's, the program's, the variant's, the grid's. */
export function expand(sweep: Sweep): Point[] {
  const { programs, settings, variants, grid, memory, configurations = {} } = sweep;
  const crossed = cross(grid);
  const names = programNames(programs);
  const variantNames = numbered(variants?.map(({ name }) => name) ?? []);
  const problems = programs.flatMap(({ files, goal, answer, settings, region = sweep.region }, index) =>
    cross(parametersOf(sweep, goal)).map((values) => ({
      program: names[index],
      files,
      goal: substitute(goal, values),
      answer: answer && substitute(answer, values),
      region: region && substitute(region, values),
      settings,
      ...(Object.keys(values).length > 0 && { parameters: values }),
    })),
  );
  const points = problems.flatMap((problem) =>
    (variants ?? [undefined]).flatMap((variant, index) => {
      const { config, firmware, switch: unit } = { ...sweep, ...variant };
      const under = config === undefined ? {} : configurations[config];
      return crossed.map((chosen) => ({
        ...problem,
        variant: variantNames.at(index),
        settings: { ...under, ...settings, ...problem.settings, ...variant?.settings, ...chosen },
        firmware,
        switch: unit,
      }));
    }),
  );
  if (!memory) return points;
  return points.flatMap((point) =>
    memory.map((times) => {
      const lms = Math.round(times * Number(point.settings.lms));
      return { ...point, memory: times, settings: { ...point.settings, lms } };
    }),
  );
}

/** A point's runs. The first is the point itself, so that raising `repeats` keeps what is stored. */
export function runsOf({ repeats = 1 }: Sweep, point: Point, usualSeed: unknown = 0): Point[] {
  const first = Number(point.settings.seed ?? usualSeed);
  return Array.from({ length: repeats }, (_, run) =>
    run === 0 ? point : { ...point, settings: { ...point.settings, seed: first + run } },
  );
}

/** A run in a few words: what tells it from the others. */
export function describePoint({ grid, repeats = 1 }: Sweep, point: Point): string {
  const { program, variant, settings, memory, parameters = {} } = point;
  const seed = repeats > 1 && settings.seed !== undefined ? ["seed"] : [];
  const keys = [...new Set([...Object.keys(grid), ...(memory ? ["lms"] : []), ...seed])];
  const values = [...Object.entries(parameters), ...keys.map((key) => [key, settings[key]])];
  return [program, ...(variant ? [variant] : []), ...values.map((each) => each.join("="))].join(", ");
}

/** The figures that the table and the plots name, and the plots' other axes. */
export function namedFigures({ columns, plots }: Sweep): string[] {
  return [...new Set([...columns, ...plots.flatMap(({ x, y }) => [...y, ...(x === undefined ? [] : [x])])])];
}
