/** What the loader says about programs that are wrong, doubtful or too large. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { listCases, PROGRAMS_FOLDER } from "../checks/kits/cases.testkit.js";
import { MOST_ARITY, MOST_NESTING, MOST_TOKENS } from "./limits.js";
import { printTerm } from "./printer.js";
import { loadProgram } from "./program.js";
import { printProgram } from "./listing.js";
import { readTerm } from "./reader.js";
import { SourceError } from "./source.js";
import { arbitraryTerm, canonical, SLOW, sourceErrorOf } from "./terms.testkit.js";

const load = (name: string, text: string, goal?: string) => loadProgram([{ name, text }], goal);

function errorsOf(name: string, text: string): string[] {
  try {
    load(name, text);
  } catch (error) {
    return (error as SourceError).message.split("\n").filter((line) => line.startsWith(name));
  }
  return [];
}

describe("errors", () => {
  it("come all in one go, one for each clause with bad syntax", () => {
    const text = `p(a b).\nq :- 'open.\nok.\nr("s"). s(].\nt('\\q', 'a. b').\nu :-\n  1.5,\n  ¬.\nv`;
    expect(errorsOf("p.fl", text).map((line) => line.split(": ")[0])).toEqual(
      ["1:5", "2:6", "4:3", "4:11", "5:4", "7:3", "9:2"].map((place) => `p.fl:${place}`),
    );
  });

  it("stop at a hundred", () => {
    const errors = errorsOf("p.fl", "p(.\n".repeat(5000));
    expect(errors).toHaveLength(101);
    expect(errors[100]).toMatch(/stopping here/);
  });

  it("name the nearest predicate for each undefined one", () => {
    expect(errorsOf("p.ghc", "p :- apend(_), wirte(a, _).\nq :- wirte(a, _), zebra.\nappend(_).")).toEqual([
      "p.ghc:1:6: undefined predicate apend/1; did you mean append/1?",
      "p.ghc:1:16: undefined predicate wirte/2; did you mean write/2?",
      "p.ghc:2:6: undefined predicate wirte/2; did you mean write/2?",
      "p.ghc:2:19: undefined predicate zebra/0",
    ]);
  });

  it("put the caret under a place that follows wide characters", () => {
    expect(() => load("p.fl", "東京(a b).")).toThrow("  東京(a b).\n         ^");
  });

  it.each([
    ["p.fl", "p(X) :- X > 0 | true.", /no guards.*name the file \.ghc/],
    ["p.fl", "p :- !.", /has no cut/],
    ["p.ghc", "p :- !.", /has no cut/],
    ["p.GHC", "p(X) :- true | X > 0.", /a test belongs in the guard/],
    ["p.ghc", "otherwise.\np.", /^1:1: otherwise must stand between/],
    ["p.ghc", "p.\notherwise.\nq.", /^2:1: otherwise must stand between/],
    ["p.ghc", "main :- ( p ; p ).\np.", /a conditional is written/],
    ["p.ghc", "main :- Y > 0 | p(Y).\np(_).", /Y gets no value/],
    ["p.kl1", ":- module a.\np :- q.\n:- module b.\nq.", /undefined predicate q\/0; did you mean b:q\/0\?/],
  ])("in %s explain %j", (name, text, reason) => expect(sourceErrorOf(() => load(name, text))).toMatch(reason));
});

describe("warnings", () => {
  it("point at each variable that is used once, unless its name starts with _", () => {
    expect(load("p.fl", "p(X, Ys, _Z) :-\n  p(X, Yz, _).").warnings.map((each) => each.split(";")[0])).toEqual([
      "p.fl:1:6: warning: the variable Ys is used only once",
      "p.fl:2:8: warning: the variable Yz is used only once",
    ]);
  });

  it.each(listCases(PROGRAMS_FOLDER))("are not needed for $name", ({ source }) => {
    expect(loadProgram([source], "main").warnings).toEqual([]);
  });
});

describe("what KL1 has and the translation lacks", () => {
  it.each([
    ["p(X) :- X = 1.5.", "float"],
    ["p(X) :- X $> X | true.", "the guard $>/2"],
    ["p(X) :- X = $~(1).", "float"],
    ["p(X) :- float(X) | true.", "the guard float/1"],
    ["p(X) :- unbound(X, _).", "unbound/2"],
    ["p(X) :- generic:new(predicate, X, 9).", "predicate"],
    ["p(X) :- generic:apply(X, 1).", "generic:apply/2"],
    ["p(X) :- timer:get_time_of_day(X).", "timer:get_time_of_day/1"],
    ['p(X) :- inline:"f(%0);":[X+int] | true.', "inline C"],
    ['p(X) :- inline:"f(%0);\ng();":[X+int] | true.', "inline C"],
    ["p(X) :- unix:times(X).", "unix:times/1"],
    ['p(X) :- klicio:klicio([stdin(_), read_open("f", X)]).', 'read_open("f",X)'],
    ["p(X) :- unix:unix(L), L = [stdout(_)|M], M = [connect(X, _)].", "connect(X,_)"],
    ["p(X) :- X := abs(1).", "abs/1"],
    ["p(X) :- p(X)@processor(1).", "@processor/1"],
  ])("is named in %s: an error if the query reaches it, and a warning if not", (clause, name) => {
    const text = `main.\nq :- p(_).\n${clause}`;
    const { warnings } = load("p.kl1", text, "main");
    expect(warnings).toEqual([expect.stringMatching(/^p\.kl1:3:\d+: warning: /)]);
    expect(warnings[0].split("\n")[0]).toContain(name);
    expect(sourceErrorOf(() => load("p.kl1", text, "q"))).toContain(name);
  });
});

describe("the limits", SLOW, () => {
  it.each([
    ["nesting", () => "[".repeat(MOST_NESTING + 1), /nested at most/],
    ["arity", () => `p(${"a,".repeat(MOST_ARITY)}a).`, /at most 4094 arguments/],
    ["tokens", () => `p(] ${"a ".repeat(MOST_TOKENS)}`, /the file is too long/],
    ["a guard's cases", () => `p(X) :- ${"(X > 0 ; X < 0), ".repeat(40)}true | true.`, /at most 256 cases/],
    ["a guard's tests", () => `p(X) :- ${"X > 0, ".repeat(2000)}true | true.`, /at most 1000 tests/],
    ["conditionals", () => `p :- ${"(true -> ".repeat(5000)}true${")".repeat(5000)}.`, /nested at most 100/],
    [
      "doubling patterns",
      () => `p(X0) :- ${Array.from({ length: 40 }, (_, n) => `X${n} = f(X${n + 1}, X${n + 1})`)} | true.`,
      /too large/,
    ],
  ])("on %s are enforced", (_, text, reason) => expect(sourceErrorOf(() => load("p.ghc", text()))).toMatch(reason));

  it("leave room for a long list and many guarded clauses, whose translation grows in proportion", () => {
    const size = (count: number) => {
      const clauses = Array.from({ length: count }, (_, n) => `p(${n % 7}, X) :- X > ${n} | true.\n`).join("");
      return printProgram(load("p.ghc", `${clauses}q(L) :- L = [${"1,".repeat(count * 10)}1].`)).length;
    };
    expect(size(1000) / size(250)).toBeLessThan(4.4);
  });
});

describe("fuzzing", SLOW, () => {
  it("finds only source errors in the shipped programs with words dropped, repeated or exchanged", () => {
    const edit = fc.tuple(fc.nat(), fc.nat(), fc.boolean());
    const programs = fc.constantFrom(...listCases(PROGRAMS_FOLDER).map(({ source }) => source));
    const property = fc.property(programs, fc.array(edit, { minLength: 1, maxLength: 3 }), ({ name, text }, edits) => {
      const words = text.replace(/%.*/g, "").match(/\w+|[^\w\s]\s*/g)!;
      for (const [to, from, inserts] of edits)
        words.splice(to % words.length, Number(!inserts), words[from % words.length]);
      try {
        load(name, words.join(""), "main");
      } catch (error) {
        expect(error).toBeInstanceOf(SourceError);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 1000 * Number(process.env.FUZZ ?? 1) });
  });

  it("finds that GHC reads back what is printed for it", () => {
    const property = fc.property(arbitraryTerm, (term) => {
      const text = printTerm(term, { quoted: true, ghc: true });
      expect(canonical(readTerm({ name: "p.ghc", text }).term), text).toBe(canonical(term));
    });
    fc.assert(property, { seed: 6, numRuns: 2000 * Number(process.env.FUZZ ?? 1) });
  });
});

describe("a call of an undefined predicate", () => {
  it.each([
    ["p.fl", "main.\nq :- call(p).\np :- nowhere(1)."],
    ["p.ghc", "main.\nq :- ( true -> p@node(1) ; true ).\np :- nowhere(1)."],
    ["p.kl1", "main.\nq :- (p@priority(1))@node(1).\np :- nowhere(1)."],
  ])("in %s is an error if the query reaches it, and a warning if not", (name, text) => {
    expect(load(name, text, "main").warnings).toEqual([
      expect.stringMatching(/:3:6: warning: undefined .* nowhere\/1/),
    ]);
    expect(sourceErrorOf(() => load(name, text, "q"))).toMatch(/^3:6: undefined predicate nowhere\/1/);
  });
});
