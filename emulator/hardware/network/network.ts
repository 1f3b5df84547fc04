/**
 * A circuit-switched, unbuffered Omega network of 4×4 switch units. PAN and DAAN are one each.
 *
 * Ports: each attached port has a master end, which opens circuits, a slave end, at which they arrive, and a load
 * value. `tick()` ends the clock; until then no port can see what another has done. The listener is called from
 * `tick()`, and must only take note.
 *
 * Timing, with S stages and nothing in the way, for a call in clock t. With slow links each stage counts `linkClocks`:
 *   request   `connectedTo` answers in t + 2S
 *   send      the word can be received in t + S; each end may send one word a clock
 *   receive   the sender has the room in t + 1
 *   release   stage s (from 0) can grant the link again in t + s + 1; the master may request in t + 1
 *   setLoad   `lowestLoad` shows it in t + S
 *
 * Chosen: all of this timing, the receive FIFOs and the rules whose breach is a `HardwareFault`. See docs/design/network.md.
 */
import { HardwareFault } from "../fault.js";
import type { MachineState } from "../state.js";
import { addMember, lowestBit, maskWords } from "./bits.js";
import { Crossbar } from "../extensions/crossbar.js";
import { DataPath, type NetworkListener } from "./data-path.js";
import { DelayLine } from "./delay-line.js";
import { Fabric } from "./fabric.js";
import { Perturbation } from "../extensions/perturbation.js";
import type { Path, PathListener } from "./requests.js";
import { LEAST_LOADED, MAX_LOAD, type SwitchFactory } from "./switch-unit.js";

export { LEAST_LOADED, MAX_LOAD, type NetworkListener };

export interface NetworkOptions {
  /** 1 to 5. The network has 4^stages ports. */
  stages: number;
  /** The ports below this number have endpoints. */
  attached: number;
  /** The words that a receive FIFO holds. A word a clock takes stages + 1. */
  window: number;
  /** Makes each switch unit, in place of PIE64's. */
  switchUnit?: SwitchFactory;
  /** Extensions that PIE64 did not have: the clocks that a link takes, and one crossbar for the same ports. */
  linkClocks?: number;
  topology?: Topology;
  /** Any but 0 perturbs ties and timing. */
  seed?: number;
}

export const TOPOLOGIES = ["omega", "crossbar"] as const;
export type Topology = (typeof TOPOLOGIES)[number];

/** The clocks that a word takes from one port to another. */
export function latencyOf({ stages, topology, linkClocks = 1 }: Omit<NetworkOptions, "attached" | "window">): number {
  return (topology === "crossbar" ? 1 : stages) * linkClocks;
}

export interface NetworkStatistics {
  /** Requests acknowledged. */
  connections: number;
  /** Requests that had to wait at least once. */
  blocked: number;
  /** Clocks of waiting, summed over requests. */
  blockedClocks: number;
  /** Words that have arrived, in either direction. */
  words: number;
}

/** All that an IU may ask of a network. */
export type NetworkPorts = Omit<Network, "tick" | "quiet" | "path" | "statistics" | "pathComplete">;

export const MAX_LINK_CLOCKS = 64;
const MAX_STAGES = 5;
const MAX_WINDOW = 0x10000;
const NONE = -1;

// The phases of a master.
const IDLE = 0;
const REQUESTING = 1;
const CONNECTED = 2;
const RELEASING = 3;

export class Network implements PathListener {
  private readonly attached: number;
  private readonly fabric: Fabric | Crossbar;
  private readonly perturbation: Perturbation | undefined;
  private readonly latency: number;
  private readonly toSlave: DataPath;
  private readonly toMaster: DataPath;
  /** By master. */
  private readonly phase: Int32Array;
  private readonly slaveOf: Int32Array;
  /** By slave. */
  private readonly masterOf: Int32Array;
  /** By slave: the words sent to it on earlier circuits, and the words it had taken when it last replied. */
  private readonly earlierWords: Int32Array;
  private readonly answeredWords: Int32Array;
  private readonly acknowledgements: DelayLine;
  /** The masters that have released in this clock. */
  private readonly releasing: Int32Array;
  /** One flag, kept so that `quiet` is a single read. */
  private readonly active: Int32Array;
  private readonly connections: Float64Array;

