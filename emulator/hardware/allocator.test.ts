import { describe, expect, it } from "vitest";
import { Allocation } from "./allocator.js";
import { DATA, openPage, Rig } from "../checks/kits/board.testkit.js";
import { Bus } from "./lmem.js";
import { Area } from "./signals.js";
import { pointerWord, Tag } from "./word.js";

const link = (address: number) => pointerWord(Tag.Link, 1, address);

/** Ten free words from 600 in one area of IU 1. Each `allocate` has a clock to itself. */
function make(area: Area) {
  const board = new Rig().ius[1];
  openPage(board, area, 600, 610);
  const allocate = (words: number, objects = 1, from = area) => {
    board.lmem.tick(0);
    return board.allocator.allocate(from, words, objects);
  };
  return { ...board, allocate };
}

describe("the allocator", () => {
  it("hands out consecutive blocks up to the page's last word", () => {
    const { allocate } = make(Area.Frames);
    expect([4, 7, 6, 1].map((words) => allocate(words))).toEqual([
      link(600),
      Allocation.NoRoom,
      link(604),
      Allocation.NoRoom,
    ]);
  });

  it.each([
    ["adds the objects it grants to an SRO page's count", Area.Cells, 3],
    ["keeps no count for a heap page", Area.Heap, 0],
  ])("%s", (_, area, count) => {
    const { allocate, allocator, lmem } = make(area);
    allocate(6, 3);
    allocate(6, 3);
    expect([lmem.read(DATA), allocator.objects[area], allocator.words[area]]).toEqual([count, 3, 6]);
  });

  it("has no room in an area without an open page", () => {
    expect(make(Area.Heap).allocate(1, 1, Area.Frames)).toBe(Allocation.NoRoom);
  });

  it("changes nothing while a data bus is taken", () => {
    const { allocate, allocator, lmem } = make(Area.Frames);
    lmem.claim(Bus.Read, 0);
    expect(allocator.allocate(Area.Frames, 2, 1)).toBe(Allocation.Busy);
    expect([allocate(2), lmem.read(DATA)]).toEqual([link(600), 1]);
  });

  it.each([
    [1, Area.None],
    [1, Area.Count],
    [0, Area.Heap],
    [-1, Area.Heap],
  ])("faults on %i words in area %i", (words, area) => {
    expect(() => make(Area.Heap).allocate(words, 1, area)).toThrow(`allocates ${words} words in area ${area}`);
  });
});
