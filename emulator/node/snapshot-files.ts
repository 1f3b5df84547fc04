/** Snapshots on disk. */
import type { Run, RunOptions } from "../run/run.js";
import { looksLikeSnapshot, SnapshotError } from "../run/snapshot/container.js";
import { decodeSnapshot, resumeRun } from "../run/snapshot/snapshot.js";
import { explain, isSpecial, readBytes, UsageError } from "./files.js";

/** Twice the memory of the largest machine. */
const MOST_SNAPSHOT_BYTES = 512 * 2 ** 20;

/** A pipe can be read only once, so it is never taken for one. */
export function isSnapshotFile(path: string): boolean {
  try {
    return !isSpecial(path) && looksLikeSnapshot(readBytes(path, () => 0));
  } catch {
    return false; // whoever reads it as a program says what is wrong
  }
}

export function openSnapshot(path: string, options: RunOptions): Run {
  try {
    const bytes = readBytes(path, (start) => (looksLikeSnapshot(start) ? MOST_SNAPSHOT_BYTES : 0));
    if (bytes.length > MOST_SNAPSHOT_BYTES) {
      throw new SnapshotError(`it is too large: the limit is ${MOST_SNAPSHOT_BYTES / 2 ** 20} MiB`);
    }
    return resumeRun(decodeSnapshot(bytes), options);
  } catch (error) {
    throw new UsageError(`cannot resume ${path}: ${error instanceof SnapshotError ? error.message : explain(error)}`);
  }
}
