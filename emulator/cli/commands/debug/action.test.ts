import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, scratchFile, scratchFolder } from "../../../checks/kits/machine.testkit.js";
import { WORKLOAD_ANSWER, workloadArguments } from "../../../checks/kits/workload.testkit.js";

const ENDLESS = "main :- write(started, _), loop.\nloop :- loop.";

function script(text, ...args) {
  const { child, ended } = startPie64("debug", ...args);
  child.stdin.end(text);
  return ended;
}

describe("pie64 debug", PATIENT, () => {
  it("runs a piped script, goes on after a mistake, and saves for resume and for itself", async () => {
    const [snapshot, whole, resumed, debugged] = ["a b.snap", "1", "2", "3"].map((name) => join(scratchFolder(), name));
    const [, program, ...flags] = workloadArguments();
    const text = `\ufeffbreak gc phase-two\r\nc\r\nstep 50\r\n\r\nbogus\r\nsave ${program}\r\nsave "${snapshot}"\r\nhash\r\ndelete\r\nc\r\nquit\r\nback 9`;
    const first = await script(text, program, ...flags, "--stats", debugged);
    expect(first).toMatchObject({
      exit: 0,
      err: expect.stringMatching(/^error: .*bogus.*\nerror: .*it is an input\n$/),
    });
    expect(first.out).toContain(WORKLOAD_ANSWER);
    expect(first.out).not.toContain("(pie64)");
    const [hash] = /^clock \d+ state \w+\n/m.exec(first.out)!;
    expect(await script(Buffer.from("\ufeffhash\r\n", "utf16le"), snapshot)).toEqual({ exit: 0, out: hash, err: "" });

    await pie64("run", program, ...flags, "--stats", whole);
    expect(await pie64("resume", snapshot, "--verify", "--stats", resumed)).toMatchObject({
      exit: 0,
      out: WORKLOAD_ANSWER,
    });
    for (const path of [resumed, debugged]) expect(readFileSync(path, "latin1")).toBe(readFileSync(whole, "latin1"));
    expect(await script("", snapshot, "--ius=2")).toMatchObject({
      exit: 2,
      err: expect.stringContaining("leave out --ius"),
    });
  });

  it("goes on to the next command after Ctrl-C", async () => {
    const { child, ended } = startPie64("debug", scratchFile("endless.fl", ENDLESS), "--ius=1");
    child.stdin.end("continue\nback 5\nhash\n");
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await ended).toMatchObject({
      exit: 0,
      out: expect.stringMatching(/^started\nInterrupted\.\n.*\nclock \d+ state/s),
    });
  });
});

describe("--save and resume", PATIENT, () => {
  it("save on Ctrl-C and at the clock limit, over the snapshot itself too, and leave no other file", async () => {
    const folder = scratchFolder();
    const [snapshot, stats] = [join(folder, "run.snap"), join(scratchFolder(), "stats.json")];
    const { child, ended } = startPie64(
      "run",
      scratchFile("endless.fl", ENDLESS),
      "--ius=1",
      "--save",
      snapshot,
      "--stats",
      stats,
    );
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect((await ended).exit).toBe(130);
    const limit = readStats(stats).clocks + 1000;
    expect(await pie64("resume", snapshot, `--max-clocks=${limit}`, "--save", snapshot)).toMatchObject({
      exit: 5,
      out: "",
    });
    expect(await pie64("resume", snapshot, `--max-clocks=${limit - 1}`)).toMatchObject({
      exit: 2,
      err: expect.stringContaining("already"),
    });
    expect(readdirSync(folder)).toEqual(["run.snap"]);

    writeFileSync(snapshot, readFileSync(snapshot).subarray(0, 5000));
    expect(await pie64("resume", snapshot)).toMatchObject({
      exit: 2,
      err: expect.stringMatching(/cannot resume .*cut short/),
    });
  });

  it("leave the file alone if the run ends", async () => {
    const snapshot = scratchFile("old.snap", "old");
    expect(await pie64("run", "programs/hello.fl", "--ius=1", "--save", snapshot)).toMatchObject({
      exit: 0,
      err: expect.stringContaining("nothing to save"),
    });
    expect(readFileSync(snapshot, "utf8")).toBe("old");
  });
});

describe("the flags for traces", PATIENT, () => {
  it.each([
    [["--trace-ius=0,2"], "IUs from 0 to 1"],
    [["--trace-clocks=9..3"], "FROM below TO"],
    [["--trace", "SAME"], "both name"],
  ])("%j is refused before any file is touched", async (flags, message) => {
    const vcd = scratchFile("old.vcd", "old");
    const ended = await pie64(
      "run",
      "programs/hello.fl",
      "--ius=2",
      "--vcd",
      vcd,
      ...flags.map((flag) => flag.replace("SAME", vcd)),
    );
    expect(ended).toMatchObject({ exit: 2, err: expect.stringContaining(message) });
    expect(readFileSync(vcd, "utf8")).toBe("old");
  });

  it.runIf(existsSync("/dev/full"))("a full disk costs only the file that is on it", async () => {
    const trace = join(scratchFolder(), "trace.json");
    const ended = await pie64(
      "run",
      "programs/hello.fl",
      "--ius=2",
      "--vcd",
      "/dev/full",
      "--trace",
      trace,
      "--trace-ius=1",
    );
    expect(ended).toMatchObject({ exit: 2, err: expect.stringContaining("the disk is full") });
    const names = JSON.parse(readFileSync(trace, "utf8")).traceEvents.filter(({ name }) => name === "process_name");
    expect(names.map(({ args }) => args.name)).toEqual(["Host", "IU 1"]);
  });
});
