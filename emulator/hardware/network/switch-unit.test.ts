import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HardwareFault } from "../fault.js";
import { FREED_SHIFT, LEAST_LOADED, NO_PATH, SwitchUnit, UNIT_REGISTERS } from "./switch-unit.js";
import { loadValues, QUICK } from "./traffic.testkit.js";

const PINS = [0, 1, 2, 3];
const members = (mask: number) => PINS.filter((pin) => mask & (1 << pin));

function build(wired = 15, values = [0, 0, 0, 0]) {
  const registers = new Int32Array(UNIT_REGISTERS);
  const loads = Int32Array.of(...values, 0);
  return { unit: new SwitchUnit({ registers, base: 0, loads, loadsIn: 0, loadOut: 4, wired }), registers, loads };
}

const four = <T>(value: fc.Arbitrary<T>) => fc.array(value, { minLength: 4, maxLength: 4 });
const fourLoads = four(fc.oneof(loadValues, fc.constant(NO_PATH)));
const orders = fc.shuffledSubarray(PINS, { minLength: 4 });

/** In each clock an idle input requests, a connected one may release, and all loads change. */
const scripts = fc.integer({ min: 1, max: 15 }).chain((wired) => {
  const wish = fc.oneof(fc.constantFrom(...members(wired)), fc.constant(LEAST_LOADED));
  const clock = fc.record({ wishes: four(wish), releases: fc.nat(15), loads: fourLoads, order: orders });
  return fc.record({ wired: fc.constant(wired), clocks: fc.array(clock, { minLength: 60, maxLength: 60 }) });
});
type Script = typeof scripts extends fc.Arbitrary<infer T> ? T : never;

/** Plays a script, following the circuits from outside. */
function play({ wired, clocks }: Script) {
  const { unit, registers, loads } = build(wired);
  const wishes = new Map<number, number>();
  const circuits = new Map<number, number>();
  const history = clocks.map((clock) => {
    const released: number[] = [];
    loads.set(clock.loads);
    for (const input of clock.order) {
      if (circuits.has(input) && clock.releases & (1 << input)) {
        unit.release(input);
        released.push(input);
      } else if (!circuits.has(input) && !wishes.has(input)) {
        unit.request(input, clock.wishes[input], 100 + input);
        wishes.set(input, clock.wishes[input]);
      }
    }
    const heldBefore = [...circuits.values()];
    const events = unit.clock();
    unit.passLoad();
    const grants = members(events).map((output) => {
      const input = unit.owner(output);
      return { input, output, wish: wishes.get(input), tag: unit.tag(input) };
    });
    const releasedOutputs = released.map((input) => circuits.get(input)).sort();
    for (const input of released) circuits.delete(input);
    for (const { input, output } of grants) {
      wishes.delete(input);
      circuits.set(input, output);
    }
    return {
      grants,
      heldBefore,
      releasedOutputs,
      freed: members(events >> FREED_SHIFT),
      held: [...circuits.values()],
      waiting: new Map(wishes),
      loads: [...loads],
      registers: [...registers],
    };
  });
  return history;
}

function forAllClocks(check: (clock: ReturnType<typeof play>[number], wired: number[]) => void) {
  fc.assert(
    fc.property(scripts, (script) => play(script).forEach((clock) => check(clock, members(script.wired)))),
    QUICK,
  );
}

describe("a switch unit", () => {
  it("gives a request the output it names and no other, and never an unwired one", () => {
    forAllClocks(({ grants }, wired) => {
      for (const { input, output, wish, tag } of grants) {
        expect([output, LEAST_LOADED]).toContain(wish);
        expect(wired).toContain(output);
        expect(tag).toBe(100 + input);
      }
    });
  });

  it("never puts two circuits on an output", () => {
    forAllClocks(({ grants, heldBefore }) => {
      for (const { output } of grants) expect(heldBefore).not.toContain(output);
    });
  });

  it("frees exactly the outputs of the inputs that release", () => {
    forAllClocks(({ freed, releasedOutputs }) => expect(freed).toEqual(releasedOutputs));
  });

  it("keeps a request waiting only while all that it could use is held", () => {
    forAllClocks(({ waiting, held, freed }, wired) => {
      const idle = wired.filter((output) => !held.includes(output) && !freed.includes(output));
      for (const wish of waiting.values()) {
        expect(idle.filter((output) => wish === output || wish === LEAST_LOADED)).toEqual([]);
      }
    });
  });

  it("leaves no output idle whose load is lower than one a least-loaded request took", () => {
    forAllClocks(({ grants, held, freed, loads }, wired) => {
      const idle = wired.filter((output) => !held.includes(output) && !freed.includes(output));
      for (const { output } of grants.filter(({ wish }) => wish === LEAST_LOADED)) {
        expect(loads[output]).toBeLessThanOrEqual(Math.min(...idle.map((other) => loads[other])));
      }
    });
  });

  it("passes back the lowest load of its free outputs", () => {
    forAllClocks(({ held, loads }, wired) => {
      const free = wired.filter((output) => !held.includes(output));
      expect(loads[4]).toBe(Math.min(NO_PATH, ...free.map((output) => loads[output])));
    });
  });

  it("lets no output pass over a waiting request more than three times", () => {
    const property = fc.property(scripts, (script) => {
      const passedOver = PINS.map(() => [0, 0, 0, 0]);
      for (const { grants, waiting } of play(script)) {
        for (const { input, output } of grants) {
          passedOver[input].fill(0);
          for (const [other, wish] of waiting) {
            if (wish === output || wish === LEAST_LOADED) expect(++passedOver[other][output]).toBeLessThanOrEqual(3);
          }
        }
      }
    });
    fc.assert(property, QUICK);
  });

  it("does not depend on the order of the calls in a clock", () => {
    const property = fc.property(scripts, (script) => {
      const inOrder = { ...script, clocks: script.clocks.map((clock) => ({ ...clock, order: PINS })) };
      const registers = (played: Script) => play(played).map((clock) => clock.registers);
      expect(registers(script)).toEqual(registers(inOrder));
    });
    fc.assert(property, QUICK);
  });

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
