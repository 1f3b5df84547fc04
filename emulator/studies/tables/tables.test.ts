/** The judging of cells and claims, on made-up runs. */
import { describe, expect, it } from "vitest";
import { judgeClaims, slope } from "./claims.js";
import { gridText } from "../report/grid.js";
import type { Study } from "../study.js";
import { loadProgram } from "../../language/program.js";
import { makeConfig } from "../../toolchain/config.js";
import { timingChanges, withErrorBars } from "./error-bars.js";
import { interpreterAllocation } from "./other-forms.js";
import { readings } from "./readings.js";
import { type Measurement, tableGrids, tabulate } from "./tables.js";

interface MadeUp {
  readonly ius?: number;
  readonly sroWords?: number;
  readonly reclaimed?: readonly [number, number, number];
  readonly clocks?: number;
  readonly reserve?: number;
}

const PAPER = {
  ...{ pages: 1, sroPercent: 90, sroObjects: 100, sroSize: 9, unsroPercent: 10, unsroObjects: 100, unsroSize: 1 },
  ...{ realtimePercent: 55, localPercent: 25, globalPercent: 20, remotePercent: 20, clocks: 1000, ratio: 1 },
};

function row(
  table: number,
  { ius = 1, sroWords = 900, reclaimed = [55, 25, 20], clocks = 1000, reserve = 1 }: MadeUp = {},
) {
  const [realtime, local, global] = reclaimed.map((words) => ({ words }));
  const statistics = {
    config: { ius, lms: 1000, "page.words": 1024, "gc.reservePages": reserve },
    alloc: { sro: { objects: 100, words: sroWords }, unsro: { objects: 100, words: 1000 - sroWords } },
    gc: {
      realtime,
      local,
      global: { ...global, runs: clocks && 2, clocks: 2 * clocks, references: 10, remoteReferences: 2, tableWords: 0 },
    },
  };
  return {
    experiment: { table, name: "row", ius, paper: PAPER },
    argv: [],
    result: { statistics },
  } as unknown as Measurement;
}

/** Delays that grow with the given power of page size over consumption rate. */
function delays(...powers: number[]): Study {
  const rows = powers.flatMap((power) =>
    [10, 100].map((x) => ({
      point: { program: `p${power}` },
      figure: (name: string) => (name === "delay" ? x ** power : x),
    })),
  );
  return { rows } as unknown as Study;
}

/** Table 3's own rows stand for those with equal live data, unless others are given. */
function verdicts(rows: Measurement[], study: Study, equalData = rows.filter((each) => each.experiment.table === 3)) {
  return judgeClaims(rows, study, readings(equalData)).map(({ verdict }) => verdict);
}

describe("a cell", () => {
  it("deviates in points if it is a share, and in percent otherwise", () => {
    const [{ cells }] = tabulate([row(1, { sroWords: 840 })]);
    expect(cells.sroPercent).toEqual({ paper: 90, measured: 84, deviation: -6, met: false });
    expect(cells.sroSize).toMatchObject({ measured: 8.4, deviation: expect.closeTo(-6.67, 2), met: true });
    expect(cells.unsroSize).toMatchObject({ deviation: expect.closeTo(60), met: false });
  });

  it("is null, and a miss, if there was no collection to time", () => {
    expect(tabulate([row(3, { clocks: 0 })])[0].cells.clocks).toEqual({
      paper: 1000,
      measured: null,
      deviation: null,
      met: false,
    });
  });

  it("is printed as a miss, with the cause only for the shipped machine", () => {
    const rows = tabulate([row(3), row(3, { ius: 4, clocks: 1200 })]);
    const text = (asShipped: boolean) => tableGrids(rows, asShipped).flatMap(gridText).join("\n");
    expect(text(true)).toMatch(/\+20\.0% +MISS \+20\.0%[^]*1 of 6 cells miss[^]*the slowest IU/);
    expect(text(false)).not.toContain("slowest");
  });
});

describe("error bars", () => {
  it("give each cell the median and the extremes of its runs, and leave the measured value", () => {
    const [own, ...repeats] = [1000, 900, 0, 1400, 1100].map((clocks) => tabulate([row(3, { clocks })]));
    const rows = withErrorBars(
      own,
      repeats.map((rows, index) => ({ kind: index < 2 ? "timing" : "seed", rows })),
    );
    expect(rows[0].cells.clocks).toMatchObject({
      measured: 1000,
      spread: { median: 1050, least: 900, most: 1400, runs: 4 },
      spreads: { timing: { least: 900, most: 1000 }, seed: { least: 1000, most: 1400 } },
    });
    expect(tableGrids(rows, true).flatMap(gridText).join("\n")).toMatch(/median .*1,050[^]*range .*900 to 1,400/);
  });

  it("come from eight valid changes, even where a setting is at its bound", () => {
    for (const settings of [{}, { "sparc.clocks.load": 1, "lmem.banks": 16, "nip.buffers": 1 }]) {
      const changes = timingChanges(makeConfig(settings));
      expect(new Set(changes).size).toBe(8);
      for (const [key, value] of changes.map((change) => change.split("="))) {
        expect(makeConfig({ ...settings, [key]: Number(value) })).not.toEqual(makeConfig(settings));
      }
    }
  });
});

it("an interpreter allocates a word for each clause variable and a goal for each argument", () => {
  const program = loadProgram([{ name: "p.fl", text: "p(X, Y) :- q([X|Y]). q(_)." }], "p([1], 2)");
  // Goals: p/2 and its two unifications, q/1 and its one. Data: X, Y, the list cell and _.
  expect(interpreterAllocation(program)).toEqual({
    sro: { objects: 10, words: 4 * 6 + 5 },
    unsro: { objects: 4, words: 5 },
  });
});

describe("the claims", () => {
  it("hold for runs like the paper's", () => {
    const rows = [row(1), row(2), row(3), row(3, { ius: 64, clocks: 1050 })];
    expect(verdicts(rows, delays(1))).toEqual(Array(6).fill("holds"));
  });

  it("judge a collection's time on equal live data", () => {
    const rows = [row(1), row(2), row(3), row(3, { ius: 64, clocks: 1500 })];
    expect(verdicts(rows, delays(1), [row(3), row(3, { ius: 64, clocks: 1050 })])[3]).toBe("holds");
  });

  it("fail, or hold in part, for others", () => {
    const rows = [
      ...[row(1, { sroWords: 500, reserve: 250 }), row(1)],
      row(2, { reclaimed: [40, 20, 40] }),
      ...[row(3), row(3, { ius: 64, clocks: 1500 })],
    ];
    expect(verdicts(rows, delays(1, 0.2))).toEqual(["partly", "fails", "fails", "fails", "partly", "partly"]);
  });

  it("fit a line by least squares", () => {
    expect(
      slope([
        [0, 0],
        [1, 3],
        [2, 4],
      ]),
    ).toBe(2);
  });
});
