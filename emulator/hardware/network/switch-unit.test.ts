/** The laws that the unit keeps are checked through the package's entry, in library/network.test.ts. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HardwareFault } from "../fault.js";
import { QUICK } from "../../checks/kits/network.testkit.js";
import { LEAST_LOADED, SwitchUnit, UNIT_REGISTERS } from "./switch-unit.js";

const PINS = [0, 1, 2, 3];
const members = (mask: number) => PINS.filter((pin) => mask & (1 << pin));

function build(wired = 15, values = [0, 0, 0, 0]) {
  const registers = new Int32Array(UNIT_REGISTERS);
  const loads = Int32Array.of(...values, 0);
  return { unit: new SwitchUnit({ registers, base: 0, loads, loadsIn: 0, loadOut: 4, wired }), loads };
}

const orders = fc.shuffledSubarray(PINS, { minLength: 4 });

describe("a switch unit", () => {
  it("passes any permutation in one clock", () => {
    const property = fc.property(orders, (outputs) => {
      const { unit } = build();
      outputs.forEach((output, input) => unit.request(input, output, 0));
      expect(unit.clock()).toBe(15);
      expect(outputs.map((output) => unit.owner(output))).toEqual(PINS);
    });
    fc.assert(property, QUICK);
  });

  it("takes equally loaded outputs in rotation", () => {
    const { unit } = build(15, [2, 7, 2, 2]);
    const taken = Array.from({ length: 6 }, () => {
      unit.request(1, LEAST_LOADED, 0);
      const [output] = members(unit.clock());
      unit.release(1);
      unit.clock();
      return output;
    });
    expect(taken).toEqual([0, 2, 3, 0, 2, 3]);
  });

  it("reports a load only when it has changed", () => {
    const { unit, loads } = build(15, [5, 3, 9, 9]);
    expect(unit.passLoad()).toBe(true);
    loads[2] = 4;
    expect(unit.passLoad()).toBe(false);
  });

  it("faults on a second request, an unwired output and a release without a circuit", () => {
    const { unit } = build(0b0011);
    unit.request(0, 1, 0);
    expect(() => unit.request(0, 0, 0)).toThrow(HardwareFault);
    expect(() => unit.request(1, 2, 0)).toThrow(HardwareFault);
    expect(() => unit.release(0)).toThrow(HardwareFault);
    expect(() => unit.release(1)).toThrow(HardwareFault);
  });
});
