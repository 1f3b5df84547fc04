import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatAnswers } from "./answers.js";
import { MOST_ARITY } from "./limits.js";
import { printTerm } from "./printer.js";
import { atom, cons, integer, list, NIL, structure, type Term, variable } from "./term.js";
import { arbitraryTerm, HUGE, read, SLOW } from "./terms.testkit.js";

const quoted = (term: Term, maxLength?: number) => printTerm(term, { quoted: true, maxLength });

describe("printTerm", () => {
  it.each([
    "(1+2)*3-f(x,[a,b|c])",
    "1-2-3",
    "1-(2-3)",
    "1- -1",
    "-a",
    "- -a",
    "-(1)",
    "- 1^2",
    "-(a+b)",
    "- (a+b)^c",
    "a mod (b+c)",
    "a:-b,c",
    "f((a,b),(a:-b),[(a;b)])",
    "f(-,mod,',','|',[],{})",
    "(-)=(*)",
    "and(a,b)",
    "{a,b}",
    "'[]'(a)",
    "f(X,_,#Y)",
    String.raw`['Hello, PIE64','it\'s\n','\x0\','',東京]`,
  ])("prints %s as it is written", (text) => expect(quoted(read(text))).toBe(text));

  it("leaves quotes out when asked to", () => {
    expect(printTerm(read("'A b'('it''s', '')"), { quoted: false })).toBe("A b(it's,)");
  });

  it("prints text that reads back as the same term", () => {
    const readsBack = (term: Term) => void expect(read(quoted(term))).toEqual(term);
    fc.assert(fc.property(arbitraryTerm, readsBack), { seed: 1, numRuns: 2000 });
  });

  it("stops where a term recurs inside itself", () => {
    const loop = structure("f", [NIL, atom("a")]);
    loop.args[0] = structure("g", [loop]);
    const ring = cons(integer(1), NIL);
    ring.args[1] = cons(integer(2), ring);
    expect(quoted(loop)).toBe("f(g(...),a)");
    expect(quoted(list([ring, ring]))).toBe("[[1,2|...],[1,2|...]]");
  });

  it("prints a shared subterm in full each time", () => {
    const shared = read("[g(a)]");
    expect(quoted(cons(shared, shared))).toBe("[[g(a)],g(a)]");
  });

  it("cuts only text that is longer than maxLength", () => {
    expect(quoted(read("[1,2,3,4]"), 9)).toBe("[1,2,3,4]");
    expect(quoted(read("[1,2,3,4]"), 8)).toBe("[1,2,...");
    expect(quoted(atom("😀😀😀😀"), 7)).toBe("'😀...");
  });

  it("does not walk beyond maxLength", () => {
    let tree: Term = atom("a");
    for (let depth = 0; depth < 200; depth++) tree = structure("f", [tree, tree]);
    expect(quoted(tree, 1000)).toHaveLength(1000);
  });

  it.each([
    ["a long list", `[${"a,".repeat(HUGE)}a]`],
    ["nested lists", `${"[".repeat(HUGE)}${"]".repeat(HUGE)}`],
    ["nested structures", `${"f(".repeat(HUGE)}a${")".repeat(HUGE)}`],
    ["a wide structure", `f(${"a,".repeat(MOST_ARITY - 1)}a)`],
    ["a long sum", `${"1+".repeat(HUGE)}1`],
    ["nested brackets", `${"1-(".repeat(HUGE)}1-1${")".repeat(HUGE)}`],
    ["a long conjunction", `${"a,".repeat(HUGE)}a`],
    ["nested prefix operators", `${"- ".repeat(HUGE)}-a`],
  ])("reads and prints %s", SLOW, (_, text) => expect(quoted(read(text)) === text).toBe(true));
});

describe("formatAnswers", () => {
  it("numbers unbound variables in order over all the answers", () => {
    const [a, b] = [variable("A"), variable("A")];
    const lines = formatAnswers([
      ["X", structure("-", [b, a])],
      ["Y", list([a], variable())],
    ]);
    expect(lines).toEqual(["X = _1-_2", "Y = [_2|_3]"]);
  });

  it("writes lines that read back as Name = Value", () => {
    const readsBack = (term: Term) => {
      const [line] = formatAnswers([["V", term]], () => atom("bound"));
      const value = read(printTerm(term, { quoted: true, resolve: () => atom("bound") }));
      expect(read(line)).toEqual(structure("=", [variable("V"), value]));
    };
    fc.assert(fc.property(arbitraryTerm, readsBack), { seed: 2, numRuns: 500 });
  });
});

it("refuses a shared term whose text would be huge, with or without a cycle, unless it may cut it", () => {
  const loop = structure("g", [NIL]);
  const doubled = (leaf: Term, times: number) =>
    Array.from({ length: times }).reduce<Term>((term) => structure("f", [term, term]), leaf);
  loop.args[0] = doubled(loop, 60);
  for (const term of [doubled(atom("a"), 60), loop]) {
    expect(() => quoted(term)).toThrow("too large to print");
    expect(quoted(term, 100)).toHaveLength(100);
  }
  expect(quoted(doubled(atom("a"), 15))).toHaveLength(5 * 2 ** 15 - 4);
});
