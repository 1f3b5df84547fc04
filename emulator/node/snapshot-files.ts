/** Snapshots on disk. */
import { readFileSync, writeFileSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import type { Run, RunOptions } from "../run/run.js";
import { looksLikeSnapshot, SnapshotError } from "../run/snapshot/container.js";
import { decodeSnapshot, resumeRun } from "../run/snapshot/snapshot.js";
import { explain, UsageError } from "./files.js";
import { isSpecial } from "./files.js";

/** A pipe can be read only once, so it is never taken for one. */
export function isSnapshotFile(path: string): boolean {
  try {
    return !isSpecial(path) && looksLikeSnapshot(readFileSync(path));
  } catch {
    return false; // whoever reads it as a program says what is wrong
  }
}

export function openSnapshot(path: string, options: RunOptions): Run {
  try {
    return resumeRun(decodeSnapshot(readFileSync(path)), options);
  } catch (error) {
    throw new UsageError(`cannot resume ${path}: ${error instanceof SnapshotError ? error.message : explain(error)}`);
  }
}

/** Whatever happens meanwhile, the file is either as it was or the whole new snapshot. */
export function writeSnapshot(path: string, bytes: Uint8Array): void {
  try {
    if (isSpecial(path)) writeFileSync(path, bytes);
    else writeFileAtomic.sync(path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${explain(error)}`);
  }
}
