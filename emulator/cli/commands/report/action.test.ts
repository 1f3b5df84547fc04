import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64 } from "../../../checks/kits/command.testkit.js";
import { built, PATIENT, ROOT, scratchFolder } from "../../../checks/kits/machine.testkit.js";

const { readStudy } = built<typeof import("../../../node/sweep/stored-study.js")>("node/sweep/stored-study.js");
const { VERSION } = built<typeof import("../../../node/files.js")>("node/files.js");

function released() {
  const folder = scratchFolder();
  cpSync(join(ROOT, "emulator/checks/released/6b62f0f"), folder, { recursive: true });
  return (...names: string[]) => join(folder, ...names);
}

const speedUps = ({ rows }) => rows.map(({ figure }) => figure("speedUp"));
const RELEASED = [1, 90287 / 37301];

describe("pie64 report", PATIENT, () => {
  it("plots a released folder, and after a new sweep there shows only the new points", async () => {
    const at = released();
    const { exit, out } = await pie64("report", at("results"), "--json", "--html", at("a.html"));
    const { version, rows } = JSON.parse(out);
    expect([exit, version, rows.map(({ figures }) => figures.speedUp)]).toEqual([0, "0.1.0", RELEASED]);
    expect(readFileSync(at("a.html"), "utf8")).toMatch(/queens\.fl; goal queens\(4, N\)[^]*>ideal</);

    await pie64("sweep", at("sweep.json"), "--out", at("results"), "--shard=2/2");
    const study = await readStudy(at("results"));
    expect([study.origin!.version, speedUps(study)]).toEqual([VERSION, [null, null]]);
    expect(study.notes!.join()).toMatch(/No result yet for 1 of 2 points.*Left out: 2 other files/);
  });

  it("reads points that were never merged", async () => {
    const at = released();
    rmSync(at("results", "results.jsonl"));
    expect(speedUps(await readStudy(at("results")))).toEqual(RELEASED);
  });

  it("keeps two versions, and two programs of one name, in series of their own", async () => {
    const at = released();
    const lines = readFileSync(at("results", "results.jsonl"), "utf8");
    const slower = lines.replaceAll('"clocks":90287', '"clocks":373010');
    const later = slower.replaceAll('"program"', '"version":"9.0.0","program"');
    appendFileSync(at("results", "results.jsonl"), later + slower.replaceAll("queens.fl", "other.fl"));
    const study = await readStudy(at("results"));
    expect([speedUps(study), study.origin!.version]).toEqual([[...RELEASED, 1, 10, 1, 10], "0.1.0 and 9.0.0"]);
  });

  it.each([
    ["{", "line 1: it is damaged"],
    ['{"files":[],"goal":"a","status":"finished","statistics":{}}', "line 1: it is damaged"],
    ['\n{"format":2}', "line 2: format: must be 1; a later one"],
    ["", "holds no results"],
  ])("refuses the results %j", async (text, message) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "results.jsonl"), text);
    await expect(readStudy(folder)).rejects.toThrow(message);
    expect(readdirSync(folder)).toHaveLength(1);
  });
});
