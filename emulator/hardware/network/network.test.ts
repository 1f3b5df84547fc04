import { describe, expect, it } from "vitest";
import { HardwareFault } from "../fault.js";
import { MAX_LOAD, type Network } from "./network.js";
import { Rig } from "../../checks/kits/network.testkit.js";

describe.each([1, 2, 3, 4, 5])("the timing of %i stages", (stages) => {
  const build = (window = stages + 1) => new Rig({ stages, attached: 4, window });

  it("acknowledges a request after two clocks a stage, and wakes the master then", () => {
    const rig = build();
    rig.network.request(1, 2);
    expect(rig.tickUntil(() => rig.network.connectedTo(1) === 2 || rig.awakeMasters.has(1))).toBe(2 * stages);
    expect([rig.network.connectedTo(1), ...rig.awakeMasters]).toEqual([2, 1]);
  });

  it("carries a word in one clock a stage, each way", () => {
    const rig = build();
    const { network } = rig;
    rig.connect(1, 1);
    network.masterSend(1, 0xffffffff);
    expect(rig.tickUntil(() => network.slaveHasWord(1))).toBe(stages);
    expect(network.slaveReceive(1)).toBe(-1);
    network.slaveSend(1, 42);
    expect(rig.tickUntil(() => network.masterHasWord(1))).toBe(stages);
    expect(network.masterReceive(1)).toBe(42);
  });

  it("carries a word a clock both ways at once with a window of stages + 1", () => {
    const rig = build();
    const { network } = rig;
    rig.connect(0, 3);
    for (let clock = 0; clock < 20; clock++) {
      expect([network.masterSend(0, clock), network.slaveSend(3, ~clock)]).toEqual([true, true]);
      const sent = clock - stages;
      if (sent >= 0) expect([network.slaveReceive(3), network.masterReceive(0)]).toEqual([sent, ~sent]);
      network.tick();
    }
  });

  it("refuses a send until the clock after a word of a full window is taken", () => {
    const rig = build(3);
    const { network } = rig;
    rig.connect(0, 3);
    for (const word of [1, 2, 3]) {
      expect(network.masterSend(0, word)).toBe(true);
      rig.tick(stages);
    }
    network.slaveReceive(3);
    const before = rig.snapshot();
    expect(network.masterSend(0, 4)).toBe(false);
    expect(rig.snapshot() === before).toBe(true);
    rig.awakeMasters.clear();
    network.tick();
    expect([...rig.awakeMasters]).toEqual([0]);
    expect(network.masterSend(0, 4)).toBe(true);
  });

  it("lets a master request in the clock after its release without meeting its old circuit", () => {
    const rig = build();
    rig.connect(0, 3);
    rig.network.masterSend(0, 5);
    rig.network.release(0);
    rig.tick();
    rig.network.request(0, 3);
    expect(rig.tickUntil(() => rig.network.connectedTo(0) === 3)).toBe(2 * stages);
    expect(rig.network.slaveReceive(3)).toBe(5);
  });

  it("connects a request blocked in the last stage 2 × stages + 1 clocks after the release", () => {
    const rig = build();
    rig.connect(0, 3);
    rig.network.request(1, 3);
    rig.tick(stages - 1 + 10);
    expect(rig.network.statistics()).toEqual({ connections: 1, blocked: 1, blockedClocks: 10, words: 0 });
    rig.network.release(0);
    expect(rig.tickUntil(() => rig.network.connectedTo(1) === 3)).toBe(2 * stages + 1);
    expect(rig.network.statistics()).toEqual({ connections: 2, blocked: 1, blockedClocks: 10 + stages, words: 0 });
  });

  it("is not quiet from a request until its release has gone down the path and the loads have come back", () => {
    const rig = build();
    expect(rig.network.quiet).toBe(true);
    rig.connect(0, 3);
    rig.tick(20);
    expect(rig.network.quiet).toBe(false);
    rig.network.release(0);
    const clocks = rig.tickUntil(() => rig.network.quiet);
    expect(clocks).toBeGreaterThanOrEqual(stages);
    expect(clocks).toBeLessThan(2 * stages);
  });
});

