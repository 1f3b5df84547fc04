/**
 * The SPARC V7 integer instructions. This one table drives the decoder, the assembler, the disassembler and the
 * reference page. No ports; each row names its class in `SparcTiming`.
 */
import { CONDITIONS } from "./conditions.js";
import type { SparcTiming } from "./timing.js";

/** What the integer unit does. Dense, so that its switch is a jump table. */
// prettier-ignore
export const enum Op {
  Add, AddCc, AddX, AddXCc, Sub, SubCc, SubX, SubXCc,
  And, AndCc, AndN, AndNCc, Or, OrCc, OrN, OrNCc, Xor, XorCc, XNor, XNorCc,
  Sll, Srl, Sra, SetHi, MulSCc, TAddCc, TAddCcTv, TSubCc, TSubCcTv,
  Branch, BranchAnnul, BranchAlwaysAnnul, Call, Jmpl, Save, Restore, Ticc, Flush,
  Ld, St, Ldsb, Ldub, Ldsh, Lduh, Ldd, Stb, Sth, Std, Ldstub, Swap,
  RdY, WrY, RdPsr, RdWim, RdTbr, WrPsr, WrWim, WrTbr, Rett, Alternate,
  Illegal, FloatingPoint, Coprocessor,
}

/** How an operand is written. Those that start with `%` stand for themselves. */
export type Operand =
  | "rd"
  | "rd_even"
  | "rs1"
  | "reg_or_imm"
  | "reg_or_count"
  | "address"
  | "[address]"
  | "[address] asi"
  | "trap"
  | "const22"
  | "label22"
  | "label30"
  | "%y"
  | "%psr"
  | "%wim"
  | "%tbr";

export interface Instruction {
  readonly mnemonic: string;
  readonly op: Op;
  /** The word with every operand field zero. */
  readonly bits: number;
  readonly operands: readonly Operand[];
  readonly timing: keyof SparcTiming;
  readonly summary: string;
}

/** Where the fields of an instruction word start. */
export const enum Shift {
  Asi = 5,
  Rs1 = 14,
  Op3 = 19,
  Op2 = 22,
  Rd = 25,
  Condition = Rd,
  Format = 30,
}

export const IMMEDIATE_BIT = 1 << 13;
const ANNUL_BIT = 1 << 29;

export const rdOf = (word: number): number => (word >> Shift.Rd) & 31;
export const rs1Of = (word: number): number => (word >> Shift.Rs1) & 31;
export const rs2Of = (word: number): number => word & 31;
export const asiOf = (word: number): number => (word >> Shift.Asi) & 255;
export const conditionOf = (word: number): number => (word >> Shift.Condition) & 15;
export const simm13Of = (word: number): number => (word << 19) >> 19;
/** In bytes, from the branch. */
export const disp22Of = (word: number): number => (word << 10) >> 8;
export const disp30Of = (word: number): number => word << 2;

const format2 = (op2: number): number => op2 << Shift.Op2;
const arithmetic = (op3: number): number => (2 << Shift.Format) | (op3 << Shift.Op3);
const memory = (op3: number): number => (3 << Shift.Format) | (op3 << Shift.Op3);

const WITH_CC = 0x10;
const WITH_ASI = 0x10;

function row(
  mnemonic: string,
  op: Op,
  bits: number,
  operands: readonly Operand[],
  timing: keyof SparcTiming,
  summary: string,
): Instruction {
  return { mnemonic, op, bits, operands, timing, summary };
}

function alu(mnemonic: string, op: Op, op3: number, summary: string): Instruction {
  return row(mnemonic, op, arithmetic(op3), ["rs1", "reg_or_imm", "rd"], "alu", summary);
}

function aluPair(mnemonic: string, op: Op, opCc: Op, op3: number, summary: string): Instruction[] {
  return [alu(mnemonic, op, op3, summary), alu(`${mnemonic}cc`, opCc, op3 | WITH_CC, `${summary}, and set icc`)];
}

