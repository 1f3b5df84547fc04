/** GHC and KL1 programs on the whole machine. */
import { describe, expect, it } from "vitest";
import { pie64, startPie64 } from "../kits/command.testkit.js";
import { PATIENT, runMachine, scratchFile } from "../kits/machine.testkit.js";

const LATER = "later(0, X, V) :- X = V.\nlater(N, X, V) :- N > 0 | later(~(N - 1), X, V).";

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index + 1);
}

const XS = range(60).map((n) => `X${n}`);
const ARGUMENTS = XS.slice(0, 19);

/** A program, a goal, and all that it prints. */
const PROGRAMS: Readonly<Record<string, readonly [string, string, string]>> = {
  "a clause that waits, before one that can commit": [
    "p(X, _, R) :- X > 0 | R = x.\np(_, Y, R) :- Y > 0 | R = y.",
    "p(_, 1, A), p(_X, _Y, B), later(3, _X, -1), later(9, _Y, 1), p(1, 1, C)",
    "A = y\nB = y\nC = x\n",
  ],
  "an otherwise after clauses that wait": [
    "p([f(X)|_], Y, R) :- X > Y | R = first.\notherwise.\np(_, _, R) :- R = second.",
    "p([_F|_], 1, A), later(5, _F, f(_X)), later(12, _X, 2), p([g|_], _, B), p([f(a)], 1, C)",
    "A = first\nB = second\nC = second\n",
  ],
  "a guard of which one test waits and another fails": [
    "p(X, Y, R) :- X > 0, Y > 0 | R = both.\np(_, _, R) :- otherwise | R = no.",
    "p(_, 0, A), p(0, _, B)",
    "A = no\nB = no\n",
  ],
  "arithmetic that earlier tests and clauses protect": [
    "p(_, 0, R) :- R = none.\np(X, Y, R) :- X / Y > 1 | R = many.\nq(X, R) :- X < 9999, X * X > 4 | R = yes.\notherwise.\nq(_, R) :- R = no.",
    "p(1, 0, A), q(100000, B)",
    "A = none\nB = no\n",
  ],
  "terms that are equal, differ, or are joined later": [
    "p(X, Y, R) :- X \\= Y | R = differ.\np(X, Y, R) :- X = Y | R = same.",
    'p(f(_, [1]), f(_, [2]), A), p(g(_X), g(_Y), B), later(5, _X, _Y), p("a", a, C), p({1, "b"}, {1, "b"}, D)',
    "A = differ\nB = same\nC = differ\nD = same\n",
  ],
  "a test that fails while the head still waits": [
    "p([_|_], Y, R) :- Y > 0 | R = first.\notherwise.\np(_, _, R) :- R = second.",
    "p(_, 0, A)",
    "A = second\n",
  ],
  "cyclic terms, compared before an otherwise": [
    "p(X, Y, R) :- X \\= Y | R = differ.\notherwise.\np(X, X, R) :- R = same.",
    "_X = [a|_X], _Y = [a, a|_Y], _Z = [a, b|_Z], p(_X, _Y, A), p(_X, _Z, B)",
    "A = same\nB = differ\n",
  ],
  "the reading that KL1 does not share": [
    "p(R) :- atom({}) | R := 3 * 7 mod 4, klicio:klicio([stdout(normal([putt([\"a\", 'B']), putc(233), nl]))]).",
    "p(R)",
    "[a,B]é\nR = 1\n",
  ],
  "nested conditionals": [
    "p(X, R) :- ( X = [H|_] -> ( H > 0 -> R = plus ; otherwise ; true -> R = rest(H) ) ; atom(X) -> R = atom ).",
    "p([1], A), p([x], B), p([], C)",
    "A = plus\nB = rest(x)\nC = atom\n",
  ],
  "a name that is local to two branches, at different depths": [
    "p(X, R) :- ( X = f(Y) -> ( Y = [H|_] -> R = H ) ; X = g(H) -> R = H ).",
    "p(f([1]), A), p(g(2), B)",
    "A = 1\nB = 2\n",
  ],
  "vectors, strings and expressions": [
    "p({A, B}, R) :- list(B), multiply(A, 2, C) | subtract(C, 1, D), R = {D, [~(-(A << 2) \\/ 1)|B], {}}.",
    'p({3, ["a \\"b\\""]}, R)',
    'R = {5,[-11,"a \\"b\\""],{}}\n',
  ],
  "its own predicates with the names of built-in ones": [
    "add(X, Y, Z) :- Z = X + Y.\ncompute(A, _, _, R) :- A > 0 | R := A + 1.\nunify(R, X, Y) :- R = X - Y.",
    "add(1, 2, A), compute(1, a, b, B), unify(C, 1, 2)",
    "A = 1+2\nB = 2\nC = 1-2\n",
  ],
  "modules with predicates of one name": [
    ":- module a.\np(R) :- q(R).\nq(R) :- R = a.\n:- module b.\nq(R) :- R = b(S), a:q(S).\n:- module main.",
    "p(A), b:q(B)",
    "A = a\nB = b(a)\n",
  ],
  "an output stream that is left open in the middle of a line": [
    'main :- klicio:klicio([stdout(normal(S))]), S = [putt(f(X)), putc(#":"), nl, fwrite("end")|_], later(9, X, \'A\').',
    "main",
    "f(A):\nend",
  ],
  "goals that are placed, and stay there through their guards": [
    "p(X, R) :- X > 0 | current_node(N, C), R = N/C.\nall(0, _, L) :- L = [].\nall(K, X, L) :- K > 0 | L = [R|T], p(X, R)@node(K * 3 - 4), all(~(K - 1), X, T).",
    "all(4, _X, L), later(20, _X, 1), current_node(N, _)@node(7)@priority(3)",
    "L = [3/5,0/5,2/5,4/5]\nN = 2\n",
  ],
  "a clause of 60 variables, with a pattern of 30 cells": [
    `p([${range(30).map((n) => `X${2 * n - 1}-X${2 * n}`)}], R) :- ${range(59).map((n) => `X${n} < X${n + 1}`)} | R := ${XS.join("+")}.
     otherwise.\np(_, R) :- R = no.`,
    `p([${range(29).map((n) => `${2 * n - 1}-${2 * n}`)}|_T], A), later(9, _T, [59-60]), p([${range(30).map(() => "1-1")}], B)`,
    "A = 1830\nB = no\n",
  ],
  "a predicate of 20 arguments": [
    ARGUMENTS.map((x) => `p(${ARGUMENTS}, R) :- ${x} > 0 | R = ${x}.`).join("\n"),
    `p(${range(19).map((n) => (n === 17 ? "_X" : n % 2 ? "_" : 0))}, R), later(9, _X, 17)`,
    "R = 17\n",
  ],
};

