/**
 * The control words of UNIRED's execute stage. The commonest instructions differ only in the word that drives it:
 *
 *   d = (a & MaskA) + (b & MaskB) + Addend
 *   what follows = a table's entry for a's low bits, and for whether a equals b
 *
 * So the stage works them out without a jump on the opcode, which the host's processor would guess wrongly. The words
 * are read off `calculate` and `isTaken`. Any instruction that is not named here is left to the stage's general path.
 */
import { Tag, Word } from "../word.js";
import { calculate, isTaken } from "./datapath.js";
import { Op, Path, Slot, UNIRED_PATHS } from "./isa.js";

const enum Line {
  /** The numbers of a, b and d, a byte each. Register 0 is given 0 by an instruction that has no result. */
  Registers,
  MaskA,
  MaskB,
  Addend,
  /** Where its table begins in `courses`, or `Table.None`. */
  Table,
  /** Copies of the slots, so that one cache line has all. */
  Immediate,
  Sources,
  Result,
  Count,
}

/** What follows the execute stage. */
export const enum Course {
  Next,
  Jump,
  Access,
  /** The instruction has itself said where its context goes on. */
  Steered,
}

const enum Table {
  None = -1,
  /** Added to the index if a equals b. */
  Equal = Word.LowBits + 1,
  Size = 2 * Equal,
}

export const LINK_REGISTER = 31;

/** Those whose result is such a sum, as is that of `or` with register 0. */
const SUMS = new Set([
  ...[Op.Add, Op.AddImmediate, Op.AndImmediate, Op.OrImmediate, Op.Splice],
  ...[Op.Set, Op.SetHigh, Op.Address, Op.Lea, Op.Point],
]);
/** The branches that ask no more than a table can tell. */
const TESTS = new Set([Op.BranchEqual, Op.BranchNotEqual, Op.BranchIs, Op.BranchNot]);

export class ControlWords {
  /** Line.Count for each address from 0. That of address 0, which an empty latch holds, does nothing. */
  private readonly lines: Int32Array;
  private readonly courses: Int32Array;
  /** The opcodes that the general path is needed for. */
  readonly others = new Set<Op>();
  private readonly tables = new Map<string, { start: number; entries: Course[] }>();

  constructor(
    private readonly slots: Int32Array,
    origin: number,
  ) {
    const addresses = slots.length / Slot.Count;
    this.lines = new Int32Array(addresses * Line.Count);
    this.table("next", () => Course.Next);
    for (let address = origin; address < addresses; address++) this.describe(address);
    this.courses = Int32Array.from([...this.tables.values()].flatMap(({ entries }) => entries));
  }

  has(address: number): boolean {
    return this.lines[address * Line.Count + Line.Table] !== Table.None;
  }

  /** Executes an instruction that has a control word, on the registers from `base` on. */
  execute(address: number, registers: Int32Array, base: number): Course {
    const { lines } = this;
    const at = address * Line.Count;
    const numbers = lines[at + Line.Registers];
    const a = registers[base + (numbers & 255)];
    const b = registers[base + ((numbers >> 8) & 255)];
    const sum = ((a & lines[at + Line.MaskA]) + (b & lines[at + Line.MaskB])) | 0;
    registers[base + (numbers >>> 16)] = sum + lines[at + Line.Addend];
    return this.courses[lines[at + Line.Table] + (a & Word.LowBits) + (a === b ? Table.Equal : 0)];
  }

  /** These three are for any instruction, and give its `Slot` of that name. */
  immediate(address: number): number {
    return this.lines[address * Line.Count + Line.Immediate];
  }

  sources(address: number): number {
    return this.lines[address * Line.Count + Line.Sources];
  }

  result(address: number): number {
    return this.lines[address * Line.Count + Line.Result];
  }

  private describe(address: number): void {
    const slot = (which: Slot): number => this.slots[address * Slot.Count + which];
    const set = (line: Line, value: number): void => void (this.lines[address * Line.Count + line] = value);
    const op: Op = slot(Slot.Op);
    const [a, b, c, immediate] = [slot(Slot.A), slot(Slot.B), slot(Slot.C), slot(Slot.Immediate)];
    set(Line.Immediate, immediate);
    set(Line.Sources, slot(Slot.Sources));
    set(Line.Result, slot(Slot.Result));
    if (SUMS.has(op) || (op === Op.Or && (a === 0 || b === 0))) {
      const addend = calculate(op, 0, 0, immediate, c);
      set(Line.Registers, a | (b << 8) | (slot(Slot.D) << 16));
      set(Line.MaskA, calculate(op, -1, 0, immediate, c) - addend);
      set(Line.MaskB, calculate(op, 0, -1, immediate, c) - addend);
      set(Line.Addend, addend);
    } else if (TESTS.has(op)) {
      const course = (x: number, y: number): Course => (isTaken(op, x, y, c, 0) ? Course.Jump : Course.Next);
      set(Line.Registers, a | (b << 8));
      set(Line.Table, this.table(`${op} ${c}`, course));
    } else if (op === Op.Jump || op === Op.Call) {
      set(Line.Table, this.table("jump", jump));
      if (op === Op.Jump) return;
      set(Line.Registers, LINK_REGISTER << 16);
      set(Line.Addend, (address + 1) << Word.LocationShift);
    } else if (op === Op.Dereference) {
      set(Line.Registers, slot(Slot.D));
      set(Line.Table, this.table("dereference", dereference));
    } else if (UNIRED_PATHS[op] >= Path.Memory && op !== Op.Expect) {
      set(Line.Table, this.table("access", access));
    } else {
      set(Line.Table, Table.None);
      this.others.add(op);
    }
  }

  /** Gives where it begins. */
  private table(name: string, course: (a: number, b: number) => Course): number {
    const { tables } = this;
    if (!tables.has(name)) {
      const entries = Array.from({ length: Table.Size }, (_, index) => {
        const a = index & Word.LowBits;
        return course(a, index >= Table.Equal ? a : ~a);
      });
      tables.set(name, { start: tables.size * Table.Size, entries });
    }
    return tables.get(name)!.start;
  }
}

const jump = (): Course => Course.Jump;
const access = (): Course => Course.Access;
const dereference = (word: number): Course => ((word & Word.TagBits) === Tag.Ref ? Course.Access : Course.Next);