function shift(mnemonic: string, op: Op, op3: number, summary: string): Instruction {
  return row(mnemonic, op, arithmetic(op3), ["rs1", "reg_or_count", "rd"], "alu", summary);
}

function access(mnemonic: string, op: Op, op3: number, timing: keyof SparcTiming, summary: string): Instruction[] {
  const register = timing.endsWith("Double") ? "rd_even" : "rd";
  const operands = (place: Operand): Operand[] => (timing.startsWith("store") ? [register, place] : [place, register]);
  return [
    row(mnemonic, op, memory(op3), operands("[address]"), timing, summary),
    row(`${mnemonic}a`, op, memory(op3 | WITH_ASI), operands("[address] asi"), timing, `${summary} (privileged)`),
  ];
}

function special(name: Operand, read: Op, write: Op, number: number, title: string): Instruction[] {
  return [
    row("rd", read, arithmetic(0x28 + number), [name, "rd"], "alu", `Read ${title}`),
    row("wr", write, arithmetic(0x30 + number), ["rs1", "reg_or_imm", name], "alu", `Write the xor to ${title}`),
  ];
}

function conditional(suffix: string, condition: number): Instruction[] {
  const field = condition << Shift.Condition;
  const always = suffix === "a";
  return [
    row(`b${suffix}`, Op.Branch, format2(2) | field, ["label22"], "branch", "Branch on icc"),
    row(
      `b${suffix},a`,
      always ? Op.BranchAlwaysAnnul : Op.BranchAnnul,
      format2(2) | field | ANNUL_BIT,
      ["label22"],
      "branch",
      always ? "Branch, and annul the delay slot" : "Branch on icc; if not taken, annul the delay slot",
    ),
    row(`t${suffix}`, Op.Ticc, arithmetic(0x3a) | field, ["trap"], "alu", "Trap on icc"),
  ];
}

export const INSTRUCTIONS: readonly Instruction[] = [
  ...aluPair("add", Op.Add, Op.AddCc, 0x00, "Add"),
  ...aluPair("addx", Op.AddX, Op.AddXCc, 0x08, "Add with carry"),
  ...aluPair("sub", Op.Sub, Op.SubCc, 0x04, "Subtract"),
  ...aluPair("subx", Op.SubX, Op.SubXCc, 0x0c, "Subtract with borrow"),
  ...aluPair("and", Op.And, Op.AndCc, 0x01, "And"),
  ...aluPair("andn", Op.AndN, Op.AndNCc, 0x05, "And with the complement"),
  ...aluPair("or", Op.Or, Op.OrCc, 0x02, "Or"),
  ...aluPair("orn", Op.OrN, Op.OrNCc, 0x06, "Or with the complement"),
  ...aluPair("xor", Op.Xor, Op.XorCc, 0x03, "Exclusive or"),
  ...aluPair("xnor", Op.XNor, Op.XNorCc, 0x07, "Exclusive nor"),
  alu("taddcc", Op.TAddCc, 0x20, "Add and set icc; a tag that is not 0 overflows"),
  alu("tsubcc", Op.TSubCc, 0x21, "Subtract and set icc; a tag that is not 0 overflows"),
  alu("taddcctv", Op.TAddCcTv, 0x22, "Tagged add that traps on overflow"),
  alu("tsubcctv", Op.TSubCcTv, 0x23, "Tagged subtract that traps on overflow"),
  alu("mulscc", Op.MulSCc, 0x24, "One step of a multiplication by Y"),
  shift("sll", Op.Sll, 0x25, "Shift left"),
  shift("srl", Op.Srl, 0x26, "Shift right, logical"),
  shift("sra", Op.Sra, 0x27, "Shift right, arithmetic"),
  row("sethi", Op.SetHi, format2(4), ["const22", "rd"], "alu", "Set the high 22 bits and clear the rest"),

  ...access("ld", Op.Ld, 0x00, "load", "Load a word"),
  ...access("ldub", Op.Ldub, 0x01, "load", "Load an unsigned byte"),
  ...access("lduh", Op.Lduh, 0x02, "load", "Load an unsigned halfword"),
  ...access("ldsb", Op.Ldsb, 0x09, "load", "Load a signed byte"),
  ...access("ldsh", Op.Ldsh, 0x0a, "load", "Load a signed halfword"),
  ...access("ldd", Op.Ldd, 0x03, "loadDouble", "Load a register pair"),
  ...access("st", Op.St, 0x04, "store", "Store a word"),
  ...access("stb", Op.Stb, 0x05, "store", "Store a byte"),
  ...access("sth", Op.Sth, 0x06, "store", "Store a halfword"),
  ...access("std", Op.Std, 0x07, "storeDouble", "Store a register pair"),
  ...access("ldstub", Op.Ldstub, 0x0d, "atomic", "Load a byte and set it to 0xff"),
  ...access("swap", Op.Swap, 0x0f, "atomic", "Exchange a register and a word"),

  ...CONDITIONS.flatMap(conditional),
  row("call", Op.Call, 1 << Shift.Format, ["label30"], "branch", "Call, leaving its own address in %o7"),
  row("jmpl", Op.Jmpl, arithmetic(0x38), ["address", "rd"], "jump", "Jump, leaving its own address in rd"),
  row("rett", Op.Rett, arithmetic(0x39), ["address"], "jump", "Return from a trap (privileged)"),
  alu("save", Op.Save, 0x3c, "Add, with rd in a new window"),
  alu("restore", Op.Restore, 0x3d, "Add, with rd in the caller's window"),

  ...special("%y", Op.RdY, Op.WrY, 0, "Y"),
  ...special("%psr", Op.RdPsr, Op.WrPsr, 1, "the processor state (privileged)"),
  ...special("%wim", Op.RdWim, Op.WrWim, 2, "the window invalid mask (privileged)"),
  ...special("%tbr", Op.RdTbr, Op.WrTbr, 3, "the trap base (privileged)"),
  row("iflush", Op.Flush, arithmetic(0x3b), ["address"], "alu", "Nothing, as there is no cache"),
  row("unimp", Op.Illegal, format2(0), ["const22"], "trap", "Raise illegal_instruction"),
];

