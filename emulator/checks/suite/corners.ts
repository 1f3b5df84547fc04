/** Programs for the firmware's rarer paths, and those on which the soak once failed. */
import type { Settings } from "./machines.js";

export type Corner = readonly [text: string, goal: string, settings?: Settings];

/** `item(1)` to `item(length)`, with commas between. */
function series(length: number, item: (n: number) => string): string {
  return Array.from({ length }, (_, index) => item(index + 1)).join(",");
}

const OPERATORS = "+, -, *, /, mod, and, or, xor, <, >, =<, >=, =:=, =\\=, =";
const EACH = `
each([], _, _, Rs) :- Rs = [].
each([Op|Ops], X, Y, Rs) :- Rs = [R|T], compute(Op, X, Y, R), each(Ops, X, Y, T).`;

const GROW = "grow(#N, L) :- M is N + 1, churn(3, a, M, K), grow(K, [c(N,N,N,N)|L]).";

/** Each must end as it does in the interpreter. */
export const CORNERS: Readonly<Record<string, Corner>> = {
  "every operator on every pair of signs": [
    `all(X, Y, R) :- each([${OPERATORS}], X, Y, R).${EACH}`,
    "all(77, 5, A), all(-77, 5, B), all(77, -5, C), all(-5, -77, D), all(9, 9, E), each([<<, >>], -3, 4, F), each([<<, >>], 0, 40, G)",
  ],
  "types and atoms": [
    EACH,
    "each([=, sametype], a, b, A), each([=, sametype], 1, a, B), each([sametype], [1], f(1), C), each([sametype], 1, 2, D)",
  ],
  "a failing goal and a failing result": ["p(a).", "p(b), compute(+, 1, 1, 3), unify(false, X, 1)"],
  "a deadlock": ["", "seen(A, B), seen(B, A)"],
  "call/1 of an atom, a primitive and an expression": [
    "go.",
    "after(2, G, go), call(G), call(write(G, W)), call(X is 2 * -3)",
  ],
  "writing a cyclic term that becomes ground late": ["", "X = f(X,[1,Y|X],g(Y)), write(X, R), after(9, Y, y)"],
  "walks that need their table, two at once": [
    "",
    "nest(60, X, _A), nest(60, x, _B), nest(60, y, _C), ground(_B, go, _P), ground(_C, go, _Q), match(_P, _Q, _A, _B, R), match(_P, _Q, _B, _C, S), match(_Q, _P, _C, _B, T)",
  ],
  "comparing two terms with many variables": [
    "",
    `same(f(${series(24, (n) => `_X${n}`)}), f(${series(24, (n) => `_Y${n}`)}), R), ${series(24, (n) => `after(2, _X${n}, _Y${n})`)}`,
  ],
  "waiting for more variables than half a page of hooks": [
    `p(${series(24, (n) => `#X${n}`)}, R) :- R = X24.`,
    `p(${series(24, (n) => `_X${n}`)}, R), ${series(24, (n) => `after(1, _X${n}, ${n})`)}`,
  ],
  "data and goals spilling to other IUs": [
    "",
    "range(150, 0, _L), reverse(_L, [], _M), sum(_M, 0, S), tree(6, S, _T), ground(_T, go, G)",
    { ius: 4, lms: 24, "daan.marginPercent": 0 },
  ],
  "many goals in little memory": ["", "watch(6, V, N), race(5, 0, _, W), after(30, V, go)", { ius: 3, lms: 16 }],
  "large garbage between forced collections that never let up": [
    `main :- step1(V0, _), call_at(step0(V0), 7).
     step0(V0) :- churn(49, a, [5,-2,9], V0).
     p1(h(#_, [b|X], s(a,X)), #_, R) :- R = 134217727, _ = f([]).
     p1(_, X, R) :- R = X, _ = a.
     p1_when(s(A,B), R) :- p1(A, B, R).
     step1(V0, V1) :- T = s(V0, [[V0|V0]|h([],[5,-2,9],-1)]), ground(T, T, G), p1_when(G, V1).`,
    "main",
    {
      ius: 2,
      lms: 6,
      "unired.contexts": 3,
      "sparc.clocks.alu": 4,
      "sparc.clocks.store": 4,
      "sparc.clocks.atomic": 2,
      "sparc.clocks.jump": 5,
      "sparc.clocks.annulled": 8,
      "network.stages": 3,
      "scheduler.wordsPerGoal": 1,
      "pan.margin": 3,
      "gc.realtime": false,
      "gc.every": 551,
    },
  ],
  "large garbage that no IU takes, between forced collections": [
    `main(V) :- share(3, 7, V0), step2(V), write(V1, _), step1(V0, V1).
     step1(V0, V1) :- churn(27, a, V0, V1).
     step2(V) :- ring([1,5,-2,9], A, A, P), append([1,5,-2,9], [1,5,-2,9], L), ring(L, B, B, Q), match(P, Q, A, B, V).`,
    "main(V)",
    {
      ius: 5,
      lms: 5,
      "network.stages": 4,
      "scheduler.leastBreadth": 1,
      "daan.marginPercent": 5,
      "gc.every": 623,
      "gc.markStack": 8,
      "gc.startPercent": 16,
    },
  ],
  "garbage that only full memory collects": ["", "churn(99, a, 1, A), churn(99, a, 2, B), watch(3, A, N)", { lms: 12 }],
  ...Object.fromEntries(
    [
      "+,134217727,1",
      "*,65536,65536",
      "<<,1,27",
      "<<,1,28",
      "/,1,0",
      ">>,1,-1",
      "+,a,1",
      "=,f(a),1",
      "power,2,3",
      "1,2,3",
    ].map((operands) => [
      `the error in compute(${operands},_)`,
      ["p(Op, X, Y) :- compute(Op, X, Y, _).", `p(${operands})`],
    ]),
  ),
  "placing a goal between forced collections that follow each other at once": [
    "",
    "call_at(seen(1, N), 1), call_at(seen(2, M), 2)",
    { ius: 3, "gc.every": 1 },
  ],
  "more placed goals than the NIP can hold, and an inbox of one": [
    "p.",
    series(6, () => "call_at(p, 1)"),
    { ius: 2, "sparc.inbox": 1, "nip.buffers": 1 },
  ],
  "the only IU's number": ["", "current_node(N, Count), current_node(1, _)"],
  "the error in placing a goal on an atom": ["", "call_at(seen(1, _), here)"],
  "the error in call(3)": ["", "after(0, G, 3), call(G)"],
  "the error in calling what is not defined": ["", "after(0, G, missing(1)), call(G)"],
};

