import { expect, it } from "vitest";
import { studyReport } from "./report/tables-report.js";
import { makeStudy } from "./study.js";
import { expand, SWEEP_SCHEMA } from "./sweep/spec.js";

const ORIGIN = { version: "1.2.3", firmware: "mine (hash 00)", settings: { "pan.margin": 7 } };

/** A study in which a run's clocks are in inverse proportion to its IUs, and differ with all else. */
function studyOf(specification: object, change?) {
  const sweep = SWEEP_SCHEMA.parse({ programs: [{ files: ["a.fl"] }], ...specification });
  const points = expand(sweep);
  const results = points.map(({ files, settings: { ius = 1, preset } }, index) => {
    const clocks = ((files[0] === "a.fl" ? 8000 : 80) * (preset === "paper" ? 3 : 1)) / Number(ius);
    const statistics = { clocks, gc: { global: { clocks: 0, runs: 0 } } };
    const result = { status: "finished", statistics, pauses: { local: [10, 20], global: [] } };
    return change?.(result, index) ?? result;
  });
  return makeStudy("test", sweep, points, results, ORIGIN);
}

const speedUps = (specification: object) => studyOf(specification).rows.map(({ figure }) => figure("speedUp"));

it("measures no program against another of the same name", () => {
  const programs = [{ files: ["a.fl"] }, { files: ["b.fl"] }, { files: ["b.fl"], settings: { preset: "paper" } }];
  expect(speedUps({ programs, grid: { ius: [1, 2] } })).toEqual([1, 2, 1, 2, 1, 2]);
  expect(speedUps({ programs: programs.slice(0, 2) })).toEqual([1, 1]);
  const names = studyOf({ programs }).rows.map(({ point }) => point.program);
  expect(names).toEqual(["main (a.fl)", "main (b.fl) #2", "main (b.fl) #3"]);
});

it("runs its series along the plot's x, in the grid or in the variants", () => {
  const [preset, plots] = [["paper", "unired2"], [{ kind: "lines", x: "ius", y: ["speedUp"] }]];
  const variants = [1, 4].map((ius) => ({ name: `${ius}`, settings: { ius } }));
  expect(speedUps({ grid: { ius: [1, 4], preset }, plots })).toEqual([1, 1, 4, 4]);
  expect(speedUps({ variants, grid: { preset }, plots })).toEqual([1, 1, 4, 4]);
  const html = studyReport(studyOf({ grid: { ius: [1, 2, 4], preset }, plots }));
  const [ideal, lines] = html.match(/<g [^>]*aria-label="line".*?<\/g>/g)!;
  const paths = (group: string) => group.match(/ d="[^"]*"/g)!;
  expect(paths(lines)).toHaveLength(2);
  expect(paths(ideal)[0].split("L").at(-1)).toBe(paths(lines)[0].split("L").at(-1));
});

it("names its version, firmware, programs, goals and settings", () => {
  const html = studyReport(studyOf({ settings: { lms: 9 }, variants: [{ name: "v", settings: { ius: 3 } }] }));
  for (const fact of ["1.2.3", "mine (hash 00)", "a.fl; goal main", "lms=9", "ius=3", "pan.margin=7"]) {
    expect(html).toContain(fact);
  }
  expect(html).not.toContain("shipped");
});

it("does not draw the pauses of a run that ran out of memory", () => {
  const spoil = (result, index) => (index === 0 ? { ...result, status: "out-of-memory" } : result);
  const html = studyReport(studyOf({ grid: { lms: [4, 20, 40] }, plots: [{ kind: "pauses" }] }, spoil));
  expect(html).toMatch(/local, lms 20[^]*leave out 1 run/);
  expect(html).not.toMatch(/local, lms 4\b/);
});
