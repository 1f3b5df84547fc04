/**
 * The switch units of one network, wired together: it sets up paths, frees them and carries load values back.
 *
 * Ports: a request, a release and a load value at each input; a load value at each output; and `PathListener`.
 *
 * Timing: requests, releases and load values each cross one stage a tick, or in `linkClocks` ticks.
 * Units are clocked against the direction
 * of the signal, so each sees what its neighbour put out a tick earlier. A unit is clocked only when one of its
 * inputs has changed: a blocked request costs nothing until an output of its unit is freed.
 *
 * Chosen: a request is tagged with its master's port, which stands for the path that the acknowledgement retraces.
 */
import type { MachineState } from "../state.js";
import { addMember, highestBit, isEmpty, lowestBit, maskWords } from "./bits.js";
import type { Perturbation } from "../extensions/perturbation.js";
import { type Hop, type Path, type PathListener, Requests } from "./requests.js";
import { SlowLinks, SlowLoads } from "../extensions/slow-links.js";
import {
  FREED_SHIFT,
  LEAST_LOADED,
  SPARE_REGISTERS,
  type Switch,
  type SwitchFactory,
  SwitchUnit,
  turnArbiters,
  UNIT_REGISTERS,
} from "./switch-unit.js";
import { Wiring } from "./wiring.js";

export interface FabricOptions {
  readonly stages: number;
  readonly attached: number;
  readonly linkClocks: number;
  readonly perturbation: Perturbation | undefined;
  readonly switchUnit?: SwitchFactory | undefined;
}

/** Ends the name of the array that only a fabric with units of another design has. */
export const SPARE_ARRAY = ".spare";

export class Fabric {
  readonly requests: Requests;
  private readonly wiring: Wiring;
  private readonly units: Switch[];
  private readonly loads: Int32Array;
  /** Where in `loads` a value enters its link. */
  private readonly sent: number;
  /** The units that have a request or a release to look at. */
  private readonly switchingDue: Int32Array;
  /** The units whose load value may be out of date. */
  private readonly loadDue: Int32Array;
  private readonly links: SlowLinks | undefined;
  private readonly slowLoads: SlowLoads | undefined;

  constructor(
    state: MachineState,
    name: string,
    { stages, attached, linkClocks, perturbation, switchUnit: make }: FabricOptions,
    private readonly listener: PathListener,
  ) {
    const wiring = (this.wiring = new Wiring(stages, attached));
    const slow = linkClocks > 1;
    const plane = wiring.portLoads + 4 ** stages;
    const sent = (this.sent = slow ? linkClocks * plane : 0);
    const registers = state.words(`${name}.units`, wiring.units * UNIT_REGISTERS);
    const loads = (this.loads = state.words(`${name}.loads`, sent + plane));
    const spare = make && state.words(name + SPARE_ARRAY, wiring.units * SPARE_REGISTERS);
    this.units = Array.from({ length: wiring.units }, (_, unit) => {
      const place = {
        base: unit * UNIT_REGISTERS,
        loadsIn: wiring.loadsIn[unit],
        loadOut: sent + wiring.loadOut[unit],
      };
      const pins = { registers, loads, wired: wiring.wired[unit], ...place };
      if (spare) return make({ ...pins, spare: spare.subarray(unit * SPARE_REGISTERS, (unit + 1) * SPARE_REGISTERS) });
      const made = new SwitchUnit(pins);
      if (perturbation) turnArbiters(registers, place.base, perturbation.draw());
      return made;
    });
    this.requests = new Requests(state, name, attached);
    this.switchingDue = state.words(`${name}.switchingDue`, maskWords(wiring.units));
    this.loadDue = state.words(`${name}.loadDue`, maskWords(wiring.units));
    this.links = slow ? new SlowLinks(state, name, 4 * wiring.units, linkClocks) : undefined;
    this.slowLoads = slow ? new SlowLoads(state, name, loads, plane, linkClocks) : undefined;
  }

  request(master: number, destination: number): void {
    this.requests.begin(master, destination);
    this.requestAt(this.wiring.entry[master], master);
  }

  release(master: number): void {
    this.releaseAt(this.wiring.entry[master]);
  }

  /** Returns whether the load has changed. */
  setLoad(port: number, load: number): boolean {
    const index = this.sent + this.wiring.portLoads + port;
    if (this.loads[index] === load) return false;
    if (this.slowLoads) {
      this.slowLoads.setPort(index, load);
    } else {
      this.loads[index] = load;
      addMember(this.loadDue, this.wiring.exit[port]);
    }
    return true;
  }

  lowestLoad(port: number): number {
    return this.loads[this.sent + this.wiring.entryLoad[port]];
  }

  get loadsSettled(): boolean {
    return isEmpty(this.loadDue) && (!this.slowLoads || this.slowLoads.settled);
  }

