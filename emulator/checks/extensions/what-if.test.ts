import { describe, expect, it } from "vitest";
import { pie64 } from "../kits/command.testkit.js";
import { imageOf, PATIENT, runMachine, scratchFile, startMachine } from "../kits/machine.testkit.js";
import { look, pair, SMALL } from "../kits/paths.testkit.js";
import { workload, WORKLOAD_ANSWER } from "../kits/workload.testkit.js";

/** A goal on IU `Where` walks a list that lies on IU 0, with two reads for each element and nothing else under way. */
const WALKER = `
go(N, Where) :- list(N, [], Where).
list(0, L, Where) :- call_at(walk(L), Where).
list(#N, L, Where) :- M is N - 1, list(M, [x|L], Where).
walk([]).
walk([x|L]) :- walk(L).`;
const READS = 2;

function clocksOfWalk(where: number, ...set: string[]): number {
  const clocks = (goal: string, text: string) => {
    const flags = { goal, ius: "2", preset: "unired2", set: ["pan.placement=local", "lmem.banks=1", ...set] };
    return runMachine({ ...flags, files: [scratchFile("walker.fl", text)] }).statistics.clocks;
  };
  const perElement = (text: string) => (clocks(`go(60, ${where})`, text) - clocks(`go(20, ${where})`, text)) / 40;
  return perElement(WALKER) - perElement(WALKER.replace("walk([x|L]) :- walk(L).", "walk([_|_])."));
}

describe("a lone remote read", PATIENT, () => {
  it("takes 4 clocks more for each further clock of a link on its way", () => {
    const usual = clocksOfWalk(1);
    expect(clocksOfWalk(1, "network.linkClocks=3") - usual).toBeCloseTo(READS * 4 * 3 * 2);
    expect(clocksOfWalk(1, "network.topology=crossbar") - usual).toBeCloseTo(READS * 4 * -2);
  });

  it("costs what a local one does under network.idealReads", () => {
    expect(clocksOfWalk(1)).toBeGreaterThan(clocksOfWalk(0) + 40);
    expect(clocksOfWalk(1, "network.idealReads=true")).toBeCloseTo(clocksOfWalk(0));
  });
});

describe("a SPARC with sparc.speed", PATIENT, () => {
  it.each([2, 4])("%i completes so many instructions a clock where it needs no bus", (speed) => {
    const perClock = (setting: number) => {
      const files = [scratchFile("divide.fl", "go(X) :- X is 100000000 / 3.")];
      const { run } = startMachine(imageOf({ files, goal: "go(X)", ius: "1", set: [`sparc.speed=${setting}`] }));
      const counts = new Map<number, number>();
      run.machine.observe({
        executed(_, processor) {
          if (processor === "sparc") counts.set(run.machine.clock, (counts.get(run.machine.clock) ?? 0) + 1);
        },
      });
      expect(run.advance(Infinity)?.answers).toEqual(["X = 33333333"]);
      expect([...counts.values()].reduce((sum, each) => sum + each)).toBe(run.machine.ius[0].sparc.instructions);
      return Math.max(...counts.values());
    };
    expect([perClock(1), perClock(speed)]).toEqual([1, speed]);
  });
});

describe("the what-if settings", PATIENT, () => {
  const all = ["network.linkClocks=3", "sparc.speed=4", "seed=9"];

  it.each([
    [...all, "network.topology=crossbar", "network.idealReads=true"],
    [...all, "gc.collector=concurrent"],
  ])("give the same states on the fast path, in reverse, and after a restore: %s %s %s %s", (...set) => {
    const small = workload(5);
    const image = imageOf({ ...small, set: [...small.set!, ...SMALL, ...set] });
    const { plain, fast, advance } = pair(image);
    advance(9000);
    const saved = plain.capture();
    const end = advance(Infinity);
    expect(end.outcome?.answers.map((line) => `${line}\n`).join("")).toBe(WORKLOAD_ANSWER);
    expect(look(startMachine(image, { evaluation: "reversed" }).run, Infinity)).toEqual(end);
    fast.restore(saved);
    expect(look(fast, Infinity)).toEqual(end);
  });

  it("let a crossbar accept what theory says", async () => {
    const { out } = await pie64("net", "--load", "0.7", "--topology", "crossbar", "--rounds", "600", "--json");
    expect(JSON.parse(out).throughput).toBeCloseTo(1 - (1 - 0.7 / 64) ** 64, 2);
  });

  it("refuse a switch unit for a crossbar", async () => {
    const flags = ["--switch", "docs/examples/oldest-first.js"];
    const run = await pie64("run", "programs/hello.fl", "--set", "network.topology=crossbar", ...flags);
    const net = await pie64("net", "--topology", "crossbar", ...flags);
    expect([run.exit, net.exit]).toEqual([2, 2]);
    expect(run.err).toMatch(/no switch units/);
  });
});