describe.each(["paper", "unired2"])("under the preset %s", PATIENT, (preset) => {
  const run = (text: string, goal: string) => {
    const files = [scratchFile("my program.GHC", `${text}\n${LATER}`)];
    return runMachine({ files, goal, preset, ius: "5", gcEvery: "20000", set: ["lmem.words=262144"] });
  };

  it.each(Object.entries(PROGRAMS))("the machine runs %s", (_, [text, goal, out]) => {
    const result = run(text, goal);
    expect({ exit: result.exit, out: result.out }, result.message).toEqual({ exit: 0, out });
  });

  it("counts as reductions only the commits of the user's clauses", () => {
    const text = "p(X) :- X < 0 | true.\notherwise.\np(X) :- ( X > 0 -> later(3, _, a) ).";
    expect(run(text, "p(1)").statistics.reductions).toBe(5);
  });

  it.each([
    ["p(X) :- X > 0 | true.", "p(a)", /p\(a\) fails, as no clause of p\/1 can commit \(.*GHC:1\)$/],
    ["p(X, Y) :- X > 0, Y > 0 | true.", "p(_, 0)", /p\(_1,0\) fails/],
    ["p([_], Y) :- Y > 0 | true.", "p(_, 0)", /p\(_1,0\) fails/],
    ["p(1).\notherwise.\np(2).", "p(3)", /p\(3\) fails/],
    ["p(X) :-\n  X = 2.", "p(1)", /1=2 fails \(in p\/1, .*GHC:2\)$/],
    ["p(X) :-\n  1 / X > 0 | true.", "p(0)", /division by zero in _1:=1\/0 \(in p\/1, .*GHC:2\)$/],
    ["p(X) :-\n  ( X > 0 -> true ).", "p(0)", /no branch holds \(in p\/1, .*GHC:2\)$/],
    ["p :- klicio:klicio([stdout(normal([seek(_)]))]).", "p", /stdout\(seek\(_1\)\) is not supported/],
  ])("a run-time error in %j speaks of the user's program", (text, goal, message) => {
    expect(run(text, goal)).toMatchObject({ exit: 6, message: expect.stringMatching(message) });
  });

  it("a deadlock names the user's goals, what they wait for, their IUs and their lines", () => {
    const text = "p(X, _, Y) :- X > Y | true.\notherwise.\np(_, _, _).\nq(_, [_|_]).";
    const lines = run(text, "p(A, B, 1)@node(1), q(A, B)@node(2)").message!.replace(/\(\/.*GHC/g, "(");
    expect(lines).toMatch(/^deadlock: no goal can run, and 2 goals wait:\n/);
    expect(lines).toMatch(
      / p\(A,B,1\) on IU 1 waits for A, held by q\/2 \(:1\)\n {2}q\(A,B\) on IU 2 waits for B, held by p\/3 \(:4\)\n/,
    );
  });
});

describe("the command", PATIENT, () => {
  it("warns on standard error, starts the answers on a new line, and profiles by the user's predicates", async () => {
    const text = "p(X, Y) :- X > 0 | klicio:klicio([stdout(normal([putt(X)]))]).";
    const { out, err } = await pie64(
      "run",
      scratchFile("p.ghc", text),
      "--goal",
      "?- p(1, A).",
      "--ius=1",
      "--profile",
    );
    expect(out).toBe("1\nA = _1\n");
    expect(err).toMatch(/p\.ghc:1:6: warning: the variable Y is used only once/);
    expect(err).toContain("p/2");
    expect(err).not.toContain("$");
  });

  it("breaks at a predicate's goals, placed or not, and not at its generated parts", async () => {
    const file = scratchFile("p.ghc", "main :- p(1), p(2)@node(1).\np(X) :- X > 0 | true.");
    const { child, ended } = startPie64("debug", file, "--ius=2");
    child.stdin.end(`break p/1\n${"continue\n".repeat(3)}`);
    expect((await ended).out.match(/^Breakpoint 1, p\/1/gm)).toHaveLength(2);
  });

  it("compiles to FLENG that runs alike", async () => {
    const { out } = await pie64("compile", "emulator/checks/cases/stream-output.kl1", "--emit", "fleng");
    expect(runMachine({ files: [scratchFile("plain.fl", out)], goal: "main", ius: "2" }).out).toBe(
      "[1,1,2,3,5,8,13,21]\ndone(8)\n",
    );
  });
});
