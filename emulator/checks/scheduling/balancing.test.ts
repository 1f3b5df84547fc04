/** How the firmware shares out memory among the IUs, and turns among the goals. */
import { describe, expect, it } from "vitest";
import { editedFirmware, PATIENT, runMachine, scratchFile } from "../kits/machine.testkit.js";
import { fill, GROWERS } from "../kits/growers.testkit.js";

const PROCESSES = `
pairs(0, _, S) :- S = 0.
pairs(#K, N, S) :- produce(N, L), consume(L, 0, A), J is K - 1, pairs(J, N, B), S is A + B.
produce(0, L) :- L = [].
produce(#N, L) :- L = [N|T], M is N - 1, produce(M, T).
consume([], A, S) :- S = A.
consume([X|T], #A, S) :- B is A + X, consume(T, B, S).
poll(stop, R) :- R = done.
poll(X, R) :- poll(X, R).
crowd(0, X, R) :- poll(X, R).
crowd(#D, X, R) :- E is D - 1, crowd(E, X, R), crowd(E, X, _).
after(0, X) :- X = stop.
after(#N, X) :- M is N - 1, after(M, X).
spin(N) :- spin(N).
spins(0).
spins(#N) :- spin(N), M is N - 1, spins(M).
crash(stop) :- _ is 1 / 0.
pile(X) :- crash(X), call_at(pile(X), 0).
`;

function run(goal: string, set: string[], maxClocks?: number) {
  const files = [scratchFile("processes.fl", PROCESSES)];
  return runMachine({ files, goal, set: ["ius=1", "lms=12", ...set] }, { verify: false, maxClocks });
}

describe("data that grow for ever", PATIENT, () => {
  it.each(GROWERS)("fill three quarters of 4 IUs, as %s", (goal) => {
    const { percent, message } = fill(goal, 4, "unired2");
    expect(percent).toBeGreaterThanOrEqual(75);
    expect(message).toMatch(/machine is nearly full: [\d,]+ of the machine's 81,920 data words/);
  });

  it("are told apart from goals that do not fit one IU", () => {
    const { exit, message } = run("pile(_)", ["ius=4", "pan.placement=local"]);
    expect([exit, message]).toEqual([4, expect.stringMatching(/IU 0: .*own goals do not fit: it has [\d,]+ goals of/)]);
  });
});

describe("the scheduler", PATIENT, () => {
  it.each(["paper", "unired2"])("lets 128 goals that poll a variable see it bound, under %s", (preset) => {
    expect(run("crowd(7, X, R), after(30, X)", [`preset=${preset}`], 3e6).out).toBe("X = stop\nR = done\n");
  });

  it("gives a goal its turns among a hundred that never end, which it does not without rounds", () => {
    const status = (growth: number) =>
      run("spins(100), after(130, X), crash(X)", [`scheduler.growth=${growth}`], 4e6).status;
    expect([status(4), status(0)]).toEqual(["error", "clock-limit"]);
  });

  it("keeps little more of twenty streams alive than first in, first out does", () => {
    const alive = (...set: string[]) => {
      const { references, runs } = run("pairs(20, 150, S)", set).statistics.gc.global;
      return references / runs;
    };
    expect(alive()).toBeLessThan(1.5 * alive("scheduler.leastBreadth=4000"));
  });

  it("keeps a search within a memory that first in, first out overflows", () => {
    const status = (...set: string[]) =>
      runMachine(
        { files: ["programs/queens.fl"], goal: "queens(9, N)", set: ["ius=1", "lms=12", ...set] },
        { verify: false, maxClocks: 8e6 },
      ).status;
    expect([status(), status("scheduler.leastBreadth=4000", "scheduler.growth=0")]).toEqual([
      "clock-limit",
      "out-of-memory",
    ]);
  });
});

const REFILL = `
deep(0, R) :- R = 0.
deep(#N, R) :- M is N - 1, deep(M, S), R is S + 1.
then(#_, #_, Sum) :- tour(400, L), sum(L, 0, Sum), keep(Sum, L).
tour(0, L) :- L = [].
tour(#N, L) :- L = [N|T], M is N - 1, call_at(tour(M, T), M).
sum([], S, Sum) :- Sum = S.
sum([X|T], #S, Sum) :- More is S + X, sum(T, More, Sum).
keep(#_, _).`;

it("Remote-Mark entries go on in pages from the free list, once memory has been full", PATIENT, () => {
  const flags = {
    files: [scratchFile("refill.fl", REFILL)],
    goal: "call_at(deep(165, _A), 0), call_at(deep(165, _B), 1), then(_A, _B, Sum)",
    ius: "2",
    lms: "40",
    preset: "unired2",
    gcEvery: "400000",
    set: ["page.words=64", "gc.reservePages=1", "pan.placement=local", "scheduler.growth=0"],
  };
  const { out, message } = runMachine(flags);
  expect(out, message).toBe("Sum = 80200\n");
  const firmware = editedFirmware("collectors/paper/collect.s", /blt +t2, t0, 1b/, "trap");
  expect(runMachine({ ...flags, firmware }).message).toMatch(/in extend_table/);
});
