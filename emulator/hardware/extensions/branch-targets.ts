/**
 * An extension that PIE64 did not have: a direct-mapped branch target buffer in UNIRED's fetch stage.
 *
 * Other contexts hide the two clocks of a taken branch, but a goal on a program's critical path is mostly alone.
 * Timing: the fetch stage looks here as it reads an instruction. A wrong guess costs what a taken branch does without.
 * Chosen: an entry is made when a branch is taken, and gives way after two wrong guesses in a row.
 */
import type { MachineState } from "../state.js";

const enum Entry {
  /** The instruction's address, or 0. */
  Branch,
  Target,
  /** 1 if the last guess was right. */
  Sure,
  Size,
}

export class BranchTargets {
  private readonly entries: Int32Array;
  private readonly mask: number;

  /** `count` is a power of two. */
  constructor(state: MachineState, name: string, count: number) {
    this.entries = state.words(name, count * Entry.Size);
    this.mask = count - 1;
  }

  /** The address that is likely to follow. */
  guess(pc: number): number {
    const at = (pc & this.mask) * Entry.Size;
    return this.entries[at + Entry.Branch] === pc ? this.entries[at + Entry.Target] : (pc + 1) | 0;
  }

  /** That one has followed. */
  learn(pc: number, next: number): void {
    const { entries } = this;
    const at = (pc & this.mask) * Entry.Size;
    const known = entries[at + Entry.Branch] === pc;
    if (!known && next === pc + 1) return;
    if (known && entries[at + Entry.Target] === next) {
      entries[at + Entry.Sure] = 1;
    } else if (entries[at + Entry.Sure] !== 0) {
      entries[at + Entry.Sure] = 0;
    } else {
      entries[at + Entry.Branch] = next === pc + 1 ? 0 : pc;
      entries[at + Entry.Target] = next;
    }
  }
}
