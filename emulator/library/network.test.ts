import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { built, PATIENT } from "../checks/kits/machine.testkit.js";
import type { LawName, SwitchFactory, SwitchLawError, SwitchUnitPins } from "./network.js";

const entry = built<typeof import("./network.js")>("library/network.js");
const { checkSwitchUnit, exploreSwitchUnit, networkTraffic, playTraffic, SwitchUnit } = entry;
const load = createRequire(import.meta.url);
const example = (name: string): SwitchFactory => load(`pie64/examples/${name}.js`).default;
const ours: SwitchFactory = (pins) => new SwitchUnit(pins);

function breachOf(check: () => unknown): SwitchLawError | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (error instanceof entry.SwitchLawError) return error;
    throw error;
  }
}

/** Our unit with one of its methods wrapped. */
function planted(
  method: string,
  fault: (right: (...operands: number[]) => number, pins: SwitchUnitPins, ...operands: number[]) => unknown,
): SwitchFactory {
  return (pins) => {
    const unit = new SwitchUnit(pins);
    const right = Reflect.get(unit, method).bind(unit);
    return Object.assign(unit, { [method]: (...operands: number[]) => fault(right, pins, ...operands) });
  };
}

const HELD = 3;
const lowest = (mask: number) => 31 - Math.clz32(mask & -mask);
const FAULTS: [LawName, SwitchFactory][] = [
  ["no-error", planted("release", (right, _, input) => right(input === 3 ? 2 : input))],
  ["pins", planted("release", (right, { registers, base }, input) => (right(input), registers[base - 1]++))],
  ["routing", planted("choose", (right, _, bidders, output) => (bidders === 6 ? 0 : right(bidders, output)))],
  ["exclusion", planted("arbitrate", (right, { registers, base }) => ((registers[base + HELD] &= ~2), right()))],
  ["release", planted("clock", (right) => right() & ~0x20)],
  ["status", planted("tag", (right, _, input) => right(input) + (input >> 1))],
  ["progress", planted("arbitrate", (right, { registers, base }) => (registers[base + HELD] ? 0 : right()))],
  ["least-loaded", planted("leastLoaded", (_right, _, outputs) => lowest(outputs))],
  ["load-value", planted("passLoad", (right) => (right(), false))],
  ["starvation", example("fixed-priority")],
];

describe("checkSwitchUnit", PATIENT, () => {
  it("finds our unit keeping every law", () => {
    expect(breachOf(() => checkSwitchUnit(ours, { laws: "all" }))).toBeUndefined();
  });

  it("passes oldest first, which departs only from our rotation", () => {
    expect(breachOf(() => checkSwitchUnit(example("oldest-first")))).toBeUndefined();
    expect(breachOf(() => checkSwitchUnit(example("oldest-first"), { laws: "all" }))?.law).toBe("round-robin");
  });

  it.each(FAULTS)("finds a planted fault against %s", (law, make) => {
    expect(breachOf(() => checkSwitchUnit(make))?.law).toBe(law);
  });

  it.each([1, 2, 3])("shrinks starvation to its shortest trace, and shows it as a table (seed %i)", (seed) => {
    const { traffic, message } = breachOf(() => checkSwitchUnit(example("fixed-priority"), { seed, patience: 3 }))!;
    expect(traffic.clocks).toHaveLength(7);
    expect(message).toMatch(/^clock +input 0 +input 1/m);
    expect(message).toMatch(/^ +6 .* waits /m);
  });

  it("refuses wrong calls", () => {
    expect(() => checkSwitchUnit(undefined!)).toThrow(/give a function/);
    expect(() => checkSwitchUnit(() => ({}) as never)).toThrow(/no method request/);
    expect(() => checkSwitchUnit(ours, { laws: ["fair" as LawName] })).toThrow(/there is no law fair/);
  });
});

describe("exploreSwitchUnit", PATIENT, () => {
  it.each(FAULTS)("finds a planted fault against %s", (law, make) => {
    expect(breachOf(() => exploreSwitchUnit(make, { wired: [3], patience: 3 }))?.law).toBe(law);
  });

  it("finds a fault in a state so rare that sampling misses it", () => {
    const rare: SwitchFactory = (pins) =>
      new (class extends SwitchUnit {
        override choose(bidders: number, output: number) {
          const loads = [...pins.loads.subarray(pins.loadsIn, pins.loadsIn + 2)];
          const corner =
            pins.wired === 3 && this.waiting === 15 && bidders === 7 && this.owner(0) === 2 && this.owner(1) === 1;
          return corner && loads[0] === entry.NO_PATH && loads[1] < entry.NO_PATH ? 3 : super.choose(bidders, output);
        }
      })(pins);
    expect(breachOf(() => checkSwitchUnit(rare))).toBeUndefined();
    expect(breachOf(() => exploreSwitchUnit(rare, { wired: [3] }))).toBeDefined();
  });

  it("proves that oldest first passes over a request three times at most", () => {
    expect(exploreSwitchUnit(example("oldest-first"), { wired: [1] }).mostPasses).toBe(3);
  });

  it("gives up on a unit that counts without bound", () => {
    const counting = planted("clock", (right, { spare }) => (spare[0]++, right()));
    expect(() => exploreSwitchUnit(counting, { mostStates: 1000 })).toThrow(/over 1000 states/);
  });
});

describe("a network of another unit", PATIENT, () => {
  it("delivers every word and reply", () => {
    for (const traffic of fc.sample(networkTraffic(), { seed: 64, numRuns: 20 })) {
      const sent = traffic.exchanges.map(({ words, reply }) => ({ words, reply }));
      expect(playTraffic(traffic, example("oldest-first"))).toMatchObject(sent);
    }
  });
});
