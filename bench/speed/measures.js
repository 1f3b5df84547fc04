import { execFileSync } from "node:child_process";
import { performance } from "node:perf_hooks";
import { cpuUsage, execPath } from "node:process";
import { fileURLToPath, URL } from "node:url";

/** From this folder. */
export const file = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Has a script of this folder carry out the task, and gives its figures. */
export function inProcess(script, task) {
  return JSON.parse(execFileSync(execPath, [file(script), JSON.stringify(task)], { encoding: "utf8" }));
}

export function wallTimed(work) {
  const before = performance.now();
  work();
  return (performance.now() - before) / 1e3;
}

/** The seconds of CPU time that pass in all threads of the process. */
export function timed(work) {
  const before = cpuUsage();
  work();
  const { user, system } = cpuUsage(before);
  return (user + system) / 1e6;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
