/**
 * UNIRED, the unifier/reducer: several contexts share one pipeline of four stages.
 *
 *   fetch    picks the next ready context in turn, and reads its instruction over the fetch bus
 *   decode   holds an instruction for a clock if it needs a result that the memory stage has yet to give
 *   execute  the ALU, branches and control registers; results are forwarded
 *   memory   LMEM, the allocator, the command bus and the collector's primitives
 *
 * Ports: LMEM's three buses; the command bus, by which tasks and replies arrive and commands leave.
 * Timing: a context alone can issue every clock. A taken branch discards that context's younger instructions, which
 * costs two clocks unless other contexts fill them. A remote access or an `ask` takes the context out of the
 * pipeline until the reply comes. A lost bus or a full command queue stalls all four stages.
 * Documented: several contexts, a switch on remote access, the choice of context in every clock, the stall on a full
 * NIP buffer. Chosen: the stages and the instruction set.
 */
import { Allocation, type Allocator } from "./allocator.js";
import type { Board } from "./board.js";
import { CollectorUnit, Sequel } from "./collector-unit.js";
import { type CommandBus, Field, NOBODY } from "./command-bus.js";
import type { Controls } from "./controls.js";
import { HardwareFault } from "./fault.js";
import { Bit, Bus, type Lmem } from "./lmem.js";
import { Course, Line, LINK_REGISTER, Table } from "./micro/control.js";
import { calculate, isRemote, isTaken } from "./micro/datapath.js";
import type { MicroProgram } from "./micro/decoder.js";
import { isPrimitive, Op, Slot, Vector } from "./micro/isa.js";
import { lowestBit } from "./network/bits.js";
import { Counter, Nip, Port } from "./signals.js";
import type { MachineState } from "./state.js";
import { addressOf, isOpen, Tag, Word } from "./word.js";

export const enum Contexts {
  Bits = 3,
  Most = 1 << Bits,
  Mask = Most - 1,
}

const enum Register {
  Argument = 1,
  SecondArgument,
  /** The address that `execute` last jumped to and, above it, how many more may follow. */
  Goal = 29,
  /** A context's registers start at its number shifted by this. */
  Shift = 5,
}

/** A stage's latch holds an instruction's address and, below it, its context. No code lies at address 0. */
const enum Cell {
  Decode,
  Execute,
  Memory,
  /** A bit for each context that may be fetched for. */
  Ready,
  /** A bit for each context without a task. A context that is neither ready nor free waits for a reply. */
  Free,
  LastFetched,
  /** For each context: where it fetches next, and the register that its reply goes to (0 for none). */
  Pc,
  ReplyTo = Pc + Contexts.Most,
  Count = ReplyTo + Contexts.Most,
}

/** The stages that hold an instruction between clocks. */
export const enum Stage {
  Decode = Cell.Decode,
  Execute = Cell.Execute,
  Memory = Cell.Memory,
}

export const enum Latch {
  Empty = 0,
}

const enum Total {
  Instructions,
  Tasks,
  Count,
}

export class Unired {
  private readonly iu: number;
  private readonly lmem: Lmem;
  private readonly commands: CommandBus;
  private readonly allocator: Allocator;
  private readonly controls: Controls;
  private readonly slots: Int32Array;
  private readonly lines: Int32Array;
  private readonly courses: Int32Array;
  private readonly allContexts: number;
  private readonly cells: Int32Array;
  private readonly registers: Int32Array;
  private readonly totals: Float64Array;
  private readonly collector: CollectorUnit;
  /** The contexts redirected in this clock: their new address reaches the fetch stage in the next. */
  private redirected = 0;

