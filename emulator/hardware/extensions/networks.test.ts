import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { QUICK, Rig } from "../../checks/kits/network.testkit.js";
import { LEAST_LOADED, TOPOLOGIES } from "../network/network.js";

const range = (length: number) => Array.from({ length }, (_, index) => index);
const shapes = fc.record({
  stages: fc.integer({ min: 1, max: 3 }),
  linkClocks: fc.integer({ min: 1, max: 6 }),
  topology: fc.constantFrom(...TOPOLOGIES),
});

describe("with nothing in the way", () => {
  it("a request, a word and a load value take linkClocks for each stage", () => {
    const property = fc.property(shapes, fc.nat(3), fc.nat(3), (shape, master, slave) => {
      const oneWay = (shape.topology === "omega" ? shape.stages : 1) * shape.linkClocks;
      const rig = new Rig({ ...shape, attached: 4, window: 2 });
      const { network } = rig;
      for (const port of range(4)) network.setLoad(port, 9);
      rig.settle();
      network.setLoad(slave, 3);
      expect(rig.tickUntil(() => network.lowestLoad(master) === 3)).toBe(oneWay);
      network.request(master, LEAST_LOADED);
      expect(rig.tickUntil(() => network.connectedTo(master) === slave)).toBe(2 * oneWay);
      network.masterSend(master, 7);
      network.release(master);
      expect(rig.tickUntil(() => network.slaveHasWord(slave))).toBe(oneWay);
    });
    fc.assert(property, QUICK);
  });
});

describe("a crossbar", () => {
  const crossbar = () => new Rig({ stages: 3, attached: 64, window: 2, topology: "crossbar" });

  it("passes any permutation without conflict", () => {
    const property = fc.property(fc.shuffledSubarray(range(64), { minLength: 64 }), (destinations) => {
      const rig = crossbar();
      destinations.forEach((destination, port) => rig.network.request(port, destination));
      rig.tick(2);
      expect(range(64).map((port) => rig.network.connectedTo(port))).toEqual(destinations);
    });
    fc.assert(property, QUICK);
  });

  it("serves the masters of a hot spot in turn", () => {
    const rig = crossbar();
    const masters = [3, 40, 41, 63];
    for (const master of masters) rig.network.request(master, 5);
    const served = range(12).map(() => {
      rig.tickUntil(() => masters.some((master) => rig.network.connectedTo(master) >= 0));
      const master = masters.find((each) => rig.network.connectedTo(each) >= 0)!;
      rig.network.release(master);
      rig.tick();
      rig.network.request(master, 5);
      return master;
    });
    expect(served).toEqual([...masters, ...masters, ...masters]);
  });

  it("gives requests of one clock the least loaded ports, one each", () => {
    const rig = crossbar();
    for (const port of range(64)) rig.network.setLoad(port, 100 - port);
    for (const master of [0, 1, 2]) rig.network.request(master, LEAST_LOADED);
    rig.tick(2);
    expect([0, 1, 2].map((master) => rig.network.connectedTo(master))).toEqual([63, 62, 61]);
  });
});

describe("a seed", () => {
  function connectionTimes(seed: number, topology: "omega" | "crossbar"): number[] {
    const rig = new Rig({ stages: 3, attached: 64, window: 2, seed, topology });
    return range(4000).map(() => {
      rig.network.request(1, 2);
      const clocks = rig.tickUntil(() => rig.network.connectedTo(1) >= 0);
      rig.network.release(1);
      rig.settle();
      return clocks;
    });
  }

  it.each([
    ["omega", 6],
    ["crossbar", 2],
  ] as const)("moves an acknowledgement of %s by a clock, and not their mean", (topology, clocks) => {
    const times = connectionTimes(5, topology);
    expect(new Set(times)).toEqual(new Set([clocks - 1, clocks, clocks + 1]));
    expect(times.reduce((sum, each) => sum + each) / times.length).toBeCloseTo(clocks, 1);
    expect(connectionTimes(5, topology)).toEqual(times);
    expect(connectionTimes(6, topology)).not.toEqual(times);
    expect(new Set(connectionTimes(0, topology))).toEqual(new Set([clocks]));
  });

  it.each(TOPOLOGIES)("breaks a tie of loads in %s its own way", (topology) => {
    const chosen = range(12).map((seed) =>
      new Rig({ stages: 3, attached: 64, window: 2, seed, topology }).connect(0, LEAST_LOADED),
    );
    expect(new Set(chosen).size).toBeGreaterThan(6);
  });
});
