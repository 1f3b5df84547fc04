import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allDesigns } from "./designs.js";
import { type Collector, COSTS, type Design, NIL, type Node } from "./model.js";
import { act, collectOn, heapOf, named, objectOf, slowed, workloads } from "./rivals.testkit.js";
import { Simulation } from "./simulation.js";
import { runTrial } from "./trial.js";

function designOf(parts: (node: Node) => Partial<Collector>, frees: Design["frees"] = "all"): Design {
  const create = (node: Node) => ({ collect() {}, receive() {}, overhead: () => 0, ...parts(node) });
  return { name: "test", summary: "", frees, create };
}

const empty = (nodes: number) => heapOf([], Array(nodes).fill([]));

describe("messages", () => {
  /** The clocks at which node 0 takes the messages that the senders send it at clock 0. */
  function arrivals(nodes: number, senders: number[], words: number) {
    const clocks: number[] = [];
    const design = designOf((node) => ({
      collect: () => node.send(0, { kind: "ping", words }),
      receive: () => void clocks.push(world.clock),
    }));
    const world = new Simulation(design, empty(nodes), { costs: { ...COSTS, send: 0, receive: 0 } });
    for (const sender of senders) world.collect(sender);
    world.settle();
    return clocks;
  }

  it.each([
    [4, 1],
    [5, 2],
    [64, 3],
    [1024, 5],
  ])(
    "take the network's time: on %i nodes, three crossings of %i stages and a clock for each word",
    (nodes, stages) => {
      expect(arrivals(nodes, [1], 0)).toEqual([3 * stages + 1]);
      expect(arrivals(nodes, [1], 7)).toEqual([3 * stages + 8]);
    },
  );

  it("to one node wait for each other's circuits", () => {
    const clocks = arrivals(16, [1, 2, 3], 20);
    expect(Math.min(clocks[1] - clocks[0], clocks[2] - clocks[1])).toBeGreaterThan(21);
  });
});

it.each<[string, (node: Node) => void]>([
  ["node 2, which does not exist", (node) => node.send(2, { kind: "ping" })],
  ["words of a message must be a whole number", (node) => node.send(1, { kind: "ping", words: 0.5 })],
  ["there is no step walk", (node) => node.charge("walk" as "mark")],
  ["clocks must be a whole number", (node) => node.after(-1, () => {})],
  ["which it does not hold", (node) => node.free(1)],
])("a model that breaks a rule is told so: %s", (message, wrong) => {
  const world = new Simulation(
    designOf((node) => ({ collect: () => wrong(node) })),
    empty(2),
  );
  expect(() => collectOn(world, 0)).toThrow(message);
});

describe("the oracle", () => {
  it("sees an object freed while alive, even if it dies later", () => {
    const reckless = designOf((node) => ({ collect: () => void node.reclaim(() => false) }));
    const world = new Simulation(reckless, heapOf([[0, 1], [1], [1]], [[0], []]));
    collectOn(world, 1);
    act(world, 0, 0, (site) => site.write(objectOf(site), 0, NIL));
    expect(collectOn(world)).toMatchObject({ liveLost: 1, reclaimed: 1, floating: 1 });
  });

  it("times garbage from the loss of the last path to it", () => {
    const graph = heapOf([[0, 1], [0]], [[0, 1], []]);
    const world = new Simulation(
      named("pie64"),
      { ...graph, objects: graph.objects.map((o) => ({ ...o, words: 100 })) },
      {
        costs: { ...COSTS, mark: 0, scan: 0, sweep: 0, table: 0, line: 0 },
      },
    );
    act(world, 0, 100, (site) => site.write(objectOf(site), 1, NIL));
    act(world, 0, 600, (site) => site.write(objectOf(site), 0, NIL));
    world.at(1000, () => world.collect(0));
    world.settle();
    expect(world.oracle.verdict(800, "all")).toMatchObject({ timeToReclaim: 400, meanFloating: 50 });
  });

  it.each([
    ["all", 6],
    ["no-remote-cycles", 3],
    ["no-cycles", 1],
  ] as const)("holds a collector that promises %s to %i words", (frees, overdue) => {
    // A remote cycle with a tail, a local one with a tail, and an object that points at both.
    const graph = heapOf([[0, 1], [1, 0, 2], [1], [0, 3, 4], [1], [1, 0, 3]], [[], []]);
    expect(
      runTrial(
        designOf(() => ({}), frees),
        { name: "cycles", graph },
      ),
    ).toMatchObject({ floating: 6, overdue });
  });
});

it.each(allDesigns())("$name keeps what only a letter in flight refers to (Kamada's figure 2)", (design) => {
  const world = slowed(design, heapOf([[1, NIL], [2]], [[0, 1], [], []]), { kind: "letter", to: 1 });
  const [b, c] = world.refs;
  act(world, 0, 0, (site) => {
    site.post(1, [b, c], (owner) => {
      owner.write(objectOf(owner, b), 0, c);
      owner.post(0, [b], () => site.write(objectOf(site), 0, b));
    });
    for (const field of [0, 1]) site.write(objectOf(site), field, NIL);
  });
  for (const clock of [500, 1500, 2500]) world.at(clock, () => [0, 1, 2].forEach((node) => world.collect(node)));
  expect(collectOn(world, 0, 1, 2)).toMatchObject({ liveLost: 0, live: 2 });
});

it("a trial gives the same figures every time, and a mutator told to make no cycles makes none", () => {
  for (const workload of fc.sample(workloads, { numRuns: 10, seed: 1 })) {
    const graph = heapOf(
      [],
      workload.graph.roots.map((roots) => roots.map(() => NIL)),
    );
    const acyclic = { ...workload, graph, mutation: { ...workload.mutation!, cycles: 0 } };
    const trial = runTrial(named("norcross-counting"), acyclic);
    expect(trial.floating).toBe(0);
    expect(runTrial(named("norcross-counting"), acyclic)).toEqual(trial);
  }
});
