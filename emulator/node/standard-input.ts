/** The bytes that a program reads. They are fetched only when it asks, so a person can answer its questions. */
import { fstatSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { Readable } from "node:stream";
import { isatty, ReadStream } from "node:tty";
import { MOST_FILE_BYTES } from "../language/limits.js";
import { InputPending } from "../run/streams.js";
import { explain, UsageError } from "./files.js";
import { withoutStopListeners } from "./signals.js";

const CHUNK_BYTES = 65_536;
const EMPTY_PIPE_MILLISECONDS = 10;
/** A writer that has sent this much in one go is likely to have more, and a long term is then scanned less often. */
const BURST_BYTES = 4096;
const BURST_MILLISECONDS = 20;
/** Before a snapshot: how long a writer may be silent, and how long it may go on. */
const QUIET_MILLISECONDS = 100;
const MOST_GATHERING_MILLISECONDS = 1000;

export class ProgramInput {
  private readonly descriptor: number = 0;
  private readonly name: string;
  /** A person gives it. */
  readonly typed: boolean;
  /** Whether it is read in the background, since a read could wait for ever. */
  private readonly streamed: boolean;
  private stream: Readable | undefined;
  private chunks: Buffer[] = [];
  private bytes = 0;
  private ended = false;
  private error: unknown;
  private wake = (): void => {};

  /** That file, or else standard input. `read` throws `InputPending` in place of waiting for a pipe or a person. */
  constructor(path: string | undefined) {
    this.name = path ?? "standard input";
    try {
      if (path !== undefined) this.descriptor = openSync(path, "r");
      const stats = fstatSync(this.descriptor);
      this.typed = isatty(this.descriptor);
      this.streamed = this.typed || stats.isFIFO() || stats.isSocket();
    } catch (error) {
      if (path !== undefined) throw this.cannotRead(error);
      [this.typed, this.streamed, this.ended] = [false, true, true]; // it is closed
    }
  }

  /** As an `InputSource`. */
  read(): Uint8Array {
    if (!this.streamed)
      return fstatSync(this.descriptor).isFile() ? this.readChunk() : withoutStopListeners(() => this.readChunk());
    if (this.error) throw this.cannotRead(this.error);
    if (this.bytes === 0 && !this.ended) throw new InputPending();
    const all = Buffer.concat(this.chunks);
    [this.chunks, this.bytes] = [[], 0];
    return all;
  }

  /** Until `read` has something to give, or until `interrupt`. */
  async arrival(): Promise<void> {
    if (this.bytes === 0) await this.nextChunk();
    if (this.bytes >= BURST_BYTES) await this.gather(BURST_MILLISECONDS);
  }

  /** Takes in what keeps coming, but waits for no end. */
  async gather(quiet = QUIET_MILLISECONDS): Promise<void> {
    const until = Date.now() + MOST_GATHERING_MILLISECONDS;
    for (let before = -1; this.streamed && !this.typed && this.bytes > before; await this.nextChunk(quiet)) {
      if (this.bytes >= MOST_FILE_BYTES || Date.now() > until) return;
      before = this.bytes;
    }
  }

  interrupt(): void {
    this.wake();
  }

  /** An open stream would keep the process alive. */
  close(): void {
    this.stream?.destroy();
  }

  private async nextChunk(milliseconds?: number): Promise<void> {
    if (this.ended) return;
    const stream = (this.stream ??= this.open()).resume();
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      // Input is polled after timers, so a loaded host gives it one more turn.
      if (milliseconds !== undefined) timer = setTimeout(() => setImmediate(resolve), milliseconds);
    });
    clearTimeout(timer);
    stream.pause();
  }

  private open(): Readable {
    const { descriptor: fd } = this;
    const { Socket } = createRequire(import.meta.url)("node:net") as typeof import("node:net");
    const stream = fd === 0 ? process.stdin : this.typed ? new ReadStream(fd) : new Socket({ fd, writable: false });
    const end = (error?: unknown): void => {
      [this.ended, this.error] = [true, error];
      this.wake();
    };
    const take = (chunk: Buffer): void => {
      this.chunks.push(chunk);
      this.bytes += chunk.length;
      this.wake();
    };
    return (stream as Readable).on("data", take).on("end", end).on("error", end);
  }

  private readChunk(): Uint8Array {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (;;) {
      try {
        return chunk.subarray(0, readSync(this.descriptor, chunk));
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === "EOF" || code === "EBADF") return new Uint8Array();
        if (code !== "EAGAIN") throw this.cannotRead(error);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_PIPE_MILLISECONDS);
      }
    }
  }

  private cannotRead(error: unknown): UsageError {
    return new UsageError(`cannot read ${this.name}: ${explain(error)}`);
  }
}
