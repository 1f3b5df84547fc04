import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { atomWord, integerWord, pointerWord, Tag, Word } from "../word.js";
import { calculate, isRemote, isTaken } from "./datapath.js";
import { CLASSES, Op } from "./isa.js";

const list = (iu: number, address: number) => pointerWord(Tag.List, iu, address);

describe("the ALU", () => {
  it.each([
    ["add wraps", Op.Add, 2 ** 31 - 1, 1, 0, -(2 ** 31)],
    ["sub wraps", Op.Sub, -(2 ** 31), 1, 0, 2 ** 31 - 1],
    ["and keeps common bits", Op.And, 12, 10, 0, 8],
    ["or joins bits", Op.Or, 12, 10, 0, 14],
    ["xor keeps differing bits", Op.Xor, 12, 10, 0, 6],
    ["addi adds a signed constant", Op.AddImmediate, 5, 99, -7, -2],
    ["andi with a negative mask keeps the upper half", Op.AndImmediate, -1, 0, -16, -16],
    ["ori sets bits", Op.OrImmediate, 0x10001, 0, 0x8001, 0x18001],
    ["shl reaches the sign", Op.ShiftLeft, 3, 0, 31, -(2 ** 31)],
    ["shr brings in zeros", Op.ShiftRight, -1, 0, 28, 15],
    ["shr by nothing keeps a signed word", Op.ShiftRight, -1, 0, 0, -1],
    ["seti ignores the registers", Op.Set, 1, 2, -9, -9],
    ["sethi fills the upper half", Op.SetHigh, 1, 2, 0xffff, -0x10000],
    ["addr makes an untagged location", Op.Address, 1, 2, 100, pointerWord(Tag.Integer, 0, 100)],
    ["lea keeps the IU and the tag", Op.Lea, list(63, 10), 0, -3, list(63, 7)],
    ["point replaces all low bits", Op.Point, list(5, 10) | Word.Mark, 0, 2, pointerWord(Tag.Ref, 5, 12)],
    [
      "splice takes b's low bits",
      Op.Splice,
      pointerWord(Tag.Ref, 5, 1),
      list(2, 9) | Word.Flag,
      0,
      list(5, 1) | Word.Flag,
    ],
  ])("%s", (_, op, a, b, immediate, result) => expect(calculate(op, a, b, immediate, Tag.Ref)).toBe(result));
});

describe("the branch unit", () => {
  it.each([
    ["beq sees the collector's bits", Op.BranchEqual, 16, 16 | Word.Mark, false],
    ["beq takes equal words", Op.BranchEqual, -5, -5, true],
    ["blt is signed", Op.BranchLess, -1, 0, true],
    ["blt is strict", Op.BranchLess, 3, 3, false],
    ["bbelow orders by IU first, unsigned", Op.BranchBelow, list(1, 900), list(63, 0), true],
    ["bbelow ignores tags", Op.BranchBelow, pointerWord(Tag.Ref, 1, 5), list(1, 5), false],
    ["bremote takes a pointer into another IU", Op.BranchRemote, list(2, 5), 0, true],
    ["blocal takes a pointer into this IU", Op.BranchLocal, list(1, 5), 0, true],
  ])("%s", (_, op, a, b, taken) => expect(isTaken(op, a, b, 0, 1)).toBe(taken));

  it("pairs each branch with its opposite, as far branches need", () => {
    const property = fc.property(fc.integer(), fc.integer(), fc.nat(CLASSES.length - 1), (a, other, wordClass) => {
      for (let op = Op.FirstBranch; op < Op.LastBranch; op += 2) {
        for (const b of [a, other]) expect(isTaken(op + 1, a, b, wordClass, 0)).toBe(!isTaken(op, a, b, wordClass, 0));
      }
    });
    fc.assert(property, { seed: 64 });
  });

  it.each([
    [integerWord(-1), "integer"],
    [atomWord(9) | Word.Mark, "atom marked"],
    [list(63, 1) | Word.Flag, "list compound pointer flagged"],
    [pointerWord(Tag.Struct, 0, 1), "struct compound pointer"],
    [pointerWord(Tag.Frame, 0, 1), "goalframe pointer"],
    [pointerWord(Tag.Ref, 0, 1), "ref pointer"],
    [pointerWord(Tag.Link, 0, 1), "queued pointer"],
    [pointerWord(Tag.Hook, 0, 1), "hook open pointer"],
    [pointerWord(Tag.Entry, 0, 1), "entry"],
    [Tag.Unbound, "unbound open"],
  ])("classes %i as %s", (word, names) => {
    const found = CLASSES.filter((_, index) => isTaken(Op.BranchIs, word, 0, index, 0));
    expect(found.map(({ name }) => name).join(" ")).toBe(names);
  });

  it("takes a word that is no pointer as local in every IU", () => {
    expect([0, integerWord(-1), atomWord(2 ** 25)].map((word) => isRemote(word, 7))).toEqual([false, false, false]);
  });
});
