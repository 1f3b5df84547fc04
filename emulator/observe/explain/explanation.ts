/** What `pie64 explain` finds. docs/tasks/explain.md defines each figure. */
import type { Status } from "../../run/statistics.js";
import type { ClauseName } from "../goals/clauses.js";

export const EXPLANATION_FORMAT = 1;

export const CAUSES = ["parallelism", "placement", "latency", "contention", "manager", "collection"] as const;

export type Cause = (typeof CAUSES)[number];

/** The words on one IU that one clause has built. */
export interface HotSpot extends ClauseName {
  readonly iu: number;
  /** Of all remote reads. */
  readonly share: number;
  readonly reads: number;
  /** The different words that those went to. */
  readonly words: number;
  /** The first few, with their shares of these reads. */
  readonly readers: readonly (ClauseName & { readonly share: number })[];
}

/** What the observed run shows by itself. */
export interface Diagnosis {
  readonly format: number;
  readonly status: Status;
  readonly ius: number;
  readonly clocks: number;
  /** In reductions. */
  readonly work: number;
  readonly span: number;
  readonly parallelism: number;
  /** Commits of which it is not certain what they read. Unless this is 0, `span` is approximate. */
  readonly doubtful: number;
  /** The clauses on a longest chain, the most frequent first. */
  readonly criticalPath: readonly (ClauseName & { readonly reductions: number })[];
  /** The share of all IU-clocks in which UNIRED did not work on goals. */
  readonly lost: number;
  readonly limit: Cause;
  /** Shares of those. */
  readonly causes: Readonly<Record<Cause, number>>;
  readonly remoteReads: number;
  readonly hotSpots: readonly HotSpot[];
  readonly pictures: Pictures;
}

export interface Pictures {
  /** Means over equal stretches of the run, each from that clock on. An IU is busy unless it lacks a goal. */
  readonly timeline: readonly { readonly clock: number; readonly runnable: number; readonly busy: number }[];
  /** Circuits of both networks, by master and slave. */
  readonly traffic: readonly (readonly number[])[];
  /** By IU, shares of its clocks. */
  readonly ius: readonly Readonly<Record<Cause | "reducing", number>>[];
}

/** The same program, run again with other settings. */
export interface Experiment {
  /** The one that it tests: the `limit` or, once that has not been confirmed, the next. */
  readonly cause: Cause;
  /** As flags. */
  readonly change: string;
  /** Null if it did not get as far. */
  readonly clocks: number | null;
  /** The explained run's clocks over those. */
  readonly gain: number | null;
  readonly confirms: boolean;
}

export interface Explanation extends Diagnosis {
  /** Against one IU. Null if that did not get as far. */
  readonly speedUp: number | null;
  readonly verdict: string;
  readonly experiments: readonly Experiment[];
  readonly confirmed: boolean;
  readonly advice: string;
  /** What limits the figures. */
  readonly notes: readonly string[];
}
