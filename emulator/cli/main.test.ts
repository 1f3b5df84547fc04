/** The command line as a user meets it. */
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFile, scratchFolder } from "../checks/kits/machine.testkit.js";
import { workloadArguments } from "../checks/kits/workload.testkit.js";

const HELLO = "programs/hello.fl";
const COUNTER = "main :- next(true, 0).\nnext(true, N) :- write(N, R), M is N + 1, next(R, M).\n";

function statsPath(): string {
  return join(scratchFolder(), "stats.json");
}

describe("pie64 run", PATIENT, () => {
  it("prints output and then answers, and keeps warnings and the summary for standard error", async () => {
    const files = [
      scratchFile("a.fl", "p(X) :- write('a b', _), q(X), r(2)."),
      scratchFile("b.fl", "q(X) :- X = 'A'. r(1)."),
    ];
    const { exit, out, err } = await pie64("run", ...files, "--goal", "p(X), _Y = 1");
    expect({ exit, out }).toEqual({ exit: 0, out: "a b\nX = 'A'\n" });
    expect(err).toMatch(/^warning: 1 goal failed:\n {2}r\(2\)\n[\d,]+ clocks .* on 64 IUs/);
  });

  it.each([
    ["deadlock", 3, "stop-deadlock.fl"],
    ["out-of-memory", 4, "stop-out-of-memory.fl", "--goal=grow(0,[])", "--lms=8"],
    ["clock-limit", 5, "stop-clock-limit.fl", "--goal=spin", "--max-clocks=1000"],
    ["error", 6, "stop-overflow.fl"],
  ])("writes the statistics of a run that ends as %s, with exit %i", async (status, exit, file, ...flags) => {
    const stats = statsPath();
    const ended = await pie64("run", `emulator/checks/cases/${file}`, "--ius=1", "--stats", stats, ...flags);
    expect(ended).toMatchObject({ exit, out: "", err: expect.stringMatching(/^pie64: /) });
    expect(readStats(stats).status).toBe(status);
  });

  it("logs global collections as JSON at the level info, and leaves local ones out", async () => {
    const { err } = await pie64(...workloadArguments(), "--log-level", "info");
    const events = err.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
    expect(events[0]).toMatchObject({ clock: expect.any(Number), stage: "begins" });
    expect(new Set(events.map(({ msg }) => msg))).toEqual(new Set(["global collection"]));
  });

  it("stops on Ctrl-C with exit 130, and writes the statistics", async () => {
    const stats = statsPath();
    const { child, ended } = startPie64("run", scratchFile("count.fl", COUNTER), "--ius=1", "--stats", stats);
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ exit: 130, err: expect.stringContaining("interrupted at clock") });
    expect(readStats(stats).status).toBe("interrupted");
  });

  it("stops in the same way when the reader of both its streams goes away", async () => {
    const { child, ended } = startPie64("run", scratchFile("count.fl", COUNTER), "--ius=1");
    await once(child.stdout, "data");
    child.stderr.destroy();
    child.stdout.destroy();
    expect((await ended).exit).toBe(130);
  });

  it.runIf(existsSync("/dev/full"))("says so when standard output cannot be written", () => {
    const full = openSync("/dev/full", "w");
    const args = ["dist/emulator/cli/main.js", "run", HELLO];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect(status).toBe(2);
    expect(String(stderr)).toMatch(/pie64: cannot write standard output: the disk is full\n$/);
  });
});

describe("pie64 compile", PATIENT, () => {
  it("--emit fleng gives a program that runs alike", async () => {
    const { out } = await pie64("compile", HELLO, "--emit", "fleng");
    expect(out).toContain("compute(");
    expect((await pie64("run", scratchFile("plain.fl", out))).out).toBe("Hello, PIE64\nwords(67108864)\n");
  });

  it("--emit asm gives addresses, words and instructions under the source lines", async () => {
    const { out } = await pie64("compile", HELLO, "--emit", "asm");
    expect(out).toMatch(/; programs\/hello\.fl:\d+: main :-.*\n +\d+ +[\da-f]{8} +\w+/);
  });
});

describe("a wrong call", PATIENT, () => {
  it.each([
    [[], /Name a command/],
    [["run", HELLO, "--bogus"], /Unknown argument: bogus/],
    [["run", HELLO, "--max-clock", "5"], /Did you mean --max-clocks\?\nSee/],
    [["rnu", HELLO], /Did you mean run\?/],
    [["run", HELLO, "--encoding", "klingon"], /there is no encoding "klingon"; try utf-8/],
    [["run", HELLO, "--verify=yes"], /--verify takes no value/],
    [["run", HELLO, "--", "more.fl"], /-- is not supported/],
    [["run", HELLO, "--threads", "0"], /--threads must be a whole number from 1/],
    [["run", HELLO, "--max-clocks", "soon"], /--max-clocks must be a whole number/],
    [["run", HELLO, "--stats", HELLO], /cannot write .*: it is an input/],
    [["run", HELLO, "--stats", ""], /name of an output file is empty/],
    [["run", "missing.fl"], /cannot read missing\.fl: there is no such file/],
    [["run", HELLO, "--goal", "nobody(1)"], /^--goal:1:1: undefined predicate nobody\/1/],
  ])("%j exits with 2 before anything runs", async (args, message) => {
    expect(await pie64(...args)).toEqual({ exit: 2, out: "", err: expect.stringMatching(message) });
  });
});
