/** The part of the thread that has the machine. It hands out the IUs, makes the others' calls, and gathers up. */
import { Group, Masks } from "../../hardware/alarm.js";
import type { Clockwork } from "../../hardware/clockwork.js";
import { HardwareFault } from "../../hardware/fault.js";
import type { Machine } from "../../hardware/machine.js";
import { Region } from "../../hardware/state.js";
import { type Arena, type Entries, FLOOR, instantiate, LINE_BYTES } from "../arena.js";
import type { Engine } from "../translation.js";
import type { Answer, Threads } from "./helpers.js";
import {
  ALERT_MILLISECONDS,
  Call,
  Desk,
  type Layout,
  Member,
  NAP_MILLISECONDS,
  PATIENT_MILLISECONDS,
  Status,
} from "./member.js";
import { News, type Share, ShareCell } from "./share.js";

/** After this many naps the stretch ends: some thread does not have a core to itself. */
const MOST_NAPS = 8;
/** About ten seconds. Naps are counted, and not seconds, since the whole process may have been suspended. */
const NAPS_UNTIL_DEAD = 100_000;

/** A thread often wakes on the processor of the one that woke it, and takes this long to be moved to its own. */
const WAKING_MILLISECONDS = 5;

function layOut(arena: Arena, share: Share, size: number): Layout {
  const owns = Array.from({ length: size }, (_, thread) => thread && arena.claimLines(arena.starts[Region.Single]));
  return { owns, cells: share.cells.byteOffset, desks: arena.claimLines(size * LINE_BYTES) };
}

export class Crew extends Member {
  private readonly layout: Layout;
  private readonly helpers: readonly number[];
  private readonly answers: (() => Answer | undefined)[] = [];
  /** By thread, and one more: its first IU. */
  private firsts: number[] = [];
  private engine!: Engine;
  private entries!: Entries;
  private naps = 0;
  /** When the helpers were last at work or roused, and since when they have been awake. */
  private stirred = -Infinity;
  private awakeSince = 0;

  constructor(
    private readonly machine: Machine,
    private readonly clockwork: Clockwork,
    private readonly share: Share,
    private readonly arena: Arena,
    private readonly threads: Threads,
    readonly size: number,
  ) {
    const layout = layOut(arena, share, size);
    super(arena.buffer, layout, 0);
    this.layout = layout;
    this.helpers = [...layout.owns.keys()].slice(1);
  }

  /** Whether every helper waits to run this engine. It invites those that are away, and does not wait for them. */
  muster(engine: Engine): boolean {
    const { helpers, layout } = this;
    for (const thread of helpers) this.checkAlive(thread);
    if (engine !== this.engine) {
      if (helpers.some((thread) => this.status(thread) !== Status.Away)) return false;
      this.engine = engine;
      this.entries = instantiate(engine.module, this.arena.memory, 0, (action) => {
        this.stopAfterClock(0);
        return engine.exits.act(action, 0);
      });
    }
    for (const thread of helpers.filter((each) => this.status(each) === Status.Away)) {
      Atomics.store(this.words, this.desks[thread] + Desk.Status, Status.Invited);
      const invitation = { module: engine.module, memory: this.arena.memory, layout, thread };
      this.answers[thread] = this.threads.ask(thread, { invitation });
    }
    return helpers.every((thread) => this.status(thread) === Status.Ready);
  }

  /** After `muster`: wakes the helpers, and tells whether they have been awake for long enough to be quick. */
  rouse(): boolean {
    const now = performance.now();
    if (now - this.stirred > ALERT_MILLISECONDS) this.awakeSince = now;
    this.stirred = now;
    for (const thread of this.helpers) Atomics.notify(this.words, this.desks[thread] + Desk.Status);
    return now - this.awakeSince >= WAKING_MILLISECONDS;
  }

