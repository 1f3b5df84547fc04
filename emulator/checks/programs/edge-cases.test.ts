/** The machine against the reference interpreter, where the compiler and the firmware leave their usual paths. */
import { describe, expect, it } from "vitest";
import { built, PATIENT, runMachine, scratchFile } from "../kits/machine.testkit.js";
import type { MachineFlags } from "../../node/settings.js";

const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { programOf } = built<typeof import("../../node/settings.js")>("node/settings.js");

/** `item(1)` to `item(length)`, with commas between. */
function series(length: number, item: (n: number) => string | number): string {
  return Array.from({ length }, (_, index) => item(index + 1)).join(",");
}

const LIBRARY = `
id(X, Y) :- Y = X.
after(0, X, V) :- X = V.
after(#N, X, V) :- M is N - 1, after(M, X, V).
nest(0, T, Out) :- Out = T.
nest(#N, T, Out) :- M is N - 1, nest(M, f(T,N), Out).
unify_bound(#X, #Y, R) :- unify(R, X, Y).
same(X, X, R) :- R = yes.
`;

function flagsFor(text: string, goal: string, more: Partial<MachineFlags> = {}): MachineFlags {
  const files = [scratchFile("edge.fl", `${text}\n${LIBRARY}`)];
  return { files, goal, ius: "1", ...more, set: ["lmem.words=131072", ...(more.set ?? [])] };
}

const VARIABLES = series(70, (n) => `X${n}`);

const PROGRAMS: Readonly<Record<string, readonly [text: string, goal: string]>> = {
  "a body of 300 goals": [`p(X0, X300) :- ${series(300, (n) => `X${n} is X${n - 1} + ${n}`)}.`, "p(0, R)"],
  "a list longer than a page in a body": [`p(X, R) :- R = [${series(700, (n) => (n % 7 ? n : "g(X)"))}].`, "p(a, R)"],
  "a long list in a head": [`p([${series(200, (n) => n)}|T], R) :- R = T.`, `p([${series(202, (n) => n)}], R)`],
  "a term nested 200 deep in a head": [
    `p(${"f(".repeat(200)}X${")".repeat(200)}, R) :- R = X.`,
    `p(${"f(".repeat(200)}core${")".repeat(200)}, R)`,
  ],
  "more arguments than registers": [
    `p(${VARIABLES}, R) :- q(${series(70, (n) => `X${71 - n}`)}, R). q(${VARIABLES}, R) :- R = [${VARIABLES}].`,
    `p(${series(70, (n) => `a${n}`)}, R)`,
  ],
  "more head and body variables than registers": [
    `p(f(${VARIABLES}), R) :- ${series(70, (n) => `id(X${n}, Y${n})`)}, R = g(${series(70, (n) => `Y${71 - n}`)}).`,
    `p(f(${series(70, (n) => n)}), R)`,
  ],
  "unifying and comparing terms 400 deep": [
    "p(#A, #B, R) :- same(A, B, R).",
    "nest(400, X, _A), nest(400, end, _B), unify_bound(_A, _B, R), p(_A, _B, S)",
  ],
  "deep terms that differ at the bottom": ["", "nest(300, a, _A), nest(300, b, _B), unify_bound(_A, _B, R)"],
  "cycles of different periods": [
    "",
    "_A = [1,2|_A], _B = [1,2,1,2,1,2|_B], _C = [1,2,1|_C], unify_bound(_A, _B, R), unify_bound(_A, _C, S), same(_A, _B, T)",
  ],
  "cycles that branch": ["", "_A = f(_A,_A,X), _B = f(_B,f(_A,_B,1),Y), unify_bound(_A, _B, R)"],
  "printing a cycle": ["", "X = [1,2|X], write(X, R)"],
  "repeated head variables that are equal, differ, or are joined later": [
    "p(X, f(X,X), R) :- R = yes.",
    "p(g(1), f(g(1),g(1)), A), p(1, f(1,2), B), p(_X, f(_Y,_Z), C), after(20, _X, _Y), after(40, _Z, _Y), same(g(_P,1), g(_Q,2), D)",
  ],
  "a goal that waits for any of 40 variables": [
    Array.from(
      { length: 40 },
      (_, at) => `p(${series(40, (n) => (n === at + 1 ? "go" : "_"))}, R) :- R = ${at + 1}.`,
    ).join("\n"),
    `p(${series(40, (n) => `_X${n}`)}, R), after(50, _X33, go)`,
  ],
  "a goal that waits for all of 30 variables": [
    `p(${series(30, (n) => `#X${n}`)}, R) :- R = [${series(30, (n) => `X${n}`)}].`,
    `p(${series(30, (n) => `_X${n}`)}, R), ${series(30, (n) => `after(${n}, _X${n}, ${n})`)}`,
  ],
  "stale hooks piling up on a variable that is bound last": [
    `loop(0, Stop, R) :- Stop = stop, R = done.
     loop(#N, Stop, R) :- either(Go, Stop, N, R), after(2, Go, go).
     either(go, Stop, N, R) :- M is N - 1, loop(M, Stop, R).
     either(_, stop, _, R) :- R = early.
     last(stop, L) :- L = woken.`,
    "last(Stop, L), loop(150, Stop, R)",
  ],
  "joining variables that goals wait for": [
    "w(#X, R) :- R = X.",
    `${series(12, (n) => `w(_X${n}, R${n})`)}, ${series(11, (n) => `after(${n}, _X${n}, _X${n + 1})`)}, after(40, _X5, v)`,
  ],
  "call/1 of conjunctions and expressions": ["", "after(9, _G, (id(1+2, E), X is E * -3, write(X, R))), call(_G)"],
  "arithmetic at the ends of the range": [
    "",
    "A is -134217727 - 1, B is 134217727 / -1, C is -7 mod 2, D is -1 >> 40, E is -1 << 27, F is 11585 * -11585",
  ],
  "a deadlock": ["w(#X, Y) :- Y = X.", "w(A, B), w(B, A)"],
};

