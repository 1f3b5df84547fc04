import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DEFAULT_SPARC_TIMING } from "./timing.js";
import { Rig, run } from "../../checks/kits/sparc.testkit.js";

const word = fc.oneof(fc.integer(), fc.constantFrom(0, 1, -1, 4, 0x7fffffff, -0x80000000));
const QUICK = { seed: 1, numRuns: 60 };

const signed = (value: bigint) => BigInt.asIntN(32, value);
const unsigned = (value: bigint) => BigInt.asUintN(32, value);

/** The result and NZVC of one instruction, with the carry flag preset. */
function compute(mnemonic: string, a: number, b: number, carry = 0): number[] {
  const [result, psr] = run(`
    set ${a}, %l0; set ${b}, %l1
    subcc %g0, ${carry}, %g0
    ${mnemonic} %l0, %l1, %l2
    rd %psr, %l3`).get("l2 l3");
  return [result, psr >> 20];
}

describe("arithmetic and logic", () => {
  type Formula = (a: bigint, b: bigint, carry: bigint) => bigint;
  const sums: Record<string, Formula> = {
    add: (a, b) => a + b,
    addx: (a, b, carry) => a + b + carry,
    sub: (a, b) => a - b,
    subx: (a, b, carry) => a - b - carry,
  };
  const logic: Record<string, Formula> = {
    and: (a, b) => a & b,
    andn: (a, b) => a & ~b,
    or: (a, b) => a | b,
    orn: (a, b) => a | ~b,
    xor: (a, b) => a ^ b,
    xnor: (a, b) => ~(a ^ b),
  };

  it.each(Object.entries({ ...sums, ...logic }))("%s agrees with exact arithmetic, flags too", (name, formula) => {
    const property = fc.property(word, word, fc.nat(1), (a, b, carry) => {
      const exact = formula(BigInt(a), BigInt(b), BigInt(carry));
      const wide = formula(unsigned(BigInt(a)), unsigned(BigInt(b)), BigInt(carry));
      const result = Number(signed(exact));
      const flags = [result < 0, result === 0, signed(exact) !== exact, name in sums && unsigned(wide) !== wide];
      expect(compute(`${name}cc`, a, b, carry)).toEqual([result, flags.reduce((icc, flag) => icc * 2 + +flag, 0)]);
      expect(compute(name, a, b, carry)).toEqual([result, carry ? 0b1001 : 0b0100]);
    });
    fc.assert(property, QUICK);
  });

  it("shifts by the low five bits of the count", () => {
    expect(["sll", "srl", "sra"].map((name) => compute(name, -16, 34)[0])).toEqual([-64, 0x3ffffffc, -4]);
  });

  it("sign-extends immediates and keeps %g0 zero", () => {
    expect(run("mov 5, %g0; add %g0, -4096, %l0; sethi 0x3fffff, %l1").get("g0 l0 l1")).toEqual([0, -4096, -1024]);
  });

  it("overflows tagged arithmetic on a tag or on the sum", () => {
    expect(compute("taddcc", 4, 8)).toEqual([12, 0]);
    expect(compute("taddcc", 5, 8)).toEqual([13, 0b0010]);
    expect(compute("tsubcc", 4, 6)).toEqual([-2, 0b1011]);
    expect(compute("taddcc", 0x7ffffffc, 4)).toEqual([-0x80000000, 0b1010]);
    expect(compute("tsubcctv", 12, 8)).toEqual([4, 0]);
  });

  it("multiplies in 33 steps of mulscc", () => {
    const property = fc.property(fc.nat(), word, (multiplier, multiplicand) => {
      const [high, low] = run(`
        set ${multiplier}, %o0; set ${multiplicand}, %o1
        wr %o0, %y
        andcc %g0, %g0, %o4
        .rept 32
        mulscc %o4, %o1, %o4
        .endr
        mulscc %o4, %g0, %o4
        rd %y, %o5`).get("o4 o5");
      expect((BigInt(high) << 32n) | BigInt(low >>> 0)).toBe(BigInt(multiplier) * BigInt(multiplicand));
    });
    fc.assert(property, QUICK);
  });
});

