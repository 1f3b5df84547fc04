import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LEAST_LOADED } from "./network.js";
import {
  extendedWorkloads,
  pathLinks,
  QUICK,
  Rig,
  runTraffic,
  shapes,
  type TrafficOptions,
  workloads as paperWorkloads,
} from "../../checks/kits/network.testkit.js";

const FEW = { ...QUICK, numRuns: 20 };
const range = (length: number) => Array.from({ length }, (_, index) => index);

describe.each([
  ["PIE64's network", paperWorkloads],
  ["a network with slow links, a crossbar or a seed", extendedWorkloads],
])("%s under random traffic", (_, workloads) => {
  it("brings every request to its output and no other", () => {
    const property = fc.property(workloads, (workload) => {
      runTraffic(workload, { lazy: true }).outcomes.forEach(({ reached, heardBy }, id) => {
        expect([reached, LEAST_LOADED]).toContain(workload.exchanges[id].destination);
        expect(reached).toBeLessThan(workload.options.attached);
        expect(heardBy).toBe(reached);
      });
    });
    fc.assert(property, QUICK);
  });

  it("delivers words once and in order, in both directions", () => {
    const property = fc.property(workloads, (workload) => {
      const { rig, outcomes } = runTraffic(workload, { lazy: true });
      const { exchanges, options } = workload;
      expect(outcomes).toMatchObject(exchanges.map(({ words, reply }) => ({ words, reply })));
      expect(rig.network.statistics()).toMatchObject({
        connections: exchanges.length,
        words: exchanges.reduce((sum, { words, reply }) => sum + 1 + words.length + reply.length, 0),
      });
      const hasWord = (port: number) => rig.network.masterHasWord(port) || rig.network.slaveHasWord(port);
      expect(range(options.attached).filter(hasWord)).toEqual([]);
    });
    fc.assert(property, QUICK);
  });

  it("never puts two circuits on a link", () => {
    const property = fc.property(workloads, (workload) => {
      const crossbar = "topology" in workload.options && workload.options.topology === "crossbar";
      const masters = [...new Set(workload.exchanges.map(({ master }) => master))];
      const afterClock = ({ network }: Rig) => {
        const links = masters
          .filter((master) => network.connectedTo(master) >= 0)
          .flatMap((master) =>
            pathLinks(workload.options.stages, master, network.connectedTo(master)).slice(crossbar ? -1 : 0),
          );
        expect(new Set(links).size).toBe(links.length);
      };
      runTraffic(workload, { lazy: true, afterClock });
    });
    fc.assert(property, QUICK);
  });

  it("has every link free once all circuits are released", () => {
    const property = fc.property(workloads, (workload) => {
      const { rig } = runTraffic(workload, { lazy: true });
      const { blocked } = rig.network.statistics();
      workload.exchanges.forEach(({ master, destination }) => {
        rig.connect(master, destination);
        rig.network.release(master);
        rig.tick();
      });
      expect(rig.network.statistics().blocked).toBe(blocked);
    });
    fc.assert(property, QUICK);
  });

  function firstDifference(workload: Parameters<typeof runTraffic>[0], one: TrafficOptions, other: TrafficOptions) {
    const [first, second] = [one, other].map((options) => {
      const snapshots: string[] = [];
      runTraffic(workload, { ...options, afterClock: (rig) => snapshots.push(rig.snapshot()) });
      return snapshots;
    });
    return range(Math.max(first.length, second.length)).find((clock) => first[clock] !== second[clock]);
  }

  it("has the same state in every clock whatever the order of the calls", () => {
    const property = fc.property(workloads, fc.integer(), (workload, orderSeed) => {
      expect(firstDifference(workload, { lazy: true }, { lazy: true, orderSeed })).toBeUndefined();
    });
    fc.assert(property, FEW);
  });

  it("has the same state in every clock whether its ends poll or act only when woken", () => {
    const property = fc.property(workloads, (workload) => {
      expect(firstDifference(workload, { lazy: false }, { lazy: true })).toBeUndefined();
    });
    fc.assert(property, FEW);
  });

  it("changes nothing when ticked while quiet", () => {
    const afterClock = (rig: Rig) => {
      if (!rig.network.quiet) return;
      const before = rig.snapshot();
      rig.tick();
      expect(rig.snapshot() === before).toBe(true);
    };
    fc.assert(
      fc.property(workloads, (workload) => void runTraffic(workload, { lazy: true, afterClock })),
      QUICK,
    );
  });
});

