import { describe, it } from "vitest";
import { built, PATIENT } from "../kits/machine.testkit.js";

const { SUITE } = built<typeof import("./suite.js")>("checks/suite/suite.js");
const bench = built<typeof import("./bench.js")>("checks/suite/bench.js").plainBench();

describe.each(Object.entries(SUITE))("%s", PATIENT, (_, checks) => {
  for (const { name, run } of checks) it(name, () => void run(bench));
});
