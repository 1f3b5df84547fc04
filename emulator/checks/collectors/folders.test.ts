/** A collector as a folder that may lie anywhere. */
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { COLLECTORS, copiedCollector } from "../kits/collector.testkit.js";
import { pie64 } from "../kits/command.testkit.js";
import {
  built,
  imageOf,
  openFirmware,
  PATIENT,
  ROOT,
  runMachine,
  scratchFolder,
  startMachine,
} from "../kits/machine.testkit.js";

const { decodeSnapshot, encodeSnapshot, resumeRun } =
  built<typeof import("../../run/snapshot/snapshot.js")>("run/snapshot/snapshot.js");
const { compileProject, projectOf } =
  built<typeof import("../../panel/worker/projects.js")>("panel/worker/projects.js");
const { makeCatalogue } = built<typeof import("../../node/panel/catalogue.js")>("node/panel/catalogue.js");
const { makeConfig } = built<typeof import("../../toolchain/config.js")>("toolchain/config.js");

const catalogue = makeCatalogue(openFirmware());
const QUEENS = join(ROOT, "programs/queens.fl");
const SMALL = { ius: 3, lms: 24, "page.words": 256, "lmem.words": 32768, "gc.every": 9000 };
const DEPTH = { settings: { "gc.depth": { constant: "DEPTH", default: 2, least: 1, most: 9 } } };

const flags = (collector: string, ...set: string[]) => ({
  files: [QUEENS],
  goal: "queens(4, N)",
  set: [...Object.entries(SMALL).map((each) => each.join("=")), `gc.collector=${collector}`, ...set],
});

