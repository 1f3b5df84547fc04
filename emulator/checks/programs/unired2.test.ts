/** What the unired2 preset adds, against the reference interpreter and against its purpose. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";
import type { MachineFlags } from "../../node/settings.js";

const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { programOf } = built<typeof import("../../node/settings.js")>("node/settings.js");

const LATER = "later(0, X, V) :- X = V. later(#N, X, V) :- M is N - 1, later(M, X, V).";

function flagsFor(text: string, goal: string, ius = "1", ...set: string[]): MachineFlags {
  const files = [scratchFile("inline.fl", `${text}\n${LATER}`)];
  return { files, goal, ius, preset: "unired2", set: ["lmem.words=262144", ...set] };
}

const keys = (length: number, clause: (n: number) => string) => Array.from({ length }, (_, n) => clause(n)).join("\n");

const PROGRAMS: Readonly<Record<string, readonly [text: string, goal: string]>> = {
  "arguments that rotate through registers and the goalframe": [
    "r(0,A,B,C,D,E,F,G,R) :- R = [A,B,C,D,E,F,G]. r(#N,A,B,C,D,E,F,G,R) :- M is N-1, r(M,G,C,B,E,F,A,D,R).",
    "r(11,a,b,c,d,e,f,g,R)",
  ],
  "parts of arguments that take each other's registers": [
    "s([],Y,Z,R) :- R = Y-Z. s([A|X],[B|Y],f(Z),R) :- s(Y,X,f([A,B|Z]),R).",
    "s([1,2,3],[4,5,6],f([]),R)",
  ],
  "last calls that lengthen and shorten the goal, and suspend": [
    "a(X) :- b(X,1,2,3,4,5,6,Y), later(30,Y,go). b(X,A,B,C,D,E,F,go) :- c(X,[A,B,C,D,E,F]). c(X,L) :- X = L.",
    "call(a(R)), a(S)",
  ],
  "a goalframe of call/1 that a last call fills": [
    "a(X,Y) :- b(X,1,2,3,4,5,6,Y). b(X,A,B,C,D,E,F,#Y) :- X = [A,B,C,D,E,F,Y].",
    "call(a(R,_Y)), later(30,_Y,go)",
  ],
  "an unbound index, where another argument rules every clause out": ["p(a,1,x). p(b,1,y).", "p(_,2,x), R = ok"],
  "an unbound index, where a later binding rules every clause out": [
    "p(a,1). p(b,1).",
    "p(_,_Y), later(20,_Y,2), R = ok",
  ],
  "a clause after a block that waits": ["p(a,R) :- R = a. p(b,R) :- R = b. p(_,R) :- R = other.", "p(_,R), p(c,S)"],
  "symbols of every kind in one block, some twice": [
    `${keys(12, (n) => `k(${n - 6},_,R) :- R = i${n}. k(f${n}(X),1,R) :- R = X. k(a${n},_,R) :- R = ${n}.`)}
     k(f3(_),2,R) :- R = second. k([X],_,R) :- R = one(X). k([_,_|_],_,R) :- R = more. k(f3(_,_),_,R) :- R = two.`,
    "k(-6,0,A), k(5,0,B), k(f11(x),1,C), k(f3(x),2,D), k([1],0,E), k([1,2],0,F), k(a7,0,G), k(f3(1,2),0,H), k(g(1),0,_)",
  ],
  "a block too long for a near branch": [
    `k([X|_],R) :- R = [${Array(16500).fill("X").join(",")}], drop(R). k(a,R) :- R = a. drop(_).`,
    "k(a,R)",
  ],
  "every operator inline": [
    `p(X,Y,R) :- ${["+", "-", "*", "/", "mod", "and", "or", "xor", "<", ">", "=<", ">=", "=:=", "=\\=", "=", "sametype"]
      .map((operator, n) => `compute(${operator},X,Y,R${n})`)
      .join(", ")}, R = [${Array.from({ length: 16 }, (_, n) => `R${n}`)}].`,
    "p(-17,5,A), p(5,5,B), p(6,-5,C), p(_X,3,D), later(20,_X,100)",
  ],
  "sums at the ends of the range": [
    "p(X,Y,R) :- A is X + 1, B is Y - 1, C is X + Y, D is X - 0, E is Y + 5000, R = [A,B,C,D,E].",
    "p(134217726,-134217727,R)",
  ],
  "a result that is also unified or computed again": ["p(X,R) :- A is X+1, A = 2, A is X+5, R = A.", "p(1,R)"],
  "unifications of all shapes": [
    "p(X,#N,R) :- f(A,B) = f(1,C), C = B, 3 = 4, N = D, X = g(X0,A), X0 = N, E = [1|E], E = [F|_], R = [D,F].",
    "p(X,7,R)",
  ],
};

describe("unired2", PATIENT, () => {
  const runs = Object.keys(PROGRAMS).flatMap((name) => [[name, "1", 256] as const, [name, "4", 1] as const]);

  it.each(runs)("agrees with the interpreter on %s (%s IUs, slice %i)", (name, ius, slice) => {
    const flags = flagsFor(...PROGRAMS[name], ius, `scheduler.slice=${slice}`);
    const expected = interpret(programOf(flags));
    const { status, answers, statistics, message } = runMachine({ ...flags, gcEvery: slice > 1 ? undefined : "700" });
    expect({ status, answers, reductions: statistics.reductions, failures: statistics.failures }, message).toEqual({
      status: "finished",
      answers: expected.answers,
      reductions: expected.reductions,
      failures: expected.failures,
    });
  });

  it.each([
    ["X + 1", 134217727, "overflow in compute(+,134217727,1,"],
    ["X - 1", -134217728, "overflow in compute(-,-134217728,1,"],
    ["X + X", 67108864, "overflow"],
    ["0 - X", -134217728, "overflow"],
    ["1 / X", 0, "division by zero"],
    ["X + 1", "a", "wrong type"],
  ])("stops on %s with X = %s", (expression, x, message) => {
    const result = runMachine(flagsFor(`p(X, R) :- Y is ${expression}, R = Y.`, `p(${x}, R)`));
    expect([result.status, result.message]).toEqual(["error", expect.stringContaining(message)]);
  });

  it("names the goal of the last call when it fails or waits for ever", () => {
    const text = "p(X) :- q(X,1,2,3,4,5,6). q(a,_,_,_,_,_,_).";
    expect(runMachine(flagsFor(text, "p(b)")).run.failedGoals).toEqual(["q(b,1,2,3,4,5,6)"]);
    expect(runMachine(flagsFor(text, "p(_)")).message).toContain("q(X,1,2,3,4,5,6)");
  });

  it.each(["X = f(b)", "X = Y", "X = 3"])("reports the clash of a GHC body's %s as the paper preset does", (goal) => {
    const files = [scratchFile("clash.ghc", `p(X, Y) :- true | X = X,\n  ${goal},\n  q(X, Y).\nq(_, _).`)];
    const [inline, plain] = ["unired2", "paper"].map((preset) =>
      runMachine({ files, goal: "p(f(a), g)", ius: "1", preset }),
    );
    expect([inline.exit, inline.message]).toEqual([6, plain.message]);
    expect(inline.message).toContain("clash.ghc:2");
    expect(inline.statistics.alloc.sro.objects).toBeLessThan(plain.statistics.alloc.sro.objects);
  });

  it("lets other goals run beside an endless loop, on one context", () => {
    const text = "spin(stop). spin(X) :- spin(X).";
    expect(runMachine(flagsFor(text, "spin(X), later(9,X,stop)", "1", "unired.contexts=1")).out).toBe("X = stop\n");
  });

  it("takes a loop that fills memory with garbage within one slice for progress", () => {
    const text = "w(0,_,R) :- R = done. w(#N,_,R) :- M is N-1, w(M,[N,N,N,N,N,N,N,N],R).";
    const { out, statistics } = runMachine({ ...flagsFor(text, "w(200,[],R)", "1", "page.words=64"), lms: "6" });
    expect([out, statistics.gc.global.runs > 5]).toEqual(["R = done\n", true]);
  });

  it("appends in at most 10.9 clocks a reduction on one IU", () => {
    const files = [join(ROOT, "programs", "append-loop.fl")];
    const { statistics } = runMachine({ files, goal: "append_loop(4,2000,30,_)", ius: "1", preset: "unired2" });
    expect(statistics.reductions).toBeGreaterThan(240_000);
    expect(statistics.clocks / statistics.reductions).toBeLessThanOrEqual(10.9);
  });
});
