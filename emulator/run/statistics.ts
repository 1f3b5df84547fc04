/** The statistics of a run, read from the machine's counters. They hold no host time and no path. */
import { CacheTotal } from "../hardware/extensions/remote-cache.js";
import { HostTotal } from "../hardware/host.js";
import type { Iu } from "../hardware/iu.js";
import type { NetworkStatistics } from "../hardware/network/network.js";
import { Area, Counter } from "../hardware/signals.js";
import type { FullConfig } from "../toolchain/config.js";
import type { Heap } from "./heap/heap.js";
import { count, counted } from "./text.js";

const STATISTICS_FORMAT = 1;

export type Status = "finished" | "fault" | "deadlock" | "out-of-memory" | "clock-limit" | "error" | "interrupted";

interface Allocated {
  readonly objects: number;
  readonly words: number;
}

interface IuStatistics {
  readonly busyClocks: number;
  readonly reductions: number;
  readonly unired: { readonly instructions: number };
  readonly sparc: { readonly instructions: number };
  readonly nip: { readonly instructions: number };
}

/** docs/reference/usage.md describes each field. */
export interface Statistics {
  readonly format: number;
  readonly status: Status;
  readonly config: FullConfig;
  readonly clocks: number;
  readonly reductions: number;
  readonly suspensions: number;
  readonly failures: number;
  readonly goals: { readonly sent: number; readonly refused: number };
  readonly alloc: { readonly sro: Allocated; readonly unsro: Allocated; readonly heldWords: number };
  readonly gc: {
    readonly realtime: { readonly words: number };
    readonly local: { readonly runs: number; readonly words: number; readonly clocks: number };
    readonly global: {
      readonly runs: number;
      readonly forcedRuns: number;
      readonly words: number;
      readonly clocks: number;
      readonly references: number;
      readonly remoteReferences: number;
      readonly tableWords: number;
      readonly pauseClocks: number;
      readonly concurrentRuns: number;
      /** Those that the collector declares, if any, summed over the IUs. */
      readonly counters?: Readonly<Record<string, number>>;
    };
  };
  readonly ius: readonly IuStatistics[];
  /** Only with a cache of remote words. */
  readonly cache?: Readonly<Record<"hits" | "misses" | "filledWords" | "flushes", number>>;
  readonly networks: { readonly pan: NetworkStatistics; readonly daan: NetworkStatistics };
  /** Only if asked for. It is not `complete` if the run stopped before its end. */
  readonly region?: Span & { readonly complete: boolean };
  readonly intervals?: readonly Span[];
}

export type Counts = Omit<Statistics, "format" | "status" | "config" | "region" | "intervals">;

/** What was counted from one clock until another. */
export interface Span extends Counts {
  readonly from: number;
  readonly to: number;
}

/** A line about the requests that had to wait, if any did. */
export function blockingText(networks: Statistics["networks"]): string[] {
  const parts = Object.entries(networks)
    .filter(([, { blocked }]) => blocked > 0)
    .map(([name, { connections, blocked, blockedClocks }]) => {
      const requests = `${count(blocked)} of ${counted(Math.max(blocked, connections), `${name.toUpperCase()} request`)}`;
      return `${requests} for ${counted(blockedClocks, "clock")}`;
    });
  return parts.length > 0 ? [`blocked: ${parts.join(", ")}`] : [];
}

function sum<T>(items: readonly T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

function iuStatistics(iu: Iu): IuStatistics {
  return {
    busyClocks: iu.busyClocks,
    reductions: iu.controls.counters[Counter.Reductions],
    unired: { instructions: iu.unired.instructions },
    sparc: { instructions: iu.sparc.instructions },
    nip: { instructions: sum(iu.nips, ({ instructions }) => instructions) },
  };
}

function cacheStatistics(ius: readonly Iu[]): Statistics["cache"] {
  const total = (which: CacheTotal): number => sum(ius, ({ cache }) => cache!.totals[which]);
  return {
    hits: total(CacheTotal.Hits),
    misses: total(CacheTotal.Misses),
    filledWords: total(CacheTotal.Fills),
    flushes: Math.floor(total(CacheTotal.Clears) / ius[0].cache!.lineCount),
  };
}

export function readStatistics(heap: Heap, status: Status): Statistics {
  const { ius, host, clock, pan, daan } = heap.machine;
  const total = (counter: Counter): number => sum(ius, ({ controls }) => controls.counters[counter]);
  const allocated = (...areas: Area[]): Allocated => ({
    objects: sum(ius, ({ allocator }) => sum(areas, (area) => allocator.objects[area])),
    words: sum(ius, ({ allocator }) => sum(areas, (area) => allocator.words[area])),
  });
  const counters = Object.entries(heap.image.collector.counters).map(([name, { constant }]) => [
    name,
    sum(ius, ({ lmem }) => lmem.words[heap.image.unired.constants.get(constant)!] >>> 0),
  ]);
  const { ius: iuCount, lms, preset, ...chosen } = heap.image.config;
  return {
    format: STATISTICS_FORMAT,
    status,
    config: { ius: iuCount, lms, preset, ...chosen },
    clocks: clock,
    reductions: total(Counter.Reductions),
    suspensions: total(Counter.Suspensions),
    failures: host.totals[HostTotal.Failures],
    goals: { sent: total(Counter.GoalsSent), refused: total(Counter.GoalsRefused) },
    alloc: {
      sro: allocated(Area.Frames, Area.Cells, Area.Suspensions),
      unsro: allocated(Area.Heap),
      heldWords: sum(ius, ({ iu }) => sum(heap.pages(iu), ({ fill }) => fill)),
    },
    gc: {
      realtime: { words: total(Counter.RealtimeWords) },
      local: {
        runs: host.totals[HostTotal.LocalRuns],
        words: total(Counter.LocalWords),
        clocks: host.totals[HostTotal.LocalClocks],
      },
      global: {
        runs: host.totals[HostTotal.GlobalRuns],
        forcedRuns: host.totals[HostTotal.ForcedRuns],
        words: total(Counter.GlobalWords),
        clocks: host.totals[HostTotal.GlobalClocks],
        references: total(Counter.References),
        remoteReferences: total(Counter.RemoteReferences),
        tableWords: total(Counter.TableWords),
        pauseClocks: host.totals[HostTotal.GlobalPauseClocks],
        concurrentRuns: host.totals[HostTotal.Cycles],
        ...(counters.length > 0 && { counters: Object.fromEntries(counters) }),
      },
    },
    ius: ius.map(iuStatistics),
    ...(ius[0].cache && { cache: cacheStatistics(ius) }),
    networks: { pan: pan.statistics(), daan: daan.statistics() },
  };
}
