/** A master and a slave at every port of a network, which carry out a list of exchanges. */
import { latencyOf, Network, type NetworkOptions } from "../hardware/network/network.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { MachineState } from "../hardware/state.js";

/** One use of a circuit: a header and `words` go out, then `reply` comes back. */
interface Exchange {
  readonly master: number;
  readonly destination: number;
  readonly words: readonly number[];
  /** If it is empty, the master releases with its last word. */
  readonly reply: readonly number[];
  /** The clocks that each end spends after each word it takes. */
  readonly pause: number;
  /** The load that the slave then sets. */
  readonly load: number;
}

export interface NetworkTraffic {
  readonly options: Omit<NetworkOptions, "switchUnit">;
  readonly exchanges: readonly Exchange[];
}

/** What became of an exchange: the port that its master was connected to, the one that heard it, and what each took. */
export interface Delivery {
  reached: number;
  heardBy: number;
  readonly words: number[];
  readonly reply: number[];
}

/** An end yields once a clock: whether it is waiting for the network. */
type Program = Generator<boolean, void>;

/** Far more than a round trip through five stages. */
const MOST_CLOCKS_A_WORD = 50;

function* pause(clocks: number): Program {
  for (let clock = 0; clock < clocks; clock++) yield false;
}

export class Endpoints {
  readonly deliveries: Delivery[];
  readonly ends: readonly { readonly port: number; readonly side: "master" | "slave"; readonly program: Program }[];
  private unfinishedEnds: number;

  constructor(
    private readonly network: Network,
    private readonly traffic: NetworkTraffic,
  ) {
    this.deliveries = traffic.exchanges.map(() => ({ reached: -1, heardBy: -1, words: [], reply: [] }));
    this.unfinishedEnds = 2 * traffic.exchanges.length;
    this.ends = Array.from({ length: traffic.options.attached }, (_, port) =>
      (["master", "slave"] as const).map((side) => ({ port, side, program: this[side](port) })),
    ).flat();
  }

  get finished(): boolean {
    return this.unfinishedEnds === 0 && this.network.quiet;
  }

  private *master(port: number): Program {
    const { network, deliveries } = this;
    for (const [id, exchange] of this.traffic.exchanges.entries()) {
      if (exchange.master !== port) continue;
      network.request(port, exchange.destination);
      while (network.connectedTo(port) < 0) yield true;
      deliveries[id].reached = network.connectedTo(port);
      for (const word of [id, ...exchange.words]) {
        yield false;
        while (!network.masterSend(port, word)) yield true;
      }
      while (deliveries[id].reply.length < exchange.reply.length) {
        while (!network.masterHasWord(port)) yield true;
        deliveries[id].reply.push(network.masterReceive(port));
        yield* pause(exchange.pause);
      }
      network.release(port);
      this.unfinishedEnds--;
      yield false;
    }
  }

  private *slave(port: number): Program {
    const { network, deliveries } = this;
    for (;;) {
      while (!network.slaveHasWord(port)) yield true;
      const id = network.slaveReceive(port);
      const exchange = this.traffic.exchanges[id];
      deliveries[id].heardBy = port;
      while (deliveries[id].words.length < exchange.words.length) {
        yield* pause(exchange.pause);
        while (!network.slaveHasWord(port)) yield true;
        deliveries[id].words.push(network.slaveReceive(port));
      }
      network.setLoad(port, exchange.load);
      for (const word of exchange.reply) {
        while (!network.slaveSend(port, word)) yield true;
        yield false;
      }
      this.unfinishedEnds--;
    }
  }
}

/** A network on its own. By default it has three stages, a port at every line, and windows for a word a clock. */
export function createNetwork(options: Partial<NetworkOptions> = {}): Network {
  const { stages = 3, attached = 4 ** stages, window = latencyOf({ ...options, stages }) + 1 } = options;
  const nobodySleeps = { wakeMaster() {}, wakeSlave() {} };
  return new Network(new MachineState(), "network", { ...options, stages, attached, window }, nobodySleeps);
}

/** Gives what became of each exchange, or throws if the network hangs. */
export function playTraffic(traffic: NetworkTraffic, switchUnit?: SwitchFactory): Delivery[] {
  const network = createNetwork({ ...traffic.options, switchUnit });
  const endpoints = new Endpoints(network, traffic);
  const mostClocks = traffic.exchanges.reduce(
    (sum, { words, reply, pause }) => sum + (2 + words.length + reply.length) * (MOST_CLOCKS_A_WORD + pause),
    0,
  );
  for (let clock = 0; !endpoints.finished; clock++) {
    if (clock > mostClocks) throw new Error(`the traffic hangs: it has not ended after ${mostClocks} clocks`);
    for (const { program } of endpoints.ends) program.next();
    network.tick();
  }
  return endpoints.deliveries;
}