const MACHINES: Readonly<Record<string, Partial<MachineFlags>>> = {
  "one IU": {},
  "5 IUs that share eagerly, collect often and have small pages": {
    ius: "5",
    gcEvery: "2500",
    set: ["page.words=128", "pan.margin=1", "daan.marginPercent=0"],
  },
  "3 such IUs under unired2": {
    ius: "3",
    preset: "unired2",
    gcEvery: "2500",
    set: ["page.words=128", "pan.margin=1", "daan.marginPercent=0"],
  },
};

describe.each(Object.entries(MACHINES))("on %s", PATIENT, (_, machine) => {
  it.each(Object.entries(PROGRAMS))("the machine agrees with the interpreter on %s", (_, [text, goal]) => {
    const flags = flagsFor(text, goal, machine);
    const { status, output, answers, reductions, failures } = interpret(programOf(flags));
    const out = output + (status === "finished" ? answers.map((answer) => `${answer}\n`).join("") : "");
    const result = runMachine(flags);
    expect(result, result.message).toMatchObject({ status, out, statistics: { reductions, failures } });
  });
});

describe("a run-time error", PATIENT, () => {
  it.each([
    ["compute(+,134217727,1,_)", /overflow/],
    ["compute(-,-134217728,1,_)", /overflow/],
    ["compute(*,65536,65536,_)", /overflow/],
    ["compute(/,-134217728,-1,_)", /overflow/],
    ["compute(<<,1,27,_)", /overflow/],
    ["compute(/,1,0,_)", /division by zero/],
    ["compute(mod,1,0,_)", /division by zero/],
    ["compute(>>,1,-1,_)", /negative shift/],
    ["compute(+,a,1,_)", /wrong type/],
    ["compute(=,f(a),1,_)", /wrong type/],
    ["id(power, Op), compute(Op,2,3,_)", /unknown operator/],
    ["id(3, G), call(G)", /no goal/],
    ["id(missing(1), G), call(G)", /undefined predicate.*missing/],
  ])("stops %s, as in the interpreter, and shows the goal", (goal, cause) => {
    const flags = flagsFor("", goal);
    expect(interpret(programOf(flags)).status).toBe("error");
    const { exit, message } = runMachine(flags);
    expect(exit).toBe(6);
    expect(message).toMatch(cause);
    expect(message).toMatch(/ in (compute|call|missing)\(/);
  });
});

describe("the machine's limits", PATIENT, () => {
  it("the smallest pages serve a run that fills memory", () => {
    const text =
      "p(0, _, R) :- R = done. p(#N, _, R) :- M is N - 1, nest(5, N, T), q(T, M, R). q(#T, M, R) :- p(M, T, R).";
    const { out, message, statistics } = runMachine(
      flagsFor(text, "p(200, a, R)", { lms: "16", set: ["page.words=64"] }),
    );
    expect(out, message).toBe("R = done\n");
    expect(statistics.gc.global.runs).toBeGreaterThan(0);
  });

  it("a Remote-Mark table that outgrows its reserve goes on in free pages", () => {
    const text = `tree(0, T, N) :- T = leaf, N = 1.
      tree(#D, T, N) :- E is D - 1, T = t(L,R), tree(E, L, A), tree(E, R, B), N is A + B.`;
    const set = ["page.words=64", "pan.margin=1", "gc.reservePages=1"];
    const { out, statistics } = runMachine(flagsFor(text, "tree(9, _T, N)", { ius: "4", gcEvery: "50000", set }));
    expect(out).toBe("N = 512\n");
    const { tableWords, runs } = statistics.gc.global;
    expect(tableWords / runs / 4).toBeGreaterThan(64);
  });
});
