import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Rig } from "../../../checks/kits/board.testkit.js";
import { Op, OPCODE_SHIFT } from "../../../hardware/micro/isa.js";
import { SourceError } from "../../../language/source.js";
import { build } from "../assembler.testkit.js";
import { nipTarget, uniredTarget } from "./assembler.js";

const wordsOf = (text: string, target = uniredTarget) => [...build(text, {}, target).words];

describe("the micro-assembler", () => {
  it.each([
    ["add r1, r2, r3", Op.Add, 0x221800],
    ["ld r31, [r1 - 2 + 1]", Op.Load, 0x3e1ffff],
    ["st r2, [r1]", Op.Store, 0x410000],
    ["point r1, [r2 + 5], 0x21", Op.Point, 0x229005],
    ["beq r1, r2, . - 1", Op.BranchEqual, 0x41ffff],
    ["bis r1, ref, . + 3", Op.BranchIs, 0x410003],
    ["ask r1, 33, r2, r3, r4", Op.Ask, 0x221921],
    ["jmp 0xfffff", Op.Jump, 0xfffff],
  ])("places the fields of %s", (text, op, fields) => expect(wordsOf(text)).toEqual([(op << OPCODE_SHIFT) | fields]));

  it.each([
    ["nop", "bne r0, r0, ."],
    ["mov r1, r2", "or r1, r2, r0"],
    ["a: bz r3, a", "beq r3, r0, ."],
    ["bnz r3, 90", "bne r3, r0, 90"],
    ["ret", "jr r31"],
    ["post 9, r1", "post 9, r1, r0, r0"],
    ["ask r1, 9", "ask r1, 9, r0, r0, r0"],
    ["const r1, 0xfffff", "seti r1, 0xfffff"],
    ["const r1, -0x100000", "seti r1, -0x100000"],
    ["const r1, 0xffffffff", "seti r1, -1"],
    ["const r1, 0x100000", "sethi r1, 0x10\nori r1, r1, 0"],
  ])("reads %s as its longer form", (short, long) => expect(wordsOf(short)).toEqual(wordsOf(long)));

  it("loads any word with const", () => {
    const property = fc.property(fc.integer(), (value) => {
      expect(new Rig({ unired: `const r1, ${value}\nnext` }).tick(6).register(1)).toBe(value);
    });
    fc.assert(property, { seed: 64, numRuns: 40 });
  });

  it.each([32767, -32768])("keeps a branch over %i words in one word", (distance) => {
    expect(wordsOf(`bz r1, . + ${distance}`)).toHaveLength(1);
  });

  it.each([
    ["bz r1,", "bnz r1,"],
    ["bge r1, r2,", "blt r1, r2,"],
    ["bbelow r1, r2,", "bnotbelow r1, r2,"],
    ["bis r1, list,", "bnot r1, list,"],
    ["bremote r1,", "blocal r1,"],
  ])("turns a far %s into its opposite over a jump", (branch, opposite) => {
    expect(wordsOf(`${branch} . + 32768`)).toEqual(wordsOf(`${opposite} . + 2\njmp . + 32767`));
  });

  it("moves labels past a branch that grows", () => {
    const { words, labels } = build("bz r1, far\n.skip 32767\nfar: next", {}, uniredTarget);
    expect(labels.get("far")).toBe(100 + 2 + 32767);
    expect([words[1]]).toEqual(wordsOf(`jmp ${labels.get("far")}`));
  });

  it.each([
    ["send r1", "send is not a UNIRED instruction"],
    ["toString", "is not a UNIRED instruction"],
    ["add r1, r2", "add takes d, a, b"],
    ["next r1", "next takes no operands"],
    ["mov r1", "mov takes d, a"],
    ["const r1", "const takes d, value"],
    ["ask r1", "ask takes d, command, a, b, c"],
    ["add r1, r32, r1", "expected a register, r0 to r31, found r32"],
    ["deref r0", "r0 is always zero"],
    ["addi r1, r1, 32768", "32768 does not fit this operand's 16 bits"],
    ["shl r1, r1, -1", "-1 does not fit this operand's 5 bits"],
    ["fork r1, r1, . + 32768", "does not fit"],
    ["ld r1, r2", "expected [a + int], found r2"],
    ["mark r1, [r2 + 1]", "expected [a], found [r2 + 1]"],
    ["bis r1, float, .", "float is none of integer, "],
    ["point r1, [r2], 4", "4 is not a tag"],
    ["jmp nowhere", "nowhere"],
  ])("rejects %s, with its file and line", (text, message) => {
    const attempt = () => build('next\n#include "part.s"', { "dir/part.s": `next\nnext\n${text}` }, uniredTarget);
    expect(attempt).toThrow(SourceError);
    expect(attempt).toThrow(/^dir\/part\.s:3:/);
    expect(attempt).toThrow(message);
  });

  it.each([
    ["deref r1", "deref is not a NIP instruction"],
    ["recv r16", "r0 to r15"],
  ])("rejects %s for the NIP", (text, message) => expect(() => wordsOf(text, nipTarget)).toThrow(message));
});
