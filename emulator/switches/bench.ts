/** One switch unit alone: it drives the unit's pins, follows the circuits from outside, and lets the laws judge. */
import { lowestBit } from "../hardware/network/bits.js";
import {
  FREED_SHIFT,
  SPARE_REGISTERS,
  type Switch,
  type SwitchFactory,
  UNIT_REGISTERS,
} from "../hardware/network/switch-unit.js";
import { chosenOutputs, type Clock, firstChoice, type LawName, LAWS, NONE, wants } from "./laws.js";

/** What the neighbours offer in a clock. What is not legal just then is left out, so any list of these can be played. */
export interface Stimulus {
  /** By input: a wired output, `LEAST_LOADED`, or null. It is requested if the input is idle. */
  readonly requests: readonly (number | null)[];
  /** By input. It releases if it has a circuit. */
  readonly releases: readonly boolean[];
  /** By output. */
  readonly loads: readonly number[];
  /** The order in which the inputs act. */
  readonly order: readonly number[];
}

export interface Breach {
  readonly law: LawName;
  readonly reason: string;
}

export interface Rules {
  readonly laws: readonly LawName[];
  readonly patience: number;
}

/** Where things lie in `Bench.state`: first what the bench knows from outside, then the unit's own words. */
export const enum At {
  Wishes = 0,
  Circuits = 4,
  Owners = 8,
  LastChoice = 12,
  Passes = 13,
  Registers = 29,
}