  /** Every context starts at the program's first instruction. */
  constructor(
    state: MachineState,
    name: string,
    board: Board,
    private readonly program: MicroProgram,
    contexts: number,
  ) {
    this.iu = board.iu;
    this.lmem = board.lmem;
    this.commands = board.commands;
    this.allocator = board.allocator;
    this.controls = board.controls;
    this.slots = program.slots;
    this.lines = program.control.lines;
    this.courses = program.control.courses;
    this.allContexts = (1 << contexts) - 1;
    this.cells = state.words(`${name}.pipeline`, Cell.Count);
    this.registers = state.words(`${name}.registers`, contexts << Register.Shift);
    this.totals = state.counters(`${name}.totals`, Total.Count);
    this.collector = new CollectorUnit(this.iu, this.lmem, this.registers);
    this.cells[Cell.Ready] = this.allContexts;
    this.cells.fill(program.origin, Cell.Pc, Cell.Pc + contexts);
  }

  get instructions(): number {
    return this.totals[Total.Instructions];
  }

  /** How many tasks the contexts have taken from the queue. */
  get tasks(): number {
    return this.totals[Total.Tasks];
  }

  get idle(): boolean {
    return this.cells[Cell.Free] === this.allContexts;
  }

  /** The address of the oldest instruction in the pipeline, or else of one that waits for its reply. */
  get pc(): number {
    const cells = this.cells;
    const oldest = cells[Cell.Memory] || cells[Cell.Execute] || cells[Cell.Decode];
    if (oldest !== Latch.Empty) return oldest >> Contexts.Bits;
    const waiting = this.allContexts & ~cells[Cell.Free];
    return waiting === 0 ? this.program.origin : cells[Cell.Pc + 31 - Math.clz32(waiting)] - 1;
  }

  register(context: number, index: number): number {
    return this.registers[(context << Register.Shift) + index];
  }

  /** The instruction that the stage works on in the next clock: its address above `Contexts.Bits` of context. */
  latch(stage: Stage): number {
    return this.cells[stage];
  }

  /** A bit for each context that may be fetched for. */
  get ready(): number {
    return this.cells[Cell.Ready];
  }

  /** A bit for each context that waits for a reply. */
  get waiting(): number {
    return this.allContexts & ~(this.cells[Cell.Ready] | this.cells[Cell.Free]);
  }

  /** Straight after a tick: a bit for each context that it gave a new address. */
  get justRedirected(): number {
    return this.redirected;
  }

  /** Where the context fetches next. One that waits for a reply stands just after the instruction that asked. */
  nextFetch(context: number): number {
    return this.cells[Cell.Pc + context];
  }

  /** A reply has come for a waiting context. */
  resume(context: number, value: number): void {
    const cells = this.cells;
    if (((cells[Cell.Ready] | cells[Cell.Free]) >> context) & 1) {
      throw new HardwareFault(`a reply came for context ${context}, which does not wait for one`);
    }
    const register = cells[Cell.ReplyTo + context];
    if (register !== 0) this.registers[(context << Register.Shift) + register] = value;
    cells[Cell.Ready] |= 1 << context;
  }

  /** One clock, oldest stage first. False if there was nothing to do. */
  tick(): boolean {
    const cells = this.cells;
    if (!this.commands.tasks.empty && cells[Cell.Free] !== 0) this.takeTask();
    else if ((cells[Cell.Ready] | cells[Cell.Memory]) === 0) return false;
    this.redirected = 0;

    if (cells[Cell.Memory] !== Latch.Empty) {
      if (!this.access(cells[Cell.Memory])) return true;
      cells[Cell.Memory] = Latch.Empty;
    }

    const executing = cells[Cell.Execute];
    const awaited = this.execute(executing);
    this.totals[Total.Instructions] += executing !== Latch.Empty ? 1 : 0;

    // An empty latch moves on like an instruction that reads no register.
    const decoding = cells[Cell.Decode];
    const sources = this.lines[(decoding >>> Contexts.Bits) * Line.Count + Line.Sources];
    const own = ((decoding ^ executing) & Contexts.Mask) === 0 ? sources : 0;
    if ((awaited & own) !== 0) {
      cells[Cell.Execute] = Latch.Empty;
      return true;
    }
    cells[Cell.Execute] = decoding;
    cells[Cell.Decode] = this.fetch();
    return true;
  }

