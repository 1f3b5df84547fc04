/** UNIRED's memory stage: LMEM, the allocator, the command bus and the collector's primitives. */
import { Allocation } from "../allocator.js";
import type { Board } from "../board.js";
import { NOBODY } from "../command-bus.js";
import { Cached, CacheTotal, leadsToTerm } from "../extensions/remote-cache.js";
import { HardwareFault } from "../fault.js";
import { Bit, type Bus } from "../lmem.js";
import { LINK_REGISTER } from "../micro/control.js";
import { calculate, isLocalVariable, isRemote, isTaken } from "../micro/datapath.js";
import type { MicroProgram } from "../micro/decoder.js";
import { noCase, Op, Path, Slot, UNIRED_BUSES, UNIRED_PATHS, Vector } from "../micro/isa.js";
import { Area, Nip } from "../signals.js";
import { addressOf, isOpen, Tag, Word } from "../word.js";
import { CollectorUnit, Sequel } from "./collector-unit.js";
import { baseOf, type ContextFile, Contexts, PipelineStage, Register } from "./contexts.js";

export const enum NoCommand {
  Needed = -1,
}

export class MemoryStage {
  private readonly slots: Int32Array;
  private readonly registers: Int32Array;
  private readonly collector: CollectorUnit;

  constructor(
    private readonly board: Board,
    private readonly program: MicroProgram,
    private readonly contexts: ContextFile,
  ) {
    this.slots = program.slots;
    this.registers = contexts.registers;
    this.collector = new CollectorUnit(board.iu, board.lmem, this.registers);
  }

  /** The command that the instruction sends, if it needs the command bus and not LMEM. */
  commandOf(op: Op, latch: number): number {
    const { slots, registers } = this;
    const at = (latch >> Contexts.Bits) * Slot.Count;
    if (op === Op.Post || op === Op.Ask) return slots[at + Slot.Immediate];
    if (op !== Op.Load && op !== Op.Store && op !== Op.Dereference) return NoCommand.Needed;
    const pointer = registers[baseOf(latch) + slots[at + (op === Op.Dereference ? Slot.D : Slot.A)]];
    if (!isRemote(pointer, this.board.iu)) return NoCommand.Needed;
    if (op === Op.Store) return Nip.Write;
    if (this.board.idealRead) return NoCommand.Needed;
    return op === Op.Load ? Nip.Read : Nip.Dereference;
  }

  /** Between clocks: a pointer to the remote word that the stage is about to read, or 0. */
  get remoteRead(): number {
    const { slots, registers } = this;
    const latch = this.contexts.latches[PipelineStage.Memory];
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    if (op !== Op.Load && op !== Op.Dereference && op !== Op.Expect) return 0;
    const pointer = registers[baseOf(latch) + slots[at + (op === Op.Load ? Slot.A : Slot.D)]];
    if (!isRemote(pointer, this.board.iu)) return 0;
    return op === Op.Load ? (pointer + (slots[at + Slot.Immediate] << Word.LocationShift)) | 0 : pointer;
  }

  /** False if it must stall. */
  run(latch: number): boolean {
    const { slots, registers } = this;
    const { iu, lmem, allocator, commands, cache } = this.board;
    const base = baseOf(latch);
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    const path: Path = UNIRED_PATHS[op];
    if (path === Path.Collector) return this.primitive(op, latch);
    const bus: Bus = UNIRED_BUSES[op];
    const d = slots[at + Slot.D];
    const a = registers[base + slots[at + Slot.A]];
    const b = registers[base + slots[at + Slot.B]];
    const c = slots[at + Slot.C];
    const immediate = slots[at + Slot.Immediate];
    switch (op) {
      case Op.Load: {
        const pointer = (a + (immediate << Word.LocationShift)) | 0;
        if (this.needsNip(a)) return this.readRemote(op, latch, d, a, pointer);
        if (!lmem.claim(bus, addressOf(pointer))) return false;
        registers[base + d] = this.read(a, pointer);
        return true;
      }
      case Op.Store: {
        const pointer = (a + (immediate << Word.LocationShift)) | 0;
        if (cache && isRemote(a, iu)) cache.drop(pointer);
        if (isRemote(a, iu)) return this.ask(latch, d, Nip.Write, pointer, b, 0);
        if (!lmem.claim(bus, addressOf(pointer))) return false;
        lmem.write(addressOf(pointer), b);
        return true;
      }
      case Op.Dereference: {
        const variable = registers[base + d];
        if (this.needsNip(variable)) return this.readRemote(op, latch, d, variable, variable);
        if (!lmem.claim(bus, addressOf(variable))) return false;
        this.follow(latch, base + d, this.read(variable, variable));
        return true;
      }
      case Op.Expect: {
        const variable = registers[base + d];
        const cached = cache && this.needsNip(variable);
        if (!cached && !lmem.claim(bus, addressOf(variable))) return false;
        const content = cached ? this.lookUp(variable) : this.read(variable, variable);
        if (!isOpen(content)) registers[base + d] = content;
        if (isTaken(Op.BranchNot, registers[base + d], 0, c, iu))
          this.contexts.replay(latch & Contexts.Mask, immediate);
        return true;
      }
      case Op.New: {
        const variable = allocator.allocateWithVariable(immediate, c);
        if (variable === Allocation.Busy) return false;
        if (variable === Allocation.NoRoom) this.callVector(latch, Vector.NoRoom, immediate, c);
        else registers[base + d] = this.allocated(latch, variable, immediate);
        return true;
      }
      case Op.Bind:
        return this.bind(bus, latch, b, a);
      case Op.BindPointer:
        return this.bind(bus, latch, b, calculate(Op.Point, a, 0, immediate, c));
      case Op.Allocate: {
        const block = allocator.allocate(immediate, a, b);
        if (block === Allocation.Busy) return false;
        registers[base + d] =
          immediate === Area.Heap && block !== Allocation.NoRoom ? this.allocated(latch, block, a) : block;
        return true;
      }
      case Op.GetBit:
      case Op.SetBit: {
        const bit = lmem.bit(bus, addressOf(a), addressOf(b));
        if (bit === Bit.Busy) return false;
        registers[base + d] = bit;
        return true;
      }
      case Op.Mark:
      case Op.FetchAndAdd:
      case Op.CompareAndSwap:
        if (isRemote(a, iu)) throw new HardwareFault("updates a word of another IU");
        if (!lmem.claim(bus, addressOf(a))) return false;
        if (op === Op.Mark) registers[base + d] = lmem.or(addressOf(a), Word.Mark);
        else if (op === Op.FetchAndAdd) registers[base + d] = lmem.add(addressOf(a), b);
        else registers[base + d] = lmem.compareAndSwap(addressOf(a), b, registers[base + c]);
        return true;
      case Op.Post:
        return commands.command(immediate, a, b, registers[base + c], NOBODY);
      case Op.Ask:
        return this.ask(latch, d, immediate, a, b, registers[base + c]);
      default:
        throw noCase(op);
    }
  }

