/**
 * Visits every state that a unit can reach, breadth first, and judges every legal clock from each. A state is the
 * unit's words with what the bench knows, the counts of passes included. So the bound on waiting is one more law that
 * a single clock can break. docs/design/network.md says what is reduced, and why that loses nothing.
 */
import { LEAST_LOADED, MAX_LOAD, NO_PATH, type SwitchFactory } from "../hardware/network/switch-unit.js";
import { At, Bench, type Rules, type Stimulus } from "./bench.js";
import { checkSwitchUnit, IN_ORDER, type LawOptions, rulesOf, wholeOption } from "./check.js";
import { members, NONE } from "./laws.js";
import { StateSet } from "./state-set.js";
import { SwitchLawError } from "./trace.js";

export interface ExploreOptions extends LawOptions {
  /** The masks of wired outputs to explore. By default the four that a network can have. */
  readonly wired?: readonly number[];
  /** For one mask. Beyond so many states it gives up with a `RangeError`. By default 2 million, or about 1 GB. */
  readonly mostStates?: number;
}

interface Exploration {
  /** Those whose clocks were played. */
  states: number;
  /** Those that they stand for: the same, unless symmetry was used. */
  represented: number;
  clocks: number;
  /** The most times that one output passed over one request. */
  mostPasses: number;
}

/** A state to play from, or its row among those seen, and the way to it. */
interface Visit {
  readonly start: Int32Array | number;
  readonly parent: Visit | undefined;
  readonly stimulus: Stimulus | undefined;
}

/** From the highest down, so that every order has the two values that a unit might treat apart. */
const LEVELS = [NO_PATH, MAX_LOAD, 1, 0];

/** Loads in every order among some outputs, ties included. The others have the lowest load, to tempt the unit. */
function loadOrders(outputs: number, level = 0): number[][] {
  if (outputs === 0) return [[0, 0, 0, 0]];
  const orders: number[][] = [];
  for (let highest = outputs; highest !== 0; highest = (highest - 1) & outputs) {
    for (const rest of loadOrders(outputs & ~highest, level + 1)) {
      orders.push(rest.map((load, output) => (highest & (1 << output) ? LEVELS[level] : load)));
    }
  }
  return orders;
}

const ORDERS = Array.from({ length: 16 }, (_, outputs) => loadOrders(outputs));

/** Calls `visit` with each legal stimulus in a state. It is one object, which changes. */
function forEachStimulus(state: Int32Array, wired: number, visit: (stimulus: Stimulus) => void): void {
  const requests: (number | null)[] = [null, null, null, null];
  const stimulus = { requests, releases: [false, false, false, false], loads: ORDERS[0][0], order: IN_ORDER };
  const wishes = [null, LEAST_LOADED, ...members(wired)];
  const free = state
    .subarray(At.Circuits, At.Owners)
    .reduce((left, output) => (output === NONE ? left : left & ~(1 << output)), wired);
  const from = (input: number, loadsMatter: boolean): void => {
    if (input === 4) {
      for (stimulus.loads of ORDERS[loadsMatter ? free : 0]) visit(stimulus);
    } else if (state[At.Circuits + input] !== NONE) {
      for (stimulus.releases[input] of [false, true]) from(input + 1, loadsMatter);
    } else if (state[At.Wishes + input] !== NONE) {
      from(input + 1, loadsMatter || state[At.Wishes + input] === LEAST_LOADED);
    } else {
      for (requests[input] of wishes) from(input + 1, loadsMatter || requests[input] === LEAST_LOADED);
    }
  };
  from(0, false);
}

/** What the bench knows of a state, under each rotation of the inputs and each of the outputs that keeps the wiring. */
function rotations(state: Int32Array, wired: number): Int32Array[] {
  const turns = IN_ORDER.filter((turn) => (((wired << turn) | (wired >> (4 - turn))) & 15) === wired);
  return turns.flatMap((outputTurn) =>
    IN_ORDER.map((inputTurn) => {
      const turned = state.slice(0, At.Registers);
      const output = (pin: number): number => (pin < 0 ? pin : (pin + outputTurn) & 3);
      for (let pin = 0; pin < 4; pin++) {
        const input = (pin + inputTurn) & 3;
        turned[At.Wishes + input] = output(state[At.Wishes + pin]);
        turned[At.Circuits + input] = output(state[At.Circuits + pin]);
        if (wired & (1 << pin)) turned[At.Owners + output(pin)] = (state[At.Owners + pin] + inputTurn) & 3;
        for (let to = 0; to < 4; to++) turned[At.Passes + 4 * input + output(to)] = state[At.Passes + 4 * pin + to];
      }
      turned[At.LastChoice] = output(state[At.LastChoice]);
      return turned;
    }),
  );
}

function exploreWiring(
  make: SwitchFactory,
  wired: number,
  rules: Rules,
  mostStates: number,
  symmetric: boolean,
  totals: Exploration,
): void {
  const bench = new Bench(make, wired, rules, false);
  const { state } = bench;
  // A row is the start of a state: under symmetry, only what the bench knows.
  const seen = new StateSet(symmetric ? At.Registers : state.length);
  const queue: Visit[] = [];
  const note = (parent?: Visit, stimulus?: Stimulus): void => {
    if (!seen.add(state)) return;
    if (seen.size > mostStates)
      throw new RangeError(`the unit has over ${mostStates} states; does it count without bound?`);
    if (symmetric) for (const turned of rotations(state, wired)) seen.add(turned);
    totals.mostPasses = Math.max(totals.mostPasses, ...bench.clock.passes);
    queue.push({ start: symmetric ? state.slice() : seen.size - 1, parent, stimulus: stimulus && copyOf(stimulus) });
  };
  note();
  for (const visited of queue) {
    const start = typeof visited.start === "number" ? seen.row(visited.start) : visited.start;
    forEachStimulus(start, wired, (stimulus) => {
      state.set(start);
      totals.clocks++;
      const breach = bench.step(stimulus);
      if (!breach) return note(visited, stimulus);
      const clocks = [stimulus];
      for (let back = visited; back.parent; back = back.parent) clocks.unshift(back.stimulus!);
      throw new SwitchLawError(make, breach, { wired, clocks });
    });
  }
  totals.states += queue.length;
  totals.represented += seen.size;
}

function copyOf(stimulus: Stimulus): Stimulus {
  return { ...stimulus, requests: [...stimulus.requests], releases: [...stimulus.releases] };
}

/**
 * Throws `SwitchLawError` with a shortest trace. With `symmetric`, one state is played for all its rotations. That
 * is sound only for a unit that favours no pin, and that remembers no more than the bench does.
 * @public for the proof, which loads it from dist/
 */
export function explore(make: SwitchFactory, options: ExploreOptions = {}, symmetric = false): Exploration {
  const { wired = [0b0001, 0b0011, 0b0111, 0b1111], mostStates = 2_000_000 } = options;
  const rules = rulesOf(options);
  const totals = { states: 0, represented: 0, clocks: 0, mostPasses: 0 };
  wholeOption("mostStates", mostStates, 2 ** 23);
  for (const mask of wired)
    exploreWiring(make, wholeOption("a mask of wired outputs", mask, 15), rules, mostStates, symmetric, totals);
  return totals;
}

/** Proves the laws for a unit with few enough states. Its words stand for its state, so that law is sampled first. */
export function exploreSwitchUnit(make: SwitchFactory, options?: ExploreOptions): Omit<Exploration, "represented"> {
  checkSwitchUnit(make, { laws: ["state"] });
  const { states, clocks, mostPasses } = explore(make, options);
  return { states, clocks, mostPasses };
}
