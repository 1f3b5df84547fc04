/**
 * One thread's share of a clock, which is translated with the hardware. It ticks its own IUs, posts a message that lists
 * what they did to the networks, repeats what the others' messages list, and ticks its own copy of the networks. So
 * threads meet once a clock, and pass only a cache line or two.
 */
import { Unit } from "../../hardware/wake-up.js";
import { Group } from "../../engine/scheduling/active-set.js";
import type { ClockLoop } from "../../engine/clock-loop.js";
import type { IuSchedulers } from "../../engine/scheduling/unit-scheduler.js";
import type { Journal } from "./journal.js";

/** Each thread has its own. */
export const enum PartitionCell {
  Thread,
  /** Numbers the clocks, for the messages. */
  Turn,
  /** The clocks of the stretch that follow this one. */
  Left,
  /** The thread whose message is to be read next. When the stretch has ended, it is the number of threads. */
  Awaited,
  /** This clock's, from all threads so far. */
  Flags,
  /** A bit for each of its IUs, a word for each group. */
  Ius,
  Count = Ius + Group.Most,
}

export const enum Flags {
  /** An IU is awake, so the host has no silence to act on. */
  Awake = 1,
  /** This is to be the stretch's last clock. */
  Stop = 2,
  Tripped = 4,
}

/** Each thread has one message for even turns and one for odd, since it may be a turn ahead of a reader. */
export const enum Message {
  Turn,
  Flags,
  /** The index of the word after its last entry. */
  End,
  Entries,
}

/** Looks for a message before `resume` returns without it. */
const LOOKS = 2000;

export class Partition {
  /** The journal writes straight into the messages. */
  private readonly messages: Int32Array;

  constructor(
    private readonly loop: ClockLoop,
    readonly journal: Journal,
    readonly cells: Int32Array,
    private readonly threads: number,
    private readonly messageWords: number,
  ) {
    this.messages = journal.words;
  }

  /** Ticks the thread's IUs, and posts its message. */
  begin(schedulers: IuSchedulers): void {
    const { loop, cells, messages, journal } = this;
    const { active, watch } = loop;
    const message = this.messageOf(cells[PartitionCell.Thread]);
    journal.end[0] = message + Message.Entries;
    cells[PartitionCell.Flags] = cells[PartitionCell.Left]-- === 0 ? Flags.Stop : 0;
    // Its networks wake the others' IUs too.
    for (let group = 0; group < active.groups; group++) {
      for (let unit = Unit.PanSlave; unit <= Unit.DaanMaster; unit <<= 1)
        active.keep(group, unit, cells[PartitionCell.Ius + group]);
    }
    const worked = loop.scheduler.tick(schedulers);
    cells[PartitionCell.Flags] |= (worked ? Flags.Awake : 0) | (watch.tripped ? Flags.Tripped : 0);
    messages[message + Message.Flags] = cells[PartitionCell.Flags];
    messages[message + Message.End] = journal.end[0];
    Atomics.store(messages, message + Message.Turn, cells[PartitionCell.Turn]);
    journal.end[0] = cells[PartitionCell.Awaited] = 0;
  }

  /** Goes on from there until a message is overdue, or to the end of the IUs' ticks in the stretch's last clock. */
  resume(schedulers: IuSchedulers): void {
    const { loop, cells } = this;
    while (this.collect() && cells[PartitionCell.Flags] === Flags.Awake) {
      loop.tickNetworks(false);
      loop.time[0]++;
      cells[PartitionCell.Turn]++;
      this.begin(schedulers);
    }
  }

  /** False if a message has not come. */
  private collect(): boolean {
    const { loop, cells, messages } = this;
    const turn = cells[PartitionCell.Turn];
    for (; cells[PartitionCell.Awaited] < this.threads; cells[PartitionCell.Awaited]++) {
      if (cells[PartitionCell.Awaited] === cells[PartitionCell.Thread]) continue;
      const message = this.messageOf(cells[PartitionCell.Awaited]);
      for (let looks = 0; Atomics.load(messages, message + Message.Turn) !== turn; looks++) {
        if (looks === LOOKS) return false;
      }
      cells[PartitionCell.Flags] |= messages[message + Message.Flags];
      this.journal.repeat(message + Message.Entries, messages[message + Message.End], loop.pan, loop.daan);
    }
    return true;
  }

  private messageOf(thread: number): number {
    return ((2 * thread + (this.cells[PartitionCell.Turn] & 1)) * this.messageWords) | 0;
  }
}
