/** Turns UNIRED and NIP words back into source that assembles to the same words. */
import { type Encoding, fieldValue, recogniser } from "../../../hardware/micro/decoder.js";
import {
  CLASSES,
  type FieldFormat,
  FIELDS,
  type InstructionSet,
  NIP_SET,
  OPCODE_SHIFT,
  UNIRED_SET,
} from "../../../hardware/micro/isa.js";

export type Disassembler = (word: number, address: number, nameOf?: (address: number) => string | undefined) => string;

/** The processors ignore bits outside an instruction's fields, but only `.word` can write them down. */
function hasStrayBits({ fields }: Encoding, word: number): boolean {
  const used = fields.reduce((mask, { bits, shift }) => mask | ((2 ** bits - 1) << shift), -1 << OPCODE_SHIFT);
  return (word & ~used) !== 0;
}

function disassembler(set: InstructionSet): Disassembler {
  const recognise = recogniser(set);
  return (word, address, nameOf) => {
    const encoding = recognise(word);
    if (!encoding || hasStrayBits(encoding, word)) return `.word 0x${(word >>> 0).toString(16).padStart(8, "0")}`;
    const { instruction } = encoding;
    const show = (field: FieldFormat): string => {
      const value = fieldValue(field, word, address);
      if (field.kind === "source" || field.kind === "result" || field.kind === "update") return `r${value}`;
      if (field.kind === "relative" || field.kind === "absolute") return nameOf?.(value) ?? String(value);
      if (field.kind === "tag") return `0x${value.toString(16)}`;
      return field.kind === "class" ? CLASSES[value].name : String(value);
    };
    const operands = instruction.operands.map((operand) => {
      if (typeof operand === "string") return show(FIELDS[operand]);
      const parts = operand.map((name) => show(FIELDS[name])).filter((part) => part !== "0");
      return `[${parts.join(" + ").replace("+ -", "- ")}]`;
    });
    return `${instruction.name} ${operands.join(", ")}`.trimEnd();
  };
}

export const disassembleUnired = disassembler(UNIRED_SET);
export const disassembleNip = disassembler(NIP_SET);