describe("routing", () => {
  function expectShiftToPass(rig: Rig, shift: number) {
    const { stages, attached } = rig.options;
    const ports = range(attached);
    const destinations = ports.map((port) => (port + shift) % attached);
    for (const port of ports) rig.network.request(port, destinations[port]);
    rig.tick(2 * stages);
    expect(ports.map((port) => rig.network.connectedTo(port))).toEqual(destinations);
    for (const port of ports) rig.network.release(port);
    rig.tick();
  }

  it.each([1, 2, 3, 4, 5])("passes the identity and cyclic shifts without conflict, with %i stages", (stages) => {
    const rig = new Rig({ stages, attached: 4 ** stages, window: 1 });
    const shifts = stages < 5 ? range(4 ** stages) : [0, ...fc.sample(fc.nat(1023), QUICK)];
    for (const shift of shifts) expectShiftToPass(rig, shift);
    expect(rig.network.statistics().blocked).toBe(0);
  });

  it("blocks a request exactly when its path shares a link with a circuit", () => {
    const property = fc.property(shapes, fc.array(fc.nat(), { minLength: 4, maxLength: 4 }), (options, picks) => {
      const [first, firstSlave, second, secondSlave] = picks.map((pick) => pick % options.attached);
      fc.pre(first !== second);
      const rig = new Rig(options);
      rig.connect(first, firstSlave);
      rig.network.request(second, secondSlave);
      rig.tick(2 * options.stages);
      const held = pathLinks(options.stages, first, firstSlave);
      const shared = pathLinks(options.stages, second, secondSlave).some((link) => held.includes(link));
      expect(rig.network.connectedTo(second)).toBe(shared ? -1 : secondSlave);
    });
    fc.assert(property, { ...QUICK, numRuns: 300 });
  });
});

describe("masters that request again without end", () => {
  /** Returns the circuits that each master got. Low ports keep the lowest loads, so all requests crowd there. */
  function crowd(stages: number, destinations: number[]): number[] {
    const { network } = new Rig({ stages, attached: destinations.length, window: 1 });
    const served = destinations.map(() => 0);
    const idle = destinations.map(() => true);
    destinations.forEach((_, port) => network.setLoad(port, port));
    // A request waits for at most 4^stages circuits, none of which lasts longer than 3 × stages + 1 clocks.
    for (let clock = 0; clock < 3 * 4 ** stages * (3 * stages + 1); clock++) {
      destinations.forEach((destination, port) => {
        if (idle[port]) network.request(port, destination);
        idle[port] = network.connectedTo(port) >= 0;
        if (!idle[port]) return;
        network.release(port);
        served[port]++;
      });
      network.tick();
    }
    return served;
  }

  it("share a hot spot equally", () => {
    const served = crowd(3, Array(64).fill(37));
    expect(Math.min(...served)).toBeGreaterThan(0);
    expect(Math.max(...served) - Math.min(...served)).toBeLessThanOrEqual(1);
  });

  it("never starve, whether they name a hot spot or the least loaded port", () => {
    const crowds = fc.integer({ min: 1, max: 3 }).chain((stages) => {
      const destination = fc.constantFrom(0, 0, 1, LEAST_LOADED);
      return fc.tuple(
        fc.constant(stages),
        fc.array(destination, { minLength: 2, maxLength: 4 ** stages, size: "max" }),
      );
    });
    fc.assert(
      fc.property(crowds, ([stages, destinations]) => Math.min(...crowd(stages, destinations)) >= 2),
      QUICK,
    );
  });
});
