import { describe, it } from "vitest";
import { built, PATIENT } from "../kits/machine.testkit.js";

const { SUITE } = built<typeof import("./suite.js")>("checks/suite/suite.js");
const { plainBench } = built<typeof import("./bench.js")>("checks/suite/bench.js");

describe.each(["copying", "credit", "concurrent"] as const)("under the %s collector", PATIENT, (collector) => {
  const bench = plainBench(undefined, collector);
  describe.each(Object.entries(SUITE))("%s", (_, checks) => {
    for (const { name, run } of checks) it(name, () => void run(bench));
  });
});
