/** The model of PIE64's collector against the firmware, on heaps that real runs have built. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PIE64, type Pie64Collector } from "../../rivals/collectors/pie64.js";
import { takeHeap } from "../../rivals/machine-heap.js";
import { runTrial, simulationOf } from "../../rivals/trial.js";
import { plainBench } from "../suite/bench.js";
import { ROOT } from "../kits/machine.testkit.js";

it.each([
  ["queens.fl", "queens(7, N)", 4, "paper"],
  ["queens.fl", "queens(8, N)", 16, "unired2"],
  ["primes.fl", "primes(500, Ps)", 5, "paper"],
  ["tak.fl", "tak(12, 8, 4, X)", 8, "paper"],
])(
  "%s, %s on %i IUs under %s: the same messages, entries and words reclaimed",
  { timeout: 60_000 },
  (file, goal, ius, preset) => {
    const text = readFileSync(join(ROOT, "programs", file), "utf8");
    const image = plainBench().image({ text, goal }, { ius, preset, lms: 20, "gc.every": 10_000 });
    const { graph, firmware } = takeHeap(image, 1_000_000)!;
    const workload = { name: file, graph };
    const world = simulationOf(PIE64, workload);
    const { tally, reclaimed, liveLost, floating } = runTrial(PIE64, workload, world);
    const entries = world.sites.reduce((sum, { collector }) => sum + (collector as Pie64Collector).entriesMade, 0);
    expect(firmware.remoteMarks).toBeGreaterThan(0);
    expect({ ...tally.kinds, entries, reclaimed, liveLost, floating }).toEqual({
      mark: firmware.remoteMarks,
      restore: firmware.remoteMarks,
      entries: firmware.entries,
      reclaimed: firmware.reclaimed,
      liveLost: 0,
      floating: 0,
    });
  },
);
