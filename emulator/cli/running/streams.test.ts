/** A KL1 program's standard streams and arguments, from the command and from the library. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pie64, startPie64 } from "../../checks/kits/command.testkit.js";
import { built, PATIENT, scratchFile, scratchFolder } from "../../checks/kits/machine.testkit.js";

const { compile, createMachine, restoreMachine } = built<typeof import("../../library/index.js")>("library/index.js");

const ECHO = `
main :- klicio:klicio([stdin(normal(In)), stdout(normal(Out))]), In = [gett(T)|More], echo(T, More, Out).
echo(end_of_file, In, Out) :- In = [], Out = [].
otherwise.
echo(T, In, Out) :- Out = [putt(T), nl, fflush(R)|Rest], ( R = 0 -> In = [gett(U)|More] ), echo(U, More, Rest).`;
const [INPUT, OUTPUT] = ["one(1). two(a). three([b]). four.\n", "one(1)\ntwo(a)\nthree([b])\nfour\n"];
const SMALL = ["--ius=2", "--set=lmem.words=65536"];

describe("the command", PATIENT, () => {
  it("writes single bytes, keeps standard error apart, and hands over what follows --", async () => {
    const text = `main :- unix:argv(Args), unix:argc(N),
      klicio:klicio([stdout(normal([putc(255), 0, putt(N-Args)])), stderr(normal([fwrite("oops"), nl]))]).`;
    const { child, ended } = startPie64("run", scratchFile("p.kl1", text), ...SMALL, "--", "007", "-", "--ius");
    let bytes = "";
    child.stdout.setEncoding("latin1").on("data", (chunk) => (bytes += chunk));
    expect((await ended).err).toMatch(/^oops\n/);
    expect(bytes).toBe('\xff\x003-["007","-","--ius"]');
  });

  it("saves the input that is yet to be read in a snapshot", async () => {
    const snapshot = join(scratchFolder(), "s");
    const { child, ended } = startPie64(
      "run",
      scratchFile("p.kl1", ECHO),
      ...SMALL,
      "--max-clocks=100",
      "--save",
      snapshot,
    );
    child.stdin.end(INPUT);
    expect((await ended).exit).toBe(5);
    expect((await pie64("resume", snapshot)).out).toBe(OUTPUT);
  });

  it("gives the debugger's program a file, which no output may replace", async () => {
    const [file, input] = [scratchFile("p.kl1", ECHO), scratchFile("in", INPUT)];
    const { child, ended } = startPie64("debug", file, ...SMALL, "--input", input);
    child.stdin.end("continue\n");
    expect((await ended).out).toContain(OUTPUT);
    expect((await pie64("run", file, "--input", input, "--stats", input)).exit).toBe(2);
    expect(readFileSync(input, "utf8")).toBe(INPUT);
    expect((await pie64("run", file, "--input", `${input}.not`)).err).toMatch(/cannot read .*no such file/);
  });
});

describe("the library", PATIENT, () => {
  const settings = { ius: 2, "lmem.words": 65_536 };

  it("reads the same input again after going back, and from a snapshot taken at any clock", () => {
    const machine = createMachine(compile({ name: "p.kl1", text: ECHO }, { settings }), { input: INPUT });
    machine.run();
    const whole = machine.statistics();
    for (const part of [0.2, 0.5, 0.9]) {
      machine.back(Math.round(whole.clocks * part));
      const resumed = restoreMachine(machine.save());
      resumed.run();
      machine.run();
      expect([resumed.statistics(), machine.statistics()]).toEqual([whole, whole]);
      expect(OUTPUT.endsWith(resumed.output) && machine.output).toBe(OUTPUT);
    }
  });

  it("keeps a character whole that a snapshot splits, also after going back", () => {
    const text = `main :- klicio:klicio([stdout(normal(Out))]), put([227, 129, 130], Out).
      put([], Out) :- Out = [].
      put([B|Bs], Out) :- Out = [B, fflush(R)|Rest], ( R = 0 -> put(Bs, Rest) ).`;
    const program = compile({ name: "p.kl1", text }, { settings: { ius: 1, "lmem.words": 65_536 } });
    const machine = createMachine(program);
    while (machine.output === "") machine.step(10);
    for (machine.back(10); machine.clock > 0; machine.back(500)) {
      const resumed = restoreMachine(machine.save());
      resumed.run();
      expect(resumed.output).toBe("あ");
    }
  });

  it("gathers bytes into characters, and takes arguments", () => {
    const text = `main :- unix:argv([A]), klicio:klicio([stdout(normal([227, 129, 130, 255, fwrite(A)])), stderr(normal([33]))]).`;
    const errors: string[] = [];
    const program = compile({ name: "p.kl1", text }, { settings, argv: ["é"] });
    const machine = createMachine(program, { onErrorOutput: (each) => errors.push(each) });
    machine.run();
    expect([machine.output, errors]).toEqual(["あ\ufffdé", ["!"]]);
  });
});
