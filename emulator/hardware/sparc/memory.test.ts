import { describe, expect, it } from "vitest";
import { HardwareFault } from "../fault.js";
import { BusStatus } from "./memory.js";
import { DATA_WORDS, Rig, run } from "../../checks/kits/sparc.testkit.js";

const FILLED = "set data, %g1; set 0x8192a3f4, %g2; st %g2, [%g1]\n";

describe("private memory", () => {
  it("loads bytes and halfwords big-endian", () => {
    const rig = run(`${FILLED} ldub [%g1], %l0; ldsb [%g1 + 3], %l1; lduh [%g1], %l2; ldsh [%g1 + 2], %l3`);
    expect(rig.get("l0 l1 l2 l3")).toEqual([0x81, 0xf4 - 0x100, 0x8192, 0xa3f4 - 0x10000]);
  });

  it("stores bytes and halfwords without touching their neighbours", () => {
    const rig = run(`${FILLED} stb %g2, [%g1 + 1]; ld [%g1], %l0; sth %g2, [%g1]; ld [%g1], %l1`);
    expect(rig.get("l0 l1")).toEqual([0x81f4a3f4 | 0, 0xa3f4a3f4 | 0]);
  });

  it("moves register pairs", () => {
    const rig = run("set data, %g1; mov 1, %o0; mov 2, %o1; std %o0, [%g1]; ld [%g1 + 4], %l0; ldd [%g1], %g0");
    expect(rig.get("l0 g0 g1")).toEqual([2, 0, 2]);
  });

  it("exchanges with ldstub and swap", () => {
    const rig = run(`${FILLED} ldstub [%g1 + 1], %l0; mov 7, %l1; swap [%g1], %l1; lda [%g1] 11, %l2`);
    expect(rig.get("l0 l1 l2")).toEqual([0x92, 0x81ffa3f4 | 0, 7]);
  });

  it("lets code be read but not written", () => {
    expect(run("set 1f, %l0; ld [%l0], %l1; done: nop; 1: .word 77").get("l1")).toEqual([77]);
    expect(() => run("set done, %l0; st %g0, [%l0]")).toThrow(HardwareFault);
    expect(() => run("set done, %l0; stb %g0, [%l0]")).toThrow(/store into code/);
  });
});

describe("the bus", () => {
  it("gets every address outside private memory, signed", () => {
    const rig = run(`
      set data + ${DATA_WORDS * 4}, %l0; set 0x40000000, %l1; mov 5, %l2
      st %l2, [%l0 - 4]; st %l2, [%l0]; st %l2, [%l1 - 4]; st %l2, [-8]
      swap [-8], %l3; ld [%l0], %l4`);
    expect([...rig.bus.cells]).toEqual([
      [rig.address("data") + DATA_WORDS * 4, 5],
      [0x3ffffffc, 5],
      [-8, 0],
    ]);
    expect(rig.get("l3 l4")).toEqual([5, 5]);
  });

  describe.each(["ld [%l0], %l0", "st %l0, [%l0]", "swap [%l0], %l0"])("under %s", (access) => {
    const text = `ba done; ${access}; unimp`;

    it("costs a clock for each Retry", () => {
      const [plain, retried] = [run(text), new Rig(text)];
      retried.bus.answers.push(BusStatus.Retry, BusStatus.Retry);
      expect(retried.run().clocks).toBe(plain.clocks + 2);
      expect(retried.snapshot()).toEqual(plain.snapshot());
    });

    it("changes no state while it answers Sleep", () => {
      const rig = new Rig(text);
      rig.bus.answers.push(BusStatus.Sleep, BusStatus.Retry, BusStatus.Sleep);
      rig.sparc.tick();
      const before = rig.snapshot();
      expect([1, 2, 3].map(() => rig.sparc.tick())).toEqual([false, true, false]);
      expect(rig.snapshot()).toEqual(before);
      expect(rig.sparc.tick()).toBe(true);
    });
  });
});
