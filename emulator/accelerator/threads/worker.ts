/** A helper's part in a run. It has the memory and the module, and none of the machine's objects. */
import { type Entries, instantiate, type Memory } from "../arena.js";
import {
  ALERT_MILLISECONDS,
  Call,
  Mailbox,
  type Layout,
  RunThread,
  NAP_MILLISECONDS,
  PATIENT_MILLISECONDS,
  Status,
} from "./run-thread.js";

export interface Assignment {
  readonly module: object;
  readonly memory: Memory;
  readonly layout: Layout;
  readonly thread: number;
}

/** With nothing to do for this long, a helper leaves, and so keeps no machine's memory alive. */
const IDLE_MILLISECONDS = 150;

/** Thread 0 has the real error. */
class Unwinding extends Error {}

export class Worker extends RunThread {
  private readonly mailbox: number;

  constructor(private readonly assignment: Assignment) {
    super(assignment.memory.buffer, assignment.layout, assignment.thread);
    this.mailbox = this.mailboxes[this.thread];
  }

  /** Returns when the run has had no use for it for a while. */
  serve(): void {
    const { module, memory, layout, thread } = this.assignment;
    try {
      const entries = instantiate(module, memory, layout.owns[thread], (action) => this.call(action));
      while (this.awaitWork()) this.work(entries);
    } catch (error) {
      Atomics.store(this.words, this.mailbox + Mailbox.Status, Status.Dead);
      throw error;
    }
  }

  protected waitFor(_thread: number, nap: boolean): void {
    if (nap) Atomics.wait(this.words, this.mailbox + Mailbox.Status, Status.Working, NAP_MILLISECONDS);
  }

  private work(entries: Entries): void {
    try {
      this.runStretch(entries);
    } catch (error) {
      if (!(error instanceof Unwinding)) throw error;
    }
  }

  /** False if it has left. */
  private awaitWork(): boolean {
    const { words } = this;
    const at = this.mailbox + Mailbox.Status;
    let alertUntil = performance.now() + ALERT_MILLISECONDS;
    Atomics.store(words, at, Status.Ready);
    for (let status; (status = Atomics.load(words, at)) !== Status.Working;) {
      if (performance.now() < alertUntil) continue;
      if (Atomics.wait(words, at, status, IDLE_MILLISECONDS) !== "timed-out")
        alertUntil = performance.now() + ALERT_MILLISECONDS;
      else if (Atomics.compareExchange(words, at, Status.Ready, Status.Away) === Status.Ready) return false;
    }
    return true;
  }

  private call(action: number): number {
    const { words, mailbox } = this;
    const patientUntil = performance.now() + PATIENT_MILLISECONDS;
    this.stopAfterClock(this.thread);
    words[mailbox + Mailbox.Action] = action;
    Atomics.store(words, mailbox + Mailbox.Call, Call.Made);
    while (Atomics.load(words, mailbox + Mailbox.Call) === Call.Made) this.waitFor(0, performance.now() > patientUntil);
    if (words[mailbox + Mailbox.Call] === Call.Threw) throw new Unwinding();
    return this.floats[(mailbox >> 1) + Mailbox.Result];
  }
}
