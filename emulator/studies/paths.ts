/** Statistics by their dotted paths, as `networks.daan.blockedClocks`. */
import type { Counts, Statistics } from "../run/statistics.js";

/** Has every number of the statistics, or the compiler objects. */
type Shape<T> = { readonly [Key in keyof T]-?: NonNullable<T[Key]> extends number ? 0 : Shape<NonNullable<T[Key]>> };

const ALLOCATED = { objects: 0, words: 0 } as const;
const COLLECTED = { runs: 0, words: 0, clocks: 0 } as const;
const NETWORK = { connections: 0, blocked: 0, blockedClocks: 0, words: 0 } as const;
const PROCESSOR = { instructions: 0 } as const;

const SHAPE: Shape<Omit<Counts, "ius"> & { ius: Statistics["ius"][number] }> = {
  clocks: 0,
  reductions: 0,
  suspensions: 0,
  failures: 0,
  goals: { sent: 0, refused: 0 },
  alloc: { sro: ALLOCATED, unsro: ALLOCATED, heldWords: 0 },
  gc: {
    realtime: { words: 0 },
    local: COLLECTED,
    global: {
      ...COLLECTED,
      forcedRuns: 0,
      references: 0,
      remoteReferences: 0,
      tableWords: 0,
      pauseClocks: 0,
      concurrentRuns: 0,
      counters: {},
    },
  },
  ius: { busyClocks: 0, reductions: 0, unired: PROCESSOR, sparc: PROCESSOR, nip: PROCESSOR },
  cache: { hits: 0, misses: 0, filledWords: 0, flushes: 0 },
  networks: { pan: NETWORK, daan: NETWORK },
};

function pathsIn(shape: object): string[] {
  return Object.entries(shape).flatMap(([key, part]) =>
    part === 0 ? key : pathsIn(part).map((path) => `${key}.${path}`),
  );
}

/** Those that any machine may have. One that starts with `ius` is a sum, and may name one IU instead: `ius.3.reductions`. */
export const PATHS: readonly string[] = pathsIn(SHAPE);

/** The starts of the paths whose ends depend on the collector. */
export const COUNTERS = "gc.global.counters.";
export const CONFIG = "config.";

/** The IU that the path names, if any. */
export function iuOf(path: string): number | undefined {
  const digits = /^ius\.(0|[1-9]\d*)\./.exec(path)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function isPath(path: string): boolean {
  const general = path.replace(`ius.${iuOf(path) ?? "."}.`, "ius.");
  return PATHS.includes(general) || path.startsWith(COUNTERS) || path.startsWith(CONFIG);
}

function follow(from: unknown, keys: readonly string[]): number {
  if (Array.isArray(from) && !/^\d/.test(keys[0])) return from.reduce((sum, each) => sum + follow(each, keys), 0);
  if (keys.length === 0 || from === undefined) return typeof from === "number" ? from : NaN;
  return follow((from as Record<string, unknown>)[keys[0]], keys.slice(1));
}

/** NaN if this run has no such number. */
export function valueAt(statistics: Statistics, path: string): number {
  return follow(statistics, path.startsWith(CONFIG) ? ["config", path.slice(CONFIG.length)] : path.split("."));
}
