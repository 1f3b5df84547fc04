import { describe, expect, it } from "vitest";
import { Bus, Lmem } from "./lmem.js";
import { MachineState } from "./state.js";

const make = (banks = 4) => new Lmem(new MachineState(), "lmem", { words: 64, banks, codeStart: 16, codeEnd: 32 });

describe("LMEM's arbiter", () => {
  it("serves a fetch, a read and a write to three banks in one clock", () => {
    const lmem = make();
    expect([lmem.claim(Bus.Read, 0), lmem.claim(Bus.Write, 1), lmem.claim(Bus.Fetch, 2)]).toEqual([true, true, true]);
  });

  it.each([
    ["two reads", Bus.Read, Bus.Read, 1],
    ["two writes", Bus.Write, Bus.Write, 1],
    ["an update and a read", Bus.Update, Bus.Read, 1],
    ["a write and an update", Bus.Write, Bus.Update, 1],
    ["a read and a write in one bank", Bus.Read, Bus.Write, 4],
    ["a write and a fetch in one bank", Bus.Write, Bus.Fetch, 8],
  ])("spreads %s over two clocks", (_, first, second, address) => {
    const lmem = make();
    expect([lmem.claim(first, 0), lmem.claim(second, address)]).toEqual([true, false]);
    lmem.tick(0);
    expect(lmem.claim(second, address)).toBe(true);
  });

  it("leaves free the bus of a claim that loses its bank", () => {
    const lmem = make();
    expect([lmem.claim(Bus.Read, 0), lmem.claim(Bus.Write, 4), lmem.claim(Bus.Write, 1)]).toEqual([true, false, true]);
  });

  it.each([1, 2, 16])("interleaves %i banks by word", (banks) => {
    const lmem = make(banks);
    const granted = Array.from({ length: 32 }, (_, address) => address).filter((at) => lmem.claim(Bus.Fetch, at));
    expect(granted).toEqual([...Array(banks).keys()]);
  });
});

describe("LMEM", () => {
  it("refuses a write to code, and takes one on either side of it", () => {
    const lmem = make();
    for (const address of [16, 31]) expect(() => lmem.write(address, 1)).toThrow(`writes code at ${address}`);
    expect(() => lmem.add(20, 1)).toThrow("writes code");
    lmem.write(15, 5);
    lmem.write(32, 6);
    expect([15, 16, 31, 32].map((address) => lmem.read(address))).toEqual([5, 0, 0, 6]);
  });

  it.each([-1, 64])("faults at address %i", (address) => {
    expect(() => make().read(address)).toThrow("outside LMEM");
    expect(() => make().write(address, 0)).toThrow("outside LMEM");
  });

  it("gives the old word from each update, and swaps only on a match", () => {
    const lmem = make();
    const old = [lmem.add(0, 5), lmem.or(0, 6), lmem.compareAndSwap(0, 5, 1), lmem.compareAndSwap(0, 7, 9)];
    expect([...old, lmem.read(0)]).toEqual([0, 5, 7, 7, 9]);
  });
});
