import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PROGRAMS_FOLDER } from "../kits/cases.testkit.js";
import { PATIENT, runMachine } from "../kits/machine.testkit.js";

describe("the speed-up", PATIENT, () => {
  it("8-queens gives 92 on 1, 4, 16 and 64 IUs, at least 42 times faster on 64 than on 1", () => {
    const clocks = ["1", "4", "16", "64"].map((ius) => {
      const { out, statistics } = runMachine({ files: [join(PROGRAMS_FOLDER, "queens.fl")], goal: "queens(8,N)", ius });
      expect(out, `on ${ius} IUs`).toBe("N = 92\n");
      return statistics.clocks;
    });
    expect(clocks[0] / clocks[3]).toBeGreaterThanOrEqual(42);
  });
});
