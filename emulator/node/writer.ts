/**
 * The one writer of every output. A regular file is written under another name and then renamed, so it is either as it
 * was or whole. A pipe, a device or a descriptor that the shell has opened is written to as it is.
 */
import { randomBytes } from "node:crypto";
import { closeSync, constants, fchmodSync, fchownSync, fsyncSync, openSync, readFileSync } from "node:fs";
import { renameSync, rmSync, type Stats, statSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cannotWrite, destinationOf } from "./destination.js";

const BUFFERED_CHARACTERS = 1 << 16;
const FULL_PIPE_MILLISECONDS = 2;
/** The file may be written, but its folder may not, or it is a mount point. */
const IRREPLACEABLE = ["EACCES", "EPERM", "EROFS", "EBUSY", "EXDEV"];
const HELD = ["EPERM", "EACCES", "EBUSY"];
const LONGEST_RETRY_MILLISECONDS = 640;

const sleep = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** A write may take only a part, as on a nearly full disk. The next one then gives the reason. */
export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      sleep(FULL_PIPE_MILLISECONDS);
    }
  }
}

const unfinished = new Set<OutputFile>();
process.on("exit", () => unfinished.forEach((file) => file.discard()));

/** On Windows a virus scanner or an indexer may hold either file for a moment. */
function rename(from: string, to: string): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (process.platform !== "win32" || !HELD.includes(codeOf(error)) || wait > LONGEST_RETRY_MILLISECONDS)
        throw error;
      sleep(wait);
    }
  }
}

/** As far as that is allowed: only root may give a file away, but its owner may give it to any group of theirs. */
function copyOwners(descriptor: number, { uid, gid, mode }: Stats, wanted = mode): void {
  // The mode comes last, since a change of owner clears some of its bits.
  const changes = [
    () => fchownSync(descriptor, -1, gid),
    () => fchownSync(descriptor, uid, -1),
    () => fchmodSync(descriptor, wanted),
  ];
  for (const change of changes) {
    try {
      change();
    } catch {
      // Some file systems have no owners at all.
    }
  }
}

function replace(target: string, draft: string): void {
  try {
    return rename(draft, target);
  } catch (error) {
    if (!IRREPLACEABLE.includes(codeOf(error))) throw error;
  }
  const old = readFileSync(target);
  try {
    writeFileSync(target, readFileSync(draft));
  } catch (error) {
    writeFileSync(target, old);
    throw error;
  }
}

/** It is synchronous, since traces are written while the machine runs. */
export class OutputFile {
  private readonly descriptor: number;
  private mustClose = true;
  private draft: { readonly path: string; readonly target: string } | undefined;
  private pending = "";
  /** The first failure. It waits for `close`, so that a full disk does not cost a run its other results. */
  private error: unknown;

  /** Without a `mode`, a file keeps the one that it has. */
  constructor(
    private readonly path: string,
    mode?: number,
  ) {
    try {
      const destination = destinationOf(path);
      if (destination.kind === "file") this.descriptor = this.openDraft(destination.path, mode);
      else if (destination.kind === "device") this.descriptor = openSync(path, constants.O_WRONLY);
      else [this.descriptor, this.mustClose] = [destination.descriptor, false];
    } catch (error) {
      throw cannotWrite(path, error);
    }
    unfinished.add(this);
  }

  write(content: string | Uint8Array): void {
    if (typeof content !== "string") return this.flush(content);
    this.pending += content;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    try {
      if (this.error) throw this.error;
      if (this.draft) fsyncSync(this.descriptor);
      this.release();
      if (this.draft) replace(this.draft.target, this.draft.path);
    } catch (error) {
      throw cannotWrite(this.path, error);
    } finally {
      this.discard();
    }
  }

  /** Leaves the old file as it was, unless this one has been closed. */
  discard(): void {
    unfinished.delete(this);
    this.release();
    if (this.draft) rmSync(this.draft.path, { force: true });
  }

  private release(): void {
    if (!this.mustClose) return;
    this.mustClose = false;
    closeSync(this.descriptor);
  }

  private openDraft(target: string, mode: number | undefined): number {
    const old = statSync(target, { throwIfNoEntry: false });
    const openIn = (folder: string): number => {
      const path = join(folder, `.pie64-${randomBytes(8).toString("hex")}.tmp`);
      const descriptor = openSync(path, "wx", mode ?? old?.mode);
      this.draft = { path, target };
      return descriptor;
    };
    let descriptor: number;
    try {
      descriptor = openIn(dirname(target));
    } catch (error) {
      if (!old || !IRREPLACEABLE.includes(codeOf(error))) throw error;
      descriptor = openIn(tmpdir());
    }
    if (old) copyOwners(descriptor, old, mode);
    return descriptor;
  }

  private flush(bytes?: Uint8Array): void {
    try {
      if (!this.error) for (const content of [this.pending, bytes ?? ""]) writeAll(this.descriptor, content);
    } catch (error) {
      this.error = error;
    }
    this.pending = "";
  }
}

export function writeWhole(path: string, content: string | Uint8Array, mode?: number): void {
  const file = new OutputFile(path, mode);
  file.write(content);
  file.close();
}
