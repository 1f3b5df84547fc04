import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { COLLECTORS } from "../../checks/kits/collector.testkit.js";
import { diagnose } from "../../checks/kits/explain.testkit.js";
import { built, PATIENT, scratchFile } from "../../checks/kits/machine.testkit.js";

const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { loadProgram } = built<typeof import("../../language/program.js")>("language/program.js");
const { programs } = built<typeof import("../../checks/suite/programs.js")>("checks/suite/programs.js");

/** EXPLAIN_RANDOM=20 runs twenty times as many. */
const SCALE = Number(process.env.EXPLAIN_RANDOM ?? 1);

const TEXT = `chain(0, R) :- R = done.
chain(N, R) :- N > 0 | M := N - 1, chain(M, R).
tree(0).
tree(D) :- D > 0 | E := D - 1, tree(E), tree(E).
source(0, S) :- S = [].
source(N, S) :- N > 0 | S = [N|T], M := N - 1, source(M, T).
stage([], T) :- T = [].
stage([X|S], T) :- T = [X|U], stage(S, U).
join(0, X, Y) :- X = Y.
join(N, X, Y) :- N > 0 | M := N - 1, join(M, X, Y).
after(done, N) :- chain(N, _).
other(a).
otherwise.
other(_) :- chain(9, _).
`;
const shapes = () => [scratchFile("shapes.ghc", TEXT)];

/** Goal, work and span. */
const SHAPES = [
  ["chain(300, _)", 301, 301],
  ["tree(5)", 63, 6],
  ["source(20, A), stage(A, B), stage(B, C), stage(C, _)", 84, 24],
  // The reader of X needs nothing of the longer chain that joins X to Y; the reader of Y does.
  ["chain(2, X), join(20, X, _Y), after(X, 25)", 51, 30],
  ["chain(2, X), join(20, X, Y), after(Y, 25)", 51, 48],
  ["chain(7, X), other(X)", 19, 19],
] as const;

const lockstep = (name, text, goal) => interpret(loadProgram([{ name, text }], goal), { lockstep: true });

describe("work and span", PATIENT, () => {
  it.each(SHAPES)("of %s are as constructed, under both presets and forced collections", (goal, work, span) => {
    expect(lockstep("shapes.ghc", TEXT, goal)).toMatchObject({ reductions: work, span });
    const number = SHAPES.findIndex(([each]) => each === goal);
    ["paper", "unired2"].forEach((preset, index) => {
      const set = [`gc.collector=${COLLECTORS[(number + index) % COLLECTORS.length]}`, "pan.placement=random"];
      const found = diagnose({ files: shapes(), goal, preset, ius: "4", gcEvery: "600", set });
      expect(found).toMatchObject({ status: "finished", work, span, parallelism: work / span, doubtful: 0 });
      expect(found.run.statistics("finished").gc.global.runs).toBeGreaterThan(0);
      expect(found.criticalPath.reduce((sum, { reductions }) => sum + reductions, 0)).toBe(span);
    });
  });

  it("name the clauses of a chain that is longer than the links that are kept", () => {
    const files = shapes();
    const { criticalPath } = diagnose({ files, goal: "chain(300, _)", ius: "1", preset: "unired2" });
    expect(criticalPath).toEqual([
      { predicate: "chain/2", file: files[0], line: 2, reductions: 300 },
      { predicate: "chain/2", file: files[0], line: 1, reductions: 1 },
    ]);
  });

  it("equal the reference interpreter's on random programs without races", () => {
    const samples = fc.sample(programs, { seed: 27, numRuns: 10 * SCALE });
    const determinate = samples.filter(({ text }) => !/^(race|merge|either)\(/m.test(text));
    expect(determinate.length).toBeGreaterThan(3);
    determinate.forEach(({ text, goal, dialect = "fl" }, index) => {
      const { reductions: work, span } = lockstep(`random.${dialect}`, text, goal);
      const set = [`gc.collector=${COLLECTORS[(index >> 1) % COLLECTORS.length]}`];
      const flags = { goal, set, ius: "5", gcEvery: "3000", preset: index % 2 ? "paper" : "unired2" };
      const found = diagnose({ files: [scratchFile(`random.${dialect}`, text)], ...flags });
      expect({ work: found.work, span: found.span }, text).toEqual({ work, span });
    });
  });
});