/** The bits of a word that tell instructions apart. */
function opcodeOf(word: number): number {
  const format = word & (3 << Shift.Format);
  if (format === 1 << Shift.Format) return format;
  const condition = word & (15 << Shift.Condition);
  if (format === 0) {
    const opcode = word & format2(7);
    return opcode === format2(2) ? opcode | condition | (word & ANNUL_BIT) : opcode;
  }
  const opcode = word & memory(0x3f);
  return opcode === arithmetic(0x3a) ? opcode | condition : opcode;
}

const BY_OPCODE = new Map(INSTRUCTIONS.map((instruction) => [instruction.bits, instruction]));

/** Undefined for a word that is no legal integer instruction. */
export function instructionOf(word: number): Instruction | undefined {
  const instruction = BY_OPCODE.get(opcodeOf(word));
  if (instruction?.operands.includes("rd_even") && rdOf(word) % 2 !== 0) return undefined;
  if (instruction?.operands.includes("[address] asi") && (word & IMMEDIATE_BIT) !== 0) return undefined;
  return instruction;
}

const ABSENT_UNITS = new Map<number, Op>([
  ...[format2(6), ...[0x34, 0x35].map(arithmetic), ...[0x20, 0x21, 0x23, 0x24, 0x25, 0x26, 0x27].map(memory)].map(
    (opcode) => [opcode, Op.FloatingPoint] as const,
  ),
  ...[format2(7), ...[0x36, 0x37].map(arithmetic), ...[0x30, 0x31, 0x33, 0x34, 0x35, 0x36, 0x37].map(memory)].map(
    (opcode) => [opcode, Op.Coprocessor] as const,
  ),
]);

/** What becomes of a word that `instructionOf` does not know. */
export function opOfUnknown(word: number): Op {
  return ABSENT_UNITS.get(opcodeOf(word)) ?? Op.Illegal;
}
