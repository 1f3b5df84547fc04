/**
 * A 4×4 switch unit: a crossbar that holds circuits and buffers nothing.
 *
 * Ports: four inputs, each with a request and a release line. Four outputs, each with a load value coming back.
 * One load value going back to all inputs.
 *
 * Timing: `clock()` grants free outputs and then obeys releases, so a word sent with a release still gets through
 * and the output can be granted again in the next clock. `passLoad()` is the same clock edge for the load register.
 *
 * Chosen: each output has a round-robin arbiter. Free outputs are offered in order of load, ties in rotation, and a
 * least-loaded request bids for each until it wins one. It so takes part in every arbitration that could serve it,
 * and cannot starve as it might if it bid for one output only.
 */
import { HardwareFault } from "../fault.js";
import { lowestBit } from "./bits.js";

/** In place of a destination: whichever has the lowest load. */
export const LEAST_LOADED = -1;
export const MAX_LOAD = 0xffff;
/** The load value of a unit that has no free path to a port. */
export const NO_PATH = MAX_LOAD + 1;

/** Four bits, one an input, for each output, and four more for least-loaded requests. */
const BIDS = 0;
/** Inputs that have a request or a circuit. */
const IN_USE = 1;
const RELEASING = 2;
/** Outputs that carry a circuit. */
const HELD = 3;
/** The output last given to a least-loaded request, which is the last choice in the next tie. */
const LAST_CHOICE = 4;
/** By output: the input last granted. It is both the crosspoint and the state of the arbiter. */
const OWNER = 5;
/** By input: the tag of its request. */
const TAG = 9;
export const UNIT_REGISTERS = 13;
/** What a unit of another design gets besides. */
export const SPARE_REGISTERS = 16;

const ANY_OUTPUT_SHIFT = 16;
const BIDS_OF_INPUT_0 = 0x11111;

/** In the result of `clock()`, the granted outputs are bits 0 to 3 and the freed outputs start at this bit. */
export const FREED_SHIFT = 4;

/** Where a unit lies in the arrays that it shares with its neighbours. */
export interface SwitchUnitPins {
  registers: Int32Array;
  /** The first of its `UNIT_REGISTERS` registers. */
  base: number;
  loads: Int32Array;
  /** The first of the four values in `loads` that come back to its outputs. */
  loadsIn: number;
  /** The value in `loads` that it passes back. */
  loadOut: number;
  /** A mask of the outputs that lead to an attached port. */
  wired: number;
  /** `SPARE_REGISTERS` words of its own, zero at first. This unit needs none. */
  spare: Int32Array;
}

/** What the network asks of a unit. */
export type Switch = Pick<SwitchUnit, keyof SwitchUnit>;
export type SwitchFactory = (pins: SwitchUnitPins) => Switch;

export class SwitchUnit {
  private readonly registers: Int32Array;
  private readonly base: number;
  private readonly loads: Int32Array;
  private readonly loadsIn: number;
  private readonly loadOut: number;
  private readonly wired: number;

  constructor(pins: Omit<SwitchUnitPins, "spare">) {
    this.registers = pins.registers;
    this.base = pins.base;
    this.loads = pins.loads;
    this.loadsIn = pins.loadsIn;
    this.loadOut = pins.loadOut;
    this.wired = pins.wired;
    // Every rotation starts at 0.
    this.registers[this.base + LAST_CHOICE] = 3;
    this.registers.fill(3, this.base + OWNER, this.base + OWNER + 4);
  }

  /** Asks for an output or for `LEAST_LOADED` until granted. The tag means nothing to the unit. */
  request(input: number, output: number, tag: number): void {
    const { registers, base } = this;
    if (registers[base + IN_USE] & (1 << input)) throw new HardwareFault(`switch input ${input} is in use`);
    if (output !== LEAST_LOADED && !(this.wired & (1 << output))) {
      throw new HardwareFault(`switch output ${output} leads to no port`);
    }
    registers[base + IN_USE] |= 1 << input;
    registers[base + BIDS] |= 1 << (input + (output === LEAST_LOADED ? ANY_OUTPUT_SHIFT : 4 * output));
    registers[base + TAG + input] = tag;
  }

  release(input: number): void {
    const { registers, base } = this;
    if (!(registers[base + IN_USE] & ~this.waiting & (1 << input))) {
      throw new HardwareFault(`switch input ${input} has no circuit to release`);
    }
    registers[base + RELEASING] |= 1 << input;
  }

  /** A mask of the inputs whose request has not been granted. */
  get waiting(): number {
    const bids = this.registers[this.base + BIDS];
    return (bids | (bids >> 4) | (bids >> 8) | (bids >> 12) | (bids >> ANY_OUTPUT_SHIFT)) & 15;
  }

