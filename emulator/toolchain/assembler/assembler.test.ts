import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SourceError } from "../../language/source.js";
import { build, errorOf, FAR, toyTarget, wordsOf } from "./assembler.testkit.js";

describe("the assembler", () => {
  it("resolves labels and constants in both directions", () => {
    const assembly = build(".text\n.global a\n.equ SIZE, END - a\na: .word SIZE, ., GIVEN\n.equ END, .Lb\n.Lb: 1:");
    expect([...assembly.words]).toEqual([3, 100, 7]);
    expect(Object.fromEntries(assembly.labels)).toEqual({ a: 100, ".Lb": 103 });
    expect(Object.fromEntries(assembly.constants)).toEqual({ GIVEN: 7, SIZE: 3, END: 103 });
  });

  it("finds the nearest numeric label", () => {
    expect(wordsOf("1: .word 1b, 1f\n1: .word 1b, 1f\n1:")).toEqual([100, 102, 102, 104]);
  });

  it("splits operands only outside brackets and quotes", () => {
    expect(wordsOf("count\ncount [a, b], (c, d), ','")).toEqual([0, 3]);
  });

  it("skips and aligns in address units", () => {
    const { words, places } = build(".skip 4\n.align 16\n.word .", {}, { ...toyTarget, unitsPerWord: 4, padding: 9 });
    expect([...words]).toEqual([0, 9, 9, 112]);
    expect(places.map((place) => place.line)).toEqual([1, 2, 2, 3]);
  });

  it("pads every entry of a long table to its slot", () => {
    const entries = ".rept 300\n.set n, n + 4\njump table\n.skip table + n - .\n.endr";
    expect(wordsOf(`.set n, 0\ntable:\n${entries}`)).toHaveLength(1200);
  });

  it("grows a branch that the growth of another puts out of reach", () => {
    const words = wordsOf("jump a\njump b\n.skip 5\na: .skip 9\nb:");
    expect(words.slice(0, 4)).toEqual([FAR, 9, FAR, 16]);
  });

  it("keeps a near branch short however much grows before it", () => {
    expect(wordsOf(".rept 50\njump 0\n.endr\njump 1f\n1:").slice(100)).toEqual([1]);
  });

  it("forgets a failure that a provisional address caused", () => {
    expect(wordsOf("jump 0\na: even a")).toEqual([FAR, -100, 102]);
  });

  it.each([
    ["a:\n a:", "2:2: a is already defined at dir/main.s:1"],
    [".equ A, 1\n.equ A, 2", "2:6: A is already defined at dir/main.s:1"],
    ["GIVEN:", "1:1: GIVEN is predefined"],
    ["x: jump nowhere", "1:9: nowhere is not defined"],
    ["jump 1b\n1:", "1:6: 1b is not defined"],
    [".word A\n.equ A, B", "2:9: B is not defined"],
    [".equ A, B\n.equ B, A", "1:1: the constant depends on itself"],
    [".word 0\na: even a", "2:4: odd"],
    ["  bad 1", "1:3: unknown instruction bad"],
    [".align 3", "1:1: alignment 3 is not a power of two"],
    [".skip -1", "1:1: cannot skip backwards, by -1"],
    [".skip 0x7fffffff", "1:1: the program is longer than 16777216 words"],
    ["a: .skip b - a + 1\nb:", "1:4: the size of this statement does not settle"],
  ])("reports %j", (text, error) => expect(errorOf(text)).toBe(error));

  it("answers any text with words or a SourceError", () => {
    const pieces =
      ".macro .endm .rept .endr .if .else .endif .equ .set .word .skip .align #define #include jump m a: 1:"
        .split(" ")
        .concat([..."\n\n\n\n,()'\"\\.-/;a1", "1f", "1b", "\\a", "/*", "*/"]);
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(" "));
    const property = fc.property(texts, (text) => {
      try {
        build(text);
      } catch (error) {
        expect(error).toBeInstanceOf(SourceError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it("assembles a hundred thousand lines", { timeout: 30_000 }, () => {
    const text = Array.from({ length: 50_000 }, (_, n) => `l${n}: jump 1f\n1: jump l${n >> 1}`).join("\n");
    expect(build(text).labels.size).toBe(50_000);
  });
});
