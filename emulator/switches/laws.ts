/** The laws of a 4×4 switch unit, each as a judgement of one clock. docs/tasks/switches.md gives their reasons. */
import { lowestBit } from "../hardware/network/bits.js";
import { LEAST_LOADED, NO_PATH } from "../hardware/network/switch-unit.js";

/** No request, or no circuit. */
export const NONE = -2;

/** One clock, as seen at the unit's pins. Sets of inputs or outputs are masks. */
export interface Clock {
  wired: number;
  /** By input, at the clock's start: what it waits for, and the output of its circuit. */
  readonly wishes: Int32Array;
  readonly circuits: Int32Array;
  /** The outputs that were held then, and those whose input releases. */
  held: number;
  released: number;
  readonly loads: Int32Array;
  /** By output: the input last granted before this clock. */
  readonly owners: Int32Array;
  /** The output last given to a least-loaded request before this clock. */
  lastChoice: number;

  granted: number;
  freed: number;
  /** By granted output. */
  readonly winners: Int32Array;
  /** The inputs that still wait. */
  losers: number;
  /** By 4 × input + output: how often that output has gone to others while the input's request wanted it. */
  readonly passes: Int32Array;
  /** What the unit has thrown. */
  error: string | undefined;
  /** What it tells wrongly of itself, and what it has overwritten. */
  misreport: string | undefined;
  trespass: string | undefined;
  loadBefore: number;
  loadAfter: number;
  loadChanged: boolean;
}

/**
 * A network cannot work without `safety`, and does its job badly without `service`. Only snapshots and stepping back
 * need `state`. The rest is what `ours` has chosen.
 */
type Kind = "safety" | "service" | "state" | "ours";

interface Law {
  readonly kind: Kind;
  readonly says: string;
  /** What is wrong, if anything. A law without this compares two runs: see check.ts. */
  readonly judge?: (clock: Clock, patience: number) => string | undefined;
}

/** How often an output of ours may pass over a request. */
const ROUND_ROBIN_PATIENCE = 3;

export const wants = (wish: number, output: number): boolean => wish === output || wish === LEAST_LOADED;
const idleOutputs = ({ wired, held, granted }: Clock): number => wired & ~held & ~granted;
/** The steps of a rotation from one pin to another, from 0 for the next. */
const after = (last: number, pin: number): number => (pin - last - 1) & 3;

export function members(mask: number): number[] {
  return [0, 1, 2, 3].filter((pin) => mask & (1 << pin));
}

/** The outputs that least-loaded requests have taken. */
export function chosenOutputs({ granted, wishes, winners }: Clock): number {
  let chosen = 0;
  for (let left = granted; left !== 0; left &= left - 1) {
    if (wishes[winners[lowestBit(left)]] === LEAST_LOADED) chosen |= left & -left;
  }
  return chosen;
}

/** The least loaded of some outputs, with ties in rotation after `last`. */
export function firstChoice({ loads }: Clock, outputs: number, last: number): number {
  let best = NONE;
  for (let step = 1; step <= 4; step++) {
    const output = (last + step) & 3;
    if (outputs & (1 << output) && (best === NONE || loads[output] < loads[best])) best = output;
  }
  return best;
}

function routing({ granted, winners, wishes, wired }: Clock): string | undefined {
  for (let left = granted; left !== 0; left &= left - 1) {
    const output = lowestBit(left);
    const input = winners[output];
    if (!(wired & (1 << output))) return `output ${output} is granted, and leads to no port`;
    if (!wants(wishes[input], output)) return `output ${output} goes to input ${input}, which does not ask for it`;
  }
  return undefined;
}

function exclusion({ granted, held, winners }: Clock): string | undefined {
  if (granted & held) return `output ${lowestBit(granted & held)} is granted while it is held`;
  for (let left = granted, served = 0; left !== 0; left &= left - 1) {
    const input = winners[lowestBit(left)];
    if (served & (1 << input)) return `input ${input} is given two outputs`;
    served |= 1 << input;
  }
  return undefined;
}

function release({ freed, released }: Clock): string | undefined {
  if (freed === released) return undefined;
  const output = lowestBit(freed ^ released);
  return `output ${output} ${freed & (1 << output) ? "is freed without a release" : "is released, and not freed"}`;
}

function progress(clock: Clock): string | undefined {
  for (let left = clock.losers; left !== 0; left &= left - 1) {
    const input = lowestBit(left);
    const wish = clock.wishes[input];
    const usable = idleOutputs(clock) & (wish === LEAST_LOADED ? 15 : 1 << wish);
    if (usable !== 0) return `input ${input} waits while output ${lowestBit(usable)} is idle`;
  }
  return undefined;
}

