/** A file that is written while the machine runs, and so synchronously. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { explain, UsageError } from "./files.js";

const BUFFERED_CHARACTERS = 1 << 16;

export class TextFile {
  private readonly descriptor: number;
  private pending = "";
  /** The first failure. It waits for `close`, so that a full disk does not cost the run its other results. */
  private error: unknown;

  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, "w");
    } catch (error) {
      throw this.failure(error);
    }
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
    if (this.error) throw this.failure(this.error);
  }

  private flush(): void {
    try {
      if (!this.error) writeFileSync(this.descriptor, this.pending);
    } catch (error) {
      this.error = error;
    }
    this.pending = "";
  }

  private failure(error: unknown): UsageError {
    return new UsageError(`cannot write ${this.path}: ${explain(error)}`);
  }
}
