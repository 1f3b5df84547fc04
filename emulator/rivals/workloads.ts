/** The workloads that need no machine. */
import { cycle, type Edges, FIGURES, forest, laidOut, list, worstCase } from "./graphs.js";
import { type Mutation, REGISTERS } from "./mutator.js";
import type { Workload } from "./trial.js";

export interface Recipe {
  readonly summary: string;
  /** It has a mutator, which `changes` adjusts. */
  readonly mutates: boolean;
  make(nodes: number, seed: number, changes: Partial<Mutation>, idleTrees?: number): Omit<Workload, "name">;
}

const MUTATION: Mutation = { operations: 1500, locality: 0.9, cycles: 0, inFlight: 1, nursery: 600 };
/** Live trees of each node that the mutator never touches. Tracing pays for them in every collection, and counting never. */
export const IDLE_TREES = 8;
/** A longer chain would only make Schelvis's k² rounds take long. */
const LONGEST_CHAIN = 32;

function chain(summary: string, shape: (k: number) => Edges): Recipe {
  return {
    summary,
    mutates: false,
    make: (nodes) => ({ graph: laidOut(nodes, [{ edges: shape(Math.min(nodes, LONGEST_CHAIN)) }]) }),
  };
}

function mutator(summary: string, settings: Partial<Mutation>, outage = false): Recipe {
  return {
    summary,
    mutates: true,
    make(nodes, seed, changes, trees = IDLE_TREES) {
      const mutation = { ...MUTATION, ...settings, ...changes };
      const { locality } = mutation;
      return {
        graph: forest({ nodes, trees, alive: 1, locality, backLinks: false, registers: REGISTERS, seed }),
        mutation,
        // Without the demand, some collectors would start no global collection, and so never meet the outage.
        ...(outage && { outages: [{ node: nodes - 1, from: 20_000, to: 120_000 }], demandAt: 30_000 }),
      };
    },
  };
}

const { dead, living, subcycle, subcycles } = FIGURES;

export const RECIPES: Readonly<Record<string, Recipe>> = {
  figures: {
    summary: "Schelvis's figures 3, 4 and 6: three dead cycles and a living one",
    mutates: false,
    make: (nodes) => ({
      graph: laidOut(nodes, [{ edges: dead }, { edges: living, root: 1 }, { edges: subcycle }, { edges: subcycles }]),
    }),
  },
  list: chain("A dead list through the nodes", list),
  cycle: chain("A dead cycle through the nodes", cycle),
  "double-list": chain("A dead doubly linked list through the nodes", worstCase),
  search: {
    summary: "Search trees whose objects point at their parents; a fifth of them alive",
    mutates: false,
    make: (nodes, seed) => ({ graph: forest({ nodes, trees: 40, alive: 0.2, locality: 0.9, backLinks: true, seed }) }),
  },
  local: mutator("A mutator that sends a letter in 1% of its operations, and makes no cycles", { locality: 0.99 }),
  scattered: mutator("A mutator that sends a letter in 30% of its operations, and makes no cycles", { locality: 0.7 }),
  cyclic: mutator("A mutator that sends a letter in 20% of its operations, and makes cycles", {
    locality: 0.8,
    cycles: 1,
  }),
  outage: mutator(
    "A mutator that sends a letter in 10% of its operations; a node is down for 100,000 clocks, and another needs a full collection",
    {},
    true,
  ),
};
