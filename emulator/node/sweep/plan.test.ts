import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64 } from "../../checks/kits/command.testkit.js";
import { built, PATIENT, ROOT, scratchFolder } from "../../checks/kits/machine.testkit.js";

const { readPlan } = built<typeof import("./plan.js")>("node/sweep/plan.js");
const { JobQueue } = built<typeof import("./queue.js")>("node/sweep/queue.js");

const programs = [{ files: [join(ROOT, "programs/nreverse.fl")], goal: "nreverse_test(8, L)" }];

function written(specification: object, folder = scratchFolder()) {
  writeFileSync(join(folder, "s.json"), JSON.stringify({ programs, ...specification }));
  return join(folder, "s.json");
}

describe("a specification", PATIENT, () => {
  it.each([
    [{ columns: ["networks.daan.blockedClock"] }, "did you mean networks.daan.blockedClocks?"],
    [{ columns: ["networks.daan"] }, "no figure networks.daan"],
    [{ columns: ["gc.global.counters.x"] }, "no figure gc.global.counters.x"],
    [{ columns: ["ius.4.reductions"], grid: { ius: [2, 4] } }, "no point has an IU 4"],
    [{ parameters: { N: [1] } }, "N is unused"],
    [{ baseline: "b", variants: [{ name: "a" }] }, "no variant b"],
    [{ repeats: 2, grid: { seed: [1] } }, "repeats chooses the seeds"],
    [{ region: "7..3" }, "must begin before it ends"],
    [{ config: "missing" }, "missing"],
    [{ variants: [{ name: "a", switch: "missing.js" }] }, "missing.js"],
  ])("%j is refused", (specification, message) => {
    expect(() => readPlan(written(specification))).toThrow(message);
  });

  it("gives each variant its configuration, firmware and switch unit", () => {
    const folder = scratchFolder();
    cpSync(join(ROOT, "firmware"), join(folder, "fw"), { recursive: true });
    writeFileSync(join(folder, "fw/nip/main.s"), "edited");
    const unit = join(ROOT, "docs/examples/oldest-first.js");
    const variants = [
      { name: "a", config: "scalable", settings: { "cache.words": 64 } },
      { name: "b", firmware: "fw", switch: unit },
    ];
    const { points, jobs, hashes } = readPlan(written({ variants }, folder));
    expect(points.map(({ settings }) => settings)).toEqual([
      expect.objectContaining({ "cache.words": 64, "cache.push": true }),
      {},
    ]);
    expect([jobs[1].flags.firmware, jobs[1].switch]).toEqual([join(folder, "fw"), unit]);
    expect(hashes[0].firmware).not.toBe(hashes[1].firmware);
  });

  it("has its points' repeats kept together on a worker, until another has nothing else to do", () => {
    const queue = new JobQueue(readPlan(written({ repeats: 3, grid: { ius: [2, 3] } })).jobs);
    const [one, other] = [queue.share(), queue.share()];
    expect([one.next().value, ...other, ...one]).toEqual([
      [0, 3],
      [3, 3],
      [4, 2],
      [5, 1],
      [1, 1],
      [2, 1],
    ]);
  });

  it("with more repeats runs only the new seeds, each as pie64 run does", async () => {
    const folder = scratchFolder();
    const [out, stats, region] = [join(folder, "out"), join(folder, "stats.json"), "append/3.."];
    const sweep = (repeats: number) =>
      pie64(
        "sweep",
        written({ repeats, settings: { ius: 4 }, region, interval: 5000 }, folder),
        "--out",
        out,
        "--jobs=1",
      );
    await sweep(1);
    expect((await sweep(3)).err).toContain("1 of 3 runs are done already");
    const flags = ["--ius=4", "--set=seed=2", "--region", region, "--interval=5000", "--stats", stats];
    await pie64("run", ...programs[0].files, "--goal", programs[0].goal, ...flags);
    const { runs, figures } = JSON.parse(readFileSync(join(out, "results.jsonl"), "utf8"));
    expect(runs[2].statistics).toEqual(JSON.parse(readFileSync(stats, "utf8")));
    expect(figures.clocks).toBe(runs.map(({ statistics }) => statistics.region.clocks).sort((a, b) => a - b)[1]);
  });
});
