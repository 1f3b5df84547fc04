/**
 * The instruction sets of UNIRED and the NIP. They share a tagged datapath, and so a format and a core of
 * instructions. These tables drive the processors, the assembler, the disassembler and the reference page.
 * A new instruction is an opcode, a row here, and a case in the functional unit that its row names.
 * All of it is chosen: the paper prints neither set.
 */
import { ALLOCATOR_BUS } from "../allocator.js";
import { HardwareFault } from "../fault.js";
import { Bus } from "../lmem.js";
import { hasLocation, isOpen, Tag, tagOf, Word } from "../word.js";

/** Opcodes, in bits 31 to 26. Stored snapshots hold them, so none may change. */
export const enum Op {
  Trap,
  Add,
  Sub,
  And,
  Or,
  Xor,
  AddImmediate,
  AndImmediate,
  OrImmediate,
  ShiftLeft,
  ShiftRight,
  Set,
  SetHigh,
  Address,
  Lea,
  Point,
  Splice,
  LastAlu = Splice,
  /** A conditional branch and its opposite differ in the lowest bit of (opcode - FirstBranch). */
  FirstBranch,
  BranchEqual = FirstBranch,
  BranchNotEqual,
  BranchLess,
  BranchNotLess,
  BranchBelow,
  BranchNotBelow,
  BranchIs,
  BranchNot,
  BranchLocal,
  BranchRemote,
  LastBranch = BranchRemote,
  Jump,
  Call,
  JumpRegister,
  Next,
  In,
  Out,
  Tally,
  Fork,
  Execute,
  Load,
  Store,
  Dereference,
  Expect,
  New,
  Bind,
  BindPointer,
  CompareAndSwap,
  FetchAndAdd,
  Mark,
  Allocate,
  Post,
  Ask,
  Connect,
  ConnectLeastLoaded,
  Release,
  Send,
  SendAddress,
  Receive,
  Reply,
  /** UNIRED's primitives for the global collector. It has no network, so they share these numbers with the NIP's. */
  Claim = Connect,
  Step,
  Descend,
  Ascend,
  Scan,
  Take,
  Put,
  Thread,
  Unthread,
  /** On both processors, for the concurrent collector's bitmaps. */
  GetBit,
  SetBit,
  /** On the NIP, for the cache of remote words. */
  Probe,
  Keep,
  Fill,
  Stream,
  Relay = Thread,
}

export const OPCODE_SHIFT = 26;

/** Where UNIRED's instructions call the microcode for their uncommon cases: offsets from the first instruction. */
export const enum Vector {
  Reset,
  /** From `new`, with the words in r1 and the objects in r2. */
  NoRoom,
  /** From `bind` and `bindp`, with the two terms in r1 and r2. */
  Unify,
  /** From `execute`, which does not expect a return. */
  SliceEnd,
}

/** The slots of a decoded instruction. */
export const enum Slot {
  Op,
  /** The register written, or a small constant that shares its field. */
  D,
  A,
  B,
  C,
  Immediate,
  /** A bit for each register read. */
  Sources,
  /** A bit for the register written. */
  Result,
  Count,
}

/** A bit field of an instruction, and the slot that it is decoded into. */
export interface FieldFormat {
  readonly shift: number;
  readonly bits: number;
  readonly slot: Slot;
  readonly kind: "result" | "source" | "update" | "signed" | "unsigned" | "relative" | "absolute" | "tag" | "class";
}

