/** The part of the thread that has the machine. It hands out the IUs, makes the others' calls, and gathers up. */
import { Masks } from "../../engine/scheduling/active-set.js";
import type { ClockLoop } from "../../engine/clock-loop.js";
import { HardwareFault } from "../../hardware/fault.js";
import type { Machine } from "../../engine/machine.js";
import { addMember } from "../../hardware/network/bits.js";
import { Region } from "../../hardware/state.js";
import { type Arena, type Entries, FLOOR, instantiate, LINE_BYTES } from "../arena.js";
import type { TranslatedCode } from "../translation.js";
import type { Answer, Threads } from "./helpers.js";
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
import { Flags, type Partition, PartitionCell } from "./partition.js";

/** After this many naps the stretch ends: some thread does not have a core to itself. */
const MOST_NAPS = 8;
/** About ten seconds. Naps are counted, and not seconds, since the whole process may have been suspended. */
const NAPS_UNTIL_DEAD = 100_000;

/** A thread often wakes on the processor of the one that woke it, and takes this long to be moved to its own. */
const WAKING_MILLISECONDS = 5;

function layOut(arena: Arena, partition: Partition, size: number): Layout {
  const owns = Array.from({ length: size }, (_, thread) => thread && arena.claimLines(arena.starts[Region.Single]));
  return { owns, cells: partition.cells.byteOffset, mailboxes: arena.claimLines(size * LINE_BYTES) };
}

export class Coordinator extends RunThread {
  private readonly layout: Layout;
  private readonly helpers: readonly number[];
  private readonly answers: (() => Answer | undefined)[] = [];
  /** By thread, and one more: its first IU. */
  private firsts: number[] = [];
  private code!: TranslatedCode;
  private entries!: Entries;
  private naps = 0;
  /** When the helpers were last at work or woken, and since when they have been awake. */
  private lastActive = -Infinity;
  private awakeSince = 0;

  constructor(
    private readonly machine: Machine,
    private readonly loop: ClockLoop,
    private readonly partition: Partition,
    private readonly arena: Arena,
    private readonly threads: Threads,
    readonly size: number,
  ) {
    const layout = layOut(arena, partition, size);
    super(arena.buffer, layout, 0);
    this.layout = layout;
    this.helpers = [...layout.owns.keys()].slice(1);
  }

  /** Whether every helper waits to run this code. It invites those that are away, and does not wait for them. */
  invite(code: TranslatedCode): boolean {
    const { helpers, layout } = this;
    for (const thread of helpers) this.checkAlive(thread);
    if (code !== this.code) {
      if (helpers.some((thread) => this.status(thread) !== Status.Away)) return false;
      this.code = code;
      this.entries = instantiate(code.module, this.arena.memory, 0, (action) => {
        this.stopAfterClock(0);
        return code.exits.act(action, 0);
      });
    }
    for (const thread of helpers.filter((each) => this.status(each) === Status.Away)) {
      Atomics.store(this.words, this.mailboxes[thread] + Mailbox.Status, Status.Invited);
      const assignment = { module: code.module, memory: this.arena.memory, layout, thread };
      this.answers[thread] = this.threads.ask(thread, { assignment });
    }
    return helpers.every((thread) => this.status(thread) === Status.Ready);
  }

  /** After `invite`: wakes the helpers, and tells whether they have been awake for long enough to be quick. */
  wakeHelpers(): boolean {
    const now = performance.now();
    if (now - this.lastActive > ALERT_MILLISECONDS) this.awakeSince = now;
    this.lastActive = now;
    for (const thread of this.helpers) Atomics.notify(this.words, this.mailboxes[thread] + Mailbox.Status);
    return now - this.awakeSince >= WAKING_MILLISECONDS;
  }

  /** As a `Runner`, after `invite`. It stops early if a thread keeps the rest waiting. `work` is for `divide`. */
  run(limit: number, work: readonly number[]): void {
    const { loop } = this;
    const { time, host, watch } = loop;
    this.naps = 0;
    this.divide(work);
    while (time[0] < limit && !watch.tripped) {
      if (this.naps > MOST_NAPS || !this.reserveHelpers()) return;
      const running = this.machine.settled(this.code.counting, () => {
        this.stretch(Math.max(0, Math.min(limit - 1, host.due) - time[0]));
        return loop.endClock(this.machine.schedulersOf(this.code.counting), false, false);
      });
      if (!running) return;
    }
  }

  /** Adds the helpers' counters to the machine's. */
  gatherCounts(): void {
    const { floats } = this;
    const [from, to] = [Region.Summed, Region.Single].map((region) => this.arena.starts[region] >> 3);
    for (const thread of this.helpers) {
      const own = this.layout.owns[thread] >> 3;
      for (let at = from; at < to; at++) floats[at] += floats[own + at];
      floats.fill(0, own + from, own + to);
    }
  }