describe("control transfer", () => {
  it("branches as the comparison says", () => {
    const property = fc.property(word, word, (a, b) => {
      const [ua, ub, difference] = [a >>> 0, b >>> 0, (a - b) | 0];
      // prettier-ignore
      const cases = Object.entries({
        a: true, n: false, e: a === b, ne: a !== b, l: a < b, le: a <= b, g: a > b, ge: a >= b,
        lu: ua < ub, leu: ua <= ub, gu: ua > ub, geu: ua >= ub,
        neg: difference < 0, pos: difference >= 0, vs: difference !== a - b, vc: difference === a - b,
      });
      const branches = cases.map(([suffix]) => `b${suffix} 1f; sll %l2, 1, %l2; inc %l2; 1:`).join("\n");
      const notTaken = cases.reduce((bits, [, taken]) => bits * 2 + +!taken, 0);
      expect(run(`set ${a}, %l0; set ${b}, %l1; cmp %l0, %l1\n${branches}`).get("l2")).toEqual([notTaken]);
    });
    fc.assert(property, QUICK);
  });

  it.each([
    ["be", 1, 0],
    ["bne", 1, 1],
    ["be,a", 1, 0],
    ["bne,a", 0, 1],
    ["ba", 1, 0],
    ["ba,a", 0, 0],
    ["bn,a", 0, 1],
  ])("after an equal comparison %s runs its slot %d times and falls through %d times", (branch, slot, through) => {
    expect(run(`cmp %g0, 0; ${branch} done; inc %l0; inc %l1`).get("l0 l1")).toEqual([slot, through]);
  });

  it("runs one instruction at the first target when a branch sits in a delay slot", () => {
    expect(run("ba 1f; ba done; inc %l0; 1: inc %l1; inc %l2").get("l0 l1 l2")).toEqual([0, 1, 0]);
  });

  it("calls and returns, linking the caller's own address", () => {
    const rig = run(`
      here: call double; mov 4, %o0
            set double, %l0; mov %o7, %l1
            call %l0; nop
      done: nop
      double: retl; add %o0, %o0, %o0`);
    expect(rig.get("o0 l1")).toEqual([16, rig.address("here")]);
  });
});

describe("timing", () => {
  const timing = {
    ...{ alu: 2, load: 3, loadDouble: 5, store: 7, storeDouble: 11, atomic: 13 },
    ...{ jump: 17, branch: 19, annulled: 23, trap: 29 },
  };

  it.each([
    ["add %g0, 1, %l1", 1, 2],
    ["ld [%l0], %l1", 2, 3],
    ["ldd [%l0], %l2", 3, 5],
    ["stb %g0, [%l0]", 3, 7],
    ["std %g0, [%l0]", 4, 11],
    ["swap [%l0], %l1", 4, 13],
    ["jmp %l4; nop", 3, 19],
    ["call done; nop", 2, 21],
    ["be done; nop", 2, 21],
    ["be,a done; ld [%l0], %l1", 2, 42],
    ["ba,a done", 2, 42],
  ])("%s takes %d clocks by default, and follows the table", (text, usual, altered) => {
    const program = `set data, %l0; set done, %l4; ${text}`;
    expect(run(program).clocks - 4).toBe(usual);
    expect(new Rig(program, { timing }).run().clocks - 8).toBe(altered);
  });

  it("takes effect in an instruction's first clock", () => {
    const rig = new Rig("st %g0, [8]; mov 1, %l0");
    const seen = [1, 2, 3, 4].map(() => rig.sparc.tick() && [rig.bus.cells.size, ...rig.get("l0")].join());
    expect(seen).toEqual(["1,0", "1,0", "1,0", "1,1"]);
  });

  it("does not count an annulled instruction", () => {
    expect(run("bn,a done; nop").sparc.instructions).toBe(2);
  });

  it("rejects a configuration that no SPARC can have", () => {
    expect(() => new Rig("", { timing: { ...DEFAULT_SPARC_TIMING, load: 0 } })).toThrow(/timing load/);
    expect(() => new Rig("", { windows: 33 })).toThrow(/2 to 32/);
  });
});
