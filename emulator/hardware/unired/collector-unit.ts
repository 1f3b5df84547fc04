/**
 * The part of UNIRED's memory stage that executes the global collector's primitives: Mark and Backward (the paper's
 * sections 2.1 and 8.1), and the steps of Morris's two phases (8.2 and 8.3).
 *
 * Ports: LMEM's data buses, and the registers of the context in that stage.
 * Timing: a primitive makes at most one LMEM access an issue, which may be an atomic update. One that has more to do
 * is fetched and issued again, as `deref` is. It keeps no state of its own.
 * Documented: that marking and both phases run on the pipeline, and that Mark and Backward are primitives of it.
 * Chosen: how the work is cut into instructions.
 */
import { HardwareFault } from "../fault.js";
import type { Bus, Lmem } from "../lmem.js";
import { isRemote } from "../micro/datapath.js";
import { noCase, Op, UNIRED_BUSES } from "../micro/isa.js";
import { addressOf, arityOf, hasLocation, integerOf, Tag, Word } from "../word.js";

/** Where the context goes after a primitive. */
export const enum Sequel {
  /** It lost a bus or a bank, and has changed nothing. */
  Stall,
  Next,
  Again,
  Branch,
  Call,
}

const enum Location {
  One = 1 << Word.LocationShift,
}

function splice(location: number, low: number): number {
  return (location & ~Word.LowBits) | (low & Word.LowBits);
}

function isBelow(a: number, b: number): boolean {
  return a >>> Word.LocationShift < b >>> Word.LocationShift;
}

/** A pointer that compaction must mend. By then every remote one has become an entry. */
function isPointer(word: number): boolean {
  return hasLocation(word) && (word & Word.TagBits) !== Tag.Entry;
}

/** In words, from the pointer to an object and its first cell. */
function sizeOf(pointer: number, first: number): number {
  const tag = pointer & Word.TagBits;
  if (tag === Tag.Ref) return 1;
  if (tag === Tag.Frame) return integerOf(first);
  return tag === Tag.Struct ? 1 + arityOf(first) : 2;
}

/** Each method takes the indices of the registers that it writes, and the values of those that it only reads. */
export class CollectorUnit {
  constructor(
    private readonly iu: number,
    private readonly lmem: Lmem,
    private readonly registers: Int32Array,
  ) {}

  /** `d` to `c` are the indices of the instruction's registers. */
  execute(op: Op, d: number, a: number, b: number, c: number): Sequel {
    const { registers } = this;
    const bus: Bus = UNIRED_BUSES[op];
    switch (op) {
      case Op.Claim:
        return this.claim(bus, d, a, registers[b]);
      case Op.Step:
        return this.step(bus, d, a);
      case Op.Descend:
        return this.descend(bus, d, a, registers[b], registers[c]);
      case Op.Ascend:
        return this.ascend(bus, d, a);
      case Op.Scan:
        return this.scan(bus, d, a, b);
      case Op.Take:
        return this.take(bus, d, a);
      case Op.Put:
        return this.put(bus, registers[d], a, registers[b]);
      case Op.Thread:
        return this.thread(bus, d, registers[a]);
      case Op.Unthread:
        return this.unthread(bus, d, registers[a]);
      default:
        throw noCase(op);
    }
  }

  private claim(bus: Bus, end: number, words: number, object: number): Sequel {
    if (isRemote(object, this.iu)) throw new HardwareFault("claims an object of another IU");
    if (!this.lmem.claim(bus, addressOf(object))) return Sequel.Stall;
    const first = this.lmem.or(addressOf(object), Word.Mark);
    if ((first & Word.Mark) !== 0) return Sequel.Branch;
    const size = sizeOf(object, first) << Word.LocationShift;
    this.registers[end] = object + size;
    this.registers[words] += size;
    return Sequel.Next;
  }

  /** Only an object's first cell is marked already. Links lead into the goal queues, which the SPARC marks. */
  private step(bus: Bus, child: number, here: number): Sequel {
    const cell = (this.registers[here] - Location.One) | 0;
    if (!this.lmem.claim(bus, addressOf(cell))) return Sequel.Stall;
    const word = this.lmem.or(addressOf(cell), Word.Mark);
    this.registers[here] = cell;
    this.registers[child] = word;
    if (isPointer(word) && (word & Word.TagBits) !== Tag.Link) return Sequel.Next;
    return (word & Word.Mark) !== 0 ? Sequel.Branch : Sequel.Again;
  }

