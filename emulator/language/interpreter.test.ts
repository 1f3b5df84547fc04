import { describe, expect, it } from "vitest";
import { interpret } from "./interpreter.js";
import { loadProgram } from "./program.js";
import { HUGE, SLOW } from "./terms.testkit.js";

const run = (goal: string, text = "", maxSteps?: number) =>
  interpret(loadProgram([{ name: "test.fl", text }], goal), { maxSteps });

describe("head matching", () => {
  const SAME = "same(X, X, R) :- R = equal.";

  it("commits to the first clause that matches now, passing one that waits", () => {
    const text = "p(a, R) :- R = 1. p(_, R) :- R = 2. p(_, R) :- R = 3.";
    expect(run("p(X, R)", text).answers).toEqual(["X = _1", "R = 2"]);
  });

  it("fails on a mismatch even if another part of the head waits", () => {
    expect(run("p(_, 2), p(2, _)", "p(1, 1).")).toMatchObject({ status: "finished", failures: 2, reductions: 0 });
  });

  it("waits for # at any depth, but only for the top of the value", () => {
    const outcome = run("p([_]), p([f(_)])", "p([#_]).");
    expect(outcome).toMatchObject({ status: "deadlock", reductions: 1, suspended: ["p([_1])"] });
  });

  it("fails a repeated variable as soon as the two differ anywhere", () => {
    expect(run("same(f(_, 1), f(_, 2), _)", SAME)).toMatchObject({ status: "finished", failures: 1 });
  });

  it.each(["A = B", "B = A", "A = C, B = C"])("wakes a repeated variable on %s", (binding) => {
    expect(run(`same(A, B, R), ${binding}`, SAME).answers).toContain("R = equal");
  });

  it("keeps waiting when a variable is bound only to another", () => {
    expect(run("p(A), p(B), A = B", "p(#_).").suspended).toEqual(["p(_1)", "p(_1)"]);
  });

  it("runs a goal once however many of its variables are bound", () => {
    expect(run("p(A, B), A-B = 1-1", "p(1, _). p(_, 1).").reductions).toBe(1);
  });

  it("compares cyclic terms", () => {
    const { answers, failures } = run(
      "_A = [1|_A], _B = [1,1|_B], _C = [1,2|_C], same(_A, _B, R), same(_A, _C, _)",
      SAME,
    );
    expect([answers, failures]).toEqual([["R = equal"], 1]);
  });
});

describe("primitives", () => {
  it("does not count unequal terms as a failure", () => {
    expect(run("unify(R, a, b), 1 = 2")).toMatchObject({ answers: ["R = false"], failures: 0 });
  });

  it.each(["unify(true, a, b)", "compute(+, 1, 1, 3)", "write(a, false)"])("counts a failure for %s", (goal) => {
    expect(run(goal)).toMatchObject({ status: "finished", failures: 1 });
  });

  it("unifies, writes and answers cyclic terms", () => {
    const outcome = run("X = f(X), _Y = f(f(_Y)), unify(R, X, _Y), write(X, _)");
    expect(outcome).toMatchObject({ output: "f(...)\n", answers: ["X = f(...)", "R = true"] });
  });

  it("writes nothing until the whole term is ground", () => {
    expect(run("write(f(X, _), R), X = 1")).toMatchObject({ status: "deadlock", output: "" });
  });

  it("waits for the operation and both operands before it finds fault with any", () => {
    expect(run("compute(Op, 6, 7, R), Op = *").answers).toEqual(["Op = *", "R = 42"]);
    expect(run("compute(nonsense, a, _, _)").status).toBe("deadlock");
  });

  it.each([
    ["/, 7, -2", "-3"],
    ["mod, 7, -2", "1"],
    ["mod, -134217728, -1", "0"],
    ["xor, -1, 5", "-6"],
    ["<<, -1, 27", "-134217728"],
    ["<<, 0, 5000", "0"],
    [">>, 5, 32", "0"],
    [">>, -5, 5000", "-1"],
    ["=, 1, '1'", "false"],
    ["=, [], []", "true"],
    ["=:=, 2, 2", "true"],
    ["sametype, [], a", "true"],
    ["sametype, [_], f(_, _)", "false"],
  ])("computes %s as %s", (args, result) => expect(run(`compute(${args}, R)`).answers).toEqual([`R = ${result}`]));

  it.each([
    ["compute(+,134217727,1,_1)", "integer overflow"],
    ["compute(*,134217727,134217727,_1)", "integer overflow"],
    ["compute(/,-134217728,-1,_1)", "integer overflow"],
    ["compute(<<,1,27,_1)", "integer overflow"],
    ["compute(<<,-1,32,_1)", "integer overflow"],
    ["compute(mod,1,0,_1)", "division by zero"],
    ["compute(>>,0,-1,_1)", "negative shift count"],
    ["compute(=:=,a,a,_1)", "wrong type (an integer is needed)"],
    ["compute(=,[1],1,_1)", "wrong type (an integer or an atom is needed)"],
    ["compute(3,1,1,_1)", "unknown operation"],
    ["call(3)", "wrong type (an atom or a structure is needed)"],
    ["call([a])", "wrong type (an atom or a structure is needed)"],
    ["call(nowhere(1))", "undefined predicate nowhere/1"],
  ])("stops at %s", (goal, reason) => {
    expect(run(goal)).toMatchObject({ status: "error", error: `${reason} in ${goal}` });
  });
});

