/**
 * Runs programs on the whole machine, inside the test's process.
 *
 * It loads the built code in dist/, so build first, as `npm test` does. There tsc has inlined the const enums, and the
 * machine runs several times faster than on vitest's transform of the source.
 */
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import type { Outcome } from "../../run/outcome.js";
import type { Run, RunOptions } from "../../run/run.js";
import type { Statistics } from "../../run/statistics.js";
import type { Image } from "../../toolchain/image.js";
import { EXIT_CODES } from "../../run/exit.js";
import type { MachineFlags } from "../../node/settings.js";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Test options that leave a slow, busy computer time enough. */
export const PATIENT = { timeout: 600_000 };

/** Far beyond what any test needs, so that a machine that hangs fails its test. */
const MOST_CLOCKS = 200_000_000;

/** A module of dist/, by its path below emulator/. Node's own loader takes it, so vitest leaves it as it is. */
export function built<Module>(path: string): Module {
  return createRequire(import.meta.url)(join(ROOT, "dist", "emulator", path)) as Module;
}

const runs = built<typeof import("../../run/run.js")>("run/run.js");
export const { openFirmware } = built<typeof import("../../node/files.js")>("node/files.js");
export const { imageOf } = built<typeof import("../../node/settings.js")>("node/settings.js");

/** A folder that lasts until the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "pie64-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function scratchFile(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** A copy of the firmware for `--firmware`, with one replacement made in one file. */
export function editedFirmware(
  file: string,
  pattern: RegExp,
  replacement: string,
  from = join(ROOT, "firmware"),
): string {
  const folder = scratchFolder();
  cpSync(from, folder, { recursive: true });
  const text = readFileSync(join(folder, file), "utf8");
  if (!pattern.test(text)) throw new Error(`firmware/${file} has no ${pattern}`);
  writeFileSync(join(folder, file), text.replace(pattern, replacement));
  return folder;
}

export interface MachineOptions extends Omit<RunOptions, "print"> {
  readonly maxClocks?: number;
}

export interface Result extends Outcome {
  readonly exit: number;
  /** What `pie64 run` would print on standard output. */
  readonly out: string;
  readonly statistics: Statistics;
  readonly run: Run;
}

/** A run at clock 0, and the lines that it goes on to write, each with its newline. */
export function startMachine(image: Image, options: MachineOptions = {}): { run: Run; lines: string[] } {
  const lines: string[] = [];
  return { run: new runs.Run(image, { ...options, print: (line) => lines.push(line) }), lines };
}

/** Runs to the end, with the verifier on unless the options turn it off. */
export function runMachine(flags: MachineFlags, options: MachineOptions = {}): Result {
  const { run, lines } = startMachine(imageOf(flags), { verify: true, ...options });
  const outcome = run.advance(options.maxClocks ?? MOST_CLOCKS) ?? { status: "clock-limit", answers: [] };
  const out = [...lines, ...outcome.answers.map((line) => `${line}\n`)].join("");
  return { ...outcome, exit: EXIT_CODES[outcome.status], out, statistics: run.statistics(outcome.status), run };
}