  /** As a `Runner`, after `muster`. It stops early if a thread keeps the rest waiting. `work` is for `divide`. */
  run(limit: number, work: readonly number[]): void {
    const { clockwork } = this;
    const { time, host, watch } = clockwork;
    this.naps = 0;
    this.divide(work);
    while (time[0] < limit && !watch.tripped) {
      if (this.naps > MOST_NAPS || !this.enlist()) return;
      const running = this.machine.settled(this.engine.counting, () => {
        this.stretch(Math.max(0, Math.min(limit - 1, host.due) - time[0]));
        return clockwork.endClock(this.machine.driversOf(this.engine.counting), false);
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
    const desk = this.desks[thread];
    if (Atomics.load(words, desk + Desk.Call) !== Call.Made) return nap ? this.nap(thread) : undefined;
    // Its letter has come meanwhile, and this call belongs to the next clock.
    if (words[this.cells[thread] + ShareCell.Turn] !== this.share.cells[ShareCell.Turn] && !this.broken) return;
    let outcome = Call.None;
    try {
      this.floats[(desk >> 1) + Desk.Result] = this.engine.exits.act(
        words[desk + Desk.Action],
        this.layout.owns[thread],
      );
    } catch {
      // The helper passes it through the hardware's `catch`, and then breaks off.
      outcome = Call.Threw;
    }
    Atomics.store(words, desk + Desk.Call, outcome);
  }

  /** Cuts the IUs into a range for each thread, with about the same part of the work that each IU has had. */
  private divide(work: readonly number[]): void {
    const each = work.reduce((sum, part) => sum + part, 0) / this.size;
    let sum = 0;
    const middles = work.map((part) => (sum += part) - part / 2);
    this.firsts = [...this.desks.map((_, thread) => middles.filter((at) => at < thread * each).length), work.length];
  }

  /** Keeps the helpers from leaving. False, with nothing done, if one has left. */
  private enlist(): boolean {
    const change = (thread: number, from: Status, to: Status): boolean =>
      Atomics.compareExchange(this.words, this.desks[thread] + Desk.Status, from, to) === from;
    if (this.helpers.every((thread) => change(thread, Status.Ready, Status.Held))) return true;
    for (const thread of this.helpers) change(thread, Status.Held, Status.Ready);
    return false;
  }

  /** Runs one clock and at most so many more, and leaves the last to be ended. */
  private stretch(more: number): void {
    const { words, desks, helpers, clockwork } = this;
    const { cells } = this.share;
    const { thrown } = this.engine.exits;
    cells[ShareCell.Turn]++;
    cells[ShareCell.Left] = more;
    thrown.clear();
    words[desks[0] + Desk.Broken] = 0;
    for (const thread of [...helpers, 0]) this.brief(thread);
    for (const thread of helpers) {
      Atomics.store(words, desks[thread] + Desk.Status, Status.Working);
      Atomics.notify(words, desks[thread] + Desk.Status);
    }
    try {
      this.runStretch(this.entries);
    } finally {
      this.share.journal.end[0] = 0;
      this.dismiss();
      this.stirred = performance.now();
      for (const thread of helpers) this.takeAlarm(thread);
    }
    // One thread would have come upon the fault of the lowest IU first.
    for (const own of this.layout.owns) if (thrown.has(own)) throw thrown.get(own);
    if (cells[ShareCell.News] & News.Tripped) clockwork.watch.trip();
  }

  private brief(thread: number): void {
    const { words, firsts } = this;
    const [cells, own] = [this.cells[thread], this.layout.owns[thread]];
    if (own !== 0) words.copyWithin((own + FLOOR) >> 2, FLOOR >> 2, this.arena.starts[Region.Summed] >> 2);
    words[cells + ShareCell.Thread] = thread;
    words[cells + ShareCell.Ius] = words[cells + ShareCell.Ius + 1] = 0;
    for (let iu = firsts[thread]; iu < firsts[thread + 1]; iu++)
      words[cells + ShareCell.Ius + (iu >> Group.Shift)] |= 1 << iu;
    const masks = this.masksOf(thread);
    for (const at of masks.keys()) masks[at] &= this.iusOf(thread, at);
  }

  /** Returns when no helper touches the machine any more. */
  private dismiss(): void {
    const patientUntil = performance.now() + PATIENT_MILLISECONDS;
    for (const thread of this.helpers) {
      while (this.status(thread) === Status.Working) this.waitFor(thread, performance.now() > patientUntil);
    }
    for (const thread of this.helpers) this.checkAlive(thread);
  }

  private takeAlarm(thread: number): void {
    const { masks } = this.clockwork.alarm;
    this.masksOf(thread).forEach((mask, at) => (masks[at] |= mask & this.iusOf(thread, at)));
  }

  /** A bit for each of the thread's IUs, of the group that this index of `Alarm.masks` belongs to. */
  private iusOf(thread: number, at: number): number {
    return this.words[this.cells[thread] + ShareCell.Ius + Math.floor(at / Masks.Size)];
  }

  /** The thread's own `Alarm.masks`. */
  private masksOf(thread: number): Int32Array {
    const { byteOffset, length } = this.clockwork.alarm.masks;
    return new Int32Array(this.words.buffer, this.layout.owns[thread] + byteOffset, length);
  }

  private nap(thread: number): void {
    const status = this.desks[thread] + Desk.Status;
    if (++this.naps > MOST_NAPS) this.share.cells[ShareCell.Left] = 0;
    if (this.naps > NAPS_UNTIL_DEAD) Atomics.store(this.words, status, Status.Dead);
    if (this.status(thread) === Status.Dead) this.breakOff();
    Atomics.wait(this.words, status, Status.Working, NAP_MILLISECONDS);
  }

  private status(thread: number): Status {
    return Atomics.load(this.words, this.desks[thread] + Desk.Status);
  }

  private checkAlive(thread: number): void {
    if (this.status(thread) !== Status.Dead) return;
    const reason = this.answers[thread]()?.failure;
    throw new HardwareFault(
      `the emulator's thread ${thread} has died${reason ? ` (${reason})` : ""}; --threads 1 runs without it`,
    );
  }
}