  /** The reversed pointer keeps the child's tag, and is flagged if it lies in a first cell. */
  private descend(bus: Bus, here: number, parent: number, child: number, end: number): Sequel {
    const cell = this.registers[here];
    if (!this.lmem.claim(bus, addressOf(cell))) return Sequel.Stall;
    const flag = (child & Word.Mark) !== 0 ? Word.Flag : 0;
    this.lmem.write(addressOf(cell), splice(this.registers[parent], child) | Word.Mark | flag);
    this.registers[parent] = cell;
    this.registers[here] = end;
    return Sequel.Next;
  }

  private ascend(bus: Bus, here: number, parent: number): Sequel {
    const cell = this.registers[parent];
    if (cell >>> Word.LocationShift === 0) return Sequel.Next;
    if (!this.lmem.claim(bus, addressOf(cell))) return Sequel.Stall;
    const reversed = this.lmem.read(addressOf(cell));
    this.lmem.write(addressOf(cell), splice(this.registers[here], reversed) & ~Word.Flag);
    this.registers[here] = cell;
    this.registers[parent] = reversed;
    return (reversed & Word.Flag) !== 0 ? Sequel.Again : Sequel.Branch;
  }

  private scan(bus: Bus, result: number, here: number, place: number): Sequel {
    const cell = (this.registers[here] - Location.One) | 0;
    if (!this.lmem.claim(bus, addressOf(cell))) return Sequel.Stall;
    const word = this.lmem.read(addressOf(cell));
    this.registers[here] = cell;
    this.registers[result] = word;
    if ((word & Word.CollectorBits) === 0) return Sequel.Next;
    this.registers[place] -= Location.One;
    return (word & Word.Flag) !== 0 || (isPointer(word) && !isBelow(cell, word)) ? Sequel.Call : Sequel.Next;
  }

  private take(bus: Bus, result: number, here: number): Sequel {
    const cell = this.registers[here];
    if (!this.lmem.claim(bus, addressOf(cell))) return Sequel.Stall;
    const word = this.lmem.read(addressOf(cell));
    if ((word & Word.CollectorBits) !== 0) this.lmem.write(addressOf(cell), 0);
    this.registers[here] = cell + Location.One;
    this.registers[result] = word;
    return Sequel.Next;
  }

  private put(bus: Bus, word: number, place: number, unscanned: number): Sequel {
    if ((word & Word.CollectorBits) === 0) return Sequel.Next;
    if ((word & Word.Flag) !== 0) return Sequel.Call;
    if (hasLocation(word) && !(isPointer(word) && isBelow(word, unscanned))) return Sequel.Call;
    if (!this.lmem.claim(bus, addressOf(this.registers[place]))) return Sequel.Stall;
    this.lmem.write(addressOf(this.registers[place]), word & ~Word.Mark);
    this.registers[place] += Location.One;
    return Sequel.Next;
  }

  /** The link keeps the pointer's tag and mark bit, which `unthread` gives back. */
  private thread(bus: Bus, word: number, cell: number): Sequel {
    const pointer = this.registers[word];
    return this.exchange(bus, word, splice(cell, pointer) | Word.Flag) ? Sequel.Next : Sequel.Stall;
  }

  private unthread(bus: Bus, word: number, place: number): Sequel {
    if (!this.exchange(bus, word, splice(place, this.registers[word]) & ~Word.Flag)) return Sequel.Stall;
    return (this.registers[word] & Word.Flag) !== 0 ? Sequel.Again : Sequel.Next;
  }

  /** The register takes the word that it points at, and that becomes `value`. */
  private exchange(bus: Bus, register: number, value: number): boolean {
    const address = addressOf(this.registers[register]);
    if (!this.lmem.claim(bus, address)) return false;
    this.registers[register] = this.lmem.read(address);
    this.lmem.write(address, value);
    return true;
  }
}
