import { describe, expect, it } from "vitest";
import { HardwareFault } from "../fault.js";
import { Rig, run, windowHandlers } from "../../checks/kits/sparc.testkit.js";

/** Every trap leaves its type in %g7, its PSR in %g6 and its pc in %g5, and skips the instruction. */
function withHandlers(text: string): string {
  return `
    set table, %g1; wr %g1, %tbr; wr 0xa0, %psr
    ${text}
    done: nop
    .align 4096
    table:
    .rept 256
    rd %psr, %g6; ba handler; rd %tbr, %g7; nop
    .endr
    handler:
    srl %g7, 4, %g7; and %g7, 255, %g7; mov %l1, %g5
    jmp %l2; rett %l2 + 4`;
}

const USER = "wr 0x20, %psr;";

describe("register windows", () => {
  it("pass outs as ins, and keep locals apart", () => {
    const rig = run(`
      mov 1, %o0; mov 2, %l0; mov 3, %i0
      save %o0, 10, %l1
      add %i0, %l1, %g1; mov %l0, %g2; mov 9, %l0; mov 7, %i1
      restore %l0, 1, %o2`);
    expect(rig.get("g1 g2 o0 o1 o2 l0 i0")).toEqual([12, 0, 1, 7, 10, 2, 3]);
  });

  it("form a ring", () => {
    const rig = new Rig("mov 5, %i0; mov 6, %l0; save; save; mov %o0, %g1; save", { windows: 3 }).run();
    expect(rig.get("g1 l0")).toEqual([5, 6]);
  });

  it("follow a write to the PSR", () => {
    expect(run("mov 4, %i3; wr 0x81, %psr").get("o3")).toEqual([4]);
  });

  it.each([4, 7, 8, 32])("carry deep recursion through overflow and underflow handlers, with %d", (windows) => {
    const text = `
      table: ba,a start
      ${windowHandlers(windows)}
      start:
      set table, %g1; wr %g1, %tbr; wr 2, %wim; wr 0xa0, %psr
      set data + 4000, %sp
      call sum; mov 50, %o0
      done: nop
      sum:
      save %sp, -64, %sp
      orcc %i0, 0, %l5; be 1f; clr %o0
      call sum; sub %i0, 1, %o0
      1: ret; restore %o0, %l5, %o0`;
    expect(new Rig(text, { windows }).run().get("o0")).toEqual([1275]);
  });
});

describe("control registers", () => {
  it("reset to supervisor mode with traps disabled", () => {
    expect(run("rd %psr, %l0; rd %wim, %l1; rd %tbr, %l2").get("l0 l1 l2")).toEqual([0x80, 0, 0]);
  });

  it("take the xor of their operands, in the bits that exist", () => {
    const rig = run(`
      mov -1, %g1; wr %g1, 5, %y; wr %g1, %wim; wr %g1, %tbr; wr %g1, 31, %psr
      rd %y, %l0; rd %wim, %l1; rd %tbr, %l2; rd %psr, %l3`);
    expect(rig.get("l0 l1 l2 l3")).toEqual([-6, 0xff, -4096, 0xf00fe0]);
  });
});

describe("traps", () => {
  it.each([
    ["", "unimp", 2],
    ["", ".word 0x80500000 /* umul is V8 */", 2],
    ["", ".word 0xc2180000 /* odd pair */", 2],
    ["", "wr 0xa8, %psr", 2],
    ["", "rett %g1", 2],
    [USER, "rd %psr, %l0", 3],
    [USER, "wr 0, %wim", 3],
    [USER, "lda [%g1] 10, %l0", 3],
    [USER, "rett %g1", 3],
    ["", ".word 0x81a00820 /* fadds */", 4],
    ["wr 0x80, %wim;", "save %g0, 1, %l0", 5],
    ["wr 2, %wim;", "restore %g0, 1, %l0", 6],
    ["", "ld [%g1 + 2], %l0", 7],
    ["", "sth %g0, [%g1 + 1]", 7],
    ["", "ldd [%g1 + 4], %l0", 7],
    ["", "jmpl %g1 + 2, %l0", 7],
    ["", "ldub [0], %l0", 9],
    ["", "std %l0, [0]", 9],
    ["", "ldstub [0], %l0", 9],
    ["", "lda [%g1] 3, %l0", 9],
    ["", "taddcctv %g0, 1, %l0", 10],
    ["", "tsubcctv %g0, 2, %l0", 10],
    ["", ".word 0x81b00000 /* cpop1 */", 36],
    ["mov 130, %l1;", "ta %l1 + 3", 133],
  ])("%s %s raises type %d and changes no register", (before, instruction, type) => {
    const rig = run(withHandlers(`${before} here: ${instruction}`));
    expect(rig.get("g7 g5 l0")).toEqual([type, rig.address("here"), 0]);
  });

  it("pass over a ticc whose condition fails", () => {
    expect(run(withHandlers("cmp %g0, 1; te 1")).get("g7")).toEqual([0]);
  });

  it("enter supervisor mode in the next window, and rett undoes that", () => {
    expect(run(withHandlers("ta 0; rd %psr, %l0")).get("g6 l0")).toEqual([0xc7, 0xe0]);
    expect(run(withHandlers(`${USER} ta 0; rd %psr, %l0`)).get("g6 g7")).toEqual([0x87, 3]);
  });

  it("resume at the branch target from a delay slot", () => {
    expect(run(withHandlers("ba done; ta 1; mov 1, %l0")).get("g7 l0")).toEqual([129, 0]);
  });

  it("take four clocks to reach the handler", () => {
    const handler = 6 + 2 + 2;
    expect(run(withHandlers("ta 0")).clocks - run(withHandlers("")).clocks).toBe(4 + handler);
  });

  it.each([
    ["nop; ta 5", "sparc: trap_instruction 5 at pc 0x40000004, with traps disabled"],
    ["set data, %l0; jmp %l0; nop", "instruction_access_exception"],
    ["jmp %g0; nop", "instruction_access_exception at pc 0x00000000"],
    ["wr 2, %wim; rett %g0", "window_underflow"],
    ["rett 2", "mem_address_not_aligned"],
  ])("are a fault while disabled: %s", (text, message) => {
    expect(() => run(text)).toThrow(HardwareFault);
    expect(() => run(text)).toThrow(message);
  });
});
