import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readSentences, readTerm } from "./reader.js";
import { SourceError } from "./source.js";
import { atom, integer, MAX_INTEGER, MIN_INTEGER, type Structure } from "./term.js";
import { canonical, read, sourceErrorOf } from "./terms.testkit.js";

const sentences = (text: string) => readSentences({ name: "test", text });

describe("tokens", () => {
  it.each([
    ["0x1F", 31],
    ["0o17", 15],
    ["0b101", 5],
    ["16'ff", 255],
    ["007", 7],
    ["0'a", 97],
    ["0' ", 32],
    ["0'''", 39],
    ["0'\\n", 10],
    ["0'😀", 0x1f600],
    ["-0", 0],
    ["-0x10", -16],
    ["134217727", MAX_INTEGER],
    ["-134217728", MIN_INTEGER],
  ])("reads %s as the integer %d", (text, value) => expect(read(text)).toEqual(integer(value)));

  it.each([
    ["été", "été"],
    ["東京", "東京"],
    ["किताब", "किताब"],
    ["=\\=", "=\\="],
    ["[ ]", "[]"],
    ["''", ""],
    ["'it''s'", "it's"],
    ["'% /* not comments'", "% /* not comments"],
    [String.raw`'\t\\\'\x41\\101\\u00e9\U0001F600'`, "\t\\'AAé😀"],
    ["'a\\\r\nb'", "ab"],
  ])("reads %s as an atom", (text, name) => expect(read(text)).toEqual(atom(name)));

  it("shares named variables within a sentence and makes each _ fresh", () => {
    const { term, variables } = readTerm({ name: "test", text: "f(Ω, _, Ω, _, _a)" });
    const { args } = term as Structure;
    expect(args[0]).toBe(args[2]);
    expect(args[1]).not.toBe(args[3]);
    expect([...variables.keys()]).toEqual(["Ω", "_a"]);
  });

  it("does not share variables between sentences", () => {
    const [first, second] = sentences("f(X). g(X).");
    expect(first.variables.get("X")).not.toBe(second.variables.get("X"));
  });

  it("counts lines and columns through a byte order mark, comments and every kind of line end", () => {
    const places = sentences("\uFEFFa.\r\nb.% x\rc.\n\f/* y\r\n*/ d./**/e.").map(({ place }) => place);
    expect(places.map(({ line, column }) => `${line}:${column}`)).toEqual(["1:1", "2:1", "3:1", "5:4", "5:10"]);
  });

  it("finds no sentence in comments alone", () => expect(sentences("% nothing\n/* here */")).toEqual([]));
});

describe("operators", () => {
  it.each([
    ["1-2-3", "-(-(1 2) 3)"],
    ["a^b^c", "^(a ^(b c))"],
    ["1+2*3 mod 4", "+(1 mod(*(2 3) 4))"],
    ["a :- b, c ; d", ":-(a ;(,(b c) d))"],
    ["X := A xor B and 1", ":=(X and(xor(A B) 1))"],
    ["3 -1", "-(3 1)"],
    ["3 - -1", "-(3 -1)"],
    ["- 1", "-(1)"],
    ["-(1)", "-(1)"],
    ["- X * 2", "*(-(X) 2)"],
    ["-(1, 2)", "-(1 2)"],
    ["- (1, 2)", "-(,(1 2))"],
    ["a-(b)", "-(a b)"],
    ["X = \\+ a, b", ",(=(X \\+(a)) b)"],
    ["f(#X, [#H|T], #A+B)", "f(#(X) cons(#(H) T) +(#(A) B))"],
    ["f(-, mod, =\\=, :-, [+|*])", "f(- mod =\\= :- cons(+ *))"],
    ["- = mod", "=(- mod)"],
    ["Op = -, a", ",(=(Op -) a)"],
    ["{a, b}", "{}(,(a b))"],
    ["1+/* c */2", "+(1 2)"],
  ])("parses %s", (text, tree) => expect(canonical(read(text))).toBe(tree));
});

describe("mistakes", () => {
  it.each([
    ["p(134217728).", /^1:3: .*28-bit/],
    ["p(-134217729).", /^1:3: .*28-bit/],
    ["p(1-134217728).", /^1:5: .*28-bit/],
    [`p(${"9".repeat(400)}).`, /^1:3: .*28-bit/],
    ["p(1.5).", /^1:3: .*floating-point/],
    ["p(1e9).", /^1:3: .*floating-point/],
    ["p(2'102).", /^1:3: 2 is not a digit/],
    ["p(99'1).", /^1:3: a radix/],
    ["p(0'", /^1:3: expected a character/],
    ['p("text").', /^1:3: .*no strings/],
    ["p(X) :- X > 0 | q.", /^1:15: .*no guards/],
    ["p('abc).\nq('x').", /^1:3: .*not closed/],
    ["p('a\\qb').", /^1:5: unknown escape/],
    ["p('\\x110000\\').", /^1:4: .*not a Unicode character/],
    ["p.\n  /* open", /^2:3: .*never closed/],
    ["p(\0).", /^1:3: unexpected character U\+0000/],
    ["p(“a”).", /^1:3: unexpected character “/],
    ["p :- q\n% the end\n", /^1:7: .*full stop, found the end/],
    ["p :- q\nr :- s.", /^2:1: .*full stop, found `r`/],
    ["p :- q,\nr :- s.", /^2:3: .*full stop/],
    ["p :- a = b = c.", /^1:12: .*add brackets/],
    ["p(a ; b).", /^1:5: .*add brackets/],
    ["p :- q, .", /^1:9: expected a term/],
    ["p().", /^1:3: expected a term/],
    ["p (a).", /^1:3: .*found `\(`/],
    ["p([a|b|c]).", /^1:7: .*tail of the list/],
    ["p :- F(a).", /^1:6: the variable F/],
  ])("places and explains the one in %j", (text, message) => {
    expect(sourceErrorOf(() => sentences(text))).toMatch(message);
  });

  it("answers any text with terms or a source error", () => {
    const piece = fc.constantFrom(..."aX_01x'\\\"()[]{},|.-#=%/* \n", ":-", "mod", "0'", "😀");
    const survives = (pieces: string[]) => {
      try {
        sentences(pieces.join(""));
      } catch (error) {
        expect(error).toBeInstanceOf(SourceError);
      }
    };
    fc.assert(fc.property(fc.array(piece), survives), { seed: 1, numRuns: 3000 });
  });
});
