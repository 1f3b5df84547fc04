/** Decodes UNIRED and NIP code once, into slots that all IUs share. */
import { ControlWords } from "./control.js";
import {
  CLASSES,
  type FieldFormat,
  FIELDS,
  fieldsOf,
  type Instruction,
  type InstructionSet,
  OPCODE_SHIFT,
  Slot,
  unpackTag,
} from "./isa.js";

/** A field's meaning: a register's number, a constant, a tag, or the address that a branch leads to. */
export function fieldValue(field: FieldFormat, word: number, address: number): number {
  const top = word << (32 - field.shift - field.bits);
  const unsigned = top >>> (32 - field.bits);
  const signed = top >> (32 - field.bits);
  if (field.kind === "signed") return signed;
  if (field.kind === "relative") return address + signed;
  return field.kind === "tag" ? unpackTag(unsigned) : unsigned;
}

function isLegal(set: InstructionSet, field: FieldFormat, value: number): boolean {
  if (field.kind === "source") return value < set.registers;
  if (field.kind === "result" || field.kind === "update") return value > 0 && value < set.registers;
  return field.kind !== "class" || value < CLASSES.length;
}

export interface Encoding {
  readonly instruction: Instruction;
  readonly fields: readonly FieldFormat[];
}

/** Gives a function that finds the instruction that a word holds, if it holds a legal one. */
export function recogniser(set: InstructionSet): (word: number) => Encoding | undefined {
  const byOpcode: (Encoding | undefined)[] = [];
  for (const instruction of set.instructions) {
    byOpcode[instruction.op] = { instruction, fields: fieldsOf(instruction).map((name) => FIELDS[name]) };
  }
  return (word) => {
    const encoding = byOpcode[word >>> OPCODE_SHIFT];
    return encoding?.fields.every((field) => isLegal(set, field, fieldValue(field, word, 0))) ? encoding : undefined;
  };
}

/** The pipeline fetches past a branch, and so past the end of the code. What it finds there is `trap`. */
const OVERRUN = 4;

export class MicroProgram {
  /** Slot.Count slots for each address from 0. A word that is no instruction decodes as `trap`. */
  readonly slots: Int32Array;
  readonly end: number;
  private controlWords: ControlWords | undefined;

  constructor(
    set: InstructionSet,
    readonly origin: number,
    readonly words: Int32Array,
  ) {
    this.end = origin + words.length;
    this.slots = new Int32Array((this.end + OVERRUN) * Slot.Count);
    const recognise = recogniser(set);
    words.forEach((word, index) => {
      const encoding = recognise(word);
      if (encoding) this.decode(encoding, word, origin + index);
    });
  }

  /** For UNIRED. */
  get control(): ControlWords {
    return (this.controlWords ??= new ControlWords(this.slots, this.origin));
  }

  private decode({ instruction, fields }: Encoding, word: number, address: number): void {
    const slots = this.slots;
    const at = address * Slot.Count;
    slots[at + Slot.Op] = instruction.op;
    for (const field of fields) {
      const value = fieldValue(field, word, address);
      slots[at + field.slot] = value;
      if (field.kind === "source" || field.kind === "update") slots[at + Slot.Sources] |= 1 << value;
      if (field.kind === "result" || field.kind === "update") slots[at + Slot.Result] |= 1 << value;
    }
  }
}