  constructor(
    state: MachineState,
    private readonly name: string,
    options: NetworkOptions,
    private readonly listener: NetworkListener,
  ) {
    const { stages, attached, window, linkClocks = 1, topology, seed, switchUnit } = options;
    checkOption(name, "stages", stages, MAX_STAGES);
    checkOption(name, "attached", attached, 4 ** stages);
    checkOption(name, "window", window, MAX_WINDOW);
    checkOption(name, "linkClocks", linkClocks, MAX_LINK_CLOCKS);
    if (topology === "crossbar" && switchUnit) throw new RangeError(`${name}: a crossbar has no switch units`);
    const latency = (this.latency = latencyOf(options));
    const perturbation = (this.perturbation = seed ? new Perturbation(state, name, seed) : undefined);
    this.attached = attached;
    this.phase = state.words(`${name}.phase`, attached);
    this.slaveOf = state.words(`${name}.slaveOf`, attached).fill(NONE);
    this.masterOf = state.words(`${name}.masterOf`, attached).fill(NONE);
    this.earlierWords = state.words(`${name}.earlierWords`, attached);
    this.answeredWords = state.words(`${name}.answeredWords`, attached);
    this.acknowledgements = new DelayLine(state, `${name}.acknowledgements`, attached, latency + (seed ? 1 : 0));
    this.releasing = state.words(`${name}.releasing`, maskWords(attached));
    this.active = state.words(`${name}.active`, 1);
    this.connections = state.counters(`${name}.connections`, 1);
    const shape = { stages, attached, linkClocks, perturbation, switchUnit };
    this.fabric = new (topology === "crossbar" ? Crossbar : Fabric)(state, `${name}.fabric`, shape, this);
    const dataPath = (towards: "master" | "slave", senders: Int32Array): DataPath =>
      new DataPath(state, `${name}.${towards}`, { towards, senders, ports: attached, latency, window }, listener);
    this.toSlave = dataPath("slave", this.masterOf);
    this.toMaster = dataPath("master", this.slaveOf);
  }

  /** Asks for a circuit to a port or to `LEAST_LOADED`. A request cannot be withdrawn. */
  request(port: number, destination: number): void {
    if (this.phase[port] !== IDLE) this.fault(port, "requests before the clock after its release");
    if (destination !== LEAST_LOADED && !this.isAttached(destination)) {
      this.fault(port, `requests port ${destination}, which is not attached`);
    }
    this.phase[port] = REQUESTING;
    this.fabric.request(port, destination);
    this.active[0] = 1;
  }

  /** The port reached, or -1 until the request is acknowledged. */
  connectedTo(port: number): number {
    return this.phase[port] === CONNECTED ? this.slaveOf[port] : NONE;
  }

  /** Words already sent, even in this clock, still arrive. Every reply must have been taken. */
  release(port: number): void {
    if (this.phase[port] !== CONNECTED) this.fault(port, "releases without a circuit");
    if (this.toMaster.hasWord(port)) this.fault(port, "releases with a reply not taken");
    this.phase[port] = RELEASING;
    addMember(this.releasing, port);
    this.fabric.release(port);
  }

  /** Returns false, changing nothing, if the slave's window is full. */
  masterSend(port: number, word: number): boolean {
    if (this.phase[port] !== CONNECTED) this.fault(port, "sends without a circuit");
    const slave = this.slaveOf[port];
    if (this.toSlave.sentThisClock(slave)) this.fault(port, "sends twice in a clock");
    return this.toSlave.send(slave, word);
  }

  /** Whether a word that this end sent now would find room. It must have a circuit. */
  masterHasRoom(port: number): boolean {
    if (this.phase[port] !== CONNECTED) this.fault(port, "sends without a circuit");
    return this.toSlave.hasRoom(this.slaveOf[port]);
  }

  slaveHasRoom(port: number): boolean {
    if (!(this.masterOf[port] >= 0)) this.fault(port, "replies without a circuit");
    return this.toMaster.hasRoom(this.masterOf[port]);
  }

  masterHasWord(port: number): boolean {
    return this.toMaster.hasWord(port);
  }

  /** The word comes as a signed 32-bit integer. */
  masterReceive(port: number): number {
    if (!this.toMaster.hasWord(port)) this.fault(port, "receives from an empty master FIFO");
    return this.toMaster.receive(port);
  }

