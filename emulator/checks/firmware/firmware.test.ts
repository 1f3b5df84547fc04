import { describe, expect, it } from "vitest";
import type { Statistics } from "../../run/statistics.js";
import { pie64 } from "../kits/command.testkit.js";
import { editedFirmware, PATIENT, runMachine } from "../kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../kits/workload.testkit.js";

const CLOCKS = {
  "the run": ({ clocks }: Statistics) => clocks,
  "local collection": ({ gc }: Statistics) => gc.local.clocks,
  "global collection": ({ gc }: Statistics) => gc.global.clocks,
};

describe("the collectors are firmware", PATIENT, () => {
  it.each([
    ["release", "the run", "sparc/realtime-gc.S"],
    ["reclaim_page", "the run", "sparc/realtime-gc.S"],
    ["slide_next", "local collection", "sparc/local-gc.S"],
    ["mark_next_cell", "global collection", "collectors/paper/mark.s"],
    ["scan_down", "global collection", "collectors/paper/compact.s"],
    ["scan_up", "global collection", "collectors/paper/compact.s"],
  ] as const)("a nop in %s adds to the clocks of %s", (label, measure, file) => {
    const firmware = editedFirmware(file, new RegExp(`^(${label}:|\\.macro ${label} .*)`, "m"), "$1\n nop");
    // With one context on one IU, and collections that full memory triggers, a delay cannot reorder the work.
    // With one bank, it does not matter that the code after the nop has moved.
    const small = workload(1);
    const set = [...small.set!, "unired.contexts=1", "lmem.banks=1", "gc.localFreePercent=80"];
    const flags = { ...small, gcEvery: "0", lms: "24", set };
    const [shipped, slowed] = [runMachine(flags), runMachine({ ...flags, firmware })];
    expect([shipped.out, slowed.out]).toEqual([WORKLOAD_ANSWER, WORKLOAD_ANSWER]);
    expect(CLOCKS[measure](slowed.statistics)).toBeGreaterThan(CLOCKS[measure](shipped.statistics));
  });

  it("--verify catches a Restore that does not write the new address", async () => {
    const firmware = editedFirmware("collectors/paper/collect.s", /^(restore:[^]*?)^\s+st\s.*$/m, "$1 nop");
    const { exit, out, err } = await pie64(...workloadArguments(), "--verify", "--firmware", firmware);
    expect({ exit, out }).toEqual({ exit: 1, out: "" });
    expect(err).toMatch(/fault at clock [\d,]+: verification failed after phase two: a remote pointer is not restored/);
  });
});

describe("wrong firmware", PATIENT, () => {
  it("is a fault that gives the clock, the IU, the routine and the line", async () => {
    const firmware = editedFirmware("sparc/local-gc.S", /^slide_next:/m, "$&\n ld [%g0 + 1], %g0");
    const { exit, err } = await pie64(...workloadArguments(), "--firmware", firmware);
    expect(exit).toBe(1);
    expect(err).toMatch(/fault at clock [\d,]+: IU \d's SPARC, in slide_next \(.*local-gc\.S:\d+\)/);
  });

  it("is a wrong call if it does not assemble, with the file and the line", async () => {
    const firmware = editedFirmware("collectors/paper/mark.s", /^/, " frobnicate\n");
    const { exit, err } = await pie64(...workloadArguments(), "--firmware", firmware);
    expect(exit).toBe(2);
    expect(err).toMatch(/mark\.s:1:\d+: .*frobnicate/);
  });
});
