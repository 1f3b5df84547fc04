import fc from "fast-check";
import { Network, type NetworkOptions, TOPOLOGIES } from "../../hardware/network/network.js";
import { MachineState } from "../../hardware/state.js";
import { networkTraffic } from "../../library/network.js";
import { type Delivery, Endpoints, type NetworkTraffic } from "../../switches/endpoints.js";

export { loadValues, shapes } from "../../switches/traffic.js";

export const workloads = networkTraffic();
/** The same on networks that PIE64 did not have. */
export const extendedWorkloads = fc
  .tuple(
    workloads,
    fc.record({
      linkClocks: fc.integer({ min: 1, max: 4 }),
      topology: fc.constantFrom(...TOPOLOGIES),
      seed: fc.nat(2),
    }),
  )
  .map(([workload, more]) => ({ ...workload, options: { ...workload.options, ...more } }));
export const QUICK = { seed: 64, numRuns: 60 };

/** A network that notes which of its ends are awake. */
export class Rig {
  readonly state = new MachineState();
  readonly network: Network;
  readonly awakeMasters = new Set<number>();
  readonly awakeSlaves = new Set<number>();

  constructor(readonly options: NetworkOptions) {
    this.network = new Network(this.state, "net", options, {
      wakeMaster: (port) => this.awakeMasters.add(port),
      wakeSlave: (port) => this.awakeSlaves.add(port),
    });
  }

  tick(clocks = 1): void {
    for (let clock = 0; clock < clocks; clock++) this.network.tick();
  }

  /** Returns the clocks that it took. */
  tickUntil(done: () => boolean): number {
    let clocks = 0;
    for (; !done(); clocks++) {
      if (clocks > 1000) throw new Error("the network hangs");
      this.network.tick();
    }
    return clocks;
  }

  /** Returns the port reached. */
  connect(master: number, destination: number): number {
    this.network.request(master, destination);
    this.tickUntil(() => this.network.connectedTo(master) >= 0);
    return this.network.connectedTo(master);
  }

  settle(): void {
    this.tickUntil(() => this.network.quiet);
  }

  /** Every bit of the state. */
  snapshot(): string {
    return [...this.state.arrays.values()].map((array) => Buffer.from(array.buffer).toString("latin1")).join("");
  }
}

/** The links of the one path between two ports, from the definition of an Omega network and not from `Wiring`. */
export function pathLinks(stages: number, master: number, slave: number): number[] {
  const ports = 4 ** stages;
  return Array.from({ length: stages }, (_, stage) => {
    const line = Math.floor((master * ports + slave) / 4 ** (stages - 1 - stage)) % ports;
    return stage * ports + line;
  });
}

export interface TrafficOptions {
  /** Ends that wait act only when woken, and a quiet network is not ticked. */
  lazy?: boolean;
  /** Shuffles the order of the ends in every clock. */
  orderSeed?: number;
  afterClock?: (rig: Rig) => void;
}

/** Runs a workload to its end, or throws if it hangs. */
export function runTraffic(workload: NetworkTraffic, options: TrafficOptions = {}): { rig: Rig; outcomes: Delivery[] } {
  const rig = new Rig(workload.options);
  const { network } = rig;
  const endpoints = new Endpoints(network, workload);
  const ends = endpoints.ends.map(({ port, side, program }) => {
    const awake = side === "master" ? rig.awakeMasters : rig.awakeSlaves;
    return { port, program, awake: awake.add(port) };
  });
  for (let clock = 0; !endpoints.finished; clock++) {
    if (clock > 150 * (rig.options.linkClocks ?? 1) * workload.exchanges.length) throw new Error("the traffic hangs");
    const acting = options.lazy ? ends.filter(({ port, awake }) => awake.has(port)) : ends;
    if (options.orderSeed !== undefined) shuffle(acting, options.orderSeed + clock);
    for (const { port, program, awake } of acting) if (program.next().value !== false) awake.delete(port);
    if (!options.lazy || !network.quiet) network.tick();
    options.afterClock?.(rig);
  }
  return { rig, outcomes: endpoints.deliveries };
}

function shuffle<T>(items: T[], seed: number): void {
  for (let last = items.length - 1; last > 0; last--) {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    const other = (seed >>> 8) % (last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
}