  /** Returns false, changing nothing, if the master's window is full. */
  slaveSend(port: number, word: number): boolean {
    const master = this.masterOf[port];
    if (!(master >= 0)) this.fault(port, "replies without a circuit");
    if (this.toMaster.sentThisClock(master)) this.fault(port, "replies twice in a clock");
    const taken = this.toSlave.taken(port);
    const earlier = this.earlierWords[port];
    // With nothing taken from this circuit and older words unanswered, the reply is meant for a master that has left.
    if (((taken - earlier) | 0) <= 0 && this.answeredWords[port] !== earlier) {
      this.fault(port, "replies to a circuit that has been released");
    }
    if (!this.toMaster.send(master, word)) return false;
    this.answeredWords[port] = taken;
    return true;
  }

  slaveHasWord(port: number): boolean {
    return this.toSlave.hasWord(port);
  }

  /** The word comes as a signed 32-bit integer. */
  slaveReceive(port: number): number {
    if (!this.toSlave.hasWord(port)) this.fault(port, "receives from an empty slave FIFO");
    // The word may have outlived its circuit.
    this.active[0] = 1;
    return this.toSlave.receive(port);
  }

  setLoad(port: number, load: number): void {
    if (!this.isAttached(port) || (load & MAX_LOAD) !== load) this.fault(port, `sets a load of ${load}`);
    if (this.fabric.setLoad(port, load)) this.active[0] = 1;
  }

  /** The lowest load that has come back to this input through free links; above `MAX_LOAD` if none has. */
  lowestLoad(port: number): number {
    if (!this.isAttached(port)) this.fault(port, "reads the load");
    return this.fabric.lowestLoad(port);
  }

  tick(): void {
    const { fabric } = this;
    this.toSlave.tick();
    // A path is held until its acknowledgement and all its words have arrived.
    if (fabric.requests.inUse) {
      this.toMaster.tick();
      this.tickPhases();
      fabric.tickPaths();
    }
    fabric.tickLoads();
    if (!fabric.requests.inUse && fabric.loadsSettled) this.active[0] = 0;
  }

  /**
   * No request, circuit, word or load change is in flight, so `tick()` would change nothing. A word that waits in a
   * slave's FIFO after its circuit has gone is no longer in flight.
   */
  get quiet(): boolean {
    return this.active[0] === 0;
  }

  /** For observers, between clocks: a master's request or circuit, if it has one. */
  path(port: number): Path | undefined {
    return this.phase[port] === IDLE ? undefined : this.fabric.path(port);
  }

  statistics(): NetworkStatistics {
    return {
      connections: this.connections[0],
      blocked: this.fabric.requests.blocked,
      blockedClocks: this.fabric.requests.blockedClocks,
      words: this.toSlave.words + this.toMaster.words,
    };
  }

  /** For the fabric alone: starts the acknowledgement on its way back. */
  pathComplete(master: number, slave: number): void {
    this.slaveOf[master] = slave;
    this.masterOf[slave] = master;
    this.earlierWords[slave] = this.toSlave.sent(slave);
    if (!this.perturbation) return this.acknowledgements.raise(master);
    const ahead = 1 - this.perturbation.jitter();
    if (ahead > this.latency) this.connect(master);
    else this.acknowledgements.raiseEarlier(master, ahead);
  }

  private tickPhases(): void {
    const { acknowledgements, releasing } = this;
    for (let word = 0; word < releasing.length; word++) {
      for (let due = acknowledgements.shift(word); due !== 0; due &= due - 1) this.connect(32 * word + lowestBit(due));
      for (let due = releasing[word]; due !== 0; due &= due - 1) this.disconnect(32 * word + lowestBit(due));
      releasing[word] = 0;
    }
  }

  private connect(master: number): void {
    this.phase[master] = CONNECTED;
    this.connections[0]++;
    this.listener.wakeMaster(master);
  }

  /** Done at the tick, because the slave must not see a release in the clock in which it is made. */
  private disconnect(master: number): void {
    if (this.toMaster.sent(master) !== this.toMaster.taken(master)) {
      this.fault(master, "releases with a reply on its way");
    }
    this.masterOf[this.slaveOf[master]] = NONE;
    this.slaveOf[master] = NONE;
    this.phase[master] = IDLE;
  }

  private isAttached(port: number): boolean {
    return port >>> 0 === port && port < this.attached;
  }

  private fault(port: number, action: string): never {
    const what = this.isAttached(port) ? action : "is not attached";
    throw new HardwareFault(`${this.name}: port ${port} ${what}`);
  }
}

function checkOption(name: string, option: string, value: number, most: number): void {
  if (!Number.isInteger(value) || value < 1 || value > most) {
    throw new RangeError(`${name}: ${option} must be a whole number from 1 to ${most}, not ${value}`);
  }
}