describe("call", () => {
  it("runs conjunctions and shorthands without counting reductions", () => {
    const outcome = run("_G, _G = (true, X := -_E * 2 \\/ 1, Y is X, p, _E = 1 + 2)", "p.");
    expect(outcome).toMatchObject({ status: "finished", answers: ["X = -5", "Y = -5"], reductions: 1 });
  });

  it("reaches the program's own predicate by name, and the primitive by a shorthand", () => {
    const text = "unify(R, _, _) :- R = mine. call(_).";
    expect(run("_G, _G = (unify(R, 1, 1), X = 1)", text).answers).toEqual(["R = mine", "X = 1"]);
  });

  it("stops at an expression that is not arithmetic", () => expect(run("call(_ is 1 + a)").status).toBe("error"));
});

describe("a run", () => {
  it("stops at the step limit, having given every goal its turn", () => {
    expect(run("spin, X = 1", "spin :- spin.", 100)).toMatchObject({ status: "limit", answers: ["X = 1"] });
  });

  it("finishes if the last step is just within the limit", () => expect(run("p", "p.", 1).status).toBe("finished"));

  it("brackets an answer that would not read back beside =", () => {
    expect(run("X = (a, b), Y = (a = 'B')").answers).toEqual(["X = (a,b)", "Y = (a='B')"]);
  });
});

describe("large programs", SLOW, () => {
  const DEEP = `${"f(".repeat(HUGE)}a${")".repeat(HUGE)}`;
  const SUM = `0${"+1".repeat(HUGE)}`;

  it("builds, matches, unifies and prints a deep term", () => {
    const { answers } = run("deep(X), deep(_Y), X = _Y, match(X, _Y)", `deep(X) :- X = ${DEEP}. match(${DEEP}, #_).`);
    expect(answers[0] === `X = ${DEEP}`).toBe(true);
  });

  it("runs a long conjunction", () => expect(run(`p${", p".repeat(HUGE)}`, "p.").reductions).toBe(HUGE + 1));

  it("evaluates a long sum", () => expect(run(`X is ${SUM}`).answers).toEqual([`X = ${HUGE}`]));

  it("writes a long list that grows a cell at a time", () => {
    const text = "fill(0, L) :- L = []. fill(#N, L) :- L = [a|T], M is N - 1, fill(M, T).";
    expect(run(`write(_L, _), fill(${HUGE}, _L)`, text).output).toHaveLength(2 * HUGE + 2);
  });

  it("follows a long chain of variables", () => {
    const links = Array.from({ length: HUGE }, (_, index) => `p(_V${index}), _V0 = _V${index + 1}`);
    expect(run(`${links.join(", ")}, _V0 = go`, "p(go).")).toMatchObject({ status: "finished", reductions: HUGE });
  });
});
