import { describe, expect, it } from "vitest";
import { PATIENT, runMachine, scratchFile } from "../checks/kits/machine.testkit.js";

/** The report's lines, without the IUs and the places. */
function report(name: string, text: string, goal: string, preset = "paper", ius = "4") {
  const { message } = runMachine({ files: [scratchFile(name, text)], goal, preset, ius, set: ["lmem.words=131072"] });
  return message!
    .replace(/ on IU \d+| \((in \S+ )?\/.*\)/g, "")
    .split("\n")
    .slice(1)
    .map((line) => line.trim());
}

const STREAM = `
main(R) :- true | scale(S, R), sum(Xs, 0, S), gen(1, 5, Xs).
gen(I, N, Xs) :- I =< N | Xs = [I|Ys], I1 := I + 1, gen(I1, N, Ys).
gen(I, N, _) :- I > N | true.
sum([], A, S) :- true | S = A.
sum([X|Xs], A, S) :- true | A1 := A + X, sum(Xs, A1, S).
scale(S, R) :- S > 0 | R := S * 2.
either(A, _, Out) :- A > 0 | Out = a.
either(_, B, Out) :- B > 0 | Out = b.
`;

const COPY = `
copy(#In, Out) :- Out = In.
chain(0, X, Y) :- Y = X.
chain(#N, X, Y) :- M is N - 1, chain(M, Z, Y), copy(X, Z).`;

describe("a deadlock's report", PATIENT, () => {
  it.each([
    ["paper", "1"],
    ["paper", "64"],
    ["unired2", "4"],
  ])("puts the cause first, with the source's and the query's names, under %s on %s IUs", (preset, ius) => {
    expect(report("a.ghc", STREAM, "main(R)", preset, ius)).toEqual([
      "sum(Xs,15,S) waits for Xs, which no other goal holds",
      "scale(S,R) waits for S, held by sum/3",
      "Unfinished in the query: R",
    ]);
  });

  it("names each variable that a GHC goal's clauses wait for", () => {
    const lines = report("a.ghc", STREAM, "either(_P, _S, Q), sum(_, 0, _S), W = [1|Q]");
    expect(lines[0]).toBe("sum(Xs,0,B) waits for Xs, which no other goal holds");
    expect(lines[1]).toMatch(/^either\(A,B,Q\) waits for (A or B|B or A); no other goal holds A$/);
    expect(lines[2]).toBe("Unfinished in the query: Q, W = [1|Q]");
  });

  it("follows a long chain from its cause, and gives no two variables one name", () => {
    const lines = report("a.fl", COPY, "chain(300, _, In)");
    expect(lines.slice(0, 2)).toEqual([
      "copy(In_2,In_3) waits for In_2, which no other goal holds",
      "copy(In_3,In_4) waits for In_3, held by copy/2",
    ]);
    expect(lines.slice(-2)).toEqual(["and 280 more", "Unfinished in the query: In"]);
  });

  it.each([2, 9])("takes %i goals that all wait for one variable as the cause", (goals) => {
    const lines = report("a.fl", COPY, `copy(Y, _), ${"copy(X, _), ".repeat(goals - 1)}copy(X, Y)`);
    expect(lines[0]).toMatch(/^copy\(X,\w+\) waits for X, which only goals that wait for it hold$/);
    expect(lines.at(-2)).toMatch(/^copy\(Y,\w+\) waits for Y, held by copy\/2$/);
  });

  it("names no cause among goals that wait for each other", () => {
    expect(report("a.fl", COPY, "copy(A, B), copy(B, A)").sort()).toEqual([
      "Unfinished in the query: A, B",
      "copy(A,B) waits for A, held by copy/2",
      "copy(B,A) waits for B, held by copy/2",
    ]);
  });
});
