/** Turns UNIRED and NIP words back into source that assembles to the same words. */
import { fieldValue, recogniser } from "../hardware/micro/decoder.js";
import { CLASSES, type FieldFormat, FIELDS, type InstructionSet, NIP_SET, UNIRED_SET } from "../hardware/micro/isa.js";

export type Disassembler = (word: number, address: number, nameOf?: (address: number) => string | undefined) => string;

function disassembler(set: InstructionSet): Disassembler {
  const recognise = recogniser(set);
  return (word, address, nameOf) => {
    const instruction = recognise(word)?.instruction;
    if (!instruction) return `.word 0x${(word >>> 0).toString(16).padStart(8, "0")}`;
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