export const FIELDS = {
  d: { shift: 21, bits: 5, slot: Slot.D, kind: "result" },
  x: { shift: 21, bits: 5, slot: Slot.D, kind: "update" },
  y: { shift: 16, bits: 5, slot: Slot.A, kind: "update" },
  z: { shift: 11, bits: 5, slot: Slot.B, kind: "update" },
  s: { shift: 21, bits: 5, slot: Slot.B, kind: "source" },
  a: { shift: 16, bits: 5, slot: Slot.A, kind: "source" },
  b: { shift: 11, bits: 5, slot: Slot.B, kind: "source" },
  c: { shift: 6, bits: 5, slot: Slot.C, kind: "source" },
  int: { shift: 0, bits: 16, slot: Slot.Immediate, kind: "signed" },
  bits: { shift: 0, bits: 16, slot: Slot.Immediate, kind: "unsigned" },
  wide: { shift: 0, bits: 21, slot: Slot.Immediate, kind: "signed" },
  count: { shift: 0, bits: 5, slot: Slot.Immediate, kind: "unsigned" },
  offset: { shift: 0, bits: 12, slot: Slot.Immediate, kind: "unsigned" },
  port: { shift: 0, bits: 6, slot: Slot.Immediate, kind: "unsigned" },
  command: { shift: 0, bits: 6, slot: Slot.Immediate, kind: "unsigned" },
  area: { shift: 0, bits: 3, slot: Slot.Immediate, kind: "unsigned" },
  near: { shift: 0, bits: 16, slot: Slot.Immediate, kind: "relative" },
  short: { shift: 0, bits: 11, slot: Slot.Immediate, kind: "relative" },
  far: { shift: 0, bits: Word.AddressBits, slot: Slot.Immediate, kind: "absolute" },
  tag: { shift: 12, bits: 4, slot: Slot.C, kind: "tag" },
  class: { shift: 21, bits: 5, slot: Slot.C, kind: "class" },
  wanted: { shift: 16, bits: 5, slot: Slot.C, kind: "class" },
  words: { shift: 0, bits: 13, slot: Slot.Immediate, kind: "unsigned" },
  objects: { shift: 13, bits: 8, slot: Slot.C, kind: "unsigned" },
  step: { shift: 21, bits: 1, slot: Slot.C, kind: "unsigned" },
} as const satisfies Record<string, FieldFormat>;

export type FieldName = keyof typeof FIELDS;

/** A field alone, or a memory operand: `[base]` or `[base + displacement]`. */
export type Operand = FieldName | readonly [FieldName] | readonly [FieldName, FieldName];

/** The functional unit that does an instruction's work. On UNIRED those from `Memory` on lie in the memory stage. */
export const enum Path {
  /** It is a fault. */
  None,
  Alu,
  Branch,
  Control,
  /** These two are a NIP's alone. */
  Network,
  Cache,
  Memory,
  /** UNIRED's alone. */
  Collector,
}

export interface Instruction {
  readonly name: string;
  readonly op: Op;
  readonly operands: readonly Operand[];
  readonly meaning: string;
  readonly path: Path;
  /** The buses that it claims for a word of this IU's LMEM. */
  readonly bus: Bus;
}

export interface InstructionSet {
  readonly name: string;
  readonly registers: number;
  readonly instructions: readonly Instruction[];
}

/** What `bis` and `bnot` can ask of a word. Each depends on its low six bits alone. */
export const CLASSES: readonly { readonly name: string; has(word: number): boolean }[] = [
  { name: "integer", has: (word) => tagOf(word) === Tag.Integer },
  { name: "goalframe", has: (word) => tagOf(word) === Tag.Frame },
  { name: "ref", has: (word) => tagOf(word) === Tag.Ref },
  { name: "list", has: (word) => tagOf(word) === Tag.List },
  { name: "struct", has: (word) => tagOf(word) === Tag.Struct },
  { name: "queued", has: (word) => tagOf(word) === Tag.Link },
  { name: "hook", has: (word) => tagOf(word) === Tag.Hook },
  { name: "entry", has: (word) => tagOf(word) === Tag.Entry },
  { name: "atom", has: (word) => tagOf(word) === Tag.Atom },
  { name: "unbound", has: (word) => tagOf(word) === Tag.Unbound },
  { name: "open", has: isOpen },
  { name: "compound", has: (word) => tagOf(word) === Tag.List || tagOf(word) === Tag.Struct },
  { name: "pointer", has: (word) => hasLocation(word) && tagOf(word) !== Tag.Entry },
  { name: "marked", has: (word) => (word & Word.Mark) !== 0 },
  { name: "flagged", has: (word) => (word & Word.Flag) !== 0 },
];

