/** Breakpoints and profiles on the fast path. Their judge is an observer without cues, which is shown every clock. */
import { describe, expect, it } from "vitest";
import type { Observer } from "../../engine/observation/observer.js";
import { debugRun, stops } from "../kits/debugger.testkit.js";
import { built, imageOf, PATIENT, startMachine } from "../kits/machine.testkit.js";
import { runThreads } from "../kits/paths.testkit.js";
import { workload } from "../kits/workload.testkit.js";

const { Profiler } = built<typeof import("../../observe/profile.js")>("observe/profile.js");
const { STALL_NAMES } = built<typeof import("../../observe/stalls.js")>("observe/stalls.js");

const translated = (threads: number) => ({ evaluation: "translated", threads: runThreads(threads) }) as const;

describe("breakpoints on the fast path", PATIENT, () => {
  it.each([
    ["paper", "paper"],
    ["unired2", "concurrent"],
  ])("stop where they do with every clock observed, under %s and the %s collector", (preset, collector) => {
    const flags = workload();
    const image = imageOf({ ...flags, preset, gcEvery: "4000", set: [...flags.set!, `gc.collector=${collector}`] });
    const [judge, fast] = [{ evaluation: "awake" } as const, translated(1)].map((options) =>
      debugRun(startMachine(image, options).run),
    );
    judge.core.run.machine.observe({});
    const root = image.unired.constants.get("SYSTEM_ANSWERS");
    const places = [
      "break sum/3",
      "break tree/3 iu 2",
      "break sparc:on_sent",
      "break send_goal iu 1",
      "break gc marking",
      "break gc end",
      "watch S",
      `watch 0:${root}`,
    ];
    for (const place of places) {
      const [expected, found] = [judge, fast].map((session) => {
        session.type("delete", "goto 0", place);
        return stops(session, "continue");
      });
      expect(expected.length, place).toBeGreaterThan(0);
      expect(found, place).toEqual(expected);
    }
  });

  it("stop there too while threads share the clocks", () => {
    const [expected, found] = [{ evaluation: "awake" } as const, translated(2)].map((options) => {
      const session = debugRun(startMachine(imageOf({ ...workload(), gcEvery: "4000" }), options).run, {
        maxClocks: 6000,
      });
      if (options.evaluation === "awake") session.core.run.machine.observe({});
      session.type("break sparc:collect_globally iu 3", "break gc local iu 3", "break tree/3 iu 3");
      return stops(session, "continue");
    });
    expect(expected.length).toBeGreaterThan(1);
    expect(found).toEqual(expected);
  });

  it("leave the clocks between their cues unobserved", () => {
    const { run } = startMachine(imageOf(workload()), translated(1));
    let seen = 0;
    run.machine.observe({ cues: () => ({ words: [{ iu: 1, address: 0 }] }), clocked: () => void seen++ });
    run.advance(Infinity);
    expect(seen).toBeLessThan(run.machine.clock / 50);
  });
});

describe("a profile on the fast path", PATIENT, () => {
  it.each([
    [1, Infinity],
    [2, 6000],
  ])("has the counts that probes report, on %i threads", (threads, limit) => {
    const image = imageOf({ ...workload(), gcEvery: "4000" });
    const [judge, fast] = [{ evaluation: "awake" } as const, translated(threads)].map(
      (options) => startMachine(image, options).run,
    );
    const clocks = { unired: 0, sparc: 0, nip: 0 };
    const stalls = Object.fromEntries(STALL_NAMES.map((name) => [name, 0]));
    const counter: Observer = {
      executed: (_iu, processor) => void clocks[processor]++,
      held: (_iu, processor) => void clocks[processor]++,
      stalled: (_iu, cause) => void (clocks.unired++, stalls[STALL_NAMES[cause]]++),
    };
    judge.witness(counter);
    const [expected, found] = [judge, fast].map((run) => {
      const profiler = new Profiler(run.machine, image);
      run.witness(profiler);
      run.advance(limit);
      return profiler.profile();
    });
    expect(found).toEqual(expected);
    expect(found.unired.stalls).toEqual(stalls);
    for (const routine of found.routines) clocks[routine.processor] -= routine.clocks;
    expect(clocks).toEqual({ unired: 0, sparc: 0, nip: 0 });
  });
});
