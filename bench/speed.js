/** `npm run bench`: the emulator's speed against its goals and avr8js, its start-up and its memory. See docs/design/speed.md. */
import { execFileSync } from "node:child_process";
import { error, log } from "node:console";
import { cpus } from "node:os";
import { performance } from "node:perf_hooks";
import { execPath, exit, version } from "node:process";
import { parseArgs } from "node:util";
import { debugging } from "./speed/debugging.js";
import { explaining } from "./speed/explaining.js";
import { shortRuns, threads, warmUp, watching, wholeRuns } from "./speed/goals.js";
import { hashes } from "./speed/hashes.js";
import { file, inProcess, median } from "./speed/measures.js";

const QUEENS = { files: [file("../../programs/queens.fl")], goal: "queens(11, N)" };
const WORKLOADS = {
  queens: QUEENS,
  nreverse: { files: [file("../../programs/nreverse.fl")], goal: "nreverse_test(3000, L)" },
  collecting: { ...QUEENS, gcEvery: "5000" },
};
const LOOP = { files: [file("loop.fl")], goal: "main" };
const BUSY_CLOCKS = 60_000_000;
const MEMORY_BUSY_CLOCKS = 160_000_000;
const STARTS = 11;

function measure(machines, more = {}) {
  return inProcess("case.js", { machines, busyClocks: BUSY_CLOCKS, evaluation: plain ? "awake" : undefined, ...more });
}

const millions = (rate) => (rate / 1e6).toFixed(1);
const row = (...cells) => log(cells.map((cell, at) => (at < 2 ? cell.padEnd(11) : `${cell}`.padStart(9))).join(""));

let headed = false;

function workload(name) {
  if (!headed) row("program", "preset", "IUs", "busy", "in GC", "M/s", "avr8js", "ratio", "whole", "MB");
  headed = true;
  for (const preset of ["paper", "unired2"]) {
    for (const ius of ["1", "4", "64"]) {
      const [run] = measure([{ ...WORKLOADS[name], preset, ius }]);
      const shape = [ius, run.busyIus.toFixed(1), `${Math.round(100 * run.collecting)}%`];
      const ratios = [run.ratio, run.wholeRatio].map((ratio) => ratio.toFixed(3));
      row(
        name,
        preset,
        ...shape,
        millions(run.speed),
        millions(run.yardstick),
        ...ratios,
        Math.round(run.peaks.at(-1)),
      );
    }
  }
}

function oneBusyIu() {
  const programs = {
    "a serial loop": LOOP,
    "queens kept on IU 0": { ...QUEENS, set: ["pan.placement=local", "daan.marginPercent=100"] },
  };
  for (const [name, flags] of Object.entries(programs)) {
    const [small, large] = measure(["1", "64"].map((ius) => ({ ...flags, ius })));
    const slowdown = (small.speed / small.busyIus / (large.speed / large.busyIus)).toFixed(2);
    log(`${name}: a clock takes ${slowdown} times as long on 64 IUs (${large.busyIus.toFixed(2)} busy) as on 1`);
  }
}

function startUp() {
  const report = 'data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.cpuUsage())))';
  const seconds = (operands) => {
    const start = performance.now();
    const out = execFileSync(execPath, ["--import", report, ...operands], { encoding: "utf8", stdio: "pipe" });
    const { user, system } = JSON.parse(out.trim().split("\n").at(-1));
    return [(user + system) / 1e6, (performance.now() - start) / 1e3];
  };
  const commands = {
    "pie64 run programs/hello.fl": [file("../../dist/emulator/cli/main.js"), "run", file("../../programs/hello.fl")],
    "Node alone": ["-e", ""],
  };
  for (const [name, operands] of Object.entries(commands)) {
    const times = Array.from({ length: STARTS }, () => seconds(operands));
    const [cpu, wall] = [0, 1].map((kind) => median(times.map((each) => each[kind])).toFixed(2));
    log(`${name}: ${cpu} s of CPU, ${wall} s on the wall`);
  }
}

function memory() {
  for (const touch of [false, true]) {
    const [{ peaks }] = measure([{ ...QUEENS, ius: "64" }], { busyClocks: MEMORY_BUSY_CLOCKS, touch });
    const [early, late] = [peaks[Math.ceil(peaks.length / 10) - 1], peaks.at(-1)].map(Math.round);
    const machine = `queens on 64 IUs of 1M words${touch ? ", every word touched" : ""}`;
    log(`${machine}: a peak of ${early} MB after a tenth of the run, and of ${late} MB at its end`);
  }
}

const PARTS = {
  threads,
  hashes,
  whole: wholeRuns,
  watching,
  explaining,
  debugging,
  "warm-up": warmUp,
  "short-runs": shortRuns,
  ...Object.fromEntries(Object.keys(WORKLOADS).map((name) => [name, () => workload(name)])),
  "one-busy": oneBusyIu,
  "start-up": startUp,
  memory,
};

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: { plain: { type: "boolean" } }, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
    if (unknown !== undefined) throw new Error(`There is no part ${unknown}`);
    return { plain: values.plain, parts: positionals.length > 0 ? positionals : Object.keys(PARTS) };
  } catch ({ message }) {
    error(`${message}\nUsage: npm run bench -- [--plain] [${Object.keys(PARTS).join(" | ")}]...`);
    exit(2);
  }
}

const { plain, parts } = readArguments();
log(`Node ${version}, ${cpus()[0]?.model}${plain ? ", the plain path" : ""}`);
for (const part of parts) PARTS[part]();
