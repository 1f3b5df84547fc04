import fc from "fast-check";
import { MachineState } from "../state.js";
import { LEAST_LOADED, MAX_LOAD, Network, type NetworkOptions } from "./network.js";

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

export const shapes: fc.Arbitrary<NetworkOptions> = fc.integer({ min: 1, max: 5 }).chain((stages) =>
  fc.record({
    stages: fc.constant(stages),
    attached: fc.oneof(fc.integer({ min: 1, max: 4 ** stages }), fc.constant(Math.min(4 ** stages, 64))),
    window: fc.integer({ min: 1, max: 7 }),
  }),
);

export const loadValues = fc.oneof(fc.nat(3), fc.nat(MAX_LOAD), fc.constant(MAX_LOAD));

/** One use of a circuit: a header and `words` go out, then `reply` comes back. */
interface Exchange {
  master: number;
  destination: number;
  words: number[];
  /** If it is empty, the master releases with its last word. */
  reply: number[];
  /** The clocks that each end spends after each word it takes. */
  pause: number;
  /** The load that the slave then sets. */
  load: number;
}

export interface Workload {
  options: NetworkOptions;
  exchanges: Exchange[];
}

export const workloads: fc.Arbitrary<Workload> = shapes.chain((options) => {
  const port = fc.oneof(fc.nat(options.attached - 1), fc.nat(Math.min(options.attached - 1, 4)));
  const exchange = fc.record({
    master: port,
    destination: fc.oneof(port, port, fc.constant(LEAST_LOADED)),
    words: fc.array(fc.integer(), { maxLength: 9 }),
    reply: fc.array(fc.integer(), { maxLength: 9 }),
    pause: fc.nat(3),
    load: loadValues,
  });
  return fc.record({
    options: fc.constant(options),
    exchanges: fc.array(exchange, { minLength: 1, maxLength: 50, size: "max" }),
  });
});

/** What became of an exchange. */
export interface Outcome {
  reached: number;
  heardBy: number;
  words: number[];
  reply: number[];
}

export interface TrafficOptions {
  /** Ends that wait act only when woken, and a quiet network is not ticked. */
  lazy?: boolean;
  /** Shuffles the order of the ends in every clock. */
  orderSeed?: number;
  afterClock?: (rig: Rig) => void;
}

/** An end yields once a clock: whether it is waiting for the network. */
type Program = Generator<boolean, void>;

/** Runs a workload to its end, or throws if it hangs. */
export function runTraffic(workload: Workload, options: TrafficOptions = {}): { rig: Rig; outcomes: Outcome[] } {
  const { exchanges } = workload;
  const rig = new Rig(workload.options);
  const { network } = rig;
  const outcomes = exchanges.map((): Outcome => ({ reached: -1, heardBy: -1, words: [], reply: [] }));
  let unfinishedEnds = 2 * exchanges.length;

  function* pause(clocks: number): Program {
    for (let clock = 0; clock < clocks; clock++) yield false;
  }

  function* master(port: number): Program {
    for (const [id, exchange] of exchanges.entries()) {
      if (exchange.master !== port) continue;
      network.request(port, exchange.destination);
      while (network.connectedTo(port) < 0) yield true;
      outcomes[id].reached = network.connectedTo(port);
      for (const word of [id, ...exchange.words]) {
        yield false;
        while (!network.masterSend(port, word)) yield true;
      }
      while (outcomes[id].reply.length < exchange.reply.length) {
        while (!network.masterHasWord(port)) yield true;
        outcomes[id].reply.push(network.masterReceive(port));
        yield* pause(exchange.pause);
      }
      network.release(port);
      unfinishedEnds--;
      yield false;
    }
  }

  function* slave(port: number): Program {
    for (;;) {
      while (!network.slaveHasWord(port)) yield true;
      const id = network.slaveReceive(port);
      const exchange = exchanges[id];
      outcomes[id].heardBy = port;
      while (outcomes[id].words.length < exchange.words.length) {
        yield* pause(exchange.pause);
        while (!network.slaveHasWord(port)) yield true;
        outcomes[id].words.push(network.slaveReceive(port));
      }
      network.setLoad(port, exchange.load);
      for (const word of exchange.reply) {
        while (!network.slaveSend(port, word)) yield true;
        yield false;
      }
      unfinishedEnds--;
    }
  }

  const ends = Array.from({ length: workload.options.attached }, (_, port) => [
    { port, program: master(port), awake: rig.awakeMasters.add(port) },
    { port, program: slave(port), awake: rig.awakeSlaves.add(port) },
  ]).flat();

  for (let clock = 0; unfinishedEnds > 0 || !network.quiet; clock++) {
    if (clock > 150 * exchanges.length) throw new Error("the traffic hangs");
    const acting = options.lazy ? ends.filter(({ port, awake }) => awake.has(port)) : ends;
    if (options.orderSeed !== undefined) shuffle(acting, options.orderSeed + clock);
    for (const { port, program, awake } of acting) if (program.next().value !== false) awake.delete(port);
    if (!options.lazy || !network.quiet) network.tick();
    options.afterClock?.(rig);
  }
  return { rig, outcomes };
}

function shuffle<T>(items: T[], seed: number): void {
  for (let last = items.length - 1; last > 0; last--) {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    const other = (seed >>> 8) % (last + 1);
    [items[last], items[other]] = [items[other], items[last]];
  }
}
