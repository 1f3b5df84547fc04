import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT } from "../checks/kits/machine.testkit.js";
import { imageOf, runMachine } from "../checks/kits/machine.testkit.js";
import { parseRegion } from "./region.js";

const { Run } = built<typeof import("./run.js")>("run/run.js");
const { Code } = built<typeof import("./code.js")>("run/code.js");

const FLAGS = { files: [join(ROOT, "programs/nreverse.fl")], goal: "nreverse_test(10, L)", ius: "4" };

describe("statistics of a part of a run", PATIENT, () => {
  it("are the differences between runs that stop at its ends, and change nothing else", () => {
    const plain = new Run(imageOf(FLAGS), { print() {} });
    const [first, last, whole] = [3000, 9001, Infinity].map(
      (clock) => (plain.advance(clock), plain.statistics("finished")),
    );
    const { region, intervals, ...rest } = runMachine(FLAGS, { region: "3000..9001", interval: 3000 }).statistics;
    expect(rest).toEqual(whole);
    expect(region).toMatchObject({
      from: 3000,
      to: 9001,
      complete: true,
      reductions: last.reductions - first.reductions,
    });
    expect(region!.ius[1].busyClocks).toBe(last.ius[1].busyClocks - first.ius[1].busyClocks);
    expect(intervals![0].networks).toEqual(first.networks);
    expect(intervals).toHaveLength(Math.ceil(whole.clocks / 3000));
    expect(intervals!.reduce((sum, { reductions }) => sum + reductions, 0)).toBe(whole.reductions);
  });

  it.each(["paper", "unired2"])("begin and end with the clocks of a predicate's commits under %s", (preset) => {
    const image = imageOf({ ...FLAGS, preset });
    const [run, code, commits] = [new Run(image, { print() {} }), new Code(image, "unired"), [] as number[]];
    run.witness({
      reduced: (_, pc) => void (code.routine(pc).name === "append/3" && commits.push(run.machine.clock + 1)),
    });
    run.advance(Infinity);
    const regionOf = (region: string) => runMachine({ ...FLAGS, preset }, { region }).statistics.region;
    expect(regionOf("append/3#2..append/3#40")).toMatchObject({ from: commits[1], to: commits[39], complete: true });
    expect(regionOf("append/3..append/3#999")).toMatchObject({
      from: commits[0],
      to: run.machine.clock,
      complete: false,
    });
    expect(regionOf("append/3#999..")).toBeUndefined();
  });

  it("are refused for a predicate that the program lacks", () => {
    expect(() => runMachine(FLAGS, { region: "apend/3.." })).toThrow("did you mean append/3?");
  });

  it.each(["5", "9..3", "a..b", "p/1#0..", "p/1#2..p/1", "1..2..3"])("cannot be had for %s", (text) => {
    expect(() => parseRegion(text)).toThrow("region");
  });
});