  /** For observers: how far a master's request has come. It must not have been released. */
  path(master: number): Path {
    const { entry, next, loadOut, units, lastStage } = this.wiring;
    const hops: Hop[] = [];
    for (let pin = entry[master]; ;) {
      const [index, input] = [pin >> 2, pin & 3];
      const output = this.units[index].outputOf(input);
      hops.push({ stage: hops.length, row: loadOut[index] % (units - lastStage), input, output });
      if (output === undefined || index >= lastStage) break;
      pin = next[4 * index + output];
    }
    return { destination: this.requests.destination[master], hops, blocked: this.requests.isStalled(master) };
  }

  /** Moves requests and releases on by one stage. */
  tickPaths(): void {
    const { switchingDue } = this;
    for (let word = switchingDue.length - 1; word >= 0; word--) {
      let due = switchingDue[word];
      switchingDue[word] = 0;
      while (due !== 0) {
        const bit = highestBit(due);
        due ^= 1 << bit;
        this.clockUnit(32 * word + bit);
      }
    }
    if (this.links) this.tickLinks(this.links);
    this.requests.tick();
  }

  /** Moves load values back by one stage. It follows `tickPaths`, so that they leave out the links just taken. */
  tickLoads(): void {
    const { loadDue, units } = this;
    const { feederWord, feederBits } = this.wiring;
    if (this.slowLoads) return this.tickSlowLoads(this.slowLoads);
    for (let word = 0; word < loadDue.length; word++) {
      let due = loadDue[word];
      loadDue[word] = 0;
      for (; due !== 0; due &= due - 1) {
        const index = 32 * word + lowestBit(due);
        // Without a branch, since changes are too irregular to predict.
        const feeders = feederBits[index];
        const woken = units[index].passLoad() ? feeders : 0;
        loadDue[feederWord[index]] |= woken;
      }
    }
  }

  private tickSlowLoads(slowLoads: SlowLoads): void {
    const { loadDue, units, wiring } = this;
    for (let word = 0; word < loadDue.length; word++) {
      for (let due = loadDue[word]; due !== 0; due &= due - 1) {
        if (units[32 * word + lowestBit(due)].passLoad()) slowLoads.changed();
      }
      loadDue[word] = 0;
    }
    if (slowLoads.shift()) for (let word = 0; word < loadDue.length; word++) loadDue[word] = wiring.reached[word];
  }

  private clockUnit(index: number): void {
    const unit = this.units[index];
    const events = unit.clock();
    if (events !== 0) addMember(this.loadDue, index);

    for (let granted = events & 15; granted !== 0; granted &= granted - 1) {
      const output = lowestBit(granted);
      this.grant(4 * index + output, unit.tag(unit.owner(output)));
    }
    for (let freed = events >> FREED_SHIFT; freed !== 0; freed &= freed - 1) {
      if (this.links) this.links.releases.raise(4 * index + lowestBit(freed));
      else this.passRelease(4 * index + lowestBit(freed));
    }

    let waiting = unit.waiting;
    if (waiting !== 0 && events >> FREED_SHIFT !== 0) addMember(this.switchingDue, index);
    for (; waiting !== 0; waiting &= waiting - 1) this.requests.stall(unit.tag(lowestBit(waiting)));
  }

  private grant(output: number, master: number): void {
    const { links } = this;
    this.requests.advance(master);
    if (!links) return this.passRequest(output, master);
    links.masters[output] = master;
    links.requests.raise(output);
  }

  private tickLinks(links: SlowLinks): void {
    const { requests, releases, masters } = links;
    for (let word = 0; word < requests.words; word++) {
      for (let due = releases.shift(word); due !== 0; due &= due - 1) this.passRelease(32 * word + lowestBit(due));
      for (let due = requests.shift(word); due !== 0; due &= due - 1) {
        const output = 32 * word + lowestBit(due);
        this.passRequest(output, masters[output]);
      }
    }
  }

  /** These two have crossed the link from that output pin. */
  private passRequest(output: number, master: number): void {
    const next = this.wiring.next[output];
    if (output >= 4 * this.wiring.lastStage) this.listener.pathComplete(master, next);
    else this.requestAt(next, master);
  }

  private passRelease(output: number): void {
    if (output >= 4 * this.wiring.lastStage) this.requests.end();
    else this.releaseAt(this.wiring.next[output]);
  }

  private requestAt(pin: number, master: number): void {
    const index = pin >> 2;
    const destination = this.requests.destination[master];
    const output = destination === LEAST_LOADED ? LEAST_LOADED : (destination >> this.wiring.digitShift[index]) & 3;
    this.units[index].request(pin & 3, output, master);
    addMember(this.switchingDue, index);
  }

  private releaseAt(pin: number): void {
    this.units[pin >> 2].release(pin & 3);
    addMember(this.switchingDue, pin >> 2);
  }
}
