/** Runs the built `pie64` as a process of its own, from the project's root. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Statistics } from "../../run/statistics.js";
import { ROOT } from "./machine.testkit.js";

export interface Ended {
  readonly exit: number | null;
  readonly out: string;
  readonly err: string;
}

export function startPie64(...args: string[]): { child: ChildProcessWithoutNullStreams; ended: Promise<Ended> } {
  const child = spawn(process.execPath, [join(ROOT, "dist/emulator/cli/main.js"), ...args], { cwd: ROOT });
  onTestFinished(() => void child.kill("SIGKILL"));
  const text = { out: "", err: "" };
  child.stdout.setEncoding("utf8").on("data", (chunk) => (text.out += chunk));
  child.stderr.setEncoding("utf8").on("data", (chunk) => (text.err += chunk));
  return { child, ended: once(child, "close").then(([exit]) => ({ exit, ...text })) };
}

export function pie64(...args: string[]): Promise<Ended> {
  return startPie64(...args).ended;
}

export function readStats(path: string): Statistics {
  return JSON.parse(readFileSync(path, "utf8")) as Statistics;
}
