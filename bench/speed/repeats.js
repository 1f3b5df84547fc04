/**
 * Does what a sweep's worker does with the repeats of one point, in a process of its own so that it starts cold. Then it
 * measures the warm rate of the same machine. It prints both as JSON.
 */
import { log } from "node:console";
import { performance } from "node:perf_hooks";
import { argv, cpuUsage } from "node:process";
import { SharedTranslations } from "../../dist/emulator/accelerator/sharing.js";
import { freeze } from "../../dist/emulator/node/inputs.js";
import { imageOf } from "../../dist/emulator/node/settings.js";
import work from "../../dist/emulator/node/sweep/worker.js";
import { Run } from "../../dist/emulator/run/run.js";
import { median } from "./measures.js";

const WARM_RUNS = 9;

const { flags, repeats } = JSON.parse(argv[2]);
const seeded = (seed) => ({ ...flags, set: [`seed=${seed}`] });
const busyOf = ({ ius }) => ius.reduce((sum, { busyClocks }) => sum + busyClocks, 0);
const now = () => ({ wall: performance.now() / 1e3, cpu: (cpuUsage().user + cpuUsage().system) / 1e6 });

const inputs = freeze([flags]);
const start = now();
let busy = 0;
for (let seed = 0; seed < repeats; seed++)
  busy += busyOf((await work({ flags: seeded(seed), expected: repeats - seed }, inputs)).statistics);
const end = now();

// Only the clocks count here, and the median leaves out the runs that translate and warm up.
const translations = Object.assign(new SharedTranslations(), { expected: Infinity });
const image = imageOf(seeded(1));
const warm = Array.from({ length: WARM_RUNS }, () => {
  const run = new Run(image, { print() {}, translations });
  const before = now();
  run.advance(Infinity);
  return { before, after: now(), busy: busyOf(run.machine) };
});
const figures = ["wall", "cpu"].map((kind) => {
  const each = median(warm.map((run) => (run.after[kind] - run.before[kind]) / run.busy));
  return [kind, { seconds: end[kind] - start[kind], warm: each * busy }];
});
log(JSON.stringify({ busy, ...Object.fromEntries(figures) }));
