/** Programs that need little space when they are run depth-first finish in little, whatever runs ahead in them. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";

function run(file: string, goal: string, set: string[], maxClocks?: number) {
  return runMachine({ files: [join(ROOT, "bench/growth", file)], goal, set }, { verify: false, maxClocks });
}

describe.each(["paper", "unired2"])("under %s", PATIENT, (name) => {
  const preset = `preset=${name}`;

  it.each([
    ["counting-loop.kl1", "loop(2000, 0, S)", "ius=1 lms=8", "S = 0"],
    ["counting-loop.kl1", "pipe(2000, S)", "ius=8 lms=40 page.words=64", "S = 0"],
    ["priorities.kl1", "ranks(300, S)", "ius=1 gc.every=20000", "S = 300"],
    ["priorities.kl1", "beside(1000, S)", "ius=2 lms=32 pan.placement=local gc.collector=concurrent", "S = 1000"],
    ["long-unification.kl1", "same(4000, S)", "ius=2 gc.reservePages=1 page.words=256", "S = yes"],
    ["wide-merger.kl1", "gather(215, S)", "ius=16 lms=24 page.words=64", "S = 69660"],
  ])("%s finishes %s with %s", (file, goal, set, answer) => {
    const { out, message } = run(file, goal, [preset, ...set.split(" ")], 2e7);
    expect(out, message).toBe(`${answer}\n`);
  });

  it("a search goes on although goals that it waits for lie deep in the queue", () => {
    expect(run("broad-queens.fl", "queens(9, N)", [preset, "ius=1", "lmem.pages=20"], 9e6).status).toBe("clock-limit");
  });

  it("falling priorities cost under 1,000 clocks a reduction, and goals with a priority spread", () => {
    const { clocks, reductions } = run("priorities.kl1", "sink(9, S)", [preset, "ius=1"]).statistics;
    expect(clocks / reductions).toBeLessThan(1000);
    const { ius } = run("priorities.kl1", "tree(9, S)", [preset, "ius=4"]).statistics;
    expect(Math.min(...ius.map((iu) => iu.reductions))).toBeGreaterThan(128);
  });
});

const TERMS = `
left(0, T, Done) :- T = end, Done = done.
left(#N, T, Done) :- T = n(Rest, f(N)), M is N - 1, left(M, Rest, Done).
shared(0, T, Whole) :- Whole = T.
shared(#N, T, Whole) :- M is N - 1, shared(M, s(T, T), Whole).
match(#_, #_, A, B, R) :- unify(R, A, B).`;

it.each([
  ["nested in their first arguments", "left(2000, _A, _P), left(2000, _B, _Q), match(_P, _Q, _A, _B, R)"],
  ["shared at each of 60 levels", "shared(60, a, _A), shared(60, a, _B), match(_A, _B, _A, _B, R)"],
])("terms that are %s unify in one page of reserve", PATIENT, (_, goal) => {
  const flags = {
    files: [scratchFile("terms.fl", TERMS)],
    goal,
    preset: "unired2",
    set: ["ius=1", "gc.reservePages=1"],
  };
  const { out, message } = runMachine(flags, { maxClocks: 5e6 });
  expect(out, message).toBe("R = true\n");
});
