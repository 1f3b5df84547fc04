import { describe, expect, it } from "vitest";
import { build, errorOf, wordsOf } from "./assembler.testkit.js";

describe("macros", () => {
  it("take positional, default and keyword arguments", () => {
    expect(wordsOf(".macro m a, b=5\n.word \\a, \\b\n.endm\nm 1\nm 2, 3\nm b=6, a=4")).toEqual([1, 5, 2, 3, 4, 6]);
  });

  it("pass on the remaining arguments with :vararg", () => {
    expect(wordsOf(".macro m a, rest:vararg\n.word \\rest, \\a\n.endm\nm 1, 2, 3")).toEqual([2, 3, 1]);
  });

  it("make labels with \\@ and \\()", () => {
    const { labels } = build(".macro m a\n\\a\\()_x: .word 0\n.L\\@: .endm\nm p\nm q");
    expect(Object.fromEntries(labels)).toEqual({ p_x: 100, ".L0": 101, q_x: 101, ".L1": 102 });
  });

  it("recur under a conditional", () => {
    expect(wordsOf(".macro m n\n.if \\n\n.word \\n\nm (\\n-1)\n.endif\n.endm\nm 3")).toEqual([3, 2, 1]);
  });

  it("define macros", () => {
    expect(wordsOf(".macro def n, v\n.macro \\n a\n.word \\v + \\a\n.endm\n.endm\ndef m, 4\nm 1")).toEqual([5]);
  });

  it("give their words and errors the place of the outermost use", () => {
    const macros = ".macro inner a\n.word \\a\n.endm\n.macro outer a\ninner \\a\n.endm\n";
    expect(build(`${macros}x: outer 1`).places[0]).toMatchObject({ line: 7, column: 4 });
    expect(errorOf(`${macros}  outer no`)).toBe(
      "7:3: no is not defined (in macro inner at dir/main.s:2, in macro outer at dir/main.s:5)",
    );
  });
});

describe("conditionals and repetition", () => {
  it("take one branch and evaluate nothing in the others", () => {
    const text = ".if 0\n.if no\n.else\n.word 1\n.endif\n.elseif GIVEN == 7\n.word 2\n.else\n.error\n.endif";
    expect(wordsOf(text)).toEqual([2]);
  });

  it("test for symbols and blank arguments", () => {
    expect(wordsOf(".ifdef GIVEN\n.word 1\n.endif\n.ifndef GIVEN\n.word 2\n.endif\n.ifb\n.word 3\n.endif")).toEqual([
      1, 3,
    ]);
  });

  it("count with .set", () => {
    expect(wordsOf(".set n, 0\n.rept 2\n.rept 2\n.word n\n.set n, n + 1\n.endr\n.endr")).toEqual([0, 1, 2, 3]);
  });

  it.each([
    [".if 1", /1:1: .endif is missing/],
    [".else", /without .if/],
    [".if 1\n.else\n.else\n.endif", /3:1: .else after .else/],
    ["a: .if a\n.endif", /1:8: a must be a constant/],
    [".rept 2", /.endr is missing/],
    [".rept -1\n.endr", /cannot repeat/],
    [".rept 0x7fffffff\n.endr", /more than 2000000 lines/],
    [".macro m", /.endm is missing/],
    [".macro m\nm\n.endm\nm", /4:1: macros and .rept nest more than 100 deep/],
    [".macro m a\nm \\a\\a\n.endm\nm x", /too long a line/],
    [".macro m\n.endm\nm 1", /too many arguments/],
    [".macro m a:req\n.endm\nm", /needs argument a/],
    [".macro m\n.endm\n.macro m\n.endm", /already defined/],
    ['.error "stop; here"', /1:1: stop; here/],
  ])("report %j", (text, error) => expect(errorOf(text)).toMatch(error));
});
