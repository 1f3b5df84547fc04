import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { INSTRUCTIONS } from "../../../hardware/sparc/instructions.js";
import { SPARC_MEMORY_BASE } from "../../../hardware/sparc/memory.js";
import { assembleSparc } from "../../../checks/kits/sparc.testkit.js";
import { disassembleSparc } from "./disassembler.js";
import { OPERANDS } from "./operands.js";

const wordOf = (text: string) => assembleSparc(text).words[0];
const textOf = (word: number) => disassembleSparc(word, SPARC_MEMORY_BASE);

describe("the SPARC disassembler", () => {
  it.each([
    "save %sp, -96, %sp",
    "ld [%fp - 4], %l0",
    "st %l0, [-8]",
    "lda [%l0 + %l1] 10, %o0",
    "sethi %hi(0x87654000), %g1",
    "bne,a 0x3ffffff0",
    "wr %l0, 32, %psr",
    "ta 5",
    "mov 5, %l0",
    "cmp %l0, %l1",
    "jmp %l1",
    "retl",
    "nop",
    ".word 0x80500000",
  ])("prints %s as it was written", (text) => expect(textOf(wordOf(text))).toBe(text));

  it("names targets", () => {
    const nameOf = (address: number) => (address === 0x108 ? "next" : undefined);
    expect(disassembleSparc(wordOf("call . + 8"), 0x100, nameOf)).toBe("call next");
  });

  it("prints any word as text that assembles to it", () => {
    const property = fc.property(fc.noBias(fc.integer()), (word) => wordOf(textOf(word)) === word);
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("prints every instruction of the table as an instruction that assembles to it", () => {
    const fields = fc.oneof(fc.noBias(fc.integer()), fc.constantFrom(0, 1 << 13, -1));
    const property = fc.property(fields, (random) => {
      for (const { bits, operands } of INSTRUCTIONS) {
        let legal = random;
        if (operands.includes("rd_even")) legal &= ~(1 << 25);
        if (operands.includes("[address] asi")) legal &= ~(1 << 13);
        const word = operands.reduce((sum, kind) => sum | (legal & OPERANDS[kind].mask(legal)), bits);
        expect(textOf(word)).not.toContain(".word");
        expect(wordOf(textOf(word))).toBe(word);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
