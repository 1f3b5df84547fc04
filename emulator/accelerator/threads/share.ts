/**
 * One thread's share of a clock, which is translated with the hardware. It ticks its own IUs, posts a letter that lists
 * what they did to the networks, repeats what the others' letters list, and ticks its own copy of the networks. So
 * threads meet once a clock, and pass only a cache line or two.
 */
import { Unit } from "../../hardware/alarm.js";
import type { Clockwork } from "../../hardware/clockwork.js";
import type { Drivers } from "../../hardware/scheduling/rota.js";
import type { Journal } from "./journal.js";

/** Each thread has its own. */
export const enum ShareCell {
  Thread,
  /** Numbers the clocks, for the letters. */
  Turn,
  /** The clocks of the stretch that follow this one. */
  Left,
  /** The thread whose letter is to be read next. When the stretch has ended, it is the number of threads. */
  Awaited,
  /** This clock's, from all threads so far. */
  News,
  /** A bit for each of its IUs, in two words. */
  Ius,
  Count = Ius + 2,
}

export const enum News {
  /** An IU is awake, so the host has no silence to act on. */
  Awake = 1,
  /** This is to be the stretch's last clock. */
  Stop = 2,
  Tripped = 4,
}

/** Each thread has one letter for even turns and one for odd, since it may be a turn ahead of a reader. */
export const enum Letter {
  Turn,
  News,
  /** The index of the word after its last entry. */
  End,
  Entries,
}

/** Looks for a letter before `resume` returns without it. */
const LOOKS = 2000;

export class Share {
  /** The journal writes straight into the letters. */
  private readonly letters: Int32Array;

  constructor(
    private readonly clockwork: Clockwork,
    readonly journal: Journal,
    readonly cells: Int32Array,
    private readonly threads: number,
    private readonly letterWords: number,
  ) {
    this.letters = journal.words;
  }

  /** Ticks the thread's IUs, and posts its letter. */
  begin(drivers: Drivers): void {
    const { clockwork, cells, letters, journal } = this;
    const { alarm, watch } = clockwork;
    const letter = this.letterOf(cells[ShareCell.Thread]);
    journal.end[0] = letter + Letter.Entries;
    cells[ShareCell.News] = cells[ShareCell.Left]-- === 0 ? News.Stop : 0;
    // Its networks wake the others' IUs too.
    for (let group = 0; group < alarm.groups; group++) {
      for (let unit = Unit.PanSlave; unit <= Unit.DaanMaster; unit <<= 1)
        alarm.keep(group, unit, cells[ShareCell.Ius + group]);
    }
    const worked = clockwork.rota.tick(drivers);
    cells[ShareCell.News] |= (worked ? News.Awake : 0) | (watch.tripped ? News.Tripped : 0);
    letters[letter + Letter.News] = cells[ShareCell.News];
    letters[letter + Letter.End] = journal.end[0];
    Atomics.store(letters, letter + Letter.Turn, cells[ShareCell.Turn]);
    journal.end[0] = cells[ShareCell.Awaited] = 0;
  }

  /** Goes on from there until a letter is overdue, or to the end of the IUs' ticks in the stretch's last clock. */
  resume(drivers: Drivers): void {
    const { clockwork, cells } = this;
    while (this.collect() && cells[ShareCell.News] === News.Awake) {
      clockwork.tickNetworks(false);
      clockwork.time[0]++;
      cells[ShareCell.Turn]++;
      this.begin(drivers);
    }
  }

  /** False if a letter has not come. */
  private collect(): boolean {
    const { clockwork, cells, letters } = this;
    const turn = cells[ShareCell.Turn];
    for (; cells[ShareCell.Awaited] < this.threads; cells[ShareCell.Awaited]++) {
      if (cells[ShareCell.Awaited] === cells[ShareCell.Thread]) continue;
      const letter = this.letterOf(cells[ShareCell.Awaited]);
      for (let looks = 0; Atomics.load(letters, letter + Letter.Turn) !== turn; looks++) {
        if (looks === LOOKS) return false;
      }
      cells[ShareCell.News] |= letters[letter + Letter.News];
      this.journal.repeat(letter + Letter.Entries, letters[letter + Letter.End], clockwork.pan, clockwork.daan);
    }
    return true;
  }

  private letterOf(thread: number): number {
    return ((2 * thread + (this.cells[ShareCell.Turn] & 1)) * this.letterWords) | 0;
  }
}
