import { expect, it } from "vitest";
import { studyPage } from "./report/tables-report.js";
import { makeStudy, studyGrid, studyJson } from "./study.js";
import { expand, runsOf, SWEEP_SCHEMA } from "./sweep/spec.js";

/** `clocksOf` gives nothing for a run that is to fail. */
function studyOf(specification: object, clocksOf) {
  const sweep = SWEEP_SCHEMA.parse({ programs: [{ files: ["a.fl"] }], ...specification });
  const points = expand(sweep);
  const results = points
    .flatMap((point) => runsOf(sweep, point))
    .map((run) => clocksOf({ seed: 0, ...run, ...run.settings, ...run.parameters }))
    .map((clocks) => {
      const statistics = { clocks, gc: { global: {} }, ius: [{ busyClocks: 3 }, { busyClocks: 4 }] };
      return { status: clocks ? "finished" : "deadlock", statistics };
    });
  const study = makeStudy("test", sweep, points, results as never);
  return { study, ...JSON.parse(JSON.stringify(studyJson(study))) };
}

const named = (...names: string[]) => names.map((name) => ({ name }));

it("gives the median and the range, and names just the points whose ranges overlap", () => {
  const clocks = { a: [10, 30, 12], b: [29, 40, 35], c: [41, 50, 45], d: [5, undefined, 5] };
  const { rows, notes } = studyOf({ variants: named(..."abcd"), repeats: 3 }, (run) => clocks[run.variant][run.seed]);
  expect(rows.map(({ figures }) => figures.clocks)).toEqual([12, 35, 45, null]);
  expect([rows[0].spread.clocks, rows[3].status]).toEqual([{ least: 10, most: 30, runs: 3 }, "deadlock"]);
  expect(notes.filter((note) => note.includes("cannot tell"))).toEqual([
    "By clocks, this report cannot tell apart: a | b.",
  ]);
  expect(notes.join()).toContain("once in 10.");
});

it("says once that it has one run a point, and that seeds show nothing on one IU", () => {
  const grid = { ius: [1, 2] };
  expect(studyOf({ grid }, () => 1).notes).toEqual([expect.stringMatching(/^One run a point/)]);
  expect(studyOf({ grid, repeats: 2 }, () => 1).notes.join()).toContain("which one IU does not use");
});

it("takes speed-ups against the fastest baseline on the fewest IUs, for each size, and their geometric mean", () => {
  const sweep = {
    programs: [{ files: ["a.fl"], goal: "p({N}, {X})" }],
    parameters: { N: [1, 2] },
    variants: named("slow", "a", "b"),
    grid: { ius: [4, 1] },
    baseline: ["a", "b"],
    means: true,
    columns: ["speedUp"],
  };
  const { rows, means } = studyOf(
    sweep,
    ({ variant, N, ius }) => ({ slow: [80, 80], a: [10, 80], b: [20, 40] })[variant][N - 1] / ius,
  );
  expect(rows.map(({ figures }) => figures.speedUp)).toEqual([0.5, 0.125, 4, 1, 2, 0.5, 2, 0.5, 2, 0.5, 4, 1]);
  expect(rows[6].goal).toBe("p(2, {X})");
  expect(means[0].figures.speedUp).toBeCloseTo(1);
  expect(means[2].figures.speedUp).toBeCloseTo(Math.sqrt(8));
});

it("reads a dotted path for one IU or for all", () => {
  const { rows } = studyOf({ columns: ["ius.busyClocks", "ius.1.busyClocks", "cache.hits"] }, () => 1);
  expect(Object.values(rows[0].figures)).toEqual([7, 4, null]);
});

it("names extensions and bounds in the table and in a saved plot, which has the ranges", () => {
  const variants = [{ "sparc.speed": 1 }, { "sparc.speed": 2 }, { "network.idealReads": true }].map((settings, at) => ({
    name: `<${at}é`,
    settings,
  }));
  const { study } = studyOf({ variants, repeats: 2, plots: [{ kind: "bars", y: ["clocks"] }] }, ({ seed }) => 5 + seed);
  expect(studyGrid(study).rows.map((row) => row[1])).toEqual(["", "extension", "bound"]);
  const [svg] = studyPage(study).svgs;
  expect(svg).toMatch(/^<svg xmlns[^]*"range"[^]*&lt;1&#233; \(extension\)[^]*\(bound\)[^]*network\.idealReads/);
});
