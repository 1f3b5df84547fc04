/** The bytes that a program reads. They are fetched only when it asks, so a person can answer its questions. */
import { openSync, readSync } from "node:fs";
import { isatty } from "node:tty";
import type { RunOptions } from "../run/run.js";
import { explain, UsageError } from "./files.js";

const CHUNK_BYTES = 65_536;
const EMPTY_PIPE_MILLISECONDS = 10;

/** A blocked read cannot run a signal's listeners, so Ctrl-C has its usual effect meanwhile. */
function withoutListeners<Result>(wait: () => Result): Result {
  const listeners = process.listeners("SIGINT");
  process.removeAllListeners("SIGINT");
  try {
    return wait();
  } finally {
    for (const listener of listeners) process.on("SIGINT", listener);
  }
}

function readChunk(descriptor: number, name: string): Uint8Array {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    try {
      return chunk.subarray(0, readSync(descriptor, chunk));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF" || code === "EBADF") return new Uint8Array();
      if (code !== "EAGAIN") throw new UsageError(`cannot read ${name}: ${explain(error)}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_PIPE_MILLISECONDS);
    }
  }
}

/** That file, or else standard input. */
export function openInput(path?: string): Pick<RunOptions, "input" | "inputIsTyped"> {
  let descriptor = 0;
  try {
    if (path !== undefined) descriptor = openSync(path, "r");
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${explain(error)}`);
  }
  const read = (): Uint8Array => readChunk(descriptor, path ?? "standard input");
  const inputIsTyped = isatty(descriptor);
  return { input: inputIsTyped ? () => withoutListeners(read) : read, inputIsTyped };
}
