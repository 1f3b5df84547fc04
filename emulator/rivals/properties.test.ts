import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { aliHaridiDesigns } from "./collectors/ali-haridi.js";
import { allDesigns } from "./designs.js";
import { named, workloads } from "./rivals.testkit.js";
import { runTrial } from "./trial.js";

/** RIVALS_RUNS and RIVALS_SEED make a longer or a different search. */
const numRuns = Number(process.env.RIVALS_RUNS ?? 40);
const search = { numRuns, seed: Number(process.env.RIVALS_SEED ?? 1), endOnFailure: true };
const SOUND = { liveLost: 0, overdue: 0, stalled: false };

describe("with random delays, outages and a running mutator", { timeout: 3000 * numRuns }, () => {
  const safe = allDesigns().filter(({ name }) => name !== "schelvis-single");

  it.each(safe)("$name frees nothing alive, and all the garbage that it promises to", (design) => {
    let reclaimed = 0;
    const sound = fc.property(workloads, (workload) => {
      const trial = runTrial(design, workload);
      expect(trial).toMatchObject(SOUND);
      reclaimed += trial.reclaimed;
    });
    fc.assert(sound, search);
    expect(reclaimed).toBeGreaterThan(50 * numRuns);
  });

  it("Ali and Haridi never have more than k × n marking messages", () => {
    const bounded = fc.property(workloads, fc.integer({ min: 1, max: 4 }), fc.nat(5), (workload, k, variant) => {
      const trial = runTrial(aliHaridiDesigns(k)[variant], workload);
      expect(trial).toMatchObject(SOUND);
      expect(trial.tally.peakMarking).toBeLessThanOrEqual(k * workload.graph.roots.length);
    });
    fc.assert(bounded, search);
  });

  it.each([
    ["ali-haridi", "arrived"],
    ["ali-haridi-local", "sending"],
    ["kamada", "allocated"],
    ["kamada-bulldozing", "arrived"],
    ["norcross-mark-sweep", "allocated"],
    ["norcross-generational", "wrote"],
  ])("the search finds a live object lost by %s without its hook `%s`", (name, hook) => {
    const design = named(name);
    const create: typeof design.create = (node) => Object.assign(design.create(node), { [hook]: undefined });
    const safe = fc.property(workloads, (workload) => runTrial({ ...design, create }, workload).liveLost === 0);
    expect(fc.check(safe, { ...search, numRuns: 400 }).errorInstance).toHaveProperty(
      "message",
      "Property failed by returning false",
    );
  });

  it("single-node packets are sound while no root moves", () => {
    const sound = fc.property(workloads, (workload) => {
      expect(runTrial(named("schelvis-single"), { ...workload, mutation: undefined })).toMatchObject(SOUND);
    });
    fc.assert(sound, search);
  });
});
