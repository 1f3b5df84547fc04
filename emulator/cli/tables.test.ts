import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Claim } from "../studies/claims.js";
import type { Row } from "../studies/tables.js";
import { pie64, readStats } from "./command.testkit.js";
import { built, imageOf, PATIENT, scratchFile, scratchFolder } from "./machine.testkit.js";

const { measure } = built<typeof import("../studies/sweep/measure.js")>("studies/sweep/measure.js");

describe("pie64 tables", PATIENT, () => {
  it("measures twelve rows that `run` repeats, and meets the targets that docs/results.md says it meets", async () => {
    const { exit, out } = await pie64("tables", "--json");
    const { rows, claims }: { rows: Row[]; claims: Claim[] } = JSON.parse(out);
    expect([exit, rows.map(({ table }) => table).join("")]).toEqual([0, "111122223333"]);
    for (const { table, name, cells, globalCollections } of rows) {
      for (const key of table === 3 ? ["remotePercent"] : Object.keys(cells)) {
        expect(cells[key].met, `Table ${table}, ${name}, ${key}`).toBe(true);
      }
      if (table === 3) expect(globalCollections).toBeGreaterThanOrEqual(3);
    }
    expect(claims.map(({ key }) => key)).toEqual(["sro", "realtime", "local", "flat", "delay", "space"]);

    const stats = join(scratchFolder(), "stats.json");
    await pie64("run", ...rows[4].argv, "--stats", stats);
    const { realtime, local, global } = readStats(stats).gc;
    expect(rows[4].cells.localPercent.measured).toBe(
      (100 * local.words) / (realtime.words + local.words + global.words),
    );
  });

  it("refuses a wrong setting before it runs anything", async () => {
    expect(await pie64("tables", "--set", "ius=0")).toMatchObject({
      exit: 2,
      err: expect.stringMatching(/^pie64: ius must/),
    });
  });
});

describe("the delay of SRO garbage", PATIENT, () => {
  const text = "count(0, R) :- R = done. count(#N, R) :- M is N - 1, count(M, R). wait(done).";
  const run = (goal: string, lms?: string) =>
    measure(imageOf({ files: [scratchFile("count.fl", text)], goal, ius: "1", lms }), { delay: true });

  it("covers every SRO object, and is about half the run if one goal holds every page to the end", () => {
    const { delay, statistics } = run("count(30,R), wait(R)");
    expect(delay!.objects).toBe(statistics!.alloc.sro.objects);
    // Queue cells are half the objects or so, and their page empties now and then; goalframes wait to the end.
    expect(delay!.meanClocks / statistics!.clocks).toBeGreaterThan(0.25);
    expect(delay!.meanClocks / statistics!.clocks).toBeLessThan(0.55);
  });

  it("is not given for a run in which another collector has moved objects", () => {
    const { delay, statistics } = run("count(4000,R), wait(R)", "7");
    expect([delay, statistics!.gc.local.runs > 0]).toEqual([undefined, true]);
  });
});
