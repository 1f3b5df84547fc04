/** The settings that the studies vary: collector stages that are off, and where goals are placed. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";

function queens(lms: string, ...set: string[]) {
  const files = [join(ROOT, "programs", "queens.fl")];
  return runMachine({ files, goal: "queens(5,N)", ius: "3", lms, set: ["page.words=256", "lmem.words=65536", ...set] });
}

describe("a collector stage that is off", PATIENT, () => {
  it.each(["realtime", "local", "global"] as const)("gc.%s=false reclaims nothing, and the others still do", (off) => {
    const { out, message, statistics } = queens(
      "28",
      `gc.${off}=false`,
      "scheduler.wordsPerGoal=64",
      "gc.localFreePercent=80",
    );
    expect(out, message).toBe("N = 10\n");
    const idle = Object.entries(statistics.gc).filter(([, { words }]) => words === 0);
    expect(idle.map(([stage]) => stage)).toEqual([off]);
  });

  it("runs out of memory without the global collector, and says so", () => {
    expect(queens("10").status).toBe("finished");
    expect(queens("10", "gc.global=false")).toMatchObject({ exit: 4, message: expect.stringContaining("gc.global") });
  });
});

describe("placement", PATIENT, () => {
  const shares = (placement: string) => {
    const { out, statistics } = queens("100", `pan.placement=${placement}`);
    expect(out).toBe("N = 10\n");
    return statistics.ius.map(({ reductions }) => reductions / statistics.reductions);
  };

  it("local keeps every goal on IU 0", () => expect(shares("local")).toEqual([1, 0, 0]));

  it("random gives each IU about the same share", () => {
    for (const share of shares("random")) expect(share).toBeCloseTo(1 / 3, 1);
  });

  it("random leaves the query on IU 0, where its answers are read", () => {
    const files = [scratchFile("id.fl", "id(X, Y) :- Y = X.")];
    expect(runMachine({ files, goal: "id(a, R)", set: ["pan.placement=random"] }).out).toBe("R = a\n");
  });
});
