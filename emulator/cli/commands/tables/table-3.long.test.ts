import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, imageOf, PATIENT, ROOT, runMachine } from "../../../checks/kits/machine.testkit.js";
import { readings, withEqualData } from "../../../studies/tables/readings.js";
import { type Experiment, EXPERIMENTS_SCHEMA, tabulate } from "../../../studies/tables/tables.js";

const { measure } = built<typeof import("../../../studies/sweep/measure.js")>("studies/sweep/measure.js");

/** The rows of 1 and 4 IUs. `.ci/check-package` runs the larger ones. */
const rows = EXPERIMENTS_SCHEMA.parse(JSON.parse(readFileSync(join(ROOT, "bench/tables.json"), "utf8"))).slice(8, 10);

function measured(experiment: Experiment) {
  const { program, goal, ius, pages, set = [], maxClocks } = experiment;
  const image = imageOf({ files: [join(ROOT, program)], goal, ius: `${ius}`, set: [...set, `lmem.pages=${pages}`] });
  return { experiment, argv: [], result: measure(image, { maxClocks }) };
}

describe("Table 3", PATIENT, () => {
  it("has the values that the manual prints", () => {
    const manual = readFileSync(join(ROOT, "docs/design/results.md"), "utf8");
    const clocks = tabulate(rows.map(measured)).map(({ cells }) => Math.round(cells.clocks.measured!));
    expect(clocks).toEqual([95_940, 106_077]);
    for (const each of clocks) expect(manual).toContain(each.toLocaleString("en"));
  });

  it("is flat with equal live data, and its phases add up", () => {
    const [one, four] = readings(rows.map(withEqualData).map(measured));
    expect(four.liveWords! / one.liveWords!).toBeCloseTo(1, 1);
    expect(four.globalRatio).toBeCloseTo(1.06, 2);
    expect(four.markingClocks! + four.phaseOneClocks! + four.phaseTwoClocks!).toBeCloseTo(four.globalClocks!);
    expect(four.meanIuClocks).toBeLessThan(four.globalClocks!);
  });
});

describe("gc.remoteRoom", PATIENT, () => {
  it("brings on a global collection by the pointers that leave their IU", () => {
    const flags = { files: [join(ROOT, "programs/queens.fl")], goal: "queens(7,N)", ius: "4" };
    const [usual, roomy] = [false, true].map((on) =>
      runMachine({ ...flags, set: ["lmem.pages=50", `gc.remoteRoom=${on}`] }),
    );
    expect([usual.out, roomy.out]).toEqual(["N = 40\n", "N = 40\n"]);
    expect(usual.statistics.gc.global.runs).toBe(0);
    expect(roomy.statistics.gc.global.runs).toBeGreaterThan(0);
  });
});
