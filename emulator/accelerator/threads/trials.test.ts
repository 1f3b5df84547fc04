import { describe, expect, it } from "vitest";
import { Trials } from "./trials.js";

/** The part of the next ten seconds that is spent sharing, where a slice takes 2 ms alone. */
function sharedPart(trials: Trials, sharedMilliseconds: number): number {
  let [shared, all] = [0, 0];
  while (all < 10_000) {
    const milliseconds = trials.sharing ? sharedMilliseconds : 2;
    if (trials.sharing) shared += milliseconds;
    all += milliseconds;
    trials.record(milliseconds, 1000);
  }
  return shared / all;
}

describe("trials", () => {
  it("share while that is faster, back off while the host is loaded, and come back", () => {
    const trials = new Trials();
    expect(sharedPart(trials, 1.3)).toBeGreaterThan(0.97);
    expect(sharedPart(trials, 5)).toBeLessThan(0.03);
    expect(sharedPart(trials, 1.3)).toBeGreaterThan(0.85);
  });
});
