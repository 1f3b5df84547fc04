/** The checks of the whole machine. `npm test` runs them, and the coverage and the mutations are measured on them. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { Entry } from "../../toolchain/runtime.js";
import type { Bench, Check } from "./bench.js";
import { type Corner, CORNERS, TOO_LARGE, TOO_WIDE } from "./corners.js";
import { checkFiller, fillers } from "./filling.js";
import { checkCollection } from "./heap-check.js";
import * as plans from "./heap-plans.js";
import { compare, judge, trial } from "./judge.js";
import { withLibrary } from "./library.js";
import { checkLongRun, longRuns } from "./long-runs.js";
import { fitted, machines, type Settings } from "./machines.js";
import { programs, type Sample } from "./programs.js";

const RANDOM_PROGRAMS = 100;
const RANDOM_HEAPS = 30;
const FILLERS = 3;
const LONG_RUNS = 14;

const PAGE_WORDS = 64;
const LMS = 64;
const ALL_WORDS = PAGE_WORDS * LMS;
const SMALL: Settings = { ius: 1, lms: LMS, "page.words": PAGE_WORDS };
/** One entry is held back in each piece of the table. */
const ENTRIES_IN_A_PAGE = PAGE_WORDS / Entry.Size - 1;

const CROWDED: Settings = { lms: 40, "gc.reservePages": 1 };

/** IU 1 has three free pages beside its reserve, and as many objects that IU 0 points at as those hold, and `more`. */
function crowded(more: number): plans.HeapPlan {
  return plans.fanOut(4 * ENTRIES_IN_A_PAGE + more, 37 * PAGE_WORDS);
}

function heapCheck(name: string, plan: () => plans.HeapPlan, settings: Settings = {}, completes = true): Check {
  return {
    name,
    run(bench) {
      const { forwarding, cycle } = bench.collector;
      const hasTable = forwarding === "threaded" && !cycle;
      assert.equal(checkCollection(bench, plan(), { ...SMALL, ...settings }), completes || !hasTable);
    },
  };
}

const PLANNED_HEAPS: readonly Check[] = [
  heapCheck("a long chain that leads down", () => plans.chain(1, 500, "down")),
  heapCheck("a long chain that leads up", () => plans.chain(1, 500, "up")),
  heapCheck("a long chain through 5 IUs", () => plans.chain(5, 1000, "up")),
  heapCheck("a deep left spine", () => plans.leftSpine(250)),
  heapCheck("a deep left spine, on one context", () => plans.leftSpine(250), { "unired.contexts": 1 }),
  heapCheck("a live and a dead cycle over 64 IUs", () => plans.rings(64, 320), { lms: 8 }),
  heapCheck("one object that all 64 IUs point at", () => plans.hotSpot(64, 20), { lms: 8, "gc.reservePages": 1 }),
  heapCheck("one object and one NIP buffer", () => plans.hotSpot(3, 100), { "nip.buffers": 1 }),
  heapCheck("no garbage", () => plans.solid(3, 300)),
  heapCheck("all garbage", () => plans.allGarbage(2, ALL_WORDS)),
  heapCheck("memory one word from full", () => plans.solid(1, ALL_WORDS - 1)),
  heapCheck("memory full to the last word", () => plans.solid(2, 8 * PAGE_WORDS), { lms: 8 }),
  heapCheck("entries that go on in free pages", () => plans.fanOut(200), { "gc.reservePages": 2 }),
  heapCheck("entries that just fit the reserve and the free pages", () => crowded(0), CROWDED),
  heapCheck("one entry too many", () => crowded(1), CROWDED, false),
  heapCheck("far too many entries", () => crowded(100), CROWDED, false),
  heapCheck("goals and stale hooks on one IU", () => plans.sleepers(1, 100)),
  heapCheck("goals and stale hooks on 3 IUs", () => plans.sleepers(3, 150)),
];

/** The value that fast-check draws first from a seed, as the soak does. */
function draw<A, B>(first: fc.Arbitrary<A>, second: fc.Arbitrary<B>, seed: number): [A, B] {
  return fc.sample(fc.noBias(fc.tuple(first, second)), { seed, numRuns: 1 })[0];
}

export function checkRandomHeap(bench: Bench, plan: plans.HeapPlan, settings: Settings): void {
  checkCollection(bench, plan, { ...settings, lms: LMS, "page.words": PAGE_WORDS });
}

function seeded(count: number, check: (seed: number) => Check["run"]): Check[] {
  return Array.from({ length: count }, (_, index) => ({ name: `seed ${index + 1}`, run: check(index + 1) }));
}

function corners(
  table: Readonly<Record<string, Corner>>,
  check: (sample: Sample, settings: Settings) => Check["run"],
): Check[] {
  return Object.entries(table).flatMap(([name, [text, goal, settings]]) =>
    ["paper", "unired2"].map((preset) => ({
      name: `${name}, under ${preset}`,
      run: check({ text: withLibrary(text, goal), goal }, fitted({ ...SMALL, preset, ...settings })),
    })),
  );
}

/** @public Tests load it from the build. */
export const SUITE: Readonly<Record<string, readonly Check[]>> = {
  "exactly the reachable objects survive in a random heap": seeded(RANDOM_HEAPS, (seed) => (bench) => {
    checkRandomHeap(bench, ...draw(plans.randomPlans, machines, seed));
  }),
  "exactly the reachable objects survive in a planned heap": PLANNED_HEAPS,
  "a random program on a random machine agrees with the interpreter": seeded(RANDOM_PROGRAMS, (seed) => (bench) => {
    judge(bench, ...draw(programs, machines, seed));
  }),
  "a program that fills most of a random machine finishes": seeded(FILLERS, (seed) => (bench) => {
    checkFiller(bench, ...fc.sample(fc.noBias(fillers), { seed, numRuns: 1 })[0]);
  }),
  "a long run ends within its bounds on space and clocks": seeded(LONG_RUNS, (seed) => (bench) => {
    checkLongRun(bench, ...fc.sample(fc.noBias(longRuns), { seed, numRuns: 1 })[0]);
  }),
  "a program for a rare path agrees with the interpreter": corners(CORNERS, (sample, settings) => (bench) => {
    compare(sample, trial(bench, sample, settings));
  }),
  "a goal whose hooks outgrow a page is an error": corners(TOO_WIDE, (sample, settings) => (bench) => {
    assert.match(trial(bench, sample, settings).outcome.message ?? "", /^run-time error: .*page\.words/);
  }),
  "a program that outgrows memory ends soon": corners(TOO_LARGE, (sample, settings) => (bench) => {
    const { outcome, statistics } = trial(bench, sample, settings);
    const { runs, forcedRuns } = statistics.gc.global;
    assert.equal(outcome.status, "out-of-memory");
    const pages = (statistics.alloc.sro.words + statistics.alloc.unsro.words) / PAGE_WORDS;
    assert(runs - forcedRuns <= pages, `${runs - forcedRuns} global collections made room for only ${pages} pages`);
  }),
};

export const CHECKS: readonly Check[] = Object.entries(SUITE).flatMap(([group, checks]) =>
  checks.map(({ name, run }) => ({ name: `${group}: ${name}`, run })),
);