function formerFirmware(): string {
  const folder = scratchFolder();
  for (const { name, text } of catalogue.formerFirmware) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

describe.each(COLLECTORS)("%s", PATIENT, (name) => {
  it("runs as a copy under another name just as it does in the firmware", () => {
    const [original, copy] = [name, copiedCollector(name)].map((each) => runMachine(flags(each)));
    expect([copy.out, copy.statistics.gc.global.runs > 0]).toEqual(["N = 2\n", true]);
    const { statistics } = original;
    expect(copy.statistics).toEqual({ ...statistics, config: { ...statistics.config, "gc.collector": "./my gc" } });
  });

  it("runs in a copy of the firmware from before it had hooks", () => {
    const { out, statistics } = runMachine({ ...flags(name), firmware: formerFirmware() });
    expect([out, statistics.gc.global.runs > 0]).toEqual(["N = 2\n", true]);
  });

  it("declares the defaults that every configuration has", () => {
    const { settings } = imageOf(flags(name)).collector;
    expect(makeConfig({}, settings)).toEqual(makeConfig());
  });
});

describe("a collector's folder", PATIENT, () => {
  it("has settings and counters of its own", () => {
    const folder = copiedCollector("paper", { ...DEPTH, counters: { roots: { constant: "ROOTS_SEEN" } } });
    const counting = "$&\n addr t0, ROOTS_SEEN\n seti t1, DEPTH\n fadd t0, [t0], t1";
    writeFileSync(
      join(folder, "mark.s"),
      readFileSync(join(folder, "mark.s"), "utf8").replace(/^mark_root:/m, counting),
    );
    const [usual, deep] = [[], ["gc.depth=6"]].map((set) => runMachine(flags(folder, ...set)).statistics);
    expect([usual.config["gc.depth"], usual.gc.global.counters!.roots > 0]).toEqual([2, true]);
    expect(deep.gc.global.counters).toEqual({ roots: 3 * usual.gc.global.counters!.roots });
    expect(() => imageOf(flags(folder, "gc.depth=10"))).toThrow("gc.depth must be a whole number from 1 to 9");
    expect(() => imageOf(flags("paper", "gc.depth=1"))).toThrow("there is no setting gc.depth");
  });

  it("keeps its #defines to itself", () => {
    const folder = copiedCollector("paper");
    appendFileSync(join(folder, "mark.s"), "#define here s0\n");
    expect(imageOf({ files: [join(ROOT, "programs/life.kl1")], set: [`gc.collector=${folder}`] }).kl1).toBe(true);
  });

  it("is in a snapshot, which needs it no more, also to start anew in the panel", () => {
    const folder = copiedCollector("copying", DEPTH);
    const { statistics } = runMachine(flags(folder));
    const { run } = startMachine(imageOf(flags(folder)));
    run.advance(10_000);
    const snapshot = decodeSnapshot(encodeSnapshot(run));
    rmSync(folder, { recursive: true });
    expect(JSON.stringify(snapshot.image.collector)).not.toContain(folder);
    const { project } = projectOf(snapshot, catalogue.firmware);
    const { image } = compileProject(project, catalogue.firmware);
    for (const again of [resumeRun(snapshot, { print() {}, verify: true }), startMachine(image!).run])
      expect(again.statistics(again.advance(1e7)!.status)).toEqual(statistics);
  });

  it("is found from the folder of a configuration that names it", () => {
    const config = join(dirname(copiedCollector("credit")), "settings.json");
    writeFileSync(config, '{ "gc": { "collector": "my gc" } }');
    expect(imageOf({ files: [QUEENS], goal: "queens(4, N)", config }).collector.extends).toBe("paper");
  });

  it("is swept beside the others, and only its own points run again when it changes", async () => {
    const home = scratchFolder();
    for (const name of COLLECTORS) copiedCollector(name, name === "paper" ? DEPTH : {}, join(home, `my-${name}`));
    const grid = { "gc.collector": COLLECTORS.flatMap((name) => [name, `./my-${name}`]) };
    const programs = [{ files: [QUEENS], goal: "queens(4, N)" }];
    writeFileSync(join(home, "spec.json"), JSON.stringify({ programs, settings: { ...SMALL, "gc.depth": 3 }, grid }));
    const sweep = () => pie64("sweep", join(home, "spec.json"), "--out", join(home, "out"), "--jobs=1");
    const read = (name: string) => readFileSync(join(home, "out", name), "utf8");
    expect((await sweep()).err).toContain("8 points, 0 failed");
    const clocks = read("results.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).statistics.clocks);
    expect(clocks.filter((_, index) => index % 2 === 1)).toEqual(clocks.filter((_, index) => index % 2 === 0));
    expect(new Set(clocks).size).toBe(4);
    appendFileSync(join(home, "my-credit/mark.s"), "; edited\n");
    expect((await sweep()).err).toContain("7 of 8 points are done already");
    expect(JSON.parse(read("results.manifest.json")).collectors["./my-credit"].files["mark.s"]).toContain("; edited");
    expect((await pie64("report", join(home, "out"))).out).toContain("./my-copying");
  });

  it.each([
    [{ usablepages: 1 }, "there is no field usablepages; did you mean usablePages?"],
    [{ format: 2 }, "a later one needs a later pie64"],
    [{ usablePages: "LMS" }, "with lms 24 it comes to 24, and must be from 2 to 12"],
    [{ usablePages: "LMS / 0" }, "usablePages: "],
    [{ words: "PAGES" }, "words: PAGES is none of IUS"],
    [{ extends: "papr" }, "did you mean paper?"],
    [{ verify: ["phases"] }, 'the check "phases" needs'],
    [{ copyTop: "TOP" }, "names TOP, which its firmware lacks"],
    [{ settings: { "gc.every": DEPTH.settings["gc.depth"] } }, "is a setting of the machine"],
    [{ counters: { n: { constant: "IUS" } } }, "the constant IUS is taken"],
  ])("is refused with %j", (fields, message) => {
    expect(() => imageOf(flags(copiedCollector("copying", fields)))).toThrow(message);
  });

  it("is refused if it is missing, or is written for the other kind of firmware", () => {
    expect(() => imageOf(flags("copyng"))).toThrow("did you mean copying?");
    expect(() => imageOf(flags("./nowhere"))).toThrow("there is no collector.json in ./nowhere");
    const firmware = formerFirmware();
    expect(() => imageOf(flags(join(firmware, "collectors/own")))).toThrow("is written for firmware without hooks");
    expect(() => imageOf({ ...flags(copiedCollector("paper")), firmware })).toThrow("has no sparc/hooks.inc");
  });
});

it("a copy of the firmware from before it had hooks may define a name that has become a constant", () => {
  const firmware = formerFirmware();
  appendFileSync(join(firmware, "nip/data.s"), ".equ SLICE, 5\n");
  expect(imageOf({ ...flags("paper"), firmware }).nip.constants.get("SLICE")).toBe(5);
});
