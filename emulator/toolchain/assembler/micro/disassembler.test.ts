import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FIELDS, fieldsOf, type Instruction, NIP_SET, OPCODE_SHIFT, UNIRED_SET } from "../../../hardware/micro/isa.js";
import { build } from "../assembler.testkit.js";
import { nipTarget, uniredTarget } from "./assembler.js";
import { disassembleNip, disassembleUnired } from "./disassembler.js";

/** Where `build` puts the first word. */
const ORIGIN = 100;

/** The instruction with its fields cut from `noise`, and zero in the bits that it does not use. */
function withFields(instruction: Instruction, noise: number): number {
  const masks = fieldsOf(instruction).map((name) => (2 ** FIELDS[name].bits - 1) << FIELDS[name].shift);
  return masks.reduce((word, mask) => word | (noise & mask), instruction.op << OPCODE_SHIFT);
}

describe.each([
  { set: UNIRED_SET, target: uniredTarget, disassemble: disassembleUnired },
  { set: NIP_SET, target: nipTarget, disassemble: disassembleNip },
])("the $set.name disassembler", ({ set, target, disassemble }) => {
  function expectRoundTrip(words: number[]): string[] {
    const lines = words.map((word, index) => disassemble(word, ORIGIN + index));
    expect([...build(lines.join("\n"), {}, target).words]).toEqual(words);
    return lines;
  }

  it("gives source for every instruction that assembles to the same word", () => {
    const seen = new Set<string>();
    const property = fc.property(fc.noBias(fc.integer()), (noise) => {
      const lines = expectRoundTrip(set.instructions.map((instruction) => withFields(instruction, noise)));
      for (const line of lines) seen.add(line.split(" ")[0]);
    });
    fc.assert(property, { seed: 64 });
    expect(set.instructions.filter(({ name }) => !seen.has(name))).toEqual([]);
  });

  it("gives source for any other word that assembles to the same word", () => {
    const property = fc.property(fc.array(fc.integer(), { minLength: 20 }), (words) => void expectRoundTrip(words));
    fc.assert(property, { seed: 64 });
  });

  it.each(["ld r1, [r2 - 3]", "st r1, [r2]", "point r1, [r2 + 1], 0x21", "bnot r4, open, 90", "next"])(
    "prints %s as it is written",
    (text) => expect(disassemble(build(text, {}, target).words[0], ORIGIN)).toBe(text),
  );

  it("names the targets that have a name", () => {
    const { words } = build("jmp 7\nbeq r1, r2, 7\njmp 8\nseti r1, 7", {}, target);
    const nameOf = (address: number) => (address === 7 ? "seven" : undefined);
    const lines = [...words].map((word, index) => disassemble(word, ORIGIN + index, nameOf));
    expect(lines).toEqual(["jmp seven", "beq r1, r2, seven", "jmp 8", "seti r1, 7"]);
  });
});
