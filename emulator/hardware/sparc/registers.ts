/**
 * The SPARC's register file and control registers, with the instructions that manage windows and traps.
 *
 * Ports: none; the integer unit indexes `slots` directly.
 * Timing: a write to a control register takes effect at once, which the architecture allows.
 * Chosen: the PSR's implementation and version are 0, and its EF and EC bits stay 0, as there is no coprocessor.
 */
import type { MachineState } from "../state.js";
import { Op } from "./instructions.js";
import { Trap } from "./traps.js";

/**
 * Slots 0 to 31 are the visible registers, so that an operand costs one array access. A change of window copies
 * them to and from the ring of all windows, whose entries for the current window are stale meanwhile.
 */
export const enum Slot {
  Outs = 8,
  O7 = 15,
  L1 = 17,
  L2 = 18,
  Ins = 24,
  Pc = 32,
  NextPc,
  /** The clocks that the last instruction still occupies. */
  Wait,
  Icc,
  Y,
  /** The PSR's `Mode` bits. */
  Mode,
  Cwp,
  Wim,
  Tbr,
  Count,
}

export const enum Mode {
  TrapsEnabled = 0x20,
  PreviousSupervisor = 0x40,
  Supervisor = 0x80,
  InterruptLevel = 0xf00,
  All = TrapsEnabled | PreviousSupervisor | Supervisor | InterruptLevel,
}

const WINDOW_WORDS = 16;
const ICC_SHIFT = 20;
const TRAP_BASE = ~0xfff;

export class SparcRegisters {
  readonly slots: Int32Array;
  /** For each window its outs, then its locals. Its ins are the outs of the next. */
  private readonly ring: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly windows: number,
    resetAddress: number,
  ) {
    if (!Number.isInteger(windows) || windows < 2 || windows > 32) {
      throw new RangeError(`a SPARC has 2 to 32 register windows, not ${windows}`);
    }
    this.slots = state.words(`${name}.registers`, Slot.Count);
    this.ring = state.words(`${name}.windows`, windows * WINDOW_WORDS);
    this.slots[Slot.Mode] = Mode.Supervisor;
    this.slots[Slot.Pc] = resetAddress;
    this.slots[Slot.NextPc] = resetAddress + 4;
  }

  get supervisor(): boolean {
    return (this.slots[Slot.Mode] & Mode.Supervisor) !== 0;
  }

  get trapsEnabled(): boolean {
    return (this.slots[Slot.Mode] & Mode.TrapsEnabled) !== 0;
  }

  /** `save` steps by -1 and `restore` by 1. Returns false, changing nothing, if WIM marks that window invalid. */
  stepWindow(step: number): boolean {
    const window = this.neighbour(step);
    if (this.isInvalid(window)) return false;
    this.showWindow(window);
    return true;
  }

  /** A trap takes the next window whether or not it is valid, so a handler may use only the locals. */
  enterTrap(type: number): void {
    const r = this.slots;
    const previous = this.supervisor ? Mode.PreviousSupervisor : 0;
    r[Slot.Mode] = (r[Slot.Mode] & Mode.InterruptLevel) | Mode.Supervisor | previous;
    this.showWindow(this.neighbour(-1));
    r[Slot.L1] = r[Slot.Pc];
    r[Slot.L2] = r[Slot.NextPc];
    r[Slot.Tbr] = (r[Slot.Tbr] & TRAP_BASE) | (type << 4);
    r[Slot.Pc] = r[Slot.Tbr];
    r[Slot.NextPc] = r[Slot.Tbr] + 4;
  }

  /** All of `rett` but the jump. */
  leaveTrap(target: number): Trap {
    if (!this.supervisor) return Trap.PrivilegedInstruction;
    if (this.trapsEnabled) return Trap.IllegalInstruction;
    if (this.isInvalid(this.neighbour(1))) return Trap.WindowUnderflow;
    if ((target & 3) !== 0) return Trap.NotAligned;
    this.showWindow(this.neighbour(1));
    const mode = this.slots[Slot.Mode];
    const supervisor = (mode & Mode.PreviousSupervisor) !== 0 ? Mode.Supervisor : 0;
    this.slots[Slot.Mode] = (mode & ~Mode.Supervisor) | supervisor | Mode.TrapsEnabled;
    return Trap.None;
  }

  /** Reads PSR, WIM or TBR into `rd`, or writes `value` to it. */
  control(op: Op, rd: number, value: number): Trap {
    if (!this.supervisor) return Trap.PrivilegedInstruction;
    const r = this.slots;
    switch (op) {
      case Op.RdPsr:
        r[rd] = (r[Slot.Icc] << ICC_SHIFT) | r[Slot.Mode] | r[Slot.Cwp];
        break;
      case Op.RdWim:
        r[rd] = r[Slot.Wim];
        break;
      case Op.RdTbr:
        r[rd] = r[Slot.Tbr];
        break;
      case Op.WrPsr:
        if ((value & 31) >= this.windows) return Trap.IllegalInstruction;
        r[Slot.Icc] = (value >> ICC_SHIFT) & 15;
        r[Slot.Mode] = value & Mode.All;
        this.showWindow(value & 31);
        break;
      case Op.WrWim:
        r[Slot.Wim] = value & (-1 >>> (32 - this.windows));
        break;
      case Op.WrTbr:
        r[Slot.Tbr] = (value & TRAP_BASE) | (r[Slot.Tbr] & ~TRAP_BASE);
        break;
    }
    return Trap.None;
  }

  private neighbour(step: number): number {
    return (this.slots[Slot.Cwp] + step + this.windows) % this.windows;
  }

  private isInvalid(window: number): boolean {
    return ((this.slots[Slot.Wim] >> window) & 1) !== 0;
  }

  private showWindow(window: number): void {
    const { slots, ring } = this;
    let own = slots[Slot.Cwp] * WINDOW_WORDS;
    let next = this.neighbour(1) * WINDOW_WORDS;
    for (let n = 0; n < WINDOW_WORDS; n++) ring[own + n] = slots[Slot.Outs + n];
    for (let n = 0; n < 8; n++) ring[next + n] = slots[Slot.Ins + n];
    slots[Slot.Cwp] = window;
    own = window * WINDOW_WORDS;
    next = this.neighbour(1) * WINDOW_WORDS;
    for (let n = 0; n < WINDOW_WORDS; n++) slots[Slot.Outs + n] = ring[own + n];
    for (let n = 0; n < 8; n++) slots[Slot.Ins + n] = ring[next + n];
  }
}
