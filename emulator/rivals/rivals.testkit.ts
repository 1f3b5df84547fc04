import fc from "fast-check";
import { type Design, NIL } from "./model.js";
import { REGISTERS } from "./mutator.js";
import { allDesigns } from "./designs.js";
import { type HeapGraph, Simulation } from "./simulation.js";
import type { Site } from "./site.js";
import type { Workload } from "./trial.js";

export const named = (name: string) => allDesigns().find((design) => design.name === name)!;

/** Objects of one word, each as its node and then its fields; and each node's roots. */
export function heapOf(objects: number[][], roots: number[][]): HeapGraph {
  return { objects: objects.map(([node, ...fields]) => ({ node, words: 1, fields })), roots };
}

const some = <T>(item: fc.Arbitrary<T>, maxLength: number) => fc.array(item, { maxLength, size: "max" });

/** Any small heap, with any mutator on it, random delays, and nodes that go down for a while. */
export const workloads: fc.Arbitrary<Workload> = fc
  .record({
    nodes: fc.integer({ min: 2, max: 6 }),
    objects: some(fc.tuple(fc.nat(59), some(fc.nat(999), 3)), 24),
    roots: some(fc.nat(999), 10),
    mutation: fc.record({
      operations: fc.constantFrom(0, 20, 80, 150),
      locality: fc.constantFrom(0.2, 0.5, 0.9),
      cycles: fc.constantFrom(0, 0.3, 1),
      inFlight: fc.integer({ min: 1, max: 3 }),
      nursery: fc.constantFrom(4, 16, 48),
    }),
    jitter: fc.constantFrom(0, 50, 500, 4000),
    outages: some(fc.tuple(fc.nat(59), fc.nat(8000), fc.nat(5000)), 2),
    seed: fc.nat(),
  })
  .map(({ nodes, objects, roots, outages, ...rest }) => {
    const index = (n: number | undefined) => (n === undefined || objects.length === 0 ? NIL : n % objects.length);
    const registers = (node: number) => Array.from({ length: REGISTERS }, (_, n) => index(roots[n * nodes + node]));
    return {
      name: "random",
      graph: heapOf(
        objects.map(([node, fields]) => [node % nodes, ...fields.map(index)]),
        Array.from({ length: nodes }, (_, node) => registers(node)),
      ),
      outages: outages.map(([node, from, clocks]) => ({ node: node % nodes, from, to: from + clocks })),
      ...rest,
    };
  });

/** A simulation in which each message of one kind to one node is held back. */
export function slowed(design: Design, graph: HeapGraph, slow: { kind: string; to: number }) {
  return new Simulation(design, graph, { delay: (_, to, kind) => (kind === slow.kind && to === slow.to ? 5000 : 0) });
}

export const objectOf = (site: Site, ref = site.root) => site.objects.get(ref)!;

/** Has the node's mutator act, that many clocks from now. */
export function act(world: Simulation, node: number, clocks: number, action: (site: Site) => void) {
  const site = world.sites[node];
  world.at(world.clock + clocks, () => site.operate(() => action(site)));
}

/** Each of the nodes in turn collects, until all is quiet. */
export function collectOn(world: Simulation, ...nodes: number[]) {
  for (const node of nodes) {
    world.collect(node);
    world.settle();
  }
  world.settle();
  return world.oracle.verdict(0, "all");
}