  protected waitFor(thread: number, nap: boolean): void {
    const { words } = this;
    const mailbox = this.mailboxes[thread];
    if (Atomics.load(words, mailbox + Mailbox.Call) !== Call.Made) return nap ? this.nap(thread) : undefined;
    // Its message has come meanwhile, and this call belongs to the next clock.
    if (words[this.cells[thread] + PartitionCell.Turn] !== this.partition.cells[PartitionCell.Turn] && !this.broken)
      return;
    let outcome = Call.None;
    try {
      this.floats[(mailbox >> 1) + Mailbox.Result] = this.code.exits.act(
        words[mailbox + Mailbox.Action],
        this.layout.owns[thread],
      );
    } catch {
      // The helper passes it through the hardware's `catch`, and then breaks off.
      outcome = Call.Threw;
    }
    Atomics.store(words, mailbox + Mailbox.Call, outcome);
  }

  /** Cuts the IUs into a range for each thread, with about the same part of the work that each IU has had. */
  private divide(work: readonly number[]): void {
    const each = work.reduce((sum, part) => sum + part, 0) / this.size;
    let sum = 0;
    const middles = work.map((part) => (sum += part) - part / 2);
    this.firsts = [
      ...this.mailboxes.map((_, thread) => middles.filter((at) => at < thread * each).length),
      work.length,
    ];
  }

  /** Keeps the helpers from leaving. False, with nothing done, if one has left. */
  private reserveHelpers(): boolean {
    const change = (thread: number, from: Status, to: Status): boolean =>
      Atomics.compareExchange(this.words, this.mailboxes[thread] + Mailbox.Status, from, to) === from;
    if (this.helpers.every((thread) => change(thread, Status.Ready, Status.Held))) return true;
    for (const thread of this.helpers) change(thread, Status.Held, Status.Ready);
    return false;
  }

  /** Runs one clock and at most so many more, and leaves the last to be ended. */
  private stretch(more: number): void {
    const { words, mailboxes, helpers, loop } = this;
    const { cells } = this.partition;
    const { thrown } = this.code.exits;
    cells[PartitionCell.Turn]++;
    cells[PartitionCell.Left] = more;
    thrown.clear();
    words[mailboxes[0] + Mailbox.Broken] = 0;
    for (const thread of [...helpers, 0]) this.prepare(thread);
    for (const thread of helpers) {
      Atomics.store(words, mailboxes[thread] + Mailbox.Status, Status.Working);
      Atomics.notify(words, mailboxes[thread] + Mailbox.Status);
    }
    try {
      this.runStretch(this.entries);
    } finally {
      this.partition.journal.end[0] = 0;
      this.join();
      this.lastActive = performance.now();
      for (const thread of helpers) this.mergeActiveSet(thread);
    }
    // One thread would have come upon the fault of the lowest IU first.
    for (const own of this.layout.owns) if (thrown.has(own)) throw thrown.get(own);
    if (cells[PartitionCell.Flags] & Flags.Tripped) loop.watch.trip();
  }

  private prepare(thread: number): void {
    const { words, firsts } = this;
    const [cells, own] = [this.cells[thread], this.layout.owns[thread]];
    if (own !== 0) words.copyWithin((own + FLOOR) >> 2, FLOOR >> 2, this.arena.starts[Region.Summed] >> 2);
    words[cells + PartitionCell.Thread] = thread;
    const ius = words.subarray(cells + PartitionCell.Ius, cells + PartitionCell.Count).fill(0);
    for (let iu = firsts[thread]; iu < firsts[thread + 1]; iu++) addMember(ius, iu);
    const masks = this.masksOf(thread);
    for (const at of masks.keys()) masks[at] &= this.iusOf(thread, at);
  }

  /** Returns when no helper touches the machine any more. */
  private join(): void {
    const patientUntil = performance.now() + PATIENT_MILLISECONDS;
    for (const thread of this.helpers) {
      while (this.status(thread) === Status.Working) this.waitFor(thread, performance.now() > patientUntil);
    }
    for (const thread of this.helpers) this.checkAlive(thread);
  }

  private mergeActiveSet(thread: number): void {
    const { masks } = this.loop.active;
    this.masksOf(thread).forEach((mask, at) => (masks[at] |= mask & this.iusOf(thread, at)));
  }

  /** A bit for each of the thread's IUs, of the group that this index of `ActiveSet.masks` belongs to. */
  private iusOf(thread: number, at: number): number {
    return this.words[this.cells[thread] + PartitionCell.Ius + Math.floor(at / Masks.Size)];
  }

  /** The thread's own `ActiveSet.masks`. */
  private masksOf(thread: number): Int32Array {
    const { byteOffset, length } = this.loop.active.masks;
    return new Int32Array(this.words.buffer, this.layout.owns[thread] + byteOffset, length);
  }

  private nap(thread: number): void {
    const status = this.mailboxes[thread] + Mailbox.Status;
    if (++this.naps > MOST_NAPS) this.partition.cells[PartitionCell.Left] = 0;
    if (this.naps > NAPS_UNTIL_DEAD) Atomics.store(this.words, status, Status.Dead);
    if (this.status(thread) === Status.Dead) this.breakOff();
    Atomics.wait(this.words, status, Status.Working, NAP_MILLISECONDS);
  }

  private status(thread: number): Status {
    return Atomics.load(this.words, this.mailboxes[thread] + Mailbox.Status);
  }

  private checkAlive(thread: number): void {
    if (this.status(thread) !== Status.Dead) return;
    const reason = this.answers[thread]()?.failure;
    throw new HardwareFault(
      `the emulator's thread ${thread} has died${reason ? ` (${reason})` : ""}; --threads 1 runs without it`,
    );
  }
}
