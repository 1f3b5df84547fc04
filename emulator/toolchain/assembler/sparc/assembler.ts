import { type Instruction, INSTRUCTIONS } from "../../../hardware/sparc/instructions.js";
import type { Statement, Target } from "../assembler.js";
import { OPERANDS } from "./operands.js";
import { isSynthetic, realInstruction } from "./synthetics.js";

const NOP = 0x01000000;

/** `rd` and `wr` have a row for each special register. */
const BY_MNEMONIC = new Map<string, Instruction[]>();
for (const row of INSTRUCTIONS) BY_MNEMONIC.set(row.mnemonic, [...(BY_MNEMONIC.get(row.mnemonic) ?? []), row]);

/** SPARC V7 integer instructions in the syntax of GNU as. */
export const sparcTarget: Target = {
  comment: "!",
  unitsPerWord: 4,
  padding: NOP,
  encode(statement) {
    const mnemonic = statement.mnemonic.toLowerCase();
    return mnemonic === "set" ? encodeSet(statement) : [encodeOne(mnemonic, statement.operands, statement)];
  },
};

function encodeOne(written: string, writtenOperands: readonly string[], statement: Statement): number {
  const { mnemonic, operands } = realInstruction(written, writtenOperands);
  const rows = BY_MNEMONIC.get(mnemonic);
  if (!rows) {
    if (isSynthetic(written)) statement.fail(`wrong number of operands for ${written}`);
    statement.fail(`unknown ${written[0] === "." ? "directive" : "instruction"} ${written}`);
  }
  const row =
    rows.find((other) => other.operands.some((kind, n) => kind[0] === "%" && kind === operands[n])) ?? rows[0];
  if (operands.length !== row.operands.length) statement.fail(`expected ${written} ${row.operands.join(", ")}`);
  return row.operands.reduce((word, kind, n) => word | OPERANDS[kind].encode(operands[n], statement), row.bits);
}

function encodeSet(statement: Statement): number[] {
  if (statement.operands.length !== 2) statement.fail("expected set value, rd");
  const [expression, rd] = statement.operands;
  const value = statement.value(expression) | 0;
  const mayBeShort = statement.minWords < 2;
  if (mayBeShort && value >= -4096 && value < 4096) return [encodeOne("mov", [`${value}`, rd], statement)];
  const high = encodeOne("sethi", [`${value >>> 10}`, rd], statement);
  const low = value & 0x3ff;
  return mayBeShort && low === 0 ? [high] : [high, encodeOne("or", [rd, `${low}`, rd], statement)];
}