/** The four bits of a tag, side by side as the `tag` field holds them. */
export function packTag(tag: number): number {
  return ((tag >> 2) & 12) | (tag & 3);
}

export function unpackTag(field: number): number {
  return ((field & 12) << 2) | (field & 3);
}

export function fieldsOf(instruction: Instruction): FieldName[] {
  return instruction.operands.flat();
}

type Row = (name: string, op: Op, operands: readonly Operand[], meaning: string) => Instruction;

function row(path: Path, bus = Bus.None): Row {
  return (name, op, operands, meaning) => ({ name, op, operands, meaning, path, bus });
}

const fault = row(Path.None);
const alu = row(Path.Alu);
const branch = row(Path.Branch);
const control = row(Path.Control);
const network = row(Path.Network);
const cache = (bus = Bus.None): Row => row(Path.Cache, bus);
const read = row(Path.Memory, Bus.Read);
const write = row(Path.Memory, Bus.Write);
const update = row(Path.Memory, Bus.Update);
const allocate = row(Path.Memory, ALLOCATOR_BUS);
const command = row(Path.Memory);
const primitive = (bus: Bus): Row => row(Path.Collector, bus);

export const COMMON_INSTRUCTIONS: readonly Instruction[] = [
  fault("trap", Op.Trap, [], "Stops the machine with a fault."),
  alu("add", Op.Add, ["d", "a", "b"], "d = a + b."),
  alu("sub", Op.Sub, ["d", "a", "b"], "d = a - b."),
  alu("and", Op.And, ["d", "a", "b"], "d = a and b."),
  alu("or", Op.Or, ["d", "a", "b"], "d = a or b."),
  alu("xor", Op.Xor, ["d", "a", "b"], "d = a xor b."),
  alu("addi", Op.AddImmediate, ["d", "a", "int"], "d = a + int."),
  alu("andi", Op.AndImmediate, ["d", "a", "int"], "d = a and int."),
  alu("ori", Op.OrImmediate, ["d", "a", "bits"], "d = a or bits."),
  alu("shl", Op.ShiftLeft, ["d", "a", "count"], "d = a shifted left."),
  alu("shr", Op.ShiftRight, ["d", "a", "count"], "d = a shifted right, with zeros coming in."),
  alu("seti", Op.Set, ["d", "wide"], "d = wide."),
  alu("sethi", Op.SetHigh, ["d", "bits"], "d = bits in the upper half."),
  alu("addr", Op.Address, ["d", "far"], "d = the local address far."),
  alu("lea", Op.Lea, ["d", ["a", "int"]], "d = a, moved by int words."),
  alu("point", Op.Point, ["d", ["a", "offset"], "tag"], "d = a pointer with that tag to that word."),
  alu("splice", Op.Splice, ["d", "a", "b"], "d = a's location with b's tag and collector bits."),
  branch("beq", Op.BranchEqual, ["a", "s", "near"], "Branches if the words are equal."),
  branch("bne", Op.BranchNotEqual, ["a", "s", "near"], "Branches if they differ."),
  branch("blt", Op.BranchLess, ["a", "s", "near"], "Branches if a < s, signed."),
  branch("bge", Op.BranchNotLess, ["a", "s", "near"], "Branches if a >= s, signed."),
  branch("bbelow", Op.BranchBelow, ["a", "s", "near"], "Branches if a's location is below s's."),
  branch("bnotbelow", Op.BranchNotBelow, ["a", "s", "near"], "Branches if it is not."),
  branch("bis", Op.BranchIs, ["a", "class", "near"], "Branches if a is of the class."),
  branch("bnot", Op.BranchNot, ["a", "class", "near"], "Branches if it is not."),
  branch("blocal", Op.BranchLocal, ["a", "near"], "Branches unless a points into another IU."),
  branch("bremote", Op.BranchRemote, ["a", "near"], "Branches if a points into another IU."),
  control("jmp", Op.Jump, ["far"], "Jumps."),
  control("in", Op.In, ["d", "port"], "Reads a control register."),
  control("out", Op.Out, ["port", "a"], "Writes a control register."),
  control("tally", Op.Tally, ["port"], "Adds 1 to the performance counter with that number."),
  update("cas", Op.CompareAndSwap, ["d", ["a"], "b", "c"], "d = the local word, which becomes c if it was b."),
  allocate("alloc", Op.Allocate, ["d", "area", "a", "b"], "d = a link to a words for b objects, or 0 if no room."),
  read("getbit", Op.GetBit, ["d", "a", "b"], "d = bit N of the local bitmap at a, where N is b's address."),
  update("setbit", Op.SetBit, ["d", "a", "b"], "The same, and the bit is set."),
  command("post", Op.Post, ["command", "a", "b", "c"], "Sends a command on the command bus and goes on."),
];

