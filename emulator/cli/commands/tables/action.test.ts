import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EXPERIMENTS_SCHEMA, tabulate } from "../../../studies/tables/tables.js";
import { pie64 } from "../../../checks/kits/command.testkit.js";
import { built, imageOf, PATIENT, ROOT, scratchFile } from "../../../checks/kits/machine.testkit.js";

const { measure } = built<typeof import("../../../studies/sweep/measure.js")>("studies/sweep/measure.js");

describe("pie64 tables", PATIENT, () => {
  // Table 3 takes too long for this; .ci/check-package runs the whole command.
  it("meets every target in Tables 1 and 2, but for the shares that a global collection would change", () => {
    const experiments = EXPERIMENTS_SCHEMA.parse(JSON.parse(readFileSync(join(ROOT, "bench", "tables.json"), "utf8")));
    const measurements = experiments.slice(0, 8).map((experiment) => {
      const { program, goal, ius, pages = 0, answer } = experiment;
      const result = measure(
        imageOf({ files: [join(ROOT, program)], goal, ius: `${ius}`, set: [`lmem.pages=${pages}`] }),
        {
          answer,
        },
      );
      expect(result.status, result.message).toBe("finished");
      return { experiment, argv: [], result };
    });
    const cells = tabulate(measurements).flatMap(({ name, cells }) =>
      Object.entries(cells).map(([key, cell]) => ({ name, key, ...cell })),
    );
    expect(cells).toHaveLength(4 * 7 + 4 * 3);
    expect(cells.filter(({ met, name, key }) => !met && !/Queen (local|global)/.test(`${name} ${key}`))).toEqual([]);
  });

  it("knows the fitted configuration by its name", async () => {
    const stats = scratchFile("stats.json", "");
    await pie64("run", join(ROOT, "programs/hello.fl"), "--ius=1", "--config=fitted", `--stats=${stats}`);
    expect(JSON.parse(readFileSync(stats, "utf8")).config["gc.localFreePercent"]).toBe(80);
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
