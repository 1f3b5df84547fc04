import { describe, expect, it } from "vitest";
import { build, errorOf, toyTarget, wordsOf } from "./assembler.testkit.js";
import { Preprocessor } from "./preprocessor.js";

describe("the preprocessor", () => {
  it("drops comments, but not from literals", () => {
    expect(wordsOf(".word 1 /* a ; b */, ';' ; it's /* not open\n/* x\ny */ .word 2")).toEqual([1, 59, 2]);
  });

  it("separates statements at a semicolon if that starts no comment", () => {
    const { words } = build(".word 1; .word 2 ! 3; .word 4", {}, { ...toyTarget, comment: "!" });
    expect([...words]).toEqual([1, 2]);
  });

  it("substitutes whole tokens until #undef", () => {
    const text = ".equ A, 1\n.equ AB, 2\n#define A B + A\n#define B 10\n.word A, AB, 'A'\n#undef A\n.word A";
    expect(wordsOf(text)).toEqual([11, 2, 65, 1]);
  });

  it("includes relative to the including file", () => {
    const files = { "lib/a.h": '#include "./b.h"\n.word 2', "lib/b.h": ".word 1" };
    expect(wordsOf('#include "../lib/a.h"\n.word 3', files)).toEqual([1, 2, 3]);
  });

  it("honours include guards", () => {
    const files = { "dir/a.h": "#ifndef A\n#define A\n.word 1\n#else\n.word 2\n#endif" };
    expect(wordsOf('#include "a.h"\n#include "a.h"', files)).toEqual([1, 2]);
  });

  it("names the files of an include cycle", () => {
    expect(errorOf('#include "a.h"', { "dir/a.h": '#include "main.s"' })).toBe(
      "dir/a.h:1:1: include cycle: dir/main.s -> dir/a.h -> dir/main.s",
    );
  });

  it.each([
    ['#include "no.h"', "1:10: cannot find dir/no.h"],
    ["#define F(x) x", "1:1: #define takes no parameters: use .macro"],
    ["#define A 1\n#define A 2", "2:9: A is already defined as 1: #undef it first"],
    ["#pragma once", "1:1: unknown directive #pragma"],
    ["#ifdef A", "1:1: #endif is missing"],
    ["\n  /* open", "2:3: the comment does not end"],
    ['.error "open', "1:8: the string does not end"],
    ["/* 1 */ .word /* 2 */ no", "1:23: no is not defined"],
  ])("reports %j", (text, error) => expect(errorOf(text)).toBe(error));
});

it.each([
  ["//server/share/a/main.s", "../b.s", "//server/share/b.s"],
  ["/a/main.s", "//server/share/b.s", "//server/share/b.s"],
  ["///a//main.s", "b.s", "/a/b.s"],
])("from %s, the file %s is %s", (name, file, path) => {
  const asked = [];
  const preprocessor = new Preprocessor(";", (name) => (asked.push(name), { name, text: "" }));
  preprocessor.read({ name, text: `#include "${file}"` }, []);
  expect(asked).toEqual([path]);
});
