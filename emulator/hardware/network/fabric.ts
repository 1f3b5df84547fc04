/**
 * The switch units of one network, wired together: it sets up paths, frees them and carries load values back.
 *
 * Ports: a request, a release and a load value at each input; a load value at each output; and `PathListener`.
 *
 * Timing: requests, releases and load values each cross one stage a tick. Units are clocked against the direction
 * of the signal, so each sees what its neighbour put out a tick earlier. A unit is clocked only when one of its
 * inputs has changed: a blocked request costs nothing until an output of its unit is freed.
 *
 * Chosen: a request is tagged with its master's port, which stands for the path that the acknowledgement retraces.
 */
import type { MachineState } from "../state.js";
import { addMember, highestBit, isEmpty, lowestBit, maskWords } from "./bits.js";
import {
  FREED_SHIFT,
  LEAST_LOADED,
  SPARE_REGISTERS,
  type Switch,
  type SwitchFactory,
  SwitchUnit,
  UNIT_REGISTERS,
} from "./switch-unit.js";
import { Wiring } from "./wiring.js";

export interface PathListener {
  /** A request has won its output in the last stage. */
  pathComplete(master: number, slave: number): void;
}

/** A request's passage through one switch unit. It has no output while it asks for one. */
export interface Hop {
  readonly stage: number;
  readonly row: number;
  readonly input: number;
  readonly output: number | undefined;
}

export interface Path {
  /** A port, or `LEAST_LOADED`. */
  readonly destination: number;
  readonly hops: readonly Hop[];
  /** Whether it has lost an arbitration at its last hop. */
  readonly blocked: boolean;
}

/** Ends the name of the array that only a fabric with units of another design has. */
export const SPARE_ARRAY = ".spare";

/** Paths requested and not yet freed to their end. */
const PATHS = 0;
/** Requests that have lost an arbitration at the unit where they are now. */
const STALLED = 1;

const BLOCKED = 0;
const BLOCKED_CLOCKS = 1;

/** The history of a request. */
const NEVER_STALLED = 0;
const STALLED_NOW = 1;
const STALLED_BEFORE = 2;

export class Fabric {
  private readonly wiring: Wiring;
  private readonly units: Switch[];
  private readonly loads: Int32Array;
  /** By master. */
  private readonly destination: Int32Array;
  private readonly history: Int32Array;
  /** The units that have a request or a release to look at. */
  private readonly switchingDue: Int32Array;
  /** The units whose load value may be out of date. */
  private readonly loadDue: Int32Array;
  private readonly totals: Int32Array;
  private readonly counters: Float64Array;

  constructor(
    state: MachineState,
    name: string,
    stages: number,
    attached: number,
    private readonly listener: PathListener,
    make?: SwitchFactory,
  ) {
    const wiring = new Wiring(stages, attached);
    const registers = state.words(`${name}.units`, wiring.units * UNIT_REGISTERS);
    const loads = state.words(`${name}.loads`, wiring.portLoads + 4 ** stages);
    const spare = make && state.words(name + SPARE_ARRAY, wiring.units * SPARE_REGISTERS);
    this.wiring = wiring;
    this.loads = loads;
    this.units = Array.from({ length: wiring.units }, (_, unit) => {
      const place = { base: unit * UNIT_REGISTERS, loadsIn: wiring.loadsIn[unit], loadOut: wiring.loadOut[unit] };
      const pins = { registers, loads, wired: wiring.wired[unit], ...place };
      if (!spare) return new SwitchUnit(pins);
      return make({ ...pins, spare: spare.subarray(unit * SPARE_REGISTERS, (unit + 1) * SPARE_REGISTERS) });
    });
    this.destination = state.words(`${name}.destination`, attached);
    this.history = state.words(`${name}.history`, attached);
    this.switchingDue = state.words(`${name}.switchingDue`, maskWords(wiring.units));
    this.loadDue = state.words(`${name}.loadDue`, maskWords(wiring.units));
    this.totals = state.words(`${name}.totals`, 2);
    this.counters = state.counters(`${name}.blocking`, 2);
  }

  request(master: number, destination: number): void {
    this.destination[master] = destination;
    this.history[master] = NEVER_STALLED;
    this.totals[PATHS]++;
    this.requestAt(this.wiring.entry[master], master);
  }

  release(master: number): void {
    this.releaseAt(this.wiring.entry[master]);
  }

  /** Returns whether the load has changed. */
  setLoad(port: number, load: number): boolean {
    const index = this.wiring.portLoads + port;
    if (this.loads[index] === load) return false;
    this.loads[index] = load;
    addMember(this.loadDue, this.wiring.exit[port]);
    return true;
  }

  lowestLoad(port: number): number {
    return this.loads[this.wiring.entryLoad[port]];
  }

  /** Whether any part of a path is requested or held. */
  get inUse(): boolean {
    return this.totals[PATHS] !== 0;
  }

  get loadsSettled(): boolean {
    return isEmpty(this.loadDue);
  }

  get blocked(): number {
    return this.counters[BLOCKED];
  }

  get blockedClocks(): number {
    return this.counters[BLOCKED_CLOCKS];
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
    return { destination: this.destination[master], hops, blocked: this.history[master] === STALLED_NOW };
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
    this.counters[BLOCKED_CLOCKS] += this.totals[STALLED];
  }

  /** Moves load values back by one stage. It follows `tickPaths`, so that they leave out the links just taken. */
  tickLoads(): void {
    const { loadDue, units } = this;
    const { feederWord, feederBits } = this.wiring;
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

  private clockUnit(index: number): void {
    const unit = this.units[index];
    const events = unit.clock();
    if (events !== 0) addMember(this.loadDue, index);

    for (let granted = events & 15; granted !== 0; granted &= granted - 1) {
      const output = lowestBit(granted);
      this.advance(index, output, unit.tag(unit.owner(output)));
    }
    for (let freed = events >> FREED_SHIFT; freed !== 0; freed &= freed - 1) {
      if (index >= this.wiring.lastStage) this.totals[PATHS]--;
      else this.releaseAt(this.wiring.next[4 * index + lowestBit(freed)]);
    }

    let waiting = unit.waiting;
    if (waiting !== 0 && events >> FREED_SHIFT !== 0) addMember(this.switchingDue, index);
    for (; waiting !== 0; waiting &= waiting - 1) this.stall(unit.tag(lowestBit(waiting)));
  }

  private advance(index: number, output: number, master: number): void {
    if (this.history[master] === STALLED_NOW) {
      this.history[master] = STALLED_BEFORE;
      this.totals[STALLED]--;
    }
    const next = this.wiring.next[4 * index + output];
    if (index >= this.wiring.lastStage) this.listener.pathComplete(master, next);
    else this.requestAt(next, master);
  }

  private stall(master: number): void {
    const history = this.history[master];
    if (history === STALLED_NOW) return;
    if (history === NEVER_STALLED) this.counters[BLOCKED]++;
    this.history[master] = STALLED_NOW;
    this.totals[STALLED]++;
  }

  private requestAt(pin: number, master: number): void {
    const index = pin >> 2;
    const destination = this.destination[master];
    const output = destination === LEAST_LOADED ? LEAST_LOADED : (destination >> this.wiring.digitShift[index]) & 3;
    this.units[index].request(pin & 3, output, master);
    addMember(this.switchingDue, index);
  }

  private releaseAt(pin: number): void {
    this.units[pin >> 2].release(pin & 3);
    addMember(this.switchingDue, pin >> 2);
  }
}
