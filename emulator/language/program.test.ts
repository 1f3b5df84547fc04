import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { printTerm } from "./printer.js";
import type { Goal } from "./clause.js";
import { loadProgram } from "./program.js";
import { printProgram } from "./listing.js";
import { callable, structure, type Term } from "./term.js";
import { arbitraryTerm, sourceErrorOf } from "./terms.testkit.js";

const load = (text: string, goal?: string) => loadProgram([{ name: "test.fl", text }], goal);
const show = ({ name, args }: Pick<Goal, "name" | "args">) => printTerm(callable(name, args), { quoted: true });
const firstClause = (text: string) => [...load(text).predicates.values()][0].clauses[0];

describe("normalising", () => {
  it.each([
    ["(p, true), (true, (p, p))", "p p p"],
    ["X = f(Y)", "unify(_,X,f(Y))"],
    ["G", "call(G)"],
    ["X is Y", "compute(+,Y,0,X)"],
    ["X := 3", "compute(+,3,0,X)"],
    ["X is -Y", "compute(-,0,Y,X)"],
    ["X is (A+1) * -(B/\\2)", "compute(+,A,1,_T1) compute(and,B,2,_T2) compute(-,0,_T2,_T3) compute(*,_T1,_T3,X)"],
    ["X is _T1 \\/ 1 or 2", "compute(or,_T1,1,_T2) compute(or,_T2,2,X)"],
  ])("turns the body %s into plain goals", (body, goals) => {
    expect(firstClause(`p :- ${body}.`).body.map(show).join(" ")).toBe(goals);
  });

  it("keeps # in a head only around variables", () => {
    const { head } = firstClause("p(#X, #f(#Y, #1), # #Z, #[#_]).");
    expect(show({ name: "p", args: head })).toBe("p(#X,f(#Y,1),#Z,[#_])");
  });

  it("gives each goal its own place", () => {
    const { body } = firstClause("p(G) :- G = p(_),\n  G, p(G).");
    expect(body.map(({ place }) => `${place.line}:${place.column}`)).toEqual(["1:9", "2:3", "2:6"]);
  });

  it("lets a program's own predicate win over a primitive, except in shorthands", () => {
    const { body } = firstClause("p :- unify(_, 1, 1), 1 = 1, write(a, _). unify(_, _, _).");
    expect(body.map((goal) => goal.primitive)).toEqual([false, true, true]);
  });

  it("collects a predicate's clauses from all sources in order", () => {
    const sources = ["p(1). q. p(2).", "p(3)."].map((text) => ({ name: "test.fl", text }));
    const { clauses } = loadProgram(sources).predicates.get("p/1")!;
    expect(clauses.map(({ head }) => show({ name: "p", args: head }))).toEqual(["p(1)", "p(2)", "p(3)"]);
  });

  it("adds the prelude only when the call primitive is used", () => {
    const system = (text: string, goal?: string) =>
      [...load(text, goal).predicates].filter(([, predicate]) => predicate.system).map(([key]) => key);
    expect(system("p :- _ is 1 + 1.", "p")).toEqual([]);
    expect(system("p :- call(p). call(_).")).toEqual([]);
    expect(system("p.", "call(p)").sort()).toEqual([",/2", ":=/2", "=/2", "is/2", "true/0"]);
  });
});

describe("the query", () => {
  it.each(["p(B, _C, _), p(A, B, A)", "?- p(B, _C, _), p(A, B, A). "])("names its variables in order: %s", (goal) => {
    expect(load("p(_, _, _).", goal).query?.variables.map(({ name }) => name)).toEqual(["B", "A"]);
  });

  it("is absent without a goal", () => expect(load("main.").query).toBeUndefined());

  it.each([
    ["", "--goal:1:1: expected a term"],
    ["p. p.", "--goal:1:4: expected nothing after the full stop"],
    ["p, main", "--goal:1:4: undefined predicate main/0"],
  ])("reports the mistake in %j against --goal", (goal, message) => expect(() => load("p.", goal)).toThrow(message));
});

describe("mistakes", () => {
  it.each([
    ["p :- q(1).\nq. q(_, _).", "1:6: undefined predicate q/1; there are q/0, q/2"],
    ["p :- write(a).", "1:6: undefined predicate write/1; there is write/2"],
    ["p(X) :- X > 1.", "1:9: undefined predicate >/2; compare with compute(>, X, Y, Result)"],
    ["p :- p ; p.", "1:6: undefined predicate ;/2; FLENG chooses"],
    ["p :- 3.", "1:6: an integer cannot be a goal"],
    ["p :- [p].", "1:6: a list cannot be a goal"],
    ["p :- _ is 1 + two.", "1:15: expected an integer, a variable or an arithmetic operation, found `two`"],
    ["p :- _ is 1 + 2 ** 3.", "1:15: **/2 is not an arithmetic operation"],
    ["X :- p.", "1:1: the head of a clause"],
    ["[a].", "1:1: the head of a clause"],
    [":- module(m).", "1:1: FLENG has no directives"],
    ["?- p.", "1:1: FLENG has no directives"],
    ["a --> b.", "1:1: FLENG has no grammar rules"],
    ["X = X.", "1:1: =/2 is part of the language"],
    ["_ is _.", "1:1: is/2 is part of the language"],
    ["_ := _.", "1:1: :=/2 is part of the language"],
    ["true.", "1:1: true/0 is part of the language"],
    ["p :- p.\n  p, p.", "2:3: ','/2 is part of the language"],
  ])("places and explains the one in %j", (text, message) => {
    expect(sourceErrorOf(() => load(text))).toContain(message);
  });
});

describe("printProgram", () => {
  it("lists the program's own clauses, a goal a line", () => {
    const listing = printProgram(load("p(#G, X) :- G, X is 1 + 2. p(a, b). q."));
    expect(listing).toBe("p(#G,X) :-\n    call(G),\n    compute(+,1,2,X).\np(a,b).\n\nq.\n");
  });

  it.each([
    "p(X, G) :- X = (a = b), X is -X /\\ 3, G, call(G). unify(_, _, _). compute(_, _, _, _). call(_).",
    "(-) :- @@, (-). @@ :- a - @@ . _ - _ :- @@ . (a ; b).",
  ])("reads back with the same meaning: %s", (text) => {
    const meaning = (source: string) =>
      [...load(source).predicates].map(([key, { clauses }]) => [
        key,
        clauses.map(({ head, body }) => [head, body.map(({ name, args, primitive }) => [name, args, primitive])]),
      ]);
    expect(meaning(printProgram(load(text)))).toEqual(meaning(text));
  });

  it("prints the same text after reading its own output", () => {
    const isStable = (term: Term) => {
      const goal = printTerm(structure("p", [term]), { quoted: true });
      const listing = printProgram(load(`${goal} :- ${goal}.`));
      expect(printProgram(load(listing))).toBe(listing);
    };
    fc.assert(fc.property(arbitraryTerm, isStable), { seed: 3, numRuns: 300 });
  });
});
