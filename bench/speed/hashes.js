/** Compares one thread with two that share every clock, on 64 IUs with random settings. */
import { log } from "node:console";
import process from "node:process";
import fc from "fast-check";
import { imageOf } from "../../dist/emulator/node/settings.js";
import { runThreads } from "../../dist/emulator/node/threads.js";
import { Run } from "../../dist/emulator/run/run.js";
import { hashState } from "../../dist/emulator/run/state-copy.js";
import { file } from "./measures.js";

const COLLECTORS = ["paper", "copying", "credit", "concurrent"];
const MACHINES = 3;
const STOPS = 6;

const between = (min, max) => fc.integer({ min, max });
const CASE = fc.record({
  settings: fc.record({
    preset: fc.constantFrom("paper", "unired2"),
    "gc.every": between(3000, 20_000),
    "lmem.banks": fc.constantFrom(1, 2, 8, 16),
    "unired.contexts": between(1, 8),
    "nip.buffers": between(1, 5),
    "sparc.inbox": between(1, 9),
    "network.stages": between(3, 5),
    "network.window": between(1, 9),
    "host.latency": between(1, 40),
  }),
  steps: fc.array(between(1, 30_000), { minLength: STOPS, maxLength: STOPS }),
});

export function hashes() {
  const seed = Date.now() | 0;
  let [compared, differing] = [0, 0];
  fc.sample(fc.noBias(CASE), { seed, numRuns: MACHINES * COLLECTORS.length }).forEach(({ settings, steps }, at) => {
    const chosen = {
      ...settings,
      "lmem.words": 65_536,
      "page.words": 128,
      "gc.collector": COLLECTORS[at % COLLECTORS.length],
    };
    const set = Object.entries(chosen).map(([key, value]) => `${key}=${value}`);
    const image = imageOf({ files: [file("../../programs/queens.fl")], goal: "queens(8, N)", set });
    const runs = [1, 2].map(
      (most) => new Run(image, { print() {}, evaluation: "translated", threads: runThreads(most) }),
    );
    for (const step of steps) {
      for (const run of runs) run.advance(run.machine.clock + step);
      const [one, two] = runs.map(({ machine }) => hashState(machine));
      compared++;
      if (one === two) continue;
      differing++;
      log(`  they DIFFER at clock ${runs[0].machine.clock} with ${set.join(" ")}`);
    }
  });
  log(
    `one thread and two, under ${COLLECTORS.join(", ")}: ${compared - differing} of ${compared} state hashes are the same (seed ${seed})`,
  );
  if (differing > 0) process.exitCode = 1;
}
