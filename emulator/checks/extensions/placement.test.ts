import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";
import { SMALL } from "../kits/paths.testkit.js";

/** The statistics of a program without a setting, and with it. */
function compare(file: string, goal: string, ius: number, setting: string, ...set: string[]) {
  return [[], [setting]].map((more) => {
    const flags = { files: [file], goal, ius: String(ius), set: [...SMALL, "preset=unired2", ...set, ...more] };
    const { exit, statistics } = runMachine(flags);
    expect(exit).toBe(0);
    const reductions = statistics.ius.map((iu) => iu.reductions);
    return { ...statistics, reductions, busiest: Math.max(...reductions) };
  });
}

const program = (name: string) => join(ROOT, "programs", name);

const PLACED = `
:- module main.
go :- start(8).
start(0).
start(K) :- K > 0 | count(40)@node(1), start(~(K - 1)).
count(0).
count(N) :- N > 0, M := N - 1 | count(M).`;

/** Each reader is made on IU 1, of a list that lies on IU 2. */
const READERS = `
go :- call_at(make(L), 2), call_at(fan(L), 1).
make(L) :- L = [a,b,c,d,e,f,g,h].
fan([X|L]) :- read(L), read(L), read(L), read(L), read(L), read(L), read([X]).
read([]).
read([_|L]) :- read(L).`;

const LOOPS = `
go :- call_at(both, 0).
both :- count(900), count(900).
count(0).
count(#N) :- M is N - 1, count(M).`;

describe("the extensions of placement", PATIENT, () => {
  it.each(["paper", "unired2"])("pan.stay keeps a process where @node put it, under %s", (preset) => {
    const set = [`preset=${preset}`, "scheduler.slice=4"];
    const [drifting, staying] = compare(scratchFile("placed.kl1", PLACED), "go", 4, "pan.stay=true", ...set);
    expect(drifting.reductions[1]).toBeLessThan(8 * 30);
    expect(staying.reductions[1]).toBeGreaterThanOrEqual(8 * 41);
  });

  it("pan.followData sends goals to their data", () => {
    const [blind, following] = compare(scratchFile("readers.fl", READERS), "go", 8, "pan.followData=true");
    expect(following.reductions[2]).toBeGreaterThan(blind.reductions[2] + 8);
    expect(following.networks.daan.connections).toBeLessThan(blind.networks.daan.connections);
  });

  it("pan.rebalance parts two long loops that share an IU", () => {
    const [shared, parted] = compare(scratchFile("loops.fl", LOOPS), "go", 4, "pan.rebalance=5");
    expect(shared.busiest).toBeGreaterThan(1800);
    expect(parted.busiest).toBeLessThan(1100);
  });

  it("pan.spread has a pipeline's stages wait on different IUs", () => {
    const [piled, spread] = compare(
      program("nreverse.fl"),
      "nreverse_test(80, _L)",
      16,
      "pan.spread=2",
      "pan.margin=9",
    );
    expect(spread.busiest).toBeLessThan(piled.busiest / 2);
  });

  it("pan.conditionals lets a search that goes through conditionals spread", () => {
    const [kept, free] = compare(
      program("layers.ghc"),
      "queens(6, _C)",
      16,
      "pan.conditionals=true",
      "cache.words=1024",
    );
    expect(free.busiest).toBeLessThan(kept.busiest);
  });

  it("pan.shed sends goals away while all contexts are busy", () => {
    const text = `${LOOPS}\nmany :- count(200), count(200), count(200), count(200).`;
    const set = ["unired.contexts=1", "pan.margin=9"];
    const [waiting, shed] = compare(scratchFile("loops.fl", text), "many", 16, "pan.shed=true", ...set);
    expect(shed.clocks).toBeLessThan(waiting.clocks / 2);
  });

  it.each(["scheduler.startAtOnce=true", "unired.branchTargets=64"])("%s shortens a pipeline", (setting) => {
    const [slow, quick] = compare(program("sieve.ghc"), "primes(60, _P)", 16, setting, "pan.margin=1");
    expect(quick.clocks).toBeLessThan(slow.clocks);
  });

  it("nip.bindAtOnce saves a circuit for each remote output", () => {
    const file = scratchFile("out.fl", "go(X, Y) :- call_at(give(X, Y), 1).\ngive(X, Y) :- X = a, Y = b.");
    const [twice, once] = compare(file, "go(_X, _Y)", 2, "nip.bindAtOnce=true");
    expect(twice.networks.daan.connections - once.networks.daan.connections).toBe(2);
  });
});
