import { execFileSync } from "node:child_process";
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { readStats, startPie64 } from "../../../checks/kits/command.testkit.js";
import { PATIENT, scratchFile, scratchFolder } from "../../../checks/kits/machine.testkit.js";

const ECHO = `main :- klicio:klicio([stdin(normal(In)), stdout(normal(Out))]), echo(In, Out).
echo(In, Out) :- In = [getc(C)|Rest], put(C, Rest, Out).
put(C, In, Out) :- wait(C) | Out = [putc(C), nl|Rest], echo(In, Rest).
`;

it("writes its results when a signal comes while the program waits for input", PATIENT, async () => {
  const [fifo, stats] = ["fifo", "stats"].map((name) => join(scratchFolder(), name));
  execFileSync("mkfifo", [fifo]);
  const writer = openSync(fifo, "r+");
  onTestFinished(() => closeSync(writer));
  const program = scratchFile("echo.kl1", ECHO);
  const { child, ended } = startPie64("debug", program, "--ius", "1", "--input", fifo, "--stats", stats);
  let out = "";
  child.stdout.on("data", (text) => (out += text));
  child.stdin.write("continue\n");
  for (const letter of "ab") {
    writeSync(writer, letter);
    await expect.poll(() => out, { timeout: 60_000 }).toContain(letter);
  }
  child.kill("SIGTERM");
  expect((await ended).exit).toBe(130);
  expect(readStats(stats).status).toBe("interrupted");
});
