import fc from "fast-check";
import { expect, it } from "vitest";
import { mostPaused } from "./pauses.js";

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