export const UNIRED_INSTRUCTIONS: readonly Instruction[] = [
  control("call", Op.Call, ["far"], "Jumps, with the return address in r31."),
  control("jr", Op.JumpRegister, ["a"], "Jumps to the address in a."),
  control("next", Op.Next, [], "Ends the task. The context is free for the next one."),
  control("fork", Op.Fork, ["d", "a", "near"], "Starts a free context at near with a in r1. d = 1, or 0 if none is."),
  read("ld", Op.Load, ["d", ["a", "int"]], "Reads a word; a remote one through the NIP."),
  write("st", Op.Store, ["s", ["a", "int"]], "Writes a word; a remote one through the NIP."),
  read("deref", Op.Dereference, ["x"], "Follows one bound variable, and is issued again if that gives another."),
  update("fadd", Op.FetchAndAdd, ["d", ["a"], "b"], "d = the local word, to which b is added."),
  update("mark", Op.Mark, ["d", ["a"]], "d = the local word, whose mark bit is then set."),
  command("ask", Op.Ask, ["d", "command", "a", "b", "c"], "Sends a command; the context waits for the reply in d."),
  read("expect", Op.Expect, ["x", "wanted", "near"], "Follows one local variable; branches unless x is of the class."),
  allocate("new", Op.New, ["d", "words", "objects"], "d = a reference to new heap words; the first becomes Unbound."),
  update("bind", Op.Bind, ["s", "a"], "Binds the variable s to a."),
  update("bindp", Op.BindPointer, ["s", ["a", "offset"], "tag"], "Binds s to a pointer with that tag to that word."),
  control("execute", Op.Execute, ["far", "step"], "A last call: adds step to the reductions, notes far in r29, jumps."),
];

export const COLLECTOR_PRIMITIVES: readonly Instruction[] = [
  primitive(Bus.Update)(
    "claim",
    Op.Claim,
    ["d", "y", "b", "short"],
    "Marks the first cell of b's object, and branches if it was marked. Otherwise d = its end, and y grows by its size.",
  ),
  primitive(Bus.Update)(
    "step",
    Op.Step,
    ["d", "y", "short"],
    "Moves y down a cell and marks that; d = what it held. Unless d leads to an object, is issued again, or branches at a first cell.",
  ),
  primitive(Bus.Write)(
    "descend",
    Op.Descend,
    ["x", "y", "b", "c"],
    "The cell x, which held b, keeps the way back to y. Then y = x and x = c.",
  ),
  primitive(Bus.Update)(
    "ascend",
    Op.Ascend,
    ["x", "y", "short"],
    "Unless y is a root: points the cell y at x again; x = y, y = the way back. Is issued again at a first cell, or else branches.",
  ),
  primitive(Bus.Read)(
    "scan",
    Op.Scan,
    ["d", "y", "z", "short"],
    "Moves y down a word; d = that word. If it is live, moves z down, and calls short if it is threaded or a pointer that does not lead up.",
  ),
  primitive(Bus.Update)("take", Op.Take, ["d", "y"], "d = the word at y, which is cleared if it is live. Moves y up."),
  primitive(Bus.Write)(
    "put",
    Op.Put,
    ["x", "y", "b", "short"],
    "If x is live: calls short if it is threaded, an entry, or a pointer to b or above; else stores it unmarked at y and moves y up.",
  ),
  primitive(Bus.Update)(
    "thread",
    Op.Thread,
    ["x", "a"],
    "x = the word that x points at, which becomes a flagged link to the cell a.",
  ),
  primitive(Bus.Update)(
    "unthread",
    Op.Unthread,
    ["x", "a"],
    "x = the cell that the link x names, which is pointed at a. Is issued again if that is a link too.",
  ),
];

