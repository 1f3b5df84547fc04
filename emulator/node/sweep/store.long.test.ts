import { constants } from "node:buffer";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { built, PATIENT, scratchFolder } from "../../checks/kits/machine.testkit.js";

const { readPlan } = built<typeof import("./plan.js")>("node/sweep/plan.js");
const { Store } = built<typeof import("./store.js")>("node/sweep/store.js");

it("merges more results than one string can hold", PATIENT, () => {
  const folder = scratchFolder();
  const lms = Array.from({ length: 9000 }, (_, n) => n + 4);
  writeFileSync(join(folder, "s.json"), JSON.stringify({ programs: [{ files: ["p.fl"] }], grid: { lms } }));
  const store = new Store(folder, readPlan(join(folder, "s.json")));
  const result = { status: "deadlock", output: "x".repeat(65_536) } as const;
  store.read = () => result;
  expect(store.merge()).toBe(lms.length);
  expect(statSync(join(folder, "results.jsonl")).size).toBeGreaterThan(constants.MAX_STRING_LENGTH);
});
