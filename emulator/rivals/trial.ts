/** One collector on one workload, from the first heap to the oracle's verdict. */
import type { Design } from "./model.js";
import { type Mutation, startMutators } from "./mutator.js";
import type { Verdict } from "./oracle.js";
import { Random } from "./random.js";
import { type Conditions, type HeapGraph, Simulation, type Tally } from "./simulation.js";

export interface Workload extends Conditions {
  readonly name: string;
  readonly graph: HeapGraph;
  readonly mutation?: Mutation;
  readonly seed?: number;
  /** At this clock node 0 wants all the memory that can be found, which no local collection can satisfy. */
  readonly demandAt?: number;
  /** Each message is held back for a random time below this. */
  readonly jitter?: number;
}

export interface Trial extends Verdict {
  readonly tally: Tally;
  /** The collector's messages in the network. */
  readonly messages: number;
  readonly clocks: number;
  /** When the mutator and the collections that it caused had ended. */
  readonly mutatorClocks: number;
  /** The sum of each node's greatest overhead, in words. */
  readonly overhead: number;
  /** The closing rounds that are counted. */
  readonly rounds: number;
  /** A mutator was stopped and never resumed. */
  readonly stalled: boolean;
}

/** Closing rounds in a row that may free nothing, with no progress claimed, before the rest is left as floating. */
const PATIENCE = 3;
const MOST_ROUNDS = 20_000;

export function simulationOf(design: Design, workload: Workload): Simulation {
  const { graph, jitter, seed = 1 } = workload;
  const random = new Random(seed, 1);
  return new Simulation(design, graph, jitter ? { ...workload, delay: () => random.below(jitter) } : workload);
}

/**
 * Runs the mutator, then asks every node to collect, round after round, until the garbage is gone or stays.
 * The figures are those at the end of the last round that freed anything, or else of the first.
 */
export function runTrial(design: Design, workload: Workload, world = simulationOf(design, workload)): Trial {
  const { oracle, sites } = world;
  if (workload.mutation) startMutators(world, workload.mutation, workload.seed ?? 1);
  if (workload.demandAt !== undefined) world.at(workload.demandAt, () => world.collect(0));
  world.settle();
  const mutatorClocks = world.clock;
  const target = oracle.freedObjects + oracle.garbage().length;
  let counted!: Pick<Trial, "tally" | "clocks" | "rounds">;
  for (let rounds = 1, idle = 0; idle < PATIENCE && rounds <= MOST_ROUNDS; rounds++) {
    const before = oracle.freedObjects;
    for (const { id } of sites) world.collect(id);
    world.settle();
    const freed = oracle.freedObjects > before;
    if (freed || rounds === 1) counted = { tally: structuredClone(world.tally), clocks: world.clock, rounds };
    if (oracle.freedObjects >= target) break;
    idle = freed || sites.some(({ collector }) => collector.progressing) ? 0 : idle + 1;
  }
  return {
    ...oracle.verdict(mutatorClocks, design.frees),
    ...counted,
    messages: Object.entries(counted.tally.kinds).reduce((sum, [kind, n]) => sum + (kind === "letter" ? 0 : n), 0),
    mutatorClocks,
    overhead: Math.ceil(sites.reduce((sum, { peakOverhead }) => sum + peakOverhead, 0)),
    stalled: sites.some(({ stopped }) => stopped),
  };
}