export const NIP_INSTRUCTIONS: readonly Instruction[] = [
  network("next", Op.Next, [], "Waits for a command (master) or a routine's address (slave), and jumps there."),
  read("ld", Op.Load, ["d", ["a", "int"]], "Reads a local word."),
  write("st", Op.Store, ["s", ["a", "int"]], "Writes a local word."),
  network("connect", Op.Connect, ["a"], "Master: waits for a circuit to the IU that a points into."),
  network("connectleast", Op.ConnectLeastLoaded, [], "Master: waits for a circuit to the least loaded IU."),
  network("release", Op.Release, [], "Master: gives up the circuit."),
  network("send", Op.Send, ["a"], "Sends a word over the circuit."),
  network("start", Op.SendAddress, ["far"], "Master: sends the address of the routine that the slave is to run."),
  network("recv", Op.Receive, ["d"], "Waits for a word from the circuit."),
  network("reply", Op.Reply, ["a"], "Master: answers the context that sent the command."),
];

export const CACHE_INSTRUCTIONS: readonly Instruction[] = [
  cache()("probe", Op.Probe, ["d", "a"], "d = the cached word that a points at, or Unbound."),
  cache()("keep", Op.Keep, ["a", "b"], "Enters b as the word that a points at, unless b is open."),
  cache()(
    "fill",
    Op.Fill,
    [["a", "int"]],
    "Waits for a word from the circuit, and keeps it. The address wraps in a's line.",
  ),
  cache(Bus.Read)(
    "stream",
    Op.Stream,
    [["a", "int"]],
    "Sends that local word, or Unbound if it may be unwritten. The address wraps likewise.",
  ),
  cache()("relay", Op.Relay, [["a", "int"]], "Sends that cached word, or Unbound. The address wraps likewise."),
];

export const UNIRED_SET: InstructionSet = {
  name: "UNIRED",
  registers: 32,
  instructions: [...COMMON_INSTRUCTIONS, ...UNIRED_INSTRUCTIONS, ...COLLECTOR_PRIMITIVES],
};

export const NIP_SET: InstructionSet = {
  name: "NIP",
  registers: 16,
  instructions: [...COMMON_INSTRUCTIONS, ...NIP_INSTRUCTIONS, ...CACHE_INSTRUCTIONS],
};

function column({ instructions }: InstructionSet, name: "path" | "bus"): Int32Array {
  const values = new Int32Array(1 << (32 - OPCODE_SHIFT));
  for (const instruction of instructions) values[instruction.op] = instruction[name];
  return values;
}

/** The rows' paths and buses, by opcode. */
export const UNIRED_PATHS = column(UNIRED_SET, "path");
export const UNIRED_BUSES = column(UNIRED_SET, "bus");
export const NIP_PATHS = column(NIP_SET, "path");
export const NIP_BUSES = column(NIP_SET, "bus");

/** What a functional unit throws for an opcode that it has no case for. */
export function noCase(op: Op): HardwareFault {
  return new HardwareFault(
    op === Op.Trap ? "executes a trap, or a word that is no instruction" : `has no case for opcode ${op}`,
  );
}
