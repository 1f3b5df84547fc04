/** Whatever is typed, each assembler answers with code or with a source error. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SourceError } from "../../language/source.js";
import { nipTarget, uniredTarget } from "./micro/assembler.js";
import { sparcTarget } from "./sparc/assembler.js";
import { assemble } from "./assembler.js";

const DIRECTIVES = [
  ...".word .equ .set .macro .endm .rept .endr .irp .if .ifdef .else .endif .align .skip .space .org .text".split(" "),
  ...["#define", "#undef", "#include", "#if", "#ifdef", "#else", "#endif", "x:", "1:", ".Lx:", "m", "x =", ".macro m"],
];
const OPERANDS = [
  ...'x m 1f 1b . 0 1 -1 4 32 0x7fffffff 99999999999 1e9 0x \'a\' "self" " \\x \\@ x=1 constructor'.split(" "),
  ..."1/0 1<<99 (x x) x(x) /* */ ; ! , [ ] + - ~ ## \\".split(" "),
];
const MICRO = {
  mnemonics: "add addi seti const ld st jmp call beq bis post ask point addr next".split(" "),
  operands: "r0 r1 r31 r99 [r1] [r1+x] [r1+99999] ref TAG".split(" "),
};
const SPARC = {
  mnemonics: "add set sethi ld st b b,a call jmp mov cmp wr rd save nop lda unimp".split(" "),
  operands: "%g0 %o1 %r99 %y [%o1] [%o1+x] [%o1+%o2] %hi(x) %lo( %lo(1)".split(" "),
};

describe.each([
  ["UNIRED", uniredTarget, MICRO],
  ["NIP", nipTarget, MICRO],
  ["SPARC", sparcTarget, SPARC],
])("the %s assembler", { timeout: 120_000 }, (_, target, { mnemonics, operands }) => {
  it("gives only clean errors", () => {
    const operand = fc.constantFrom(...OPERANDS, ...operands, ...operands);
    const line = fc
      .tuple(
        fc.constantFrom(...DIRECTIVES, ...mnemonics),
        fc.array(operand, { maxLength: 4 }),
        fc.constantFrom(", ", " ", ""),
      )
      .map(([first, rest, separator]) => `${first} ${rest.join(separator)}`);
    const outcomes = new Set<string>();
    const property = fc.property(fc.array(line, { maxLength: 5 }), (lines) => {
      const source = { name: "self", text: lines.join("\n") };
      try {
        outcomes.add(
          assemble(target, [source], { origin: 0, symbols: new Map(), include: () => source }).words.length > 0
            ? "code"
            : "none",
        );
      } catch (error) {
        expect(error, String((error as Error).stack)).toBeInstanceOf(SourceError);
        outcomes.add("error");
      }
    });
    fc.assert(property, { seed: 7, numRuns: 3000 * Number(process.env.FUZZ ?? 1) });
    expect([...outcomes].sort()).toEqual(["code", "error", "none"]);
  });
});
