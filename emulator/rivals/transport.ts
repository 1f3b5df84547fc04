/** Carries the models' messages over the emulator's Omega network: a circuit for each, and a word a clock. */
import { Network } from "../hardware/network/network.js";
import { MachineState } from "../hardware/state.js";
import { Queue } from "./queues.js";

export interface Parcel {
  readonly to: number;
  /** With the header. */
  readonly words: number;
  readonly answered: boolean;
  readonly deliver: () => void;
}

const IDLE = -1;

export class Transport {
  private readonly network: Network;
  private readonly outgoing: Queue<Parcel>[];
  /** By port: the parcels whose words have begun to flow towards it. */
  private readonly incoming: Queue<Parcel>[];
  private readonly unsent: Int32Array;
  private readonly received: Int32Array;
  /** The ends that may be able to act in this clock. */
  private masters = new Set<number>();
  private readonly slaves = new Set<number>();
  private parcels = 0;

  constructor(nodes: number) {
    let stages = 1;
    while (4 ** stages < nodes) stages++;
    this.network = new Network(
      new MachineState(),
      "network",
      { stages, attached: nodes, window: stages + 1 },
      { wakeMaster: (port) => this.masters.add(port), wakeSlave: (port) => this.slaves.add(port) },
    );
    this.outgoing = Array.from({ length: nodes }, () => new Queue());
    this.incoming = Array.from({ length: nodes }, () => new Queue());
    this.unsent = new Int32Array(nodes).fill(IDLE);
    this.received = new Int32Array(nodes);
  }

  get quiet(): boolean {
    return this.parcels === 0 && this.masters.size === 0 && this.network.quiet;
  }

  post(from: number, parcel: Parcel): void {
    this.outgoing[from].push(parcel);
    this.parcels++;
    this.masters.add(from);
  }

  tick(): void {
    if (this.masters.size > 0) {
      const awake = this.masters;
      this.masters = new Set();
      for (const port of awake) if (this.serveMaster(port)) this.masters.add(port);
    }
    for (const port of this.slaves) if (!this.serveSlave(port)) this.slaves.delete(port);
    this.network.tick();
  }

  /** Gives whether the port has more to do without being woken. */
  private serveMaster(port: number): boolean {
    const { network, unsent } = this;
    const queue = this.outgoing[port];
    if (queue.length === 0) return false;
    const parcel = queue.first;
    if (unsent[port] === IDLE) {
      network.request(port, parcel.to);
      unsent[port] = parcel.words;
      return false;
    }
    if (network.connectedTo(port) < 0) return false;
    if (unsent[port] > 0) {
      if (!network.masterSend(port, 0)) return false;
      if (unsent[port] === parcel.words) this.incoming[parcel.to].push(parcel);
      if (--unsent[port] > 0) return true;
    }
    if (parcel.answered) {
      if (!network.masterHasWord(port)) return false;
      network.masterReceive(port);
    }
    network.release(port);
    unsent[port] = IDLE;
    queue.shift();
    return queue.length > 0;
  }

  private serveSlave(port: number): boolean {
    const { network } = this;
    if (!network.slaveHasWord(port)) return false;
    network.slaveReceive(port);
    if (++this.received[port] === this.incoming[port].first.words) {
      const parcel = this.incoming[port].shift();
      this.received[port] = 0;
      this.parcels--;
      if (parcel.answered) network.slaveSend(port, 0);
      parcel.deliver();
    }
    return network.slaveHasWord(port);
  }
}
