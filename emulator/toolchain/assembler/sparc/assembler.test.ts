import { format } from "prettier";
import { describe, expect, it } from "vitest";
import { INSTRUCTIONS } from "../../../hardware/sparc/instructions.js";
import { assembleSparc } from "../../../checks/kits/sparc.testkit.js";
import { SourceError } from "../../../language/source.js";
import { ALIASES, SYNTHETICS } from "./synthetics.js";

const hexOf = (text: string) =>
  [...assembleSparc(text).words].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join(" ");

describe("the SPARC assembler", () => {
  // The expected words are those of GNU as 2.40.
  it.each([
    ["save %sp, -96, %sp", "9de3bfa0"],
    ["addxcc %g1, %r9, %i7", "bec04009"],
    ["taddcctv %l0, 4, %l1", "a3142004"],
    ["mulscc %o4, %o1, %o4", "99230009"],
    ["sra %l0, 31, %l1", "a33c201f"],
    ["and %l0, 0xfffffff0, %l0", "a00c3ff0"],
    ["sethi %hi(0x87654321), %l0", "2121d950"],
    ["ld [%l0 + %lo(0x12345)], %l1", "e2042345"],
    ["ldsh [%l0 - 4 + 2], %l1", "e2543ffe"],
    ["ldd [%l0 + %l1], %o2", "d41c0011"],
    ["st %l1, [-4]", "e2203ffc"],
    ["stb %l1, [4 + %l0]", "e22c2004"],
    ["swap [%l0], %l1", "e27c0000"],
    ["sta %l1, [%l0] 10", "e2a40140"],
    ["bne,a . - 8", "32bffffe"],
    ["bgeu . + 400", "1a800064"],
    ["call . - 4", "7fffffff"],
    ["call %l0", "9fc40000"],
    ["rett %l2 + 4", "81cca004"],
    ["tne %l0 + 3", "93d42003"],
    ["rd %wim, %l0", "a1500000"],
    ["mov %l0, %psr", "81880010"],
    ["mov %y, %l0", "a1400000"],
    ["ret; restore", "81c7e008 81e80000"],
    ["nop", "01000000"],
    ["cmp %l0, -1", "80a43fff"],
    ["tst %l0", "80940000"],
    ["clr %l0; clr [%l0]", "a0100000 c0240000"],
    ["deccc %l0", "a0a42001"],
    ["not %l0; neg %l0, %l1", "a03c0000 a2200010"],
    ["btst 4, %l0; bset 4, %l0; bclr 4, %l0", "808c2004 a0142004 a02c2004"],
    ["set -4096, %l0", "a0103000"],
    ["set 4096, %l0", "21000004"],
    ["set 0x12345678, %l0", "21048d15 a0142278"],
    ["unimp 5; .align 16", "00000005 01000000 01000000 01000000"],
  ])("encodes %s as %s", (text, words) => expect(hexOf(text)).toBe(words));

  it("gives set as many words as the final address needs", () => {
    expect(hexOf("set 1f, %g1; 1:")).toBe("03100000 82106008");
  });

  it.each([
    ["add %l0, 4096, %l0", "4096 is outside -4096 to 4095"],
    ["sll %l0, 32, %l0", "32 is outside 0 to 31"],
    ["ta 128", "128 is outside 0 to 127"],
    ["sethi 0x400000, %l0", "outside 0 to 4194303"],
    ["add %l8, 1, %l0", 'expected a register, found "%l8"'],
    ["add %l0, 1", "expected add rs1, reg_or_imm, rd"],
    ["add %l0, , %l0", "an operand is missing"],
    ["mov 1", "wrong number of operands for mov"],
    ["set 1", "expected set value, rd"],
    ["ld %l0, %l1", "expected [address]"],
    ["ld [%l0 - %l1], %l1", "expected a value"],
    ["ldd [%l0], %l1", "even register"],
    ["lda [%l0 + 4] 10, %l1", "registers only"],
    ["rd %l0, %l1", "expected %y, %psr, %wim or %tbr"],
    ["ba . + 2", "not a multiple of 4"],
    ["ba . + 0x800000", "too far"],
    ["umul %l0, %l1, %l2", "unknown instruction umul"],
    [".byte 1", "unknown directive .byte"],
  ])("rejects %s", (text, message) => {
    expect(() => assembleSparc(text)).toThrow(SourceError);
    expect(() => assembleSparc(text)).toThrow(message);
  });

  it("has a reference page that matches its tables", async () => {
    const code = (text: string) => `\`${text}\``;
    const page = [
      "# SPARC instructions",
      "",
      "Generated from the instruction tables by `npx vitest run -u emulator/toolchain/assembler/sparc/assembler.test.ts`.",
      "[sparc.md](../design/sparc.md) explains the operands and gives the clocks of each timing class.",
      "",
      "| Instruction | Opcode | Timing | Effect |\n|-|-|-|-|",
      ...INSTRUCTIONS.map(({ mnemonic, operands, bits, timing, summary }) => {
        const opcode = (bits >>> 0).toString(16).padStart(8, "0");
        return `| ${code(`${mnemonic} ${operands.join(", ")}`)} | ${code(opcode)} | ${timing} | ${summary} |`;
      }),
      "\n## Synthetic instructions\n",
      "Q and R are registers, X a register or an immediate, S a control register, A an address, M one in brackets.",
      "\n| Written | Stands for |\n|-|-|",
      ...SYNTHETICS.map(({ form, meaning }) => `| ${code(form)} | ${code(meaning)} |`),
      ...[...ALIASES].map(([alias, real]) => `| ${code(alias)} | ${code(real)} |`),
    ].join("\n");
    await expect(await format(page, { parser: "markdown" })).toMatchFileSnapshot(
      "../../../../docs/reference/sparc-instructions.md",
    );
  });
});
