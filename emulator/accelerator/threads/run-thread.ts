/** What every thread of a shared run does in JavaScript: it starts its share of a stretch, and waits where that stops. */
import { type Entries, LINE_BYTES } from "../arena.js";
import { Flags, PartitionCell } from "./partition.js";

/** Offsets in the memory. */
export interface Layout {
  /** By thread: how far its own arrays lie from the machine's, which are thread 0's. */
  readonly owns: readonly number[];
  /** The machine's `Partition.cells`. */
  readonly cells: number;
  /** A cache line for each thread. */
  readonly mailboxes: number;
}

export const enum Mailbox {
  Status,
  /** A call of JavaScript, which only thread 0 can make. */
  Call,
  Action,
  /** On thread 0's mailbox: not zero once some thread has given up the stretch. */
  Broken,
  /** As a float. */
  Result = 2,
}

export const enum Status {
  Away,
  Invited,
  Ready,
  /** It is about to get work, and must not leave. */
  Held,
  Working,
  Dead,
}

export const enum Call {
  None,
  Made,
  Threw,
}

/** A thread that has waited this long sleeps in naps, since the other may need its processor. */
export const PATIENT_MILLISECONDS = 0.1;
export const NAP_MILLISECONDS = 0.05;

/** After a stretch, or when it has been woken, a helper keeps its processor for this long. */
export const ALERT_MILLISECONDS = 12;

export abstract class RunThread {
  protected readonly words: Int32Array;
  protected readonly floats: Float64Array;
  /** By thread, as indices of `words`. */
  protected readonly mailboxes: readonly number[];
  protected readonly cells: readonly number[];

  constructor(
    buffer: ArrayBuffer,
    { owns, cells, mailboxes }: Layout,
    protected readonly thread: number,
  ) {
    this.words = new Int32Array(buffer);
    this.floats = new Float64Array(buffer);
    this.mailboxes = owns.map((_, each) => (mailboxes + each * LINE_BYTES) >> 2);
    this.cells = owns.map((own) => (own + cells) >> 2);
  }

  /** Is called again and again while that thread's message has not come. `nap` says that it is time to sleep. */
  protected abstract waitFor(thread: number, nap: boolean): void;

  protected get broken(): boolean {
    return Atomics.load(this.words, this.mailboxes[0] + Mailbox.Broken) !== 0;
  }

  protected breakOff(): void {
    Atomics.store(this.words, this.mailboxes[0] + Mailbox.Broken, 1);
  }

  /** After a call of JavaScript the host may have something to do, so the stretch ends with that clock. */
  protected stopAfterClock(thread: number): void {
    this.words[this.cells[thread] + PartitionCell.Flags] |= Flags.Stop;
  }

  protected runStretch({ begin, resume }: Entries): void {
    const { words } = this;
    const cells = this.cells[this.thread];
    try {
      begin(0);
      for (let turn = NaN, since = 0; ;) {
        const { broken } = this;
        resume(0);
        const awaited = words[cells + PartitionCell.Awaited];
        if (awaited === this.mailboxes.length || broken) return;
        if (turn !== words[cells + PartitionCell.Turn])
          [turn, since] = [words[cells + PartitionCell.Turn], performance.now()];
        this.waitFor(awaited, performance.now() - since > PATIENT_MILLISECONDS);
      }
    } catch (error) {
      this.breakOff();
      throw error;
    }
  }
}