  private fetch(): number {
    const cells = this.cells;
    const ready = cells[Cell.Ready] & ~this.redirected;
    if (ready === 0) return Latch.Empty;
    const later = ready & (-2 << cells[Cell.LastFetched]);
    const context = lowestBit(later !== 0 ? later : ready);
    const pc = cells[Cell.Pc + context];
    if (!this.lmem.claim(Bus.Fetch, pc)) return Latch.Empty;
    cells[Cell.LastFetched] = context;
    cells[Cell.Pc + context] = pc + 1;
    return (pc << Contexts.Bits) | context;
  }

  /** The execute stage. Gives a bit for the register that the memory stage is yet to write. */
  private execute(latch: number): number {
    const { lines, registers } = this;
    const at = (latch >>> Contexts.Bits) * Line.Count;
    const table = lines[at + Line.Table];
    if (table === Table.None) return this.executeOther(latch);
    const context = latch & Contexts.Mask;
    const base = context << Register.Shift;
    const numbers = lines[at + Line.Registers];
    const a = registers[base + (numbers & 255)];
    const b = registers[base + ((numbers >> 8) & 255)];
    const sum = ((a & lines[at + Line.MaskA]) + (b & lines[at + Line.MaskB])) | 0;
    registers[base + (numbers >>> 16)] = sum + lines[at + Line.Addend];
    const course: Course = this.courses[table + (a & Word.LowBits) + (a === b ? Table.Equal : 0)];
    const result = lines[at + Line.Result];
    this.cells[Cell.Memory] = course === Course.Access ? latch : Latch.Empty;
    if (course === Course.Jump) this.redirect(context, lines[at + Line.Target]);
    return course === Course.Access ? result : 0;
  }

  /** The same for an instruction that has no control word. */
  private executeOther(latch: number): number {
    const { slots, registers } = this;
    const context = latch & Contexts.Mask;
    const base = context << Register.Shift;
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    if (op >= Op.FirstAccess) {
      if (op === Op.Expect && !this.isLocalVariable(registers[base + slots[at + Slot.D]])) {
        this.checkClass(latch, false);
        return 0;
      }
      this.cells[Cell.Memory] = latch;
      return slots[at + Slot.Result];
    }
    const a = registers[base + slots[at + Slot.A]];
    const b = registers[base + slots[at + Slot.B]];
    const immediate = slots[at + Slot.Immediate];
    if (op > Op.LastBranch || op === Op.Trap) this.control(op, latch, a, immediate);
    else if (op <= Op.LastAlu)
      registers[base + slots[at + Slot.D]] = calculate(op, a, b, immediate, slots[at + Slot.C]);
    else if (isTaken(op, a, b, slots[at + Slot.C], this.iu)) this.redirect(context, immediate);
    return 0;
  }

  private control(op: Op, latch: number, a: number, immediate: number): void {
    const context = latch & Contexts.Mask;
    const pc = latch >> Contexts.Bits;
    const base = context << Register.Shift;
    const result = base + this.slots[pc * Slot.Count + Slot.D];
    switch (op) {
      case Op.JumpRegister:
        return this.redirect(context, addressOf(a));
      case Op.Next:
        this.redirect(context, pc);
        this.cells[Cell.Ready] &= ~(1 << context);
        this.cells[Cell.Free] |= 1 << context;
        return;
      case Op.Fork: {
        const free = this.cells[Cell.Free] !== 0;
        if (free) this.start(immediate, a);
        this.registers[result] = free ? 1 : 0;
        return;
      }
      case Op.Execute: {
        const slice = (this.registers[base + Register.Goal] >>> Word.AddressBits) - 1;
        this.registers[base + Register.Goal] = (slice << Word.AddressBits) | immediate;
        this.controls.counters[Counter.Reductions] += this.slots[pc * Slot.Count + Slot.C];
        return this.redirect(context, slice === 0 ? this.program.origin + Vector.SliceEnd : immediate);
      }
      case Op.In:
        this.registers[result] = immediate === Port.Context ? context : this.controls.read(immediate);
        return;
      case Op.Out:
        return this.controls.write(immediate, a);
      case Op.Tally:
        return this.controls.write(Port.Tally + immediate, 1);
      default:
        throw new HardwareFault("executes a trap, or a word that is no instruction");
    }
  }

