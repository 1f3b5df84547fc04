import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assembleSparc } from "../../checks/kits/sparc.testkit.js";
import { Port, SparcMap } from "../../hardware/signals.js";
import { INSTRUCTIONS } from "../../hardware/sparc/instructions.js";
import { BusStatus } from "../../hardware/sparc/memory.js";
import { SparcProgram } from "../../hardware/sparc/program.js";
import { Slot } from "../../hardware/sparc/registers.js";
import { Sparc } from "../../hardware/sparc/sparc.js";
import { DEFAULT_SPARC_TIMING } from "../../hardware/sparc/timing.js";
import { MachineState } from "../../hardware/state.js";
import { pcOf, Kind, Lookahead, Row, Way } from "./lookahead.js";

const reachOf = (text: string) => new Lookahead(new SparcProgram(assembleSparc(text).words, DEFAULT_SPARC_TIMING));

describe("the lookahead of a place", () => {
  it.each([
    ["ld [%l0], %l1", 0],
    ["inc %l0; inc %l0; st %l0, [%l1]", 2],
    ["be 1f; nop; nop; nop; 1: ta 0", 2],
    ["be,a 1f; ld [%l0], %l1; nop; 1: nop; save", 1],
    ["ba 2f; ba 1f; 1: nop; 2: nop", 1],
    ["nop; nop", 2],
    [`st %l0, [${SparcMap.Ports + 4 * Port.OutA}]; st %l0, [${SparcMap.Ports + 4 * Port.Task}]`, 3],
    [`st %l0, [%l1 + ${SparcMap.Ports + 4 * Port.OutA}]`, 0],
  ])("in %s is %i clocks", (text, clocks) => {
    expect(reachOf(text).clocks[0]).toBe(clocks);
  });

  it("comes to the sites on either way, and to none beyond the instruction that ends it", () => {
    const lookahead = reachOf("be 1f; nop; ld [%l0], %l1; nop; 1: ld [%l0], %l1; nop");
    expect([0, 1, 2, 3, 4, 5].filter((site) => lookahead.comesTo(0, new Set([site])))).toEqual([0, 1, 2, 4]);
  });
});

it("an instruction that counts as private uses no bus, and ends in one of its ways", () => {
  const refuse = () => expect.unreachable("it has used the bus");
  const bus = { status: BusStatus.Done, read: refuse, write: refuse, swap: refuse };
  const timing = { ...DEFAULT_SPARC_TIMING, alu: 2, branch: 3, annulled: 5 };
  const registers = fc.array(fc.integer(), { minLength: 31, maxLength: 31 });
  const kinds = new Set<Kind>();
  const property = fc.property(
    fc.constantFrom(...INSTRUCTIONS),
    fc.integer(),
    registers,
    fc.nat(15),
    ({ bits }, fields, values, icc) => {
      const program = new SparcProgram(Int32Array.of(bits | (fields & 0x7ffff)), timing);
      const { rows } = new Lookahead(program);
      const kind: Kind = rows[Row.Kind];
      kinds.add(kind);
      if (kind === Kind.Public) return;
      const state = new MachineState();
      const sparc = new Sparc(state, "sparc", program, bus, { windows: 8, dataWords: 8 });
      state.arrays.get("sparc.registers")!.set(values, 1);
      state.arrays.get("sparc.registers")![Slot.Icc] = icc;
      sparc.tick();
      const way = (at: number) => [...rows.subarray(Row.Ways + at * Way.Size, Row.Ways + (at + 1) * Way.Size)];
      const ways = kind === Kind.Plain ? [[way(0)[Way.Clocks], pcOf(1), pcOf(2)]] : [way(0), way(1)];
      expect(ways).toContainEqual([sparc.wait + 1, sparc.pc, sparc.nextPc]);
      expect(sparc.instructions).toBe(1);
    },
  );
  fc.assert(property, { seed: 64, numRuns: 2000, unbiased: true });
  expect(kinds.size).toBe(4);
});