// As in a network, the unit's words lie between those of its neighbours.
const BASE = UNIT_REGISTERS;
const LOAD_OUT = 1;
const LOADS_IN = 4;
const LOAD_WORDS = 9;
const METHODS = ["request", "release", "clock", "passLoad", "owner", "outputOf", "tag"] as const;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export class Bench {
  readonly state = new Int32Array(At.Registers + UNIT_REGISTERS + SPARE_REGISTERS);
  /** The clock last played. */
  readonly clock: Clock;
  private readonly registers = new Int32Array(3 * UNIT_REGISTERS);
  private readonly loads = new Int32Array(LOAD_WORDS);
  private readonly tags = new Int32Array(4);
  private readonly judges: { law: LawName; judge: NonNullable<(typeof LAWS)[LawName]["judge"]> }[];
  private unit: Switch;

  /** Each request gets a new tag, or always 0 if they are not `tagged`. */
  constructor(
    private readonly make: SwitchFactory,
    wired: number,
    private readonly rules: Rules,
    private readonly tagged = true,
  ) {
    const four = (): Int32Array => new Int32Array(4);
    this.clock = {
      wired,
      wishes: four(),
      circuits: four(),
      held: 0,
      released: 0,
      loads: four(),
      owners: four(),
      lastChoice: 0,
      granted: 0,
      freed: 0,
      winners: four(),
      losers: 0,
      passes: this.state.subarray(At.Passes, At.Registers),
      error: undefined,
      misreport: undefined,
      trespass: undefined,
      loadBefore: 0,
      loadAfter: 0,
      loadChanged: false,
    };
    this.judges = rules.laws.flatMap((law) => (LAWS[law].judge ? [{ law, judge: LAWS[law].judge }] : []));
    this.state.fill(NONE, At.Wishes, At.Owners).fill(3, At.Owners, At.Passes);
    this.unit = this.newUnit();
    this.state.set(this.registers.subarray(BASE, BASE + UNIT_REGISTERS), At.Registers);
  }

  /** Puts a new unit in the old one's place, as a restored snapshot does. */
  replaceUnit(): void {
    const [state, loads] = [this.state.slice(), this.loads.slice()];
    this.unit = this.newUnit();
    this.state.set(state);
    this.loads.set(loads);
  }

  /** Plays a clock from `state`, and leaves the next state there unless a law is broken. */
  step(stimulus: Stimulus): Breach | undefined {
    const { clock, state, registers } = this;
    for (let word = 0; word < UNIT_REGISTERS; word++) registers[BASE + word] = state[At.Registers + word];
    this.begin(stimulus);
    try {
      this.drive(stimulus);
      this.follow();
      clock.misreport ??= this.misreport();
      clock.trespass = this.trespass();
    } catch (error) {
      clock.error = `the unit throws: ${messageOf(error)}`;
    }
    for (let word = 0; word < UNIT_REGISTERS; word++) state[At.Registers + word] = registers[BASE + word];
    for (const { law, judge } of this.judges) {
      const reason = judge(clock, this.rules.patience);
      if (reason !== undefined) return { law, reason };
    }
    return undefined;
  }

  private newUnit(): Switch {
    const { registers, loads } = this;
    const spare = this.state.subarray(At.Registers + UNIT_REGISTERS).fill(0);
    const place = { base: BASE, loadsIn: LOADS_IN, loadOut: LOAD_OUT };
    const unit = this.make({ registers: registers.fill(0), loads, wired: this.clock.wired, spare, ...place });
    const missing = METHODS.find((name) => typeof unit?.[name] !== "function");
    if (missing) throw new TypeError(`what the factory returns is no switch unit: it has no method ${missing}`);
    return unit;
  }

  private begin({ requests, releases, loads }: Stimulus): void {
    const { clock, state } = this;
    clock.held = clock.released = clock.granted = clock.freed = 0;
    clock.error = clock.misreport = clock.trespass = undefined;
    clock.lastChoice = state[At.LastChoice];
    for (let pin = 0; pin < 4; pin++) {
      const circuit = (clock.circuits[pin] = state[At.Circuits + pin]);
      const idle = circuit === NONE && state[At.Wishes + pin] === NONE;
      clock.wishes[pin] = idle ? (requests[pin] ?? NONE) : state[At.Wishes + pin];
      if (circuit !== NONE) clock.held |= 1 << circuit;
      if (circuit !== NONE && releases[pin]) clock.released |= 1 << circuit;
      clock.owners[pin] = state[At.Owners + pin];
      clock.loads[pin] = this.loads[LOADS_IN + pin] = loads[pin];
    }
  }

  private drive({ releases, order }: Stimulus): void {
    const { clock, state, unit, tags } = this;
    for (const input of order) {
      if (clock.circuits[input] !== NONE) {
        if (releases[input]) unit.release(input);
      } else if (clock.wishes[input] !== state[At.Wishes + input]) {
        // Like a port's number, and unlike that of any other input or of this one's last request.
        if (this.tagged) tags[input] = (((tags[input] & ~3) + 412) & 1023) | input;
        unit.request(input, clock.wishes[input], tags[input]);
      }
    }
    const events = unit.clock();
    if ((events & 255) !== events) clock.misreport = `clock() returns ${events}, which is no pair of four-bit masks`;
    clock.granted = events & 15;
    clock.freed = (events >> FREED_SHIFT) & 15;
    for (let left = clock.granted; left !== 0; left &= left - 1) {
      const owner = unit.owner(lowestBit(left));
      clock.winners[lowestBit(left)] = (owner & 3) === owner ? owner : NONE;
    }
    clock.loadBefore = this.loads[LOAD_OUT];
    clock.loadChanged = Boolean(unit.passLoad());
    clock.loadAfter = this.loads[LOAD_OUT];
  }

  /** Works out the next state from the grants and the releases. */
  private follow(): void {
    const { clock, state } = this;
    const { wishes, circuits, passes, granted } = clock;
    clock.losers = 0;
    for (let input = 0; input < 4; input++) {
      let circuit = circuits[input] === NONE || clock.released & (1 << circuits[input]) ? NONE : circuits[input];
      for (let left = granted; left !== 0; left &= left - 1) {
        if (clock.winners[lowestBit(left)] === input) state[At.Owners + (circuit = lowestBit(left))] = input;
      }
      const loses = wishes[input] !== NONE && circuit === NONE;
      state[At.Circuits + input] = circuit;
      state[At.Wishes + input] = loses ? wishes[input] : NONE;
      if (loses) clock.losers |= 1 << input;
      for (let output = 0; output < 4; output++) {
        if (!loses) passes[4 * input + output] = 0;
        else if (granted & (1 << output) && wants(wishes[input], output)) passes[4 * input + output]++;
      }
    }
    for (let left = chosenOutputs(clock); left !== 0; left &= ~(1 << state[At.LastChoice])) {
      state[At.LastChoice] = firstChoice(clock, left, state[At.LastChoice]);
    }
  }

  private misreport(): string | undefined {
    const { unit, state, tags } = this;
    const { losers } = this.clock;
    if (unit.waiting !== losers) return `waiting is ${unit.waiting}, not ${losers}`;
    for (let input = 0; input < 4; input++) {
      const circuit = state[At.Circuits + input];
      const output = circuit === NONE ? undefined : circuit;
      if (unit.outputOf(input) !== output) return `outputOf(${input}) is ${unit.outputOf(input)}, not ${output}`;
      if (output !== undefined && unit.owner(output) !== input)
        return `owner(${output}) is ${unit.owner(output)}, not ${input}`;
      const inUse = output !== undefined || losers & (1 << input);
      if (inUse && unit.tag(input) !== tags[input]) return `tag(${input}) is ${unit.tag(input)}, not ${tags[input]}`;
    }
    return undefined;
  }

  private trespass(): string | undefined {
    const { registers, loads, clock } = this;
    for (let word = 0; word < UNIT_REGISTERS; word++) {
      if (registers[word] | registers[BASE + UNIT_REGISTERS + word]) {
        return `it writes outside its ${UNIT_REGISTERS} registers from pins.base on; pins.spare has more`;
      }
    }
    for (let word = 0; word < LOAD_WORDS; word++) {
      const given = word >= LOADS_IN && word < LOADS_IN + 4 ? clock.loads[word - LOADS_IN] : 0;
      if (word !== LOAD_OUT && loads[word] !== given)
        return "it writes a load value other than the one at pins.loadOut";
    }
    return undefined;
  }
}
