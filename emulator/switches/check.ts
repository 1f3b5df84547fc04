/** Checks the laws on random traffic, and shrinks what breaks one. */
import fc from "fast-check";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { Bench, type Breach, type Rules, type Stimulus } from "./bench.js";
import { LAW_NAMES, type LawName, lawsOf, members } from "./laws.js";
import { SwitchLawError } from "./trace.js";
import { type UnitTraffic, unitTraffic } from "./traffic.js";

export interface LawOptions {
  /** Those to check besides the safety laws. By default the rest of what any switch must keep. */
  readonly laws?: readonly LawName[] | "all";
  /** How often an output may pass over a waiting request before that is starvation. By default 8. */
  readonly patience?: number;
}

export interface CheckOptions extends LawOptions {
  /** The number of random traces. By default 300. */
  readonly runs?: number;
  readonly seed?: number;
}

export const IN_ORDER = [0, 1, 2, 3];
const MOST_PATIENCE = 100;
/** A pass takes two clocks at least, and random traffic wastes some. */
const CLOCKS_A_PASS = 8;

export function wholeOption(name: string, value: number, most: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new RangeError(`${name} must be a whole number from 1 to ${most}, not ${value}`);
}

export function rulesOf({ laws = lawsOf("service"), patience = 8 }: LawOptions): Rules {
  const asked = laws === "all" ? LAW_NAMES : [laws].flat();
  const unknown = asked.find((law) => !LAW_NAMES.includes(law));
  if (unknown !== undefined) throw new RangeError(`there is no law ${unknown}; there are ${LAW_NAMES.join(", ")}`);
  const wanted = [...lawsOf("safety"), ...asked];
  return {
    laws: LAW_NAMES.filter((law) => wanted.includes(law)),
    patience: wholeOption("patience", patience, MOST_PATIENCE),
  };
}

/** A second unit gets the same clocks in another way, and must answer alike. */
const TWINS: Partial<Record<LawName, { how: string; prepare(twin: Bench, stimulus: Stimulus): Stimulus }>> = {
  state: {
    how: "a new unit with a copy of its registers",
    prepare: (twin, stimulus) => (twin.replaceUnit(), stimulus),
  },
  "call-order": {
    how: "a unit that is called in the order of its inputs",
    prepare: (_, stimulus) => ({ ...stimulus, order: IN_ORDER }),
  },
};

function answerOf({ clock }: Bench): string {
  return `${members(clock.granted).map((output) => [output, clock.winners[output]])} ${clock.freed} ${clock.loadAfter}`;
}

/** The first breach, and the traffic up to its clock. */
function play(make: SwitchFactory, { wired, clocks }: UnitTraffic, rules: Rules): [Breach, UnitTraffic] | undefined {
  const bench = new Bench(make, wired, rules);
  const twins = rules.laws.flatMap((law) =>
    TWINS[law] ? [{ law, ...TWINS[law], twin: new Bench(make, wired, rulesOf({ laws: [] })) }] : [],
  );
  for (const [number, stimulus] of clocks.entries()) {
    let breach = bench.step(stimulus);
    for (const { law, how, prepare, twin } of twins) {
      const differs = twin.step(prepare(twin, stimulus)) || answerOf(twin) !== answerOf(bench);
      if (differs) breach ??= { law, reason: `${how} answers otherwise` };
    }
    if (breach) return [breach, { wired, clocks: clocks.slice(0, number + 1) }];
  }
  return undefined;
}

/** Each is the traffic with a little less in it. */
function* simplifications({ wired, clocks }: UnitTraffic): Generator<UnitTraffic> {
  for (const length of [8, 4, 2, 1]) {
    for (let at = 0; at + length <= clocks.length; at++) yield { wired, clocks: clocks.toSpliced(at, length) };
  }
  const changes = IN_ORDER.flatMap((pin): ((clock: Stimulus) => Stimulus | false)[] => [
    (clock) => clock.requests[pin] !== null && { ...clock, requests: clock.requests.with(pin, null) },
    (clock) => clock.loads[pin] !== 0 && { ...clock, loads: clock.loads.with(pin, 0) },
    (clock) => clock.loads[pin] > 1 && { ...clock, loads: clock.loads.with(pin, clock.loads[pin] >> 1) },
    (clock) => clock.order[pin] !== pin && { ...clock, order: IN_ORDER },
    // A circuit that is released at once leaves clocks that can go.
    (clock) => !clock.releases[pin] && { ...clock, releases: clock.releases.with(pin, true) },
  ]);
  if (wired !== 15) yield { wired: 15, clocks };
  for (const change of changes) {
    if (clocks.some(change)) yield { wired, clocks: clocks.map((clock) => change(clock) || clock) };
  }
  for (const change of changes) {
    for (const [at, clock] of clocks.entries()) {
      const changed = change(clock);
      if (changed) yield { wired, clocks: clocks.with(at, changed) };
    }
  }
}

/**
 * fast-check shrinks one value at a time, and so cannot take an input out of every clock at once, or drop a grant
 * with its release. This can, and keeps to the law that was broken first.
 */
function shrink(make: SwitchFactory, found: [Breach, UnitTraffic], rules: Rules): [Breach, UnitTraffic] {
  for (let last; last !== found;) {
    last = found;
    for (const simpler of simplifications(last[1])) {
      const again = play(make, simpler, rules);
      if (again?.[0].law !== last[0].law) continue;
      found = again;
      break;
    }
  }
  return found;
}

/** The error for the first law that the units are found to break. */
export function findBreach(make: SwitchFactory, options: CheckOptions = {}): SwitchLawError | undefined {
  if (typeof make !== "function")
    throw new TypeError("give a function that makes a unit, as (pins) => new SwitchUnit(pins)");
  const rules = rulesOf(options);
  const { runs = 300, seed = 64 } = options;
  const traffic = fc.noShrink(unitTraffic(CLOCKS_A_PASS * (Math.max(rules.patience, 8) + 2)));
  let found: [Breach, UnitTraffic] | undefined;
  const property = fc.property(traffic, (each) => !(found = play(make, each, rules)));
  const { failed, errorInstance } = fc.check(property, { numRuns: wholeOption("runs", runs, 2 ** 30), seed });
  if (found) return new SwitchLawError(make, ...shrink(make, found, rules));
  if (failed) throw errorInstance; // from the factory
  return undefined;
}

/** Throws `SwitchLawError` if the units that `make` returns break a law. */
export function checkSwitchUnit(make: SwitchFactory, options?: CheckOptions): void {
  const error = findBreach(make, options);
  if (error) throw error;
}
