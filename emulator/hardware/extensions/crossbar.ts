/**
 * An extension that PIE64 did not have: one switch with an input and an output for every port, in place of the Omega
 * network's units. Requests block each other only at an output.
 *
 * Ports: those of `Fabric`.
 * Timing: that of a fabric of one stage.
 * Chosen: the arbiters and the choice of the least loaded output are those of switch-unit.ts, made wider.
 */
import type { MachineState } from "../state.js";
import { addMember, hasMember, isEmpty, lowestBit, maskWords } from "../network/bits.js";
import type { FabricOptions } from "../network/fabric.js";
import { type Path, type PathListener, Requests } from "../network/requests.js";
import { SlowLinks, SlowLoads } from "./slow-links.js";
import { LEAST_LOADED, NO_PATH } from "../network/switch-unit.js";

const enum Cell {
  /** The output last given to a least-loaded request. */
  LastChoice,
  Lowest,
  /** 1 if there is a new request or a freed output to look at. */
  SwitchingDue,
  LoadDue,
  Count,
}

const NONE = -1;

export class Crossbar {
  readonly requests: Requests;
  private readonly ports: number;
  private readonly cells: Int32Array;
  private readonly loads: Int32Array;
  private readonly sent: number;
  /** By output: the input last granted. */
  private readonly owner: Int32Array;
  /** By input: the output that it holds. */
  private readonly outputOf: Int32Array;
  /** Masks: of outputs, and two of inputs. */
  private readonly held: Int32Array;
  private readonly waiting: Int32Array;
  private readonly releasing: Int32Array;
  private readonly links: SlowLinks | undefined;
  private readonly slowLoads: SlowLoads | undefined;

  constructor(
    state: MachineState,
    name: string,
    { attached: ports, linkClocks, perturbation }: FabricOptions,
    private readonly listener: PathListener,
  ) {
    const slow = linkClocks > 1;
    const start = (): number => (perturbation ? (perturbation.draw() >>> 0) % ports : ports - 1);
    this.ports = ports;
    this.sent = slow ? linkClocks * ports : 0;
    this.requests = new Requests(state, name, ports);
    this.cells = state.words(`${name}.cells`, Cell.Count);
    this.loads = state.words(`${name}.loads`, this.sent + ports);
    this.owner = state.words(`${name}.owner`, ports);
    this.outputOf = state.words(`${name}.outputOf`, ports).fill(NONE);
    this.held = state.words(`${name}.held`, maskWords(ports));
    this.waiting = state.words(`${name}.waiting`, maskWords(ports));
    this.releasing = state.words(`${name}.releasing`, maskWords(ports));
    this.links = slow ? new SlowLinks(state, name, ports, linkClocks) : undefined;
    this.slowLoads = slow ? new SlowLoads(state, name, this.loads, ports, linkClocks) : undefined;
    this.cells[Cell.LastChoice] = start();
    this.owner.set(Array.from(this.owner, start));
  }

  request(master: number, destination: number): void {
    this.requests.begin(master, destination);
    addMember(this.waiting, master);
    this.cells[Cell.SwitchingDue] = 1;
  }

  release(master: number): void {
    addMember(this.releasing, master);
  }

  setLoad(port: number, load: number): boolean {
    if (this.loads[this.sent + port] === load) return false;
    if (this.slowLoads) this.slowLoads.setPort(this.sent + port, load);
    else this.loads[port] = load;
    this.cells[Cell.LoadDue] = 1;
    return true;
  }

  lowestLoad(): number {
    return this.cells[Cell.Lowest];
  }

  get loadsSettled(): boolean {
    return this.cells[Cell.LoadDue] === 0 && (!this.slowLoads || this.slowLoads.settled);
  }

  path(master: number): Path {
    const output = this.outputOf[master] === NONE ? undefined : this.outputOf[master];
    const hops = [{ stage: 0, row: 0, input: master, output }];
    return { destination: this.requests.destination[master], hops, blocked: this.requests.isStalled(master) };
  }

