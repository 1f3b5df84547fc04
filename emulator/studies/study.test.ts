import { expect, it } from "vitest";
import { studyPage } from "./report/tables-report.js";
import { makeStudy } from "./study.js";
import { expand, SWEEP_SCHEMA } from "./sweep/spec.js";

const studyReport = (study) => studyPage(study).toString();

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

const plotted = (specification: object, ...plots: object[]) => studyReport(studyOf({ ...specification, plots }));
const CLOCKS = { kind: "lines", y: ["clocks"] };

it("a plot without x runs along the grid's last key, whatever another does, and names its settings", () => {
  const page = plotted({ grid: { lms: [10, 20], ius: [1, 2] } }, { ...CLOCKS, x: "lms" }, CLOCKS, {
    ...CLOCKS,
    kind: "bars",
  });
  const [, first, second, bars] = page.split("<figure");
  expect([first.includes("ius 2"), second.includes("lms 20"), bars.includes(">lms 20, ius 2<")]).toEqual([
    true,
    true,
    true,
  ]);
});

it("labels along x are left out where they would touch", () => {
  const page = plotted({ grid: { "page.words": [64, 128, 256, 512, 1024, 2048, 4096] } }, CLOCKS);
  const axis = /aria-label="x-axis tick label".*?<\/g>/.exec(page)![0];
  expect(axis.match(/(?<=>)\d+(?=<)/g)).toEqual(["4096", "2048", "1024", "512", "128"]);
});

it("no two of twenty series are drawn alike, in the plot or in its key", () => {
  const page = plotted({ grid: { lms: Array.from({ length: 20 }, (_, n) => 10 + n), ius: [1, 2] } }, CLOCKS);
  const looks = (html: string) =>
    new Set(
      html
        .match(/<path[^>]*stroke="[^>]*#[^>]*>/g)!
        .map((path) => `${/#\w+/.exec(path)} ${/dasharray="[^"]*/.exec(path)}`),
    ).size;
  expect(page.split("<figure")[1].split('class="key"').map(looks)).toEqual([20, 20]);
});

it("a plot without data is a sentence", () => {
  const page = plotted({ grid: { ius: [1, 2] } }, { kind: "utilisation" }, { ...CLOCKS, only: { ius: 3 } });
  expect([page.includes("<figure"), page.match(/There is no plot of/g)?.length]).toEqual([false, 2]);
});
