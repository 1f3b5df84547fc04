import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cycle, type Edges, FIGURES, laidOut, list, worstCase } from "../graphs.js";
import { homeOf, NIL } from "../model.js";
import { EntranceGraph, packetText, stepsToRemove } from "../packet-steps.js";
import { Random } from "../random.js";
import { act, collectOn, heapOf, named, objectOf } from "../rivals.testkit.js";
import { Simulation } from "../simulation.js";
import { runTrial } from "../trial.js";
import type { PacketRule } from "./schelvis-packets.js";

const edges = (text: string): Edges => text.split(" ").map(([from, to]) => [+from, +to]);

/** Each line is a time of the table: `node (sender)packet ... => packet sent`, for each node that acts then. */
function replay(shape: Edges, rule: PacketRule, table: string[]) {
  const graph = new EntranceGraph(shape, rule);
  const text = (packet: Parameters<typeof packetText>[0] | undefined) =>
    !packet ? "blocked" : rule.packets === "single" && packet.answer ? "ε" : packetText(packet);
  const replayed = table.map((line) => {
    const names = line.split("; ").map((cell) => parseInt(cell));
    const held = names.map((name) => [...graph.entrances.get(name)!.received].map(([n, p]) => `(${n})${text(p)}`));
    const sent = graph.step(names);
    const fate = (name: number) => (graph.entrances.has(name) ? "" : " removed");
    return names.map((name, n) => `${name} ${held[n].sort().join(" ")} => ${text(sent[n])}${fate(name)}`).join("; ");
  });
  expect(replayed).toEqual(table);
  return graph;
}

describe("the paper's tables", () => {
  it("Table 1: single-node packets remove a dead graph", () => {
    replay(FIGURES.dead, { packets: "single" }, [
      "1 (2)2 (3)3 => blocked; 2 (4)4 => 4; 3 (4)4 => 4; 4 (1)1 => 4",
      "1 (2)4 (3)4 => 4",
      "4 (1)4 => ε removed",
      "2 (4)ε => ε removed; 3 (4)ε => ε removed",
      "1 (2)ε (3)ε => ε removed",
    ]);
  });

  it("Table 2: a root blocks them", () => {
    const table = ["4 (2)2 => 4", "3 (4)4 => 4", "2 (1)1 (3)4 => blocked"];
    const graph = replay(FIGURES.living, { packets: "single" }, table);
    for (let round = 0; round < 20; round++) graph.step([2, 3, 4]);
    expect(graph.entrances.size).toBe(4);
  });

  it("Table 3: so does a subcycle, for ever", () => {
    replay(FIGURES.subcycle, { packets: "single" }, ["2 (3)3 => 3", "1 (2)3 => 3", "3 (1)3 (4)4 => blocked"]);
    expect(stepsToRemove(FIGURES.subcycle, { packets: "single" }, 100)).toBe(Infinity);
  });

  it("Table 4: multiple timestamps remove subcycles in 13 steps", () => {
    replay(FIGURES.subcycles, { packets: "multiple" }, [
      "4 (2)2 (3)3 => 4",
      "3 (1)1 (4)4 => 4:3",
      "1 (2)2 (3)4:3 => 4:3:1",
      "2 (1)4:3:1 (4)4 => 4:3:2",
      "1 (2)4:3:2 (3)4:3 => 4:3:2:1'",
      "2 (1)4:3:2:1' (4)4 => 4:3:2'",
      "1 (2)4:3:2' (3)4:3 => 4:3:2'",
      "3 (1)4:3:2' (4)4 => 4:3'",
      "1 (2)4:3:2' (3)4:3' => 4:3'",
      "2 (1)4:3' (4)4 => 4:3'",
      "4 (2)4:3' (3)4:3' => 4' removed",
      "2 (1)4:3' (4)4' => 4' removed; 3 (1)4:3' (4)4' => 4' removed",
      "1 (2)4' (3)4' => 4' removed",
    ]);
  });

  it.each([2, 3, 4, 5, 8, 13])("a list, a cycle and the worst case of %i nodes take k, 2k and k² steps", (k) => {
    expect([list, cycle, worstCase].map((shape) => stepsToRemove(shape(k)))).toEqual([k, 2 * k, k * k]);
  });
});