describe("a blocked request", () => {
  it("holds its partial path, and counts once however often it waits", () => {
    const rig = new Rig({ stages: 2, attached: 16, window: 1 });
    rig.connect(1, 0);
    rig.connect(2, 1);
    // Port 0 waits in the second stage, on the link that port 4 needs.
    rig.network.request(0, 0);
    rig.tick();
    rig.network.request(4, 1);
    rig.network.release(2);
    rig.tick(10);
    expect(rig.network.connectedTo(4)).toBe(-1);
    rig.connect(2, 1);
    rig.network.release(1);
    rig.tick(10);
    rig.network.release(0);
    rig.tick(10);
    rig.network.release(2);
    rig.tick(10);
    expect(rig.network.connectedTo(4)).toBe(1);
    expect(rig.network.statistics().blocked).toBe(2);
  });
});

describe("a network in which port 0 has a circuit to port 1", () => {
  const misuses: Record<string, (network: Network, rig: Rig) => unknown> = {
    "port 0 requests before the clock after its release": (network) => (network.release(0), network.request(0, 1)),
    "port 2 requests before the clock after its release": (network) => (network.request(2, 2), network.request(2, 3)),
    "port 2 requests port 4, which is not attached": (network) => network.request(2, 4),
    "port 2 requests port -2, which is not attached": (network) => network.request(2, -2),
    "port 4 is not attached": (network) => network.request(4, 0),
    "port 5 is not attached": (network) => network.setLoad(5, 0),
    "port 6 is not attached": (network) => network.slaveSend(6, 0),
    "port 7 is not attached": (network) => network.lowestLoad(7),
    "port 2 releases without a circuit": (network) => (network.request(2, 3), network.release(2)),
    "port 2 sends without a circuit": (network) => network.masterSend(2, 0),
    "port 2 replies without a circuit": (network) => network.slaveSend(2, 0),
    "port 1 replies without a circuit": (network) => (network.release(0), network.tick(), network.slaveSend(1, 0)),
    "port 0 sends twice in a clock": (network) => (network.masterSend(0, 0), network.masterSend(0, 0)),
    "port 1 replies twice in a clock": (network) => (network.slaveSend(1, 0), network.slaveSend(1, 0)),
    "port 0 receives from an empty master FIFO": (network) => network.masterReceive(0),
    "port 1 receives from an empty slave FIFO": (network) => network.slaveReceive(1),
    "port 0 sets a load of 65536": (network) => network.setLoad(0, MAX_LOAD + 1),
    "port 0 sets a load of -1": (network) => network.setLoad(0, -1),
    "port 0 releases with a reply not taken": (network, rig) => {
      network.slaveSend(1, 0);
      rig.tick(3);
      network.release(0);
    },
    "port 0 releases with a reply on its way": (network) => {
      network.release(0);
      network.slaveSend(1, 0);
      network.tick();
    },
    "port 1 replies to a circuit that has been released": (network, rig) => {
      network.masterSend(0, 0);
      network.release(0);
      rig.connect(2, 1);
      network.slaveSend(1, network.slaveReceive(1));
    },
  };

  it.each(Object.keys(misuses))("faults when %s", (message) => {
    const rig = new Rig({ stages: 3, attached: 4, window: 4 });
    rig.connect(0, 1);
    expect(() => misuses[message](rig.network, rig)).toThrow(new HardwareFault(`net: ${message}`));
  });
});

describe("the options", () => {
  it.each([{ stages: 0 }, { stages: 6 }, { attached: 0 }, { attached: 65 }, { window: 0 }, { window: 1.5 }])(
    "may not have %o",
    (wrong) => expect(() => new Rig({ stages: 3, attached: 64, window: 4, ...wrong })).toThrow(RangeError),
  );
});