  /** The memory stage. False if it must stall. */
  private access(latch: number): boolean {
    const { slots, registers, lmem } = this;
    const base = (latch & Contexts.Mask) << Register.Shift;
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const op: Op = slots[at + Slot.Op];
    const d = slots[at + Slot.D];
    const a = registers[base + slots[at + Slot.A]];
    const b = registers[base + slots[at + Slot.B]];
    const immediate = slots[at + Slot.Immediate];
    switch (op) {
      case Op.Load:
      case Op.Store: {
        const pointer = (a + (immediate << Word.LocationShift)) | 0;
        if (isRemote(a, this.iu)) return this.ask(latch, d, op === Op.Load ? Nip.Read : Nip.Write, pointer, b, 0);
        const address = addressOf(pointer);
        if (!lmem.claim(op === Op.Load ? Bus.Read : Bus.Write, address)) return false;
        if (op === Op.Load) registers[base + d] = lmem.read(address);
        else lmem.write(address, b);
        return true;
      }
      case Op.Dereference:
        return this.dereference(latch, d);
      case Op.Expect: {
        const address = addressOf(registers[base + d]);
        if (!lmem.claim(Bus.Read, address)) return false;
        const content = lmem.read(address);
        if (!isOpen(content)) registers[base + d] = content;
        this.checkClass(latch, true);
        return true;
      }
      case Op.New: {
        const variable = this.allocator.allocateWithVariable(immediate, slots[at + Slot.C]);
        if (variable === Allocation.Busy) return false;
        if (variable === Allocation.NoRoom) this.callVector(latch, Vector.NoRoom, immediate, slots[at + Slot.C]);
        else registers[base + d] = variable;
        return true;
      }
      case Op.Bind:
        return this.bind(latch, b, a);
      case Op.BindPointer:
        return this.bind(latch, b, calculate(Op.Point, a, 0, immediate, slots[at + Slot.C]));
      case Op.Allocate: {
        const block = this.allocator.allocate(immediate, a, b);
        if (block === Allocation.Busy) return false;
        registers[base + d] = block;
        return true;
      }
      case Op.GetBit:
      case Op.SetBit: {
        const bit = lmem.bit(addressOf(a), addressOf(b), op === Op.SetBit);
        if (bit === Bit.Busy) return false;
        registers[base + d] = bit;
        return true;
      }
      case Op.Post:
        return this.commands.command(immediate, a, b, registers[base + slots[at + Slot.C]], NOBODY);
      case Op.Ask:
        return this.ask(latch, d, immediate, a, b, registers[base + slots[at + Slot.C]]);
      default: {
        if (isPrimitive(op)) return this.primitive(op, latch);
        if (isRemote(a, this.iu)) throw new HardwareFault("updates a word of another IU");
        const address = addressOf(a);
        if (!lmem.claim(Bus.Update, address)) return false;
        if (op === Op.Mark) registers[base + d] = lmem.or(address, Word.Mark);
        else if (op === Op.FetchAndAdd) registers[base + d] = lmem.add(address, b);
        else registers[base + d] = lmem.compareAndSwap(address, b, registers[base + slots[at + Slot.C]]);
        return true;
      }
    }
  }

  private primitive(op: Op, latch: number): boolean {
    const { slots } = this;
    const context = latch & Contexts.Mask;
    const base = context << Register.Shift;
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
    if (sequel > Sequel.Next) this.replay(context, sequel === Sequel.Again ? pc : slots[at + Slot.Immediate]);
    return sequel !== Sequel.Stall;
  }

