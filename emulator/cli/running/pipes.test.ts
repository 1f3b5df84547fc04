/** A run that talks to another process, through pipes that stay open. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { readStats, startPie64 } from "../../checks/kits/command.testkit.js";
import { PATIENT, ROOT, scratchFile, scratchFolder } from "../../checks/kits/machine.testkit.js";

const PROGRAM = `
:- module main.
count(S) :- klicio:klicio([stdin(normal(In))]), read(In, 0, S).
read(In, N, S) :- In = [gett(T)|Rest], term(T, Rest, N, S).
term(end_of_file, In, N, S) :- In = [], S = N.
term(mark, In, N, S) :- builtin:print(marked), read(In, N, S).
otherwise.
term(_, In, N, S) :- M := N + 1 | read(In, M, S).
ask :- klicio:klicio([stdin(normal(In)), stdout(normal([fwrite(S), nl, fflush(R)|Out]))]), new_string(S, 300000, 8), answer(R, In, Out).
answer(0, In, Out) :- In = [gett(T)], Out = [putt(got(T)), nl].`;

const start = (goal: string, ...flags: string[]) =>
  startPie64("run", scratchFile("p.kl1", PROGRAM), "--goal", goal, "--ius=1", ...flags);
const scratch = (name: string) => join(scratchFolder(), name);
/** Enough for the run to get from its last output to its next read. */
const settle = () => new Promise((resolve) => setTimeout(resolve, 200));

async function resumeWith(input: string, ...args: string[]) {
  const { child, ended } = startPie64("resume", ...args);
  child.stdin.end(input);
  return ended;
}

describe("while its input is open, a run", PATIENT, () => {
  it.for(["SIGTERM", "SIGINT", "SIGHUP"] as const)(
    "stops at %s, and resumes to the clocks of an unbroken run",
    async (signal) => {
      const [stats, snapshot, resumed, unbroken] = ["s.json", "s.snap", "r.json", "u.json"].map(scratch);
      const { child, ended } = start("count(S)", "--stats", stats, "--save", snapshot);
      child.stdin.write("1. 2. mark. thr");
      await once(child.stdout, "data");
      await settle();
      child.kill(signal);
      expect(await ended).toMatchObject({
        exit: 130,
        err: expect.stringMatching(/interrupted at clock[^]*reductions[^]*further input/),
      });
      expect(readStats(stats).status).toBe("interrupted");
      expect((await resumeWith("ee. 4. ", snapshot, "--stats", resumed)).out).toBe("S = 4\n");
      await start("count(S)", "--stats", unbroken, "--input", scratchFile("in", "1. 2. mark. three. 4. ")).ended;
      expect(readStats(resumed)).toEqual(readStats(unbroken));
    },
  );

  it("saves at --max-clocks, with the input that has come", async () => {
    const snapshot = scratch("s.snap");
    const { child, ended } = start("count(S)", "--max-clocks=3000", "--save", snapshot);
    child.stdin.write("1. ".repeat(50));
    expect((await ended).exit).toBe(5);
    expect((await resumeWith("51. ", snapshot)).out).toBe("S = 51\n");
  });

  it("refuses an endless term", async () => {
    const { child, ended } = start("count(S)");
    const peer = spawn("yes", ["abc"], { stdio: ["ignore", child.stdin, "ignore"] });
    onTestFinished(() => void peer.kill());
    expect(await ended).toMatchObject({ exit: 6, err: expect.stringContaining("no full stop within 4 MiB") });
  });

  it("has written all its output before it waits", async () => {
    const { child, ended } = start("ask", "--set=page.words=4096");
    child.stdout.on("data", (chunk: string) => chunk.endsWith("\n") && child.stdin.write("yes. "));
    child.stdin.on("error", () => {});
    const { exit, out } = await ended;
    expect([exit, out.length, out.slice(300_001)]).toEqual([0, 300_010, "got(yes)\n"]);
  });

  it("reads a named pipe, and traces the same clocks however it has had to wait", async () => {
    const [fifo, slow, quick] = ["fifo", "slow.vcd", "quick.vcd"].map(scratch);
    execFileSync("mkfifo", [fifo]);
    const descriptor = openSync(fifo, "r+");
    const { child, ended } = start("count(S)", "--input", fifo, "--vcd", slow);
    writeSync(descriptor, "mark. ");
    await once(child.stdout, "data");
    await settle();
    writeSync(descriptor, "1. ");
    closeSync(descriptor);
    expect((await ended).out).toBe("marked\nS = 1\n");
    await start("count(S)", "--input", scratchFile("in", "mark. 1. "), "--vcd", quick).ended;
    expect(readFileSync(slow, "utf8") === readFileSync(quick, "utf8")).toBe(true);
  });
});

it("a study goes on under a limit on the address space", PATIENT, () => {
  const spec = { format: 1, programs: [{ files: [scratchFile("p.fl", "main.\n")] }], grid: { ius: [1, 2, 3] } };
  const command = [
    process.execPath,
    join(ROOT, "dist/emulator/cli/main.js"),
    "study",
    scratchFile("s.json", JSON.stringify(spec)),
    "--jobs=3",
    "--json",
  ];
  const study = (limit: string) =>
    execFileSync("sh", ["-c", `ulimit -v ${limit}; exec "$@"`, "sh", ...command], { encoding: "utf8", stdio: "pipe" });
  expect(study("2000000")).toBe(study("unlimited"));
});
