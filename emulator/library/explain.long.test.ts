import { describe, expect, it } from "vitest";
import { diagnose } from "../checks/kits/explain.testkit.js";
import { built, PATIENT, runMachine, scratchFile } from "../checks/kits/machine.testkit.js";

const { compile, explain } = built<typeof import("./index.js")>("library/index.js");

const text = `loop(0).
loop(N) :- N > 0 | M := N - 1, loop(M).
tree(0, N) :- loop(N).
tree(D, N) :- D > 0 | E := D - 1, tree(E, N), tree(E, N).
list(0, L) :- L = [].
list(N, L) :- N > 0 | L = [N|T], M := N - 1, list(M, T).
walk([], _, 0).
walk([], L, N) :- N > 0 | M := N - 1, walk(L, L, M).
walk([_|T], L, N) :- walk(T, L, N).
readers(0, _).
readers(K, L) :- K > 0 | J := K - 1, walk(L, L, 3)@node(K), readers(J, L).
pairs(0, _).
pairs(K, N) :- K > 0 | J := K - 1, list(N, L)@node(J), walk(L, L, 3)@node(K), pairs(J, N).
divide(0, _).
divide(N, X) :- N > 0 | M := N - 1, Y := (X * 99991) mod 1009, divide(M, Y).
`;
const source = { name: "causes.kl1", text };
const files = () => [scratchFile(source.name, text)];

const SUFFERERS = [
  ["parallelism", "loop(300)", { ius: 8, preset: "paper" }],
  ["placement", "tree(4, 100)", { ius: 8, "pan.placement": "local" }],
  ["latency", "pairs(4, 30)", { ius: 4, "network.linkClocks": 8 }],
  ["contention", "list(20, L), readers(7, L)", { ius: 8 }],
  ["manager", "divide(100, 1)", { ius: 1, preset: "paper" }],
  ["collection", "list(300, L), walk(L, L, 3)", { ius: 2, "gc.every": 1000 }],
] as const;

describe("the causes of lost clocks", PATIENT, () => {
  it.each(SUFFERERS)("name %s for %s, and another run confirms it", (limit, goal, settings) => {
    const found = explain(compile(source, { goal, settings: { preset: "unired2", "lmem.words": 65536, ...settings } }));
    expect(found).toMatchObject({ status: "finished", limit, confirmed: true });
    const sum = (shares) => Object.values<number>(shares).reduce((total, share) => total + share);
    for (const shares of [found.causes, ...found.pictures.ius]) expect(sum(shares)).toBeCloseTo(1, 9);
  });

  it.each(["seed=0", "network.linkClocks=3", "network.topology=crossbar"])(
    "have contention only from the clocks that requests were blocked, with %s",
    (setting) => {
      const contention = (goal) => {
        const found = diagnose({ files: files(), goal, ius: "4", preset: "unired2", set: [setting] });
        const { pan, daan } = found.run.statistics("finished").networks;
        return [
          found.causes.contention * found.lost * found.clocks * found.ius,
          pan.blockedClocks + daan.blockedClocks,
        ];
      };
      expect(contention("list(20, L), readers(1, L)")).toEqual([0, 0]);
      const [lost, blocked] = contention("list(20, L), readers(3, L)");
      expect(lost).toBeLessThan(blocked + 0.5);
      expect(lost).toBeGreaterThan(0.9 * blocked);
    },
  );
});

describe("an explained run", PATIENT, () => {
  const machine = { goal: "list(20, L), readers(3, L)", ius: "4", gcEvery: "2000", set: ["lmem.words=131072"] };

  it.each(["paper", "copying"])("knows who built the hot words after the %s collector has moved them", (collector) => {
    const { hotSpots } = diagnose({
      ...machine,
      files: files(),
      preset: "unired2",
      set: [`gc.collector=${collector}`],
    });
    expect(hotSpots[0]).toMatchObject({
      iu: 0,
      predicate: "list/2",
      line: 6,
      readers: [{ predicate: "walk/3" }, ...hotSpots[0].readers.slice(1)],
    });
    expect(hotSpots[0].share).toBeGreaterThan(0.8);
  });

  it("has the statistics of a plain one, and the same explanation when it is translated", () => {
    const flags = { ...machine, files: files() };
    const { run, ...plain } = diagnose(flags, { evaluation: "awake" });
    expect(run.statistics("finished")).toEqual(runMachine(flags).statistics);
    expect({ ...diagnose(flags, { evaluation: "translated" }), run: undefined }).toEqual(plain);
  });
});
