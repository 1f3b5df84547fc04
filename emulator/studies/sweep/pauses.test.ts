import fc from "fast-check";
import { expect, it } from "vitest";
import { longestJoined, mostPaused } from "./pauses.js";

it("finds the window with the most pause in it, as a search of every window does", () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 20 })), { maxLength: 8 });
  const property = fc.property(steps, fc.integer({ min: 1, max: 60 }), (gapsAndLengths, window) => {
    let clock = 0;
    const pauses = gapsAndLengths.map(([gap, length]) => [(clock += gap), (clock += length)] as const);
    const within = (start) =>
      pauses.reduce((sum, [from, to]) => sum + Math.max(0, Math.min(to, start + window) - Math.max(from, start)), 0);
    const searched = Math.max(...Array.from({ length: clock + 1 }, (_, start) => within(start)));
    expect(mostPaused(pauses, window)).toBe(searched);
  });
  fc.assert(property, { seed: 15, numRuns: 300 });
});

it("joins pauses across short gaps, which count, and not across useful ones", () => {
  const pauses = [
    [0, 30],
    [39, 50],
    [60, 100],
    [105, 108],
  ] as const;
  expect([5, 6, 10, 11].map((gap) => longestJoined(pauses, gap))).toEqual([40, 48, 50, 108]);
  expect(longestJoined([], 10)).toBe(0);
});