function leastLoaded(clock: Clock): string | undefined {
  const idle = idleOutputs(clock);
  if (idle === 0) return undefined;
  const lightest = firstChoice(clock, idle, 3);
  for (let left = chosenOutputs(clock); left !== 0; left &= left - 1) {
    const output = lowestBit(left);
    if (clock.loads[output] <= clock.loads[lightest]) continue;
    return `input ${clock.winners[output]} takes output ${output}, while output ${lightest} is idle with a lower load`;
  }
  return undefined;
}

function loadValue(clock: Clock): string | undefined {
  const { loadBefore, loadAfter, loadChanged } = clock;
  const free = idleOutputs(clock) | clock.released;
  const lowest = free === 0 ? NO_PATH : clock.loads[firstChoice(clock, free, 3)];
  if (loadAfter !== lowest) return `the unit passes back ${loadAfter}, not ${lowest}`;
  if (loadChanged || loadAfter === loadBefore) return undefined;
  return `passLoad() reports no change from ${loadBefore} to ${loadAfter}`;
}

function starvation({ passes, losers }: Clock, patience: number): string | undefined {
  if (losers === 0) return undefined;
  for (let at = 0; at < passes.length; at++) {
    if (passes[at] > patience) return `output ${at & 3} has passed over input ${at >> 2} ${passes[at]} times`;
  }
  return undefined;
}

function roundRobin({ granted, losers, wishes, owners, winners }: Clock): string | undefined {
  for (let outputs = granted; outputs !== 0; outputs &= outputs - 1) {
    const output = lowestBit(outputs);
    for (let inputs = losers; inputs !== 0; inputs &= inputs - 1) {
      const input = lowestBit(inputs);
      if (!wants(wishes[input], output) || after(owners[output], input) > after(owners[output], winners[output]))
        continue;
      return `output ${output} goes to input ${winners[output]}, and it is the turn of input ${input}`;
    }
  }
  return undefined;
}

function ties(clock: Clock): string | undefined {
  for (let left = chosenOutputs(clock), last = clock.lastChoice; left !== 0; left &= ~(1 << last)) {
    last = firstChoice(clock, left | idleOutputs(clock), last);
    if (!(left & (1 << last))) return `output ${last} is left idle, and it is its turn`;
  }
  return undefined;
}

const TABLE = {
  "no-error": { kind: "safety", says: "Legal input raises no error", judge: ({ error }) => error },
  pins: {
    kind: "safety",
    says: "It writes only its own registers and its load value",
    judge: (clock) => clock.trespass,
  },
  routing: {
    kind: "safety",
    says: "An output goes only to an input that asks for it, and only if it is wired",
    judge: routing,
  },
  exclusion: { kind: "safety", says: "An output carries one circuit, and an input gets one output", judge: exclusion },
  release: { kind: "safety", says: "A clock frees exactly the outputs whose inputs release", judge: release },
  status: {
    kind: "safety",
    says: "waiting, owner, outputOf and tag tell the truth",
    judge: (clock) => clock.misreport,
  },
  progress: { kind: "safety", says: "No request waits while an output that it could use is idle", judge: progress },
  "least-loaded": { kind: "service", says: "A least-loaded request leaves no lower load idle", judge: leastLoaded },
  "load-value": {
    kind: "service",
    says: "It passes back the lowest load of its free outputs, and reports a change",
    judge: loadValue,
  },
  starvation: { kind: "service", says: "No output passes over a waiting request again and again", judge: starvation },
  state: { kind: "state", says: "All that changes lies in pins.registers and pins.spare" },
  "three-passes": {
    kind: "ours",
    says: "No output passes over a waiting request more than three times",
    judge: (clock) => starvation(clock, ROUND_ROBIN_PATIENCE),
  },
  "round-robin": { kind: "ours", says: "Each output serves the inputs in rotation", judge: roundRobin },
  ties: { kind: "ours", says: "Equally loaded outputs are taken in rotation", judge: ties },
  "call-order": { kind: "ours", says: "The order of the calls within a clock has no effect" },
} satisfies Record<string, Law>;

export type LawName = keyof typeof TABLE;
export const LAWS: Readonly<Record<LawName, Law>> = TABLE;
export const LAW_NAMES = Object.keys(LAWS) as readonly LawName[];

export function lawsOf(...kinds: Kind[]): LawName[] {
  return LAW_NAMES.filter((name) => kinds.includes(LAWS[name].kind));
}
