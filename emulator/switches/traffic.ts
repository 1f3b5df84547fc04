/** Random traffic for fast-check: for one unit, and for a whole network. */
import fc from "fast-check";
import { LEAST_LOADED, MAX_LOAD, NO_PATH } from "../hardware/network/switch-unit.js";
import type { Stimulus } from "./bench.js";
import type { NetworkTraffic } from "./endpoints.js";
import { members } from "./laws.js";

export interface UnitTraffic {
  /** A mask of the outputs that lead to a port. */
  readonly wired: number;
  readonly clocks: readonly Stimulus[];
}

const PINS = [0, 1, 2, 3];

export const loadValues: fc.Arbitrary<number> = fc.oneof(fc.nat(3), fc.nat(MAX_LOAD), fc.constant(MAX_LOAD));

const four = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T[]> => fc.tuple(value, value, value, value);

function stimuli(requests: fc.Arbitrary<number | null>, releases: fc.Arbitrary<boolean>): fc.Arbitrary<Stimulus> {
  return fc.record({
    requests: four(requests),
    releases: four(releases),
    loads: four(fc.oneof({ withCrossShrink: true }, loadValues, fc.constant(NO_PATH))),
    order: fc.shuffledSubarray(PINS, { minLength: 4 }),
  });
}

/**
 * Half of it is mixed. In the rest the inputs keep coming back to one output, or to the least loaded, for only then
 * does an unfair arbiter show.
 */
export function unitTraffic(mostClocks = 80): fc.Arbitrary<UnitTraffic> {
  const wishes = [LEAST_LOADED, ...PINS];
  const list = (clock: fc.Arbitrary<Stimulus>): fc.Arbitrary<Stimulus[]> =>
    fc.array(clock, { maxLength: mostClocks, size: "max" });
  const mixed = list(stimuli(fc.constantFrom(null, ...PINS, LEAST_LOADED, LEAST_LOADED), fc.boolean()));
  const eager = fc.nat(15).map((draw) => draw > 0);
  const pressing = wishes.map((wish) =>
    list(
      stimuli(
        eager.map((asks) => (asks ? wish : null)),
        eager,
      ),
    ),
  );
  const unwired = fc.oneof({ withCrossShrink: true }, fc.constant(0), fc.nat(14));
  return fc.tuple(unwired, fc.oneof(mixed, fc.oneof(...pressing))).map(([missing, clocks]) => {
    const wired = 15 & ~missing;
    const outputs = members(wired);
    const legal = (wish: number | null): number | null =>
      wish === null || wish === LEAST_LOADED || outputs.includes(wish) ? wish : outputs[wish % outputs.length];
    return { wired, clocks: clocks.map((clock) => ({ ...clock, requests: clock.requests.map(legal) })) };
  });
}

export const shapes: fc.Arbitrary<NetworkTraffic["options"]> = fc.integer({ min: 1, max: 5 }).chain((stages) =>
  fc.record({
    stages: fc.constant(stages),
    attached: fc.oneof(fc.integer({ min: 1, max: 4 ** stages }), fc.constant(Math.min(4 ** stages, 64))),
    window: fc.integer({ min: 1, max: 7 }),
  }),
);

/** Up to 50 exchanges on a network of any shape. Half of them crowd on its first five ports. */
export function networkTraffic(): fc.Arbitrary<NetworkTraffic> {
  return shapes.chain((options) => {
    const port = fc.oneof(fc.nat(options.attached - 1), fc.nat(Math.min(options.attached - 1, 4)));
    const exchange = fc.record({
      master: port,
      destination: fc.oneof(port, port, fc.constant(LEAST_LOADED)),
      words: fc.array(fc.integer(), { maxLength: 9 }),
      reply: fc.array(fc.integer(), { maxLength: 9 }),
      pause: fc.nat(3),
      load: loadValues,
    });
    return fc.record({
      options: fc.constant(options),
      exchanges: fc.array(exchange, { minLength: 1, maxLength: 50, size: "max" }),
    });
  });
}
