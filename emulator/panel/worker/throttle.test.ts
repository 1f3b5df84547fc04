import { expect, test } from "vitest";
import { Throttle } from "./throttle.js";

/** Ten seconds of an emulator that needs `msPerClock`. */
function slices(rate: number, msPerClock: number): number[] {
  const throttle = new Throttle();
  const taken: number[] = [];
  throttle.rate = rate;
  throttle.start(0);
  for (let now = Math.max(0, throttle.wait(0)); now < 10_000; now += Math.max(0, throttle.wait(now))) {
    const clocks = throttle.take(now, false);
    throttle.took(clocks, clocks * msPerClock);
    now += clocks * msPerClock;
    taken.push(clocks);
  }
  return taken;
}

const sum = (clocks: number[]) => clocks.reduce((total, each) => total + each);

test.each([1, 3, 30, 1000, 100_000])("%i clocks a second are run", (rate) => {
  expect(sum(slices(rate, 0.001)) / (10 * rate)).toBeCloseTo(1, 1);
});

test.each([100_000, Infinity])("an emulator too slow for %d runs flat out, in short slices", (rate) => {
  const taken = slices(rate, 0.1);
  expect(sum(taken)).toBeGreaterThan(99_000);
  expect(Math.max(...taken)).toBeLessThan(1000);
});
