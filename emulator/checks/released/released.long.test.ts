/** What users stored with a release, or wrote against it, still works. The files of a release are never made again. */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../kits/command.testkit.js";
import { built, PATIENT, scratchFolder } from "../kits/machine.testkit.js";

/** Gives the paths in a fresh copy. */
function copy() {
  const folder = scratchFolder();
  cpSync(new URL("6b62f0f", import.meta.url), folder, { recursive: true });
  return (...names: string[]) => join(folder, ...names);
}

const shapeOf = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === "object" ? part : typeof part)));

describe("the files of release 6b62f0f", PATIENT, () => {
  it.each([
    ["marking", "queens"],
    ["compacting", "queens"],
    ["layers", "layers"],
  ])("%s.snapshot resumes to the same statistics", async (snapshot, program) => {
    const at = copy();
    expect((await pie64("resume", at(`${snapshot}.snapshot`), "--verify", "--stats", at("new"))).exit).toBe(0);
    expect(readStats(at("new"))).toMatchObject(readStats(at(`${program}.stats.json`)));
  });

  it("a configuration keeps its values, and the statistics their fields", async () => {
    const at = copy();
    const flags = ["--goal=queens(5,N)", "--config", at("config.json"), "--stats", at("new")];
    expect(await pie64("run", at("queens.fl"), ...flags)).toMatchObject({ exit: 0, out: "N = 10\n" });
    expect(readStats(at("new")).config).toMatchObject(JSON.parse(readFileSync(at("config.json"), "utf8")));
    expect(shapeOf(readStats(at("new")))).toMatchObject(shapeOf(readStats(at("queens.stats.json"))));
  });

  it.each(["paper", "unired2"])("a copy of the firmware runs FLENG and GHC under %s", async (preset) => {
    const at = copy();
    const machine = ["--ius=4", "--preset", preset, "--firmware", at("firmware"), "--gc-every=9000", "--verify"];
    for (const program of ["queens.fl", "layers.ghc"]) {
      const ended = await pie64("run", at(program), "--goal=queens(5,N)", ...machine);
      expect(ended).toMatchObject({ exit: 0, out: "N = 10\n" });
    }
  });

  it("a sweep goes on in its folder, and keeps its points and its columns", async () => {
    const at = copy();
    const heading = () => readFileSync(at("results", "results.csv"), "utf8").split("\n")[0];
    const [columns, points] = [heading(), readdirSync(at("results", "points"))];
    expect((await pie64("sweep", at("sweep.json"), "--out", at("results"), "--jobs=1")).exit).toBe(0);
    expect(`${heading()},`.slice(0, columns.length + 1)).toBe(`${columns},`);
    expect(readdirSync(at("results", "points"))).toEqual(expect.arrayContaining(points));
  });

  it("a debugger script comes back to the same state, and survives a wrong command", async () => {
    const at = copy();
    const { child, ended } = startPie64("debug", at("queens.fl"), "--goal=queens(5,N)", "--config", at("config.json"));
    const script = ["break gc marking", "continue", "step 5", "hash", "step 40", "back 40", "hash", "info pages"];
    child.stdin.end([...script, "nonsense", ""].join("\n"));
    const { exit, out } = await ended;
    const hashes = out.split("\n").filter((line) => /^clock \d+ state \w+$/.test(line));
    expect([exit, hashes.length, new Set(hashes).size]).toEqual([0, 2, 1]);
  });

  it("a collector for compare loads and frees garbage", async () => {
    const flags = ["--collectors=pie64", "--workloads=local", "--nodes=4", "--json"];
    const { exit, out } = await pie64("compare", "--add", copy()("local-only.mjs"), ...flags);
    expect(exit).toBe(0);
    expect(JSON.parse(out).rows.find(({ collector }) => collector === "local-only").reclaimed).toBeGreaterThan(0);
  });

  it("a program steps and runs a machine through the library", () => {
    const { compile, createMachine, SourceError } = built<typeof import("../../library/index.js")>("library/index.js");
    const program = compile(copy()("queens.fl"), { goal: "queens(5, N)", settings: { ius: 4 } });
    const machine = createMachine(program, { verify: true });
    expect([machine.step(100), machine.run(500).status]).toEqual([undefined, "clock-limit"]);
    expect([machine.run().answers, machine.statistics().clocks]).toEqual([{ N: "10" }, machine.clock]);
    expect(() => compile({ name: "bad.fl", text: "p(." })).toThrow(SourceError);
  });
});