const awaiting = (at: number): string => `p(${series(40, (n) => (n === at + 1 ? "go" : "_"))}).`;

/** Each must end with a run-time error that the interpreter, which has no pages, does not know. */
export const TOO_WIDE: Readonly<Record<string, Corner>> = {
  "40 clauses that each wait for another variable": [
    Array.from({ length: 40 }, (_, at) => awaiting(at)).join("\n"),
    `p(${series(40, () => "_")})`,
  ],
};

/** Each must end for lack of memory. */
export const TOO_LARGE: Readonly<Record<string, Corner>> = {
  "a list that grows among garbage": [GROW, "grow(0, [])", { lms: 16 }],
  "the same on 4 IUs": [GROW, "grow(0, []), grow(0, [])", { ius: 4, lms: 8 }],
  "goals that multiply": ["p :- p, p.", "p", { ius: 2, lms: 8 }],
  "goals that pile up, waiting": ["p(X) :- seen(X, _), p(X).", "p(_)", { ius: 2, lms: 8 }],
  "a goal that finds no page, under forced collections that come before it can ask for one": [
    "",
    "range(200, 0, L)",
    { lms: 5, "gc.every": 1 },
  ],
  "goals that are all placed on one IU": [
    "p(X) :- call_at(seen(X, _), 1), call_at(p(X), 0).",
    "p(_)",
    { ius: 2, lms: 8 },
  ],
  "goals from 15 IUs, faster than their one target's SPARC can refuse them": [
    "p(X) :- call_at(seen(X, _), 0), p(X).",
    series(15, (n) => `call_at(p(_), ${n})`),
    { ius: 16, lms: 8, "pan.placement": "local", "sparc.clocks.alu": 8 },
  ],
  "data from 8 IUs, faster than a full IU's SPARC can refuse them": [
    GROW,
    series(8, (n) => `call_at(grow(0, []), ${n})`),
    { ius: 8, lms: 10, "sparc.clocks.alu": 8, "sparc.inbox": 1 },
  ],
  "a Remote-Mark table that overflows in the first collection": [
    "",
    "tour(100000, a, L)",
    { ius: 2, lms: 12, "gc.reservePages": 1 },
  ],
  "a unification that outgrows the reserve": [
    "",
    "nest(60, x, A), nest(60, x, B), ground(A, go, P), ground(B, go, Q), match(P, Q, A, B, _)",
    { "gc.reservePages": 1 },
  ],
};
