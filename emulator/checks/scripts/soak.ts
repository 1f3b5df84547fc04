/** `npm run soak`: random programs and heaps on random machines, one for each seed. A failure is shrunk and printed. */
import { inspect } from "node:util";
import fc from "fast-check";
import { count } from "../../run/text.js";
import { openFirmware } from "../../node/files.js";
import { settingsOf } from "../../node/settings.js";
import { printLines, tell } from "../../node/output.js";

import { plainBench, withCollector } from "../suite/bench.js";
import { checkFiller, fillers } from "../suite/filling.js";
import { randomPlans } from "../suite/heap-plans.js";
import { judge, type Trial } from "../suite/judge.js";
import { checkLongRun, longRuns } from "../suite/long-runs.js";
import { fitted, machines, type Settings } from "../suite/machines.js";
import { readOptions } from "./options.js";
import { programs, type Sample } from "../suite/programs.js";
import { checkRandomHeap } from "../suite/suite.js";

const REPORT_EVERY = 1000;

const options = readOptions(
  "soak",
  {
    programs: [20_000, "How many programs to run"],
    long: [1000, "How many long loops, streams, priorities and mergers to run within their bounds"],
    fillers: [200, "How many programs to run that fill most of their machine"],
    heaps: [2000, "How many heaps to collect"],
    seed: [1, "The seed of the first; the others follow"],
    shrink: [60, "Seconds to spend on making a failure smaller"],
  },
  true,
  true,
);
const given = settingsOf({ files: [], config: options.config, set: options.set });

/** The same values, on machines with the settings of the command line. */
function configured<T>(values: fc.Arbitrary<[T, Settings]>): fc.Arbitrary<[T, Settings]> {
  if (Object.keys(given).length === 0) return values;
  return values.map(([value, settings]) => [value, fitted({ ...settings, ...given })]);
}

const bench = plainBench(options.firmware, options.collector);
const totals = { programs: 0, reruns: 0, local: 0, global: 0, forced: 0, reductions: 0, sent: 0, clocks: 0 };

function add(trials: readonly Trial[]): void {
  totals.programs++;
  totals.reruns += trials.length - 1;
  for (const { gc, reductions, goals, clocks } of trials.map(({ statistics }) => statistics)) {
    totals.local += gc.local.runs;
    totals.global += gc.global.runs;
    totals.forced += gc.global.forcedRuns;
    totals.reductions += reductions;
    totals.sent += goals.sent;
    totals.clocks += clocks;
  }
  if (totals.programs % REPORT_EVERY === 0 && totals.programs < options.programs) tell([summary()]);
}

function summary(): string {
  const { programs, reruns, local, global, forced, reductions, sent, clocks } = totals;
  return (
    `${count(programs)} programs agree with the interpreter: ${count(local)} local and ${count(global)} global ` +
    `collections (${count(forced)} forced), ${count(reductions)} reductions, ${count(sent)} goals sent, ` +
    `${count(clocks)} clocks, ${count(reruns)} reruns with more memory`
  );
}

/** The program as a file, under the command that runs it. */
function reproduction({ text, goal, dialect }: Sample, settings: Settings): string {
  const flags = Object.entries(withCollector(settings, options.collector, openFirmware(options.firmware))).map(
    ([key, value]) => `--set ${key}=${value}`,
  );
  return `% pie64 run FILE.${dialect ?? "fl"} --goal '${goal}' --verify ${flags.join(" ")}\n${text}`;
}

/** Tries one value for each seed, up to the first that fails. `attempt` is told whether it is part of the shrinking. */
function soak<T>(
  seeds: number,
  values: fc.Arbitrary<T>,
  attempt: (value: T, shrinking: boolean) => void,
  show: (value: T) => string,
): boolean {
  for (let seed = options.seed; seed < options.seed + seeds; seed++) {
    let deadline = Infinity;
    const property = fc.property(fc.noBias(values), (value) => {
      if (Date.now() > deadline) return;
      try {
        attempt(value, deadline < Infinity);
      } catch (error) {
        deadline = Math.min(deadline, Date.now() + 1000 * options.shrink);
        throw error;
      }
    });
    const { counterexample, errorInstance } = fc.check(property, { seed, numRuns: 1 });
    if (!counterexample) continue;
    printLines([`Seed ${seed} fails: ${(errorInstance as Error).message}`, "", show(counterexample[0])]);
    return false;
  }
  return true;
}

const programsPass = soak(
  options.programs,
  configured(fc.tuple(programs, machines)),
  ([sample, settings], shrinking) => {
    const trials = judge(bench, sample, settings);
    if (!shrinking) add(trials);
  },
  (value) => reproduction(...value),
);
printLines([summary()]);

const longPass = soak(
  options.long,
  configured(longRuns),
  (value) => void checkLongRun(bench, ...value),
  (value) => reproduction(...value),
);
if (longPass) printLines([`${count(options.long)} long runs end within their bounds on space and clocks`]);

const fillersPass = soak(
  options.fillers,
  configured(fillers),
  (value) => void checkFiller(bench, ...value),
  (value) => reproduction(...value),
);
if (fillersPass) printLines([`${count(options.fillers)} programs that fill most of their machine finish`]);

const heapsPass = soak(
  options.heaps,
  configured(fc.tuple(randomPlans, machines)),
  (value) => checkRandomHeap(bench, ...value),
  (value) => inspect(value, { depth: null, maxArrayLength: null }),
);
if (heapsPass) printLines([`${count(options.heaps)} random heaps keep exactly their reachable objects`]);
process.exitCode = programsPass && longPass && fillersPass && heapsPass ? 0 : 1;
