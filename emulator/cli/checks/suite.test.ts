import { describe, it } from "vitest";
import { built, PATIENT } from "../machine.testkit.js";

const { SUITE } = built<typeof import("./suite.js")>("cli/checks/suite.js");
const bench = built<typeof import("./bench.js")>("cli/checks/bench.js").plainBench();

describe.each(Object.entries(SUITE))("%s", PATIENT, (_, checks) => {
  for (const { name, run } of checks) it(name, () => void run(bench));
});
