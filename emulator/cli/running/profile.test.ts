import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats } from "../../checks/kits/command.testkit.js";
import {
  imageOf,
  PATIENT,
  runMachine,
  scratchFile,
  scratchFolder,
  startMachine,
} from "../../checks/kits/machine.testkit.js";
import { workload, WORKLOAD_ANSWER, workloadArguments } from "../../checks/kits/workload.testkit.js";

const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

describe("an observer", PATIENT, () => {
  it("sees every instruction, accounts for no UNIRED clock twice, and changes nothing", () => {
    const { run } = startMachine(imageOf(workload()));
    const seen = run.machine.ius.map(() => ({ unired: 0, sparc: 0, nip: 0 }));
    const lastClock = seen.map(() => -1);
    let twice = 0;
    const accountFor = (iu) => {
      if (lastClock[iu] === run.machine.clock) twice++;
      lastClock[iu] = run.machine.clock;
    };
    run.machine.observe({
      stalled: accountFor,
      executed(iu, processor) {
        seen[iu][processor]++;
        if (processor === "unired") accountFor(iu);
      },
    });
    const statistics = run.statistics(run.advance(Infinity)!.status);
    expect(statistics).toEqual(runMachine(workload()).statistics);
    expect(twice).toBe(0);
    expect(seen).toEqual(
      statistics.ius.map(({ unired, sparc, nip }) => ({
        unired: unired.instructions,
        sparc: sparc.instructions,
        nip: nip.instructions,
      })),
    );
  });

  it("hears only of its own IUs, can pause the run, and can leave", () => {
    const { run } = startMachine(imageOf(workload()));
    const heard = new Set();
    const leave = run.machine.observe({
      ius: [2],
      executed: (iu) => void heard.add(iu),
      clocked: () => run.machine.clock === 100,
    });
    expect([run.advance(1000), run.machine.clock, [...heard]]).toEqual([undefined, 100, [2]]);
    leave();
    heard.clear();
    expect([run.advance(Infinity)?.status, heard.size]).toEqual(["finished", 0]);
  });
});

describe("a profile", PATIENT, () => {
  it("adds up to the statistics", async () => {
    const [stats, json] = ["stats.json", "profile.json"].map((name) => join(scratchFolder(), name));
    const ended = await pie64(...workloadArguments(), "--profile", "--profile-json", json, "--stats", stats);
    expect(ended).toMatchObject({ exit: 0, out: WORKLOAD_ANSWER });
    expect(ended.err).toMatch(/% +tree\/3 .*SPARC routine.*NIP routine/s);
    const { clocks, reductions, ius } = readStats(stats);
    const { unired, predicates, routines, to } = JSON.parse(readFileSync(json, "utf8"));
    const of = (kind) => routines.filter(({ processor }) => processor === kind);
    for (const kind of ["unired", "sparc", "nip"]) {
      expect(sum(of(kind), (row) => row.instructions)).toBe(sum(ius, (iu) => iu[kind].instructions));
    }
    const stalls = sum(Object.values(unired.stalls), Number);
    expect(to).toBe(clocks);
    expect(unired.idle).toBeGreaterThan(0);
    expect(sum(of("unired"), (row) => row.clocks)).toBe(unired.instructions + stalls);
    expect(sum(predicates, (row) => row.clocks)).toBe(unired.instructions + stalls);
    expect(sum(predicates, (row) => row.stalls)).toBe(stalls);
    expect(sum(predicates, (row) => row.reductions)).toBe(reductions);
    const counts = Object.fromEntries(predicates.map((row) => [row.name, row.reductions]));
    expect(counts).toMatchObject({ "main/1": 1, "range/3": 61, "tree/3": 255, "sum/3": 61 });
  });

  it("will not overwrite the program", async () => {
    const program = scratchFile("p.fl", "main.");
    expect(await pie64("run", program, "--profile-json", program)).toMatchObject({
      exit: 2,
      err: expect.stringContaining("it is an input"),
    });
    expect(readFileSync(program, "utf8")).toBe("main.");
  });
});