  private dereference(latch: number, register: number): boolean {
    const context = latch & Contexts.Mask;
    const index = (context << Register.Shift) + register;
    const variable = this.registers[index];
    if (isRemote(variable, this.iu)) return this.ask(latch, register, Nip.Dereference, variable, 0, 0);
    if (!this.lmem.claim(Bus.Read, addressOf(variable))) return false;
    const content = this.lmem.read(addressOf(variable));
    if (isOpen(content)) return true;
    this.registers[index] = content;
    if ((content & Word.TagBits) === Tag.Ref) this.replay(context, latch >> Contexts.Bits);
    return true;
  }

  private isLocalVariable(word: number): boolean {
    return (word & Word.TagBits) === Tag.Ref && !isRemote(word, this.iu);
  }

  /** The branch of `expect`, from the memory stage or from the execute stage. */
  private checkClass(latch: number, late: boolean): void {
    const context = latch & Contexts.Mask;
    const at = (latch >> Contexts.Bits) * Slot.Count;
    const word = this.registers[(context << Register.Shift) + this.slots[at + Slot.D]];
    if (!isTaken(Op.BranchNot, word, 0, this.slots[at + Slot.C], this.iu)) return;
    if (late) this.replay(context, this.slots[at + Slot.Immediate]);
    else this.redirect(context, this.slots[at + Slot.Immediate]);
  }

  /** Binds a local variable that no goal waits for, and leaves every other case to the microcode. */
  private bind(latch: number, variable: number, value: number): boolean {
    if (this.isLocalVariable(variable)) {
      if (!this.lmem.claim(Bus.Update, addressOf(variable))) return false;
      if (this.lmem.compareAndSwap(addressOf(variable), Tag.Unbound, value) === Tag.Unbound) return true;
    }
    this.callVector(latch, Vector.Unify, variable, value);
    return true;
  }

  private callVector(latch: number, vector: Vector, first: number, second: number): void {
    const context = latch & Contexts.Mask;
    const base = context << Register.Shift;
    this.registers[base + Register.Argument] = first;
    this.registers[base + Register.SecondArgument] = second;
    this.registers[base + LINK_REGISTER] = ((latch >> Contexts.Bits) + 1) << Word.LocationShift;
    this.replay(context, this.program.origin + vector);
  }

  private ask(latch: number, register: number, code: number, a: number, b: number, c: number): boolean {
    const context = latch & Contexts.Mask;
    if (!this.commands.command(code, a, b, c, context)) return false;
    this.replay(context, (latch >> Contexts.Bits) + 1);
    this.cells[Cell.Ready] &= ~(1 << context);
    this.cells[Cell.ReplyTo + context] = register;
    return true;
  }

  /** A redirection from the memory stage, which discards the execute stage's instruction too. */
  private replay(context: number, pc: number): void {
    if ((this.cells[Cell.Execute] & Contexts.Mask) === context) this.cells[Cell.Execute] = Latch.Empty;
    this.redirect(context, pc);
  }

  private redirect(context: number, pc: number): void {
    if (pc < this.program.origin || pc > this.program.end) throw new HardwareFault(`jumps to ${pc}, outside the code`);
    const decoding = this.cells[Cell.Decode];
    this.cells[Cell.Decode] = (decoding & Contexts.Mask) === context ? Latch.Empty : decoding;
    this.cells[Cell.Pc + context] = pc;
    this.redirected |= 1 << context;
  }

  private takeTask(): void {
    const tasks = this.commands.tasks;
    this.start(tasks.first(Field.Code), tasks.first(Field.A));
    tasks.drop();
    this.totals[Total.Tasks]++;
  }

  private start(pc: number, argument: number): void {
    const cells = this.cells;
    const bit = cells[Cell.Free] & -cells[Cell.Free];
    const context = 31 - Math.clz32(bit);
    cells[Cell.Free] ^= bit;
    cells[Cell.Ready] |= bit;
    this.registers[(context << Register.Shift) + Register.Argument] = argument;
    this.redirect(context, pc);
  }
}
