/** The instructions that the unired2 preset compiles to. */
import { describe, expect, it } from "vitest";
import { DATA, openPage, Rig } from "../../checks/kits/board.testkit.js";
import { Vector } from "../micro/isa.js";
import { Area, Counter } from "../signals.js";
import { addressOf, atomWord, pointerWord, Tag, Word } from "../word.js";

const LOCAL = pointerWord(Tag.Ref, 0, DATA);
const REMOTE = pointerWord(Tag.Ref, 1, DATA);
const LIST = pointerWord(Tag.List, 0, 600);
const HOOK = pointerWord(Tag.Hook, 0, 600);
const ATOM = atomWord(7);

/** Each vector leaves its number in r10. Instructions are separated by `|`. */
function load(text: string, content: number = Tag.Unbound) {
  const vectors = "jmp start | jmp 1f | jmp 2f | addi r10, r10, 1 | 2: addi r10, r10, 1 | 1: addi r10, r10, 1 | next";
  const unired = `${vectors} | start: ${text} | after: next`.replaceAll("|", "\n");
  const rig = new Rig({ unired, symbols: { LOCAL, REMOTE, ATOM, TAG_LIST: Tag.List } });
  rig.ius[0].lmem.write(DATA, content);
  return { rig, ...rig.ius[0], registers: (...numbers: number[]) => numbers.map((number) => rig.register(number)) };
}

describe("expect", () => {
  it.each([
    ["goes on with a list", LIST, 0, LIST, 1],
    ["follows a local variable to a list", LOCAL, LIST, LIST, 1],
    ["branches on an atom", ATOM, 0, ATOM, 0],
    ["branches on a variable that holds an atom", LOCAL, ATOM, ATOM, 0],
    ["branches on an unbound variable, and keeps the reference", LOCAL, HOOK, LOCAL, 0],
    ["follows one variable only", LOCAL, REMOTE, REMOTE, 0],
    ["leaves a remote variable to the code that it branches to", REMOTE, LIST, REMOTE, 0],
  ])("%s", (_, word, content, left, wentOn) => {
    const { rig, registers } = load(`const r3, ${word} | expect r3, list, after | seti r4, 1`, content);
    rig.until();
    expect(registers(3, 4)).toEqual([left, wentOn]);
  });
});

describe("new", () => {
  it("allocates heap words, of which the first is a variable", () => {
    const board = load("new r3, 3, 2");
    openPage(board, Area.Heap, 600, 603);
    board.rig.until();
    expect([...board.registers(3, 10), board.lmem.read(600)]).toEqual([pointerWord(Tag.Ref, 0, 600), 0, Tag.Unbound]);
    expect([board.allocator.words[Area.Heap], board.allocator.objects[Area.Heap]]).toEqual([3, 2]);
  });

  it("calls its vector when the page is too full", () => {
    const board = load("new r3, 4, 2");
    openPage(board, Area.Heap, 600, 603);
    board.rig.until();
    expect(board.registers(10, 1, 2, 3)).toEqual([Vector.NoRoom, 4, 2, 0]);
    expect(addressOf(board.rig.register(31))).toBe(board.rig.labels.get("after"));
  });
});

describe("bind", () => {
  it.each([
    ["const r4, ATOM | bind r3, r4", ATOM],
    ["addr r4, 599 | bindp r3, [r4 + 1], TAG_LIST", LIST],
  ])("%s binds a local variable that no goal waits for", (text, value) => {
    const { rig, lmem } = load(`const r3, LOCAL | ${text}`);
    rig.until();
    expect([lmem.read(DATA), rig.register(10)]).toEqual([value, 0]);
  });

  it.each([
    ["a variable with a hook", LOCAL, HOOK],
    ["a bound variable", LOCAL, LIST],
    ["a remote variable", REMOTE, Tag.Unbound],
    ["a value", LIST, Tag.Unbound],
  ])("leaves %s to its vector, and runs nothing that follows it", (_, word, content) => {
    const { rig, lmem, registers } = load(`const r3, ${word} | const r4, ATOM | bind r3, r4 | seti r5, 1`, content);
    rig.until();
    expect([lmem.read(DATA), ...registers(10, 1, 2, 5)]).toEqual([content, Vector.Unify, word, ATOM, 0]);
  });
});

describe("execute", () => {
  it.each([0, 1])("loops until the slice ends, and adds %i to the reductions each time", (step) => {
    const { rig, controls, registers } = load(
      `const r29, 5 << ${Word.AddressBits} | loop: addi r3, r3, 1 | execute loop, ${step}`,
    );
    rig.until();
    expect(registers(3, 10, 29)).toEqual([5, Vector.SliceEnd, rig.labels.get("loop")]);
    expect(controls.counters[Counter.Reductions]).toBe(5 * step);
  });
});