  /** Grants free outputs, and then obeys releases. */
  tickPaths(): void {
    const { cells, releasing, links } = this;
    if (cells[Cell.SwitchingDue] !== 0) this.arbitrate();
    for (let word = 0; word < releasing.length; word++) {
      for (let due = releasing[word]; due !== 0; due &= due - 1) this.free(32 * word + lowestBit(due));
      releasing[word] = 0;
    }
    if (links) this.tickLinks(links);
    this.requests.tick();
  }

  tickLoads(): void {
    const { cells, slowLoads } = this;
    if (cells[Cell.LoadDue] !== 0) {
      const output = this.leastLoaded();
      cells[Cell.Lowest] = output === NONE ? NO_PATH : this.loads[output];
    }
    cells[Cell.LoadDue] = slowLoads && slowLoads.shift() ? 1 : 0;
  }

  private arbitrate(): void {
    const { waiting, requests } = this;
    this.cells[Cell.SwitchingDue] = 0;
    while (!isEmpty(waiting) && this.bidder(LEAST_LOADED, 0) !== NONE) {
      const output = this.leastLoaded();
      if (output === NONE) break;
      this.grant(output);
    }
    for (let word = 0; word < waiting.length; word++) {
      for (let bits = waiting[word]; bits !== 0; bits &= bits - 1) {
        const master = 32 * word + lowestBit(bits);
        const output = requests.destination[master];
        if (output !== LEAST_LOADED && !hasMember(this.held, output)) this.grant(output);
        if (hasMember(waiting, master)) requests.stall(master);
      }
    }
  }

  /** The first input after `last`, going round, that waits for this output or for any. */
  private bidder(output: number, last: number): number {
    const { waiting } = this;
    let first = NONE;
    for (let word = 0; word < waiting.length; word++) {
      for (let bits = waiting[word]; bits !== 0; bits &= bits - 1) {
        const master = 32 * word + lowestBit(bits);
        const wanted = this.requests.destination[master];
        if (wanted !== output && wanted !== LEAST_LOADED) continue;
        if (master > last) return master;
        if (first === NONE) first = master;
      }
    }
    return first;
  }

  private leastLoaded(): number {
    let best = NONE;
    let lowest = NO_PATH;
    let output = this.cells[Cell.LastChoice];
    for (let left = this.ports; left > 0; left--) {
      output = output + 1 === this.ports ? 0 : (output + 1) | 0;
      if (this.loads[output] >= lowest || hasMember(this.held, output)) continue;
      best = output;
      lowest = this.loads[output];
    }
    return best;
  }

  private grant(output: number): void {
    const { cells, links, requests } = this;
    const master = this.bidder(output, this.owner[output]);
    if (requests.destination[master] === LEAST_LOADED) cells[Cell.LastChoice] = output;
    this.owner[output] = master;
    this.outputOf[master] = output;
    this.waiting[master >> 5] &= ~(1 << master);
    addMember(this.held, output);
    cells[Cell.LoadDue] = 1;
    requests.advance(master);
    if (!links) return this.listener.pathComplete(master, output);
    links.masters[output] = master;
    links.requests.raise(output);
  }

  private free(master: number): void {
    const output = this.outputOf[master];
    this.outputOf[master] = NONE;
    this.held[output >> 5] &= ~(1 << output);
    this.cells[Cell.SwitchingDue] = this.cells[Cell.LoadDue] = 1;
    if (this.links) this.links.releases.raise(output);
    else this.requests.end();
  }

  private tickLinks(links: SlowLinks): void {
    const { requests, releases, masters } = links;
    for (let word = 0; word < requests.words; word++) {
      for (let due = releases.shift(word); due !== 0; due &= due - 1) this.requests.end();
      for (let due = requests.shift(word); due !== 0; due &= due - 1) {
        const output = 32 * word + lowestBit(due);
        this.listener.pathComplete(masters[output], output);
      }
    }
  }
}
