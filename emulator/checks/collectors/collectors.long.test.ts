/** The further collectors on whole programs. checks/suite/collectors.long.test.ts runs the suite under each. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64 } from "../kits/command.testkit.js";
import { debug } from "../kits/debugger.testkit.js";
import { built, editedFirmware, imageOf, PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../kits/workload.testkit.js";

const { measure } = built<typeof import("../../studies/sweep/measure.js")>("studies/sweep/measure.js");
const { decodeSnapshot, resumeRun } =
  built<typeof import("../../run/snapshot/snapshot.js")>("run/snapshot/snapshot.js");

const SMALL = ["page.words=128", "lmem.words=32768"];
const program = (name: string): string[] => [join(ROOT, "programs", name)];

function under(collector: string, flags = workload()) {
  return { ...flags, set: [...flags.set!, `gc.collector=${collector}`] };
}

describe.each(["copying", "credit", "concurrent"])("the %s collector", PATIENT, (collector) => {
  it("frees dead cycles that run through every IU", () => {
    const flags = { files: program("rings.fl"), goal: "rings(60,16,1,S)", ius: "4", lms: "16", set: SMALL };
    const { out, message, statistics } = runMachine(under(collector, flags));
    expect(out, message).toBe("S = 240\n");
    expect(statistics.alloc.unsro.words).toBeGreaterThan(4 * 16 * 128);
  });

  it.each([
    ["paths.kl1", "farthest(4,D)", "D = 21", "paper"],
    ["knapsack.kl1", "knapsack(10,40,V)", "V = 83", "unired2"],
  ])("keeps the priorities, mergers and vectors of %s", (file, goal, answer, preset) => {
    const flags = { files: program(file), goal, preset, ius: "3", lms: "80", gcEvery: "9000", set: SMALL };
    const { out, message, statistics } = runMachine(under(collector, flags));
    expect(out, message).toBe(`${answer}\n`);
    expect(statistics.gc.global.runs).toBeGreaterThan(2);
  });

  it("ends a program that outgrows memory with exit 4", () => {
    const files = [scratchFile("grow.fl", "grow(#N, L) :- M is N + 1, grow(M, [N|L]).")];
    const ended = runMachine(under(collector, { files, goal: "grow(0, [])", ius: "2", lms: "40", set: SMALL }));
    expect(ended).toMatchObject({ exit: 4, message: expect.stringContaining("nearly full") });
  });

  it("can be stopped, saved and resumed in the middle of a collection", () => {
    const { core, type } = debug(under(collector));
    expect(type("break gc marking", "continue", "step 300")).toContain(
      collector === "copying" ? ", marking (Copying);" : ", marking;",
    );
    expect(type("info goals")).toMatch(collector === "copying" ? /collector is moving the goalframes/ : /Suspended/);
    const resumed = resumeRun(decodeSnapshot(core.snapshot()), { print() {}, verify: true });
    expect(`${resumed.advance(Infinity)!.answers}\n`).toBe(WORKLOAD_ANSWER);
    expect(resumed.machine.clock).toBe(runMachine(under(collector)).statistics.clocks);
    expect(type("delete", "break gc end", "continue")).toMatch(/, computing;/);
    expect(type("info goals")).toMatch(/Suspended/);
  });

  it("shows in a profile", async () => {
    const { exit, err } = await pie64(...workloadArguments(), `--set=gc.collector=${collector}`, "--profile");
    expect(exit).toBe(0);
    expect(err).toMatch({ copying: /evacuate/, credit: /take_message/, concurrent: /scan_words/ }[collector]!);
  });

  it("is refused for firmware that does not have it", async () => {
    const firmware = join(ROOT, "emulator/checks/released/6b62f0f/firmware");
    const { exit, err } = await pie64(
      ...workloadArguments(),
      `--set=gc.collector=${collector}`,
      "--firmware",
      firmware,
    );
    expect([exit, err]).toEqual([2, expect.stringContaining(`has no collectors/${collector}/`)]);
  });
});

describe("the concurrent collector", PATIENT, () => {
  const search = (collector: string, set: string[] = [], firmware?: string) => {
    const flags = { files: program("queens.fl"), goal: "queens(6,N)", ius: "2", lms: "18", set, firmware };
    const result = measure(imageOf(under(collector, flags)), { answer: "N = 4", goalPauses: true });
    expect(result.status, result.message).toBe("finished");
    const { lengths, longestJoined } = result.goalPauses!;
    return { ...result.statistics!, longest: lengths.at(-1)!, joined: longestJoined };
  };

  it("pauses goals for under a tenth of the paper's longest, even joined, at little cost, and never falls back", () => {
    const [paper, { joined, clocks, gc }] = [search("paper"), search("concurrent")];
    expect(joined).toBeLessThan(paper.longest / 10);
    expect(clocks).toBeLessThan(1.15 * paper.clocks);
    expect(gc.global.concurrentRuns).toBeGreaterThan(2);
    expect(gc.global.runs).toBe(gc.global.concurrentRuns);
  });

  it("turns the wait of goals that outrun the marker into short delays", () => {
    const unpaced = editedFirmware("collectors/concurrent/pacing.S", /bset +PAUSED_PACED, paused/, "nop");
    const longest = (file: string, goal: string, firmware?: string) => {
      const flags = { files: program(file), goal, ius: "2", lms: "27", set: ["preset=unired2"], firmware };
      const result = measure(imageOf(under("concurrent", flags)), { answer: "R = [d,d,d,d]", goalPauses: true });
      expect(result.status, result.message).toBe("finished");
      return result.goalPauses!.longestJoined;
    };
    expect(longest("window.fl", "w(2,100,700,R)")).toBeLessThan(15_000);
    expect(longest("window.fl", "w(2,100,700,R)", unpaced)).toBeGreaterThan(30_000);
    expect(longest("large-objects.fl", "w(2,6,60,R)")).toBeLessThan(15_000);
  });

  it("marks a long object in its own IU's map", async () => {
    const machine = ["--ius=2", "--lms=27", "--preset=unired2", "--set=gc.collector=concurrent", "--verify"];
    const { exit, err } = await pie64("run", ...program("large-objects.fl"), "--goal=w(2,6,60,R)", ...machine);
    expect(exit, err).toBe(0);
  });

  it("falls back on the stopping collector if no cycle is started, and that counts as a pause", () => {
    const { longest, gc } = search("concurrent", ["gc.startPercent=0"]);
    expect([gc.global.runs > 0, gc.global.concurrentRuns]).toEqual([true, 0]);
    expect(longest).toBeGreaterThan(gc.global.clocks / gc.global.runs);
  });

  it("is caught by --verify without its barrier on goals", async () => {
    const firmware = editedFirmware("collectors/concurrent/unired-hooks.inc", /bnz +t0, goal_barrier/, "nop");
    const flags = ["--set=gc.collector=concurrent", "--verify", "--firmware", firmware];
    const { exit, err } = await pie64(...workloadArguments(), ...flags);
    expect([exit, err]).toEqual([1, expect.stringMatching(/failed after marking: the reachable word at .* is white/)]);
  });
});
