import { describe, expect, it } from "vitest";
import { forest } from "../graphs.js";
import { synchronisation } from "../papers.js";
import { collectOn, heapOf, named, slowed } from "../rivals.testkit.js";
import { Simulation } from "../simulation.js";
import { runTrial } from "../trial.js";
import { aliHaridi, type AliHaridiOptions } from "./ali-haridi.js";

const design = (changes: Partial<AliHaridiOptions>) =>
  aliHaridi({ master: "any", shove: "first", credit: 3, ...changes });

describe("synchronisation messages", () => {
  it.each([1, 3, 7])("with %i of 8 PEs invoking, only the Shoves differ from section 15.4", (s) => {
    const { messages, paper } = synchronisation({ master: "any", shove: "first" }, 8, s);
    expect(messages).toBe(s * 7 + (8 - s) * 7 + 2 * 7);
    expect(messages - paper).toBe((8 - s) * 7 - (8 - s - 1) ** 2);
  });

  it("a distinguished master neither sends nor gets a Shove", () => {
    const world = new Simulation(named("ali-haridi-master"), heapOf([], [[], [], [], [], []]));
    collectOn(world, 3);
    expect(world.tally.kinds).toEqual({ request: 1, start: 4, shove: 4 * 3, end: 4, sweep: 4 });
  });

  it("the second solution needs no Shove when every PE marks on every other", () => {
    const everywhere = Array(3).fill([0, 1, 2]);
    const world = new Simulation(design({ shove: "second" }), heapOf([[0], [1], [2]], everywhere));
    collectOn(world, 0);
    expect(world.tally.kinds).toEqual({ start: 2, mark: 6, "mark-reply": 6, end: 2, sweep: 2 });
  });
});

it("more credit is used in full, and shortens the collection", () => {
  const graph = forest({ nodes: 4, trees: 20, alive: 1, locality: 0, backLinks: false, seed: 1 });
  const [one, four] = [1, 4].map((credit) => runTrial(design({ credit }), { name: "trees", graph }));
  expect([one.tally.peakMarking, four.tally.peakMarking]).toEqual([4, 16]);
  expect(four.clocks).toBeLessThan(one.clocks);
});

it("the local-global scheme sends nothing while local garbage is enough", () => {
  const world = new Simulation(named("ali-haridi-local"), heapOf([[0], [0], [1, 1]], [[], []]));
  world.collect(0, 1);
  expect(collectOn(world)).toMatchObject({ reclaimed: 1, floating: 2 });
  expect(world.tally.kinds).toEqual({});
  world.collect(0, 1);
  expect(collectOn(world)).toMatchObject({ reclaimed: 3, floating: 0 });
});

describe("Appendix C as printed", () => {
  it("never ends on an object whose only child is itself", () => {
    const workload = { name: "loop", graph: heapOf([[0, 0]], [[0], [0]]) };
    expect(runTrial(design({ asPrinted: "no-reply" }), workload).stalled).toBe(true);
    expect(runTrial(design({}), workload).stalled).toBe(false);
  });

  it("hangs when the next collection's start overtakes Sweep-and-Compact", () => {
    const stopped = (asPrinted?: "no-cycle-number") => {
      const world = slowed(design({ asPrinted }), heapOf([], [[], [], []]), { kind: "sweep", to: 0 });
      world.at(1000, () => world.collect(1));
      collectOn(world, 2);
      return world.sites.some((site) => site.stopped);
    };
    expect([stopped("no-cycle-number"), stopped()]).toEqual([true, false]);
  });
});