  private needsNip(base: number): boolean {
    return !this.board.idealRead && isRemote(base, this.board.iu);
  }

  /** A `ld` or `deref` goes to the NIP, unless it hits. Its third operand tells the microcode whether to fill the cache. */
  private readRemote(op: Op, latch: number, d: number, base: number, pointer: number): boolean {
    const { cache } = this.board;
    if (!cache || !cache.on || !leadsToTerm(base)) return this.ask(latch, d, this.commandOf(op, latch), pointer, 0, 0);
    const word = this.lookUp(pointer);
    if (word === Cached.Miss) {
      if (!this.ask(latch, d, this.commandOf(op, latch), pointer, 0, 1)) return false;
      cache.totals[CacheTotal.Misses]++;
    } else if (op === Op.Load) {
      this.registers[baseOf(latch) + d] = word;
    } else {
      this.follow(latch, baseOf(latch) + d, word);
    }
    return true;
  }

  private lookUp(pointer: number): number {
    const cache = this.board.cache!;
    const word = cache.lookUp(pointer);
    if (word !== Cached.Miss) cache.totals[CacheTotal.Hits]++;
    return word;
  }

  /** Gives the pointer to so many new heap words. */
  private allocated(latch: number, pointer: number, words: number): number {
    const { unwritten } = this.board;
    if (unwritten) unwritten.add(latch & Contexts.Mask, addressOf(pointer), words);
    return pointer;
  }

  private read(base: number, pointer: number): number {
    const { idealRead, lmem, iu } = this.board;
    return idealRead && isRemote(base, iu) ? idealRead.latch[0] : lmem.read(addressOf(pointer));
  }

  private primitive(op: Op, latch: number): boolean {
    const { slots } = this;
    const base = baseOf(latch);
    const pc = latch >> Contexts.Bits;
    const at = pc * Slot.Count;
    const sequel = this.collector.execute(
      op,
      base + slots[at + Slot.D],
      base + slots[at + Slot.A],
      base + slots[at + Slot.B],
      base + slots[at + Slot.C],
    );
    if (sequel === Sequel.Call) this.registers[base + LINK_REGISTER] = (pc + 1) << Word.LocationShift;
    if (sequel > Sequel.Next) {
      this.contexts.replay(latch & Contexts.Mask, sequel === Sequel.Again ? pc : slots[at + Slot.Immediate]);
    }
    return sequel !== Sequel.Stall;
  }

  /** `deref` has found this in its variable. */
  private follow(latch: number, register: number, content: number): void {
    if (isOpen(content)) return;
    this.registers[register] = content;
    if ((content & Word.TagBits) === Tag.Ref) this.contexts.replay(latch & Contexts.Mask, latch >> Contexts.Bits);
  }

  /** Binds a local variable that no goal waits for, and leaves every other case to the microcode. */
  private bind(bus: Bus, latch: number, variable: number, value: number): boolean {
    const { iu, lmem } = this.board;
    if (isLocalVariable(variable, iu)) {
      if (!lmem.claim(bus, addressOf(variable))) return false;
      if (lmem.compareAndSwap(addressOf(variable), Tag.Unbound, value) === Tag.Unbound) return true;
    }
    this.callVector(latch, Vector.Unify, variable, value);
    return true;
  }

  private callVector(latch: number, vector: Vector, first: number, second: number): void {
    const base = baseOf(latch);
    this.registers[base + Register.Argument] = first;
    this.registers[base + Register.SecondArgument] = second;
    this.registers[base + LINK_REGISTER] = ((latch >> Contexts.Bits) + 1) << Word.LocationShift;
    this.contexts.replay(latch & Contexts.Mask, this.program.origin + vector);
  }

  private ask(latch: number, register: number, code: number, a: number, b: number, c: number): boolean {
    const context = latch & Contexts.Mask;
    if (!this.board.commands.command(code, a, b, c, context)) return false;
    this.contexts.suspend(context, (latch >> Contexts.Bits) + 1, register);
    return true;
  }
}