it("in any entrance graph, whatever the order of the hosts, exactly the dead nodes are removed", () => {
  const name = fc.integer({ min: 0, max: 9 });
  const graphs = fc.uniqueArray(fc.tuple(name, name), { minLength: 1, maxLength: 24, size: "max", selector: String });
  const exact = fc.property(graphs, fc.nat(), (pairs, seed) => {
    // Node 0 is a root, and never collects.
    const shape = pairs.filter(([from, to]) => from !== to && to !== 0);
    const live = new Set([0]);
    for (const node of live) for (const [from, to] of shape) if (from === node) live.add(to);
    const graph = new EntranceGraph(shape, { packets: "multiple" });
    const random = new Random(seed);
    const left = () => [...graph.entrances.keys()].filter((node) => node !== 0);
    for (let round = 0; round < 600; round++) graph.step(left().filter(() => random.chance(0.5)));
    expect(new Set([0, ...left()])).toEqual(live);
  });
  fc.assert(exact, { numRuns: Number(process.env.RIVALS_RUNS ?? 100), seed: 1 });
}, 300_000);

describe("figure 5 as printed", () => {
  it("removes a live node, by calling a question obsolete", () => {
    // The dead cycle of 4 and 3 refers to 2 and 1, which are alive: root 0 → 2 → 1.
    const survivors = (asPrinted?: "obsolete") => {
      const graph = new EntranceGraph(edges("43 34 42 41 02 21"), { packets: "multiple", asPrinted });
      for (const name of [2, 3, 4, 1, 3, 2]) graph.step([name]);
      if (graph.entrances.has(1)) graph.step([1]);
      return [...graph.entrances.keys()].sort();
    };
    expect(survivors("obsolete")).toEqual([0, 2]);
    expect(survivors()).toEqual([0, 1, 2]);
  });

  it("keeps a dead cycle in which the timestamp of a lost sender goes round", () => {
    const left = (asPrinted?: "removal") => {
      const graph = new EntranceGraph(edges("32 21 12"), { packets: "multiple", asPrinted });
      const rounds = () => {
        for (let round = 0; round < 20; round++) graph.step([1, 2].filter((name) => graph.entrances.has(name)));
      };
      rounds();
      graph.cut(3, 2);
      rounds();
      return [...graph.entrances.keys()].sort();
    };
    expect(left("removal")).toEqual([1, 2, 3]);
    expect(left()).toEqual([3]);
  });
});

describe("on the network", () => {
  it("single-node packets free a plain cycle but stall on a subcycle", () => {
    const left = (name: string, shape: Edges) =>
      runTrial(named(name), { name, graph: laidOut(4, [{ edges: shape }]) }).floating;
    expect(left("schelvis-single", cycle(4))).toBe(0);
    expect(left("schelvis-single", FIGURES.subcycle)).toBe(16);
    expect(left("schelvis", FIGURES.subcycle)).toBe(0);
  });

  it.each([
    ["schelvis-single", 1],
    ["schelvis", 0],
  ])("under %s, a root that moves round a cycle behind the packets costs %i live objects", (name, lost) => {
    const ring = [
      [0, 2],
      [1, 0],
      [2, 1],
    ];
    const world = new Simulation(named(name), heapOf(ring, [[], [], [], [0]]));
    collectOn(world, 3, 2, 1, 0);
    for (let hop = 0; hop < 2; hop++) {
      act(world, 3, 0, (walker) => {
        const [here] = objectOf(walker).fields;
        walker.post(homeOf(here), [here], (host) => {
          const [next] = objectOf(host, here).fields;
          host.post(3, [next], () => walker.write(objectOf(walker), 0, next));
        });
      });
      world.settle();
    }
    expect(collectOn(world, 3, 0, 2).liveLost).toBe(lost);
  });

  it("a host that is down delays only the garbage that lies on it", () => {
    const objects = [
      [0, 1],
      [1, 0],
      [1, 3],
      [2, 2],
      [0, NIL],
    ];
    const world = new Simulation(named("schelvis"), heapOf(objects, [[], [], []]), {
      outages: [{ node: 2, from: 0, to: 50_000 }],
    });
    for (let clock = 0; clock < 80_000; clock += 2000) {
      world.at(clock, () => world.sites.forEach(({ id }) => world.collect(id)));
    }
    let whileDown: number[] = [];
    world.at(49_000, () => (whileDown = world.oracle.garbage().map(({ ref }) => world.refs.indexOf(ref))));
    world.settle();
    expect(whileDown).toEqual([2, 3]);
    expect(world.oracle.garbage()).toEqual([]);
  });
});