  /** The input to which an output was last granted. */
  owner(output: number): number {
    return this.registers[this.base + OWNER + output];
  }

  /** The output that carries an input's circuit, if it has one. */
  outputOf(input: number): number | undefined {
    const held = this.registers[this.base + HELD];
    return [0, 1, 2, 3].find((output) => (held >> output) & 1 && this.owner(output) === input);
  }

  tag(input: number): number {
    return this.registers[this.base + TAG + input];
  }

  /** Returns the outputs granted and the outputs freed: see `FREED_SHIFT`. */
  clock(): number {
    const { registers, base } = this;
    const granted = registers[base + BIDS] === 0 ? 0 : this.arbitrate();
    const freed = registers[base + RELEASING] === 0 ? 0 : this.disconnect();
    return granted | (freed << FREED_SHIFT);
  }

  /** Passes back the lowest value among the free outputs. Returns whether that is a change. */
  passLoad(): boolean {
    const { loads, loadsIn } = this;
    const closed = ~this.wired | this.registers[this.base + HELD];
    // Loads are too irregular for branch prediction. A closed output is raised above every load instead.
    const low = lesser(loads[loadsIn] | ((closed & 1) << 16), loads[loadsIn + 1] | ((closed & 2) << 15));
    const high = lesser(loads[loadsIn + 2] | ((closed & 4) << 14), loads[loadsIn + 3] | ((closed & 8) << 13));
    const lowest = lesser(lesser(low, high), NO_PATH);
    const changed = lowest !== loads[this.loadOut];
    loads[this.loadOut] = lowest;
    return changed;
  }

  /** The arbiter: which of a mask of inputs gets a free output. */
  protected choose(bidders: number, output: number): number {
    return nextInRotation(bidders, this.registers[this.base + OWNER + output]);
  }

  private arbitrate(): number {
    const { registers, base } = this;
    let bids = registers[base + BIDS];
    let offered = this.wired & ~registers[base + HELD];
    let granted = 0;
    while (bids !== 0) {
      const anyOutput = bids >> ANY_OUTPUT_SHIFT;
      if (anyOutput === 0) offered &= outputsNamed(bids);
      if (offered === 0) break;
      const output = anyOutput === 0 ? lowestBit(offered) : this.leastLoaded(offered);
      const bidders = ((bids >> (4 * output)) & 15) | anyOutput;
      const input = this.choose(bidders, output);
      registers[base + OWNER + output] = input;
      if (anyOutput & (1 << input)) registers[base + LAST_CHOICE] = output;
      bids &= ~(BIDS_OF_INPUT_0 << input);
      offered &= ~(1 << output);
      granted |= 1 << output;
    }
    registers[base + BIDS] = bids;
    registers[base + HELD] |= granted;
    return granted;
  }

  private leastLoaded(outputs: number): number {
    const last = this.registers[this.base + LAST_CHOICE];
    let best = 0;
    let lowest = NO_PATH + 1;
    for (let step = 1; step <= 4; step++) {
      const output = (last + step) & 3;
      const load = this.loads[this.loadsIn + output];
      if (outputs & (1 << output) && load < lowest) {
        best = output;
        lowest = load;
      }
    }
    return best;
  }

  private disconnect(): number {
    const { registers, base } = this;
    const releasing = registers[base + RELEASING];
    let freed = 0;
    for (let output = 0; output < 4; output++) freed |= ((releasing >> registers[base + OWNER + output]) & 1) << output;
    freed &= registers[base + HELD];
    registers[base + HELD] &= ~freed;
    registers[base + IN_USE] &= ~releasing;
    registers[base + RELEASING] = 0;
    return freed;
  }
}

/** Has each of a new unit's rotations start where two of these bits say. */
export function turnArbiters(registers: Int32Array, base: number, bits: number): void {
  registers[base + LAST_CHOICE] = bits & 3;
  for (let output = 0; output < 4; output++) registers[base + OWNER + output] = (bits >> (2 + 2 * output)) & 3;
}

/** The minimum, without a branch. */
function lesser(a: number, b: number): number {
  const difference = (a - b) | 0;
  return (b + (difference & (difference >> 31))) | 0;
}

/** A mask of the outputs that some input asks for by number. */
function outputsNamed(bids: number): number {
  const any = bids | (bids >> 1) | (bids >> 2) | (bids >> 3);
  return (any & 1) | ((any >> 3) & 2) | ((any >> 6) & 4) | ((any >> 9) & 8);
}

/** The first member of a four-bit mask after `last`, going round. */
function nextInRotation(members: number, last: number): number {
  return (last + 1 + lowestBit((members | (members << 4)) >> (last + 1))) & 3;
}
