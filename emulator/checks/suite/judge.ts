/** Runs a program on the machine, with the verifier on, and judges the run by the reference interpreter. */
import assert from "node:assert/strict";
import type { Outcome } from "../../run/outcome.js";
import { Run } from "../../run/run.js";
import type { Statistics } from "../../run/statistics.js";
import { interpret } from "../../language/interpreter.js";
import { type Bench, programOf } from "./bench.js";
import { fitted, type Settings } from "./machines.js";
import type { Sample } from "./programs.js";

export interface Trial {
  readonly outcome: Outcome;
  readonly lines: readonly string[];
  readonly statistics: Statistics;
}

/** No generated program allocates this much, so it is enough even with the collectors switched off. */
const AMPLE_WORDS = 65_536;

/** A run that ends in a fault, or does not end, fails every check. */
export function trial(bench: Bench, sample: Sample, settings: Settings): Trial {
  const image = bench.image(sample, settings);
  const lines: string[] = [];
  const run = new Run(image, {
    verify: bench.endsOnly ? "ends" : true,
    print: (text) => lines.push(text.slice(0, -1)),
  });
  bench.attach?.(run.machine, image);
  const outcome = run.advance(bench.mostClocks);
  assert(outcome, `the run has not ended after ${bench.mostClocks} clocks`);
  assert(outcome.status !== "fault", outcome.message);
  return { outcome, lines, statistics: run.statistics(outcome.status) };
}

/** Goals write in no set order. A run-time error leaves the rest undone, so then only the ending counts. */
export function compare(sample: Sample, { outcome, lines, statistics }: Trial): void {
  const { status, output, answers, reductions, failures } = interpret(programOf(sample));
  assert(outcome.status === status, `the run ends with "${outcome.message ?? outcome.status}", not "${status}"`);
  if (status === "error") return;
  assert.deepEqual(
    {
      lines: lines.toSorted(),
      answers: outcome.answers,
      reductions: statistics.reductions,
      failures: statistics.failures,
    },
    {
      lines: output.split("\n").slice(0, -1).sort(),
      answers: status === "finished" ? answers : [],
      reductions,
      failures,
    },
  );
  const { alloc, gc } = statistics;
  const accounted = gc.realtime.words + gc.local.words + gc.global.words + alloc.heldWords;
  const allocated = alloc.sro.words + alloc.unsro.words;
  assert(accounted === allocated, `${allocated} words were allocated, and ${accounted} reclaimed or still held`);
}

/** A machine that runs out of memory is not wrong, but must give the answer with more. Gives every run. */
export function judge(bench: Bench, sample: Sample, settings: Settings): Trial[] {
  const first = trial(bench, sample, settings);
  const { lms, "page.words": pageWords } = first.statistics.config;
  if (first.outcome.status === "out-of-memory" && (lms * pageWords < AMPLE_WORDS || "gc.reservePages" in settings)) {
    const larger: Record<string, unknown> = { ...settings, lms: 2 * lms };
    delete larger["gc.reservePages"];
    return [first, ...judge(bench, sample, fitted(larger))];
  }
  compare(sample, first);
  return [first];
}
