import { expect, test } from "vitest";
import { built, imageOf, PATIENT, startMachine } from "../checks/kits/machine.testkit.js";
import { workload } from "../checks/kits/workload.testkit.js";

const { copyState, hashState, restoreState } = built<typeof import("./state-copy.js")>("run/state-copy.js");

test("a copy misses no block, whether the host, the machine or a restore has written it", PATIENT, () => {
  const image = imageOf(workload());
  const [first, second, third] = [0, 1, 2].map(() => startMachine(image).run.machine);
  const [start, atStart] = [copyState(first), hashState(first)];
  first.run(30_000);
  restoreState(second, copyState(first));
  restoreState(third, copyState(second));
  expect(hashState(first)).not.toBe(atStart);
  expect(hashState(third)).toBe(hashState(first));
  for (const machine of [first, second]) {
    restoreState(machine, start);
    expect(hashState(machine)).toBe(atStart);
  }
});
