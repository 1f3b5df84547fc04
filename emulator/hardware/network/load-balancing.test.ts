import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LEAST_LOADED, MAX_LOAD } from "./network.js";
import { loadValues, pathLinks, QUICK, Rig, shapes } from "../../checks/kits/network.testkit.js";

const loadedShapes = shapes.chain((options) =>
  fc.record({
    options: fc.constant(options),
    loads: fc.array(loadValues, { minLength: options.attached, maxLength: options.attached }),
    ports: fc.array(fc.nat(options.attached - 1), { minLength: 24, maxLength: 24 }),
  }),
);

describe("load values", () => {
  it("show at every input the lowest load of one clock a stage ago", () => {
    const property = fc.property(loadedShapes, fc.infiniteStream(loadValues), ({ options, loads, ports }, values) => {
      const { network } = new Rig(options);
      const now = [...loads];
      const minima: number[] = Array(options.stages - 1).fill(0);
      loads.forEach((load, port) => network.setLoad(port, load));
      ports.forEach((port, clock) => {
        const changed = clock % 2 === 0 ? port : now.indexOf(Math.min(...now));
        now[changed] = values.next().value;
        network.setLoad(changed, now[changed]);
        network.tick();
        minima.push(Math.min(...now));
        expect(new Set(now.map((_, input) => network.lowestLoad(input)))).toEqual(new Set([minima[clock]]));
      });
    });
    fc.assert(property, QUICK);
  });

  it("come back through free links only", () => {
    const property = fc.property(loadedShapes, ({ options, loads, ports }) => {
      const rig = new Rig(options);
      const held = new Set<number>();
      const isFree = (from: number, to: number) => pathLinks(options.stages, from, to).every((link) => !held.has(link));
      const lightest = loads.map((_, port) => port).sort((one, other) => loads[one] - loads[other]);
      loads.forEach((load, port) => rig.network.setLoad(port, load));
      for (const master of new Set(ports)) {
        rig.tick(options.stages);
        const slave = lightest.find((port) => isFree(master, port));
        expect(rig.network.lowestLoad(master)).toBe(slave === undefined ? MAX_LOAD + 1 : loads[slave]);
        if (slave === undefined) continue;
        rig.connect(master, slave);
        for (const link of pathLinks(options.stages, master, slave)) held.add(link);
      }
    });
    fc.assert(property, QUICK);
  });

  it("show a port again when its circuit has gone", () => {
    const rig = new Rig({ stages: 3, attached: 1, window: 1 });
    rig.network.setLoad(0, 7);
    rig.connect(0, 0);
    expect(rig.network.lowestLoad(0)).toBeGreaterThan(MAX_LOAD);
    rig.network.release(0);
    rig.settle();
    expect(rig.network.lowestLoad(0)).toBe(7);
  });

  it("leave the network quiet when set to what they were", () => {
    const { network } = new Rig({ stages: 3, attached: 64, window: 1 });
    network.setLoad(5, 0);
    expect(network.quiet).toBe(true);
  });
});

describe("a least-loaded request", () => {
  it("reaches a least-loaded attached port on a quiet network", () => {
    const property = fc.property(loadedShapes, ({ options, loads, ports }) => {
      const rig = new Rig(options);
      const now = [...loads];
      now.forEach((load, port) => rig.network.setLoad(port, load));
      for (const master of ports) {
        rig.settle();
        const slave = rig.connect(master, LEAST_LOADED);
        expect(now[slave]).toBe(Math.min(...now));
        rig.network.release(master);
        now[slave] = MAX_LOAD;
        rig.network.setLoad(slave, MAX_LOAD);
      }
    });
    fc.assert(property, QUICK);
  });

  it("visits equally loaded ports in turn", () => {
    const rig = new Rig({ stages: 3, attached: 64, window: 1 });
    const reached = Array.from({ length: 64 }, () => {
      const slave = rig.connect(9, LEAST_LOADED);
      rig.network.release(9);
      rig.settle();
      return slave;
    });
    expect(new Set(reached).size).toBe(64);
  });

  it("waits for a link to a full port rather than head where no port is attached", () => {
    const rig = new Rig({ stages: 2, attached: 5, window: 1 });
    for (let port = 0; port < 5; port++) rig.network.setLoad(port, MAX_LOAD);
    // Ports 0 and 4 share their first unit, and port 1 holds the only port behind its other wired output.
    rig.connect(0, 0);
    rig.connect(1, 4);
    rig.network.request(4, LEAST_LOADED);
    rig.tick(20);
    expect(rig.network.connectedTo(4)).toBe(-1);
    rig.network.release(1);
    rig.tick(20);
    expect(rig.network.connectedTo(4)).toBe(4);
  });
});
