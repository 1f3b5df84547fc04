/**
 * The SPARC's loads and stores.
 *
 * Ports: `SparcBus`, for every address outside the private memory.
 * Timing: private memory has no wait states. The bus adds a clock each time it answers Retry.
 * Chosen: the private memory is the code and then the data, big-endian. The bus carries whole words only.
 */
import { HardwareFault } from "../fault.js";
import { Op } from "./instructions.js";
import { Slot } from "./registers.js";
import { Trap } from "./traps.js";

export const SPARC_MEMORY_BASE = 0x40000000;

export const enum BusStatus {
  Done,
  /** Nothing happened; try again next clock. */
  Retry,
  /** Nothing happened, and nothing will until there is work. */
  Sleep,
}

/** Addresses are signed 32-bit numbers, and multiples of 4. */
export interface SparcBus {
  /** Set by each call. */
  status: BusStatus;
  read(address: number): number;
  write(address: number, value: number): void;
  swap(address: number, value: number): number;
}

/** How an instruction ends, besides with a `Trap`. */
export const enum Outcome {
  Done = Trap.None,
  Retry = -BusStatus.Retry,
  Sleep = -BusStatus.Sleep,
}

export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, "0")}`;
}

export class SparcMemory {
  private readonly codeWords: number;
  private readonly allWords: number;

  constructor(
    private readonly name: string,
    private readonly slots: Int32Array,
    private readonly code: Int32Array,
    private readonly data: Int32Array,
    private readonly bus: SparcBus,
  ) {
    this.codeWords = code.length;
    this.allWords = code.length + data.length;
  }

  load(address: number, rd: number): Outcome | Trap {
    if ((address & 3) !== 0) return Trap.NotAligned;
    const index = indexOf(address);
    if (index < this.allWords) {
      this.slots[rd] = this.read(index);
      return Outcome.Done;
    }
    const value = this.bus.read(address);
    if (this.bus.status === BusStatus.Done) this.slots[rd] = value;
    return this.busOutcome();
  }

  store(address: number, rd: number): Outcome | Trap {
    if ((address & 3) !== 0) return Trap.NotAligned;
    const index = indexOf(address);
    if (index < this.allWords) {
      this.write(index, this.slots[rd]);
      return Outcome.Done;
    }
    this.bus.write(address, this.slots[rd]);
    return this.busOutcome();
  }

  /** Any load or store. */
  access(op: Op, address: number, rd: number): Outcome | Trap {
    switch (op) {
      case Op.Ld:
        return this.load(address, rd);
      case Op.St:
        return this.store(address, rd);
      case Op.Swap:
        return this.swap(address, rd);
      case Op.Ldd:
      case Op.Std:
        return this.double(op, address, rd);
      case Op.Ldsh:
      case Op.Lduh:
      case Op.Sth:
        return (address & 1) !== 0 ? Trap.NotAligned : this.part(op, address, rd, 16);
      default:
        return this.part(op, address, rd, 8);
    }
  }

  private swap(address: number, rd: number): Outcome | Trap {
    if ((address & 3) !== 0) return Trap.NotAligned;
    const index = indexOf(address);
    if (index < this.allWords) {
      const old = this.read(index);
      this.write(index, this.slots[rd]);
      this.slots[rd] = old;
      return Outcome.Done;
    }
    const old = this.bus.swap(address, this.slots[rd]);
    if (this.bus.status === BusStatus.Done) this.slots[rd] = old;
    return this.busOutcome();
  }

  private double(op: Op, address: number, rd: number): Trap {
    if ((address & 7) !== 0) return Trap.NotAligned;
    const index = indexOf(address);
    if (index + 1 >= this.allWords) return Trap.DataAccess;
    for (let n = 0; n < 2; n++) {
      if (op === Op.Ldd) this.slots[rd + n] = this.read(index + n);
      else this.write(index + n, this.slots[rd + n]);
    }
    return Trap.None;
  }

  private part(op: Op, address: number, rd: number, bits: number): Trap {
    const index = indexOf(address);
    if (index >= this.allWords) return Trap.DataAccess;
    const word = this.read(index);
    const above = (address & 3) * 8;
    const below = 32 - bits - above;
    const mask = ((1 << bits) - 1) << below;
    if (op === Op.Stb || op === Op.Sth) {
      this.write(index, (word & ~mask) | ((this.slots[rd] << below) & mask));
      return Trap.None;
    }
    if (op === Op.Ldstub) this.write(index, word | mask);
    this.slots[rd] = op === Op.Ldsb || op === Op.Ldsh ? (word << above) >> (32 - bits) : (word & mask) >>> below;
    return Trap.None;
  }

  private busOutcome(): Outcome {
    return -this.bus.status | 0;
  }

  private read(index: number): number {
    return index < this.codeWords ? this.code[index] : this.data[index - this.codeWords];
  }

  private write(index: number, value: number): void {
    if (index < this.codeWords) throw this.storeIntoCode(index);
    this.data[index - this.codeWords] = value;
  }

  private storeIntoCode(index: number): HardwareFault {
    const address = hex(SPARC_MEMORY_BASE + index * 4);
    return new HardwareFault(`${this.name}: store into code at ${address}, from pc ${hex(this.slots[Slot.Pc])}`);
  }
}

/** The word's index in private memory. An address below the base wraps round to an index past the end. */
function indexOf(address: number): number {
  return (address - SPARC_MEMORY_BASE) >>> 2;
}
