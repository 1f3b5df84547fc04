/**
 * Every release must open the snapshots of all earlier ones. samples/ has one of each format, with how its run ends.
 * A released sample never changes: if this test fails, convert the old snapshot as it is opened (docs/tasks/snapshots.md).
 * `NEW_SAMPLE=1 npm test -- snapshot/samples` writes the sample of a format that has not been released yet.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { built, openFirmware, PATIENT, ROOT, startMachine } from "../../checks/kits/machine.testkit.js";
import { debugRun } from "../../checks/kits/debugger.testkit.js";

const { decodeSnapshot, resumeRun } = built<typeof import("./snapshot.js")>("run/snapshot/snapshot.js");
const { SNAPSHOT_FORMAT } = built<typeof import("./container.js")>("run/snapshot/container.js");
const { loadProgram } = built<typeof import("../../language/program.js")>("language/program.js");
const { makeConfig } = built<typeof import("../../toolchain/config.js")>("toolchain/config.js");
const { buildImage } = built<typeof import("../../toolchain/image.js")>("toolchain/image.js");

const FOLDER = join(ROOT, "emulator/run/snapshot/samples");
const FORMATS = Array.from({ length: SNAPSHOT_FORMAT }, (_, index) => index + 1);
const path = (format, extension) => join(FOLDER, `format-${format}.${extension}`);

function freshImage() {
  const source = { name: "programs/queens.fl", text: readFileSync(join(ROOT, "programs/queens.fl"), "utf8") };
  const settings = { ius: 4, preset: "unired2", "lmem.words": 32768, "page.words": 128, "gc.every": 4000 };
  return buildImage(loadProgram([source], "queens(5, N), write(N, _)"), openFirmware(), makeConfig(settings));
}

function ending(run, lines) {
  const { status, answers } = run.advance(Infinity);
  return { output: lines.join(""), answers, statistics: run.statistics(status) };
}

/** In mid-collection, with a circuit open. */
function writeSample() {
  const { run, lines } = startMachine(freshImage());
  const { core, type } = debugRun(run);
  type("break slave_remote_mark", "continue", "delete");
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path(SNAPSHOT_FORMAT, "snapshot"), core.snapshot());
  lines.length = 0;
  writeFileSync(path(SNAPSHOT_FORMAT, "expected"), `${JSON.stringify(ending(run, lines), null, 2)}\n`);
}

beforeAll(() => void (process.env.NEW_SAMPLE && writeSample()), PATIENT.timeout);

describe.each(FORMATS)("the sample of format %i (see the head of this file)", PATIENT, (format) => {
  const open = () => decodeSnapshot(readFileSync(path(format, "snapshot")));

  it("ends as it did when it was made", () => {
    const lines = [];
    const run = resumeRun(open(), { print: (text) => lines.push(text), verify: true });
    const expected = JSON.parse(readFileSync(path(format, "expected"), "utf8"));
    expect(expected.answers).toEqual(["N = 10"]);
    expect(ending(run, lines)).toMatchObject(expected);
  });

  it("has every field that an image has today", () => {
    const [{ image }, fresh] = [open(), freshImage()];
    const fields = (each) =>
      [each, each.map, each.compilation, each.unired, each.config].map((part) => Object.keys(part).sort());
    fields(fresh).forEach((names, part) => expect(fields(image)[part]).toEqual(expect.arrayContaining(names)));
  });

  it("can be debugged with its own sources", () => {
    const { type } = debugRun(resumeRun(open(), { print() {} }));
    expect(type("info network")).toMatch(/connected +remote_mark/);
    expect(type("break gc end", "continue", "info goals")).toMatch(/Suspended: [1-9].*\(.*_\d_\d+/s);
    expect(type("delete", "break check/4", "continue")).toMatch(/queens\.fl:\d+: check\(/);
    expect(type("disassemble unired/mark.s:1")).toMatch(/mark_root .*mark\.s:\d+: /);
  });
});
