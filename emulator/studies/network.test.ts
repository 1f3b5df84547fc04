import { describe, expect, it } from "vitest";
import { built, PATIENT } from "../checks/kits/machine.testkit.js";
import type { NetworkExperiment } from "./network.js";

const { measureNetwork } = built<typeof import("./network.js")>("studies/network.js");

const PLAIN = { traffic: "uniform", losers: "drop", stages: 3, hotShare: 0, words: 4, rounds: 1000, seed: 1 } as const;
const measure = (load: number, changes: Partial<NetworkExperiment> = {}) =>
  measureNetwork({ ...PLAIN, ...changes }, load);

describe("with losers dropped", PATIENT, () => {
  it.each([
    [3, 1, 0.432],
    [3, 0.5, 0.619],
    [1, 1, 0.684],
    [4, 1, 0.367],
  ])("%i stages at load %d accept %d of uniform traffic, as Patel's recurrence says", (stages, load, theory) => {
    const { acceptance, patel } = measure(load, { stages, rounds: 100_000 >> (2 * stages) });
    expect(patel).toBeCloseTo(theory, 3);
    expect(Math.abs(acceptance - theory)).toBeLessThan(0.01);
  });

  it("every cyclic shift passes whole, and so does any permutation through one unit", () => {
    expect(measure(1, { traffic: "shift" })).toMatchObject({ acceptance: 1, throughput: 1 });
    expect(measure(1, { traffic: "permutation", stages: 1 }).acceptance).toBe(1);
  });

  it("a permutation blocks, but less than uniform traffic", () => {
    const { acceptance } = measure(1, { traffic: "permutation" });
    expect(acceptance).toBeGreaterThan(0.45);
    expect(acceptance).toBeLessThan(0.7); // the first stage alone lets about that much through
  });

  it("one request a round reaches a port that all ask for", () => {
    expect(measure(1, { traffic: "hot-spot", hotShare: 1, rounds: 50 }).acceptance).toBe(1 / 64);
  });

  it("the seed decides the traffic", () => {
    expect(measure(0.3)).toEqual(measure(0.3));
    expect(measure(0.3, { seed: 2 }).requests).not.toBe(measure(0.3).requests);
  });
});

describe("with losers held", PATIENT, () => {
  it("latency starts at two clocks a stage and rises with the load until the network saturates", () => {
    const [light, middling, heavy, full] = [0.01, 0.15, 0.3, 1].map((load) => measure(load, { losers: "hold" }));
    expect(light).toMatchObject({ latency: { median: 6 }, saturated: false });
    expect(middling.throughput).toBeCloseTo(0.15, 2);
    expect(middling.latency!.mean).toBeGreaterThan(light.latency!.mean);
    expect(heavy.latency!.mean).toBeGreaterThan(middling.latency!.mean);
    expect(full.saturated).toBe(true);
  });

  it("a hot spot holds all traffic down to what its one port can take", () => {
    const { throughput, saturated } = measure(0.3, { losers: "hold", traffic: "hot-spot", hotShare: 0.2 });
    // The port takes a message a round, and of each input's messages it gets 0.2 + 0.8 / 64.
    expect(throughput).toBeCloseTo(1 / (64 * 0.2 + 0.8), 2);
    expect(saturated).toBe(true);
  });
});
