import { expect, it } from "vitest";
import { fill, GROWERS } from "../kits/growers.testkit.js";
import { PATIENT } from "../kits/machine.testkit.js";

it.each(GROWERS)("%s fills three quarters of 16 IUs", PATIENT, (goal) => {
  expect(fill(goal, 16, "unired2").percent).toBeGreaterThanOrEqual(75);
});

it("one list fills three quarters of 64 IUs", PATIENT, () => {
  expect(fill(GROWERS[0], 64, "unired2").percent).toBeGreaterThanOrEqual(75);
});
