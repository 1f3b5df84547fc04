import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { debug, debugRun } from "../../checks/kits/debugger.testkit.js";
import { built, PATIENT, ROOT, scratchFile } from "../../checks/kits/machine.testkit.js";

const { decodeSnapshot, resumeRun } =
  built<typeof import("../../run/snapshot/snapshot.js")>("run/snapshot/snapshot.js");

const fault = (name: string, flags = {}) =>
  debug({ files: [join(ROOT, `emulator/checks/faults/${name}.ghc`)], goal: "go(8,Len,Ok)", ius: "4", ...flags });
const program = (text: string, goal: string, flags = {}, name = "p.ghc") =>
  debug({ files: [scratchFile(name, text)], goal, ius: "2", ...flags });

const MACHINES = [
  { preset: "paper", gcEvery: "1500" },
  { preset: "unired2", gcEvery: "500" },
  { preset: "paper", gcEvery: "1500", set: ["gc.collector=copying"] },
  { preset: "unired2", gcEvery: "500", set: ["gc.collector=credit"] },
  { preset: "unired2", gcEvery: "500", set: ["gc.collector=concurrent"] },
  { config: join(ROOT, "bench/configurations/scalable.json"), gcEvery: "500" },
];

describe.each(MACHINES)("a planted bug, with %j", PATIENT, (flags) => {
  it("leads from a deadlock to the clause that drops its output", () => {
    const { type } = fault("drops-its-output", flags);
    const [, command] = /type: (why \w+)/.exec(type("continue"))!;
    expect(type(command)).toMatch(/not passed on, by \S+drops-its-output.ghc:12,/);
    expect(type("goto why")).toMatch(/^mrg\(.*,\[\],_G\d+\) committed .*:12\n/);
    expect(type("info locals")).toMatch(/^_Xs = \[\d+.*\n_Zs = _G\d+$/);
  });

  it("leads from a short list to the clause that loses an element", () => {
    const { type } = fault("loses-an-element", flags);
    type("break commit mrg/3 if X < Y");
    expect(type("continue")).toContain("loses-an-element.ghc:13");
    const [, lost] = /^Y = (\d+)$/m.exec(type("info locals"))!;
    expect(type("print Y")).toBe(`Y = ${lost}`);
    const child = type("follow").split("\n")[0];
    expect(child).toMatch(/^mrg\(/);
    expect(child).not.toContain(lost);
  });
});

describe.each(["paper", "unired2"])("under %s", PATIENT, (preset) => {
  const COUNT = `count(N, Sum) :- true | add(N, 0, Sum).
add(0, A0, Sum) :- true | Sum = A0.
add(T, A0, Sum) :- T * 2 > 0, A0 >= 0 |
    A1 := A0 + T * T, (T > 100 -> Big = yes, add(0, Big, Sum) ; otherwise ; true -> add(~(T - 1), A1, Sum)).
`;

  it("shows a clause's variables after last calls, in both directions, and changes no state", () => {
    const { type, core } = program(COUNT, "count(4, Sum)", { preset });
    type("break commit p.ghc:4 if A0 > 16", "continue");
    const [clock, hash] = [core.clock, core.hash()];
    expect(type("info locals")).toMatch(/^T = 2\nA0 = 25\nSum = _G\d+\nA1 = _G\d+\nBig = <not kept>$/);
    expect(() => type("print Big")).toThrow("has not kept Big");
    expect(type("where")).toMatch(
      /=> +0 +add\(2,25,.*\n +1 +add\(3,16,.*\n +2 +add\(4,0,.*\n +3 +count\(4,.*\n +4 +\?-/,
    );
    expect(type("up 2", "print T + A1")).toBe("T + A1 = 20");
    expect(type("down", "why A0")).toMatch(/^A0 = 16 was bound by \S+p.ghc:3, .*\n {2}add\(4,0,/);
    expect(core.hash()).toBe(hash);
    expect(type("continue", "print T")).toBe("T = 1");
    expect(type("reverse-follow", "print f(T, A0)")).toBe("f(T, A0) = f(2,25)");
    expect(core.clock).toBe(clock);
    expect(type("delete", "continue", "why Sum")).toMatch(/^Sum = 30 was bound by \S+p.ghc:2,/);
    expect(() => type("break commit add/3 if Zz > 1")).toThrow("no clause there has a variable Zz");
  });

  it("traces what a move passes, for the chosen predicates", () => {
    const { type } = program(COUNT, "count(2, Sum)", { preset });
    const commits = () => type("continue").match(/commit +\S+/g);
    type("trace add");
    expect(commits()).toEqual(["commit   add(2,0,_G1)", "commit   add(1,4,_G1)", "commit   add(0,5,_G1)"]);
    type("goto 0", "trace count/2");
    expect(commits()).toEqual(["commit   count(2,_G1)"]);
    expect(() => type("trace nope")).toThrow("no predicate nope");
  });

  it.each([
    ["a stream that is dropped before its message", "server(_) :- true | true.", 3],
    ["a misspelt tail", "server([get(R)|_]) :- true | R = [1|Tial].", 3],
    ["a misspelt output", "server([get(R)|_]) :- true | R = Tpyo.", 3],
  ])("finds %s", (_, server, line) => {
    const text = `main :- true | server(S), S = [get(R)], use(R).\nuse([_|T]) :- true | use(T).\n${server}\nuse([]).`;
    const { type } = program(text, "main", { preset });
    const [, command] = /type: (why \w+)/.exec(type("continue"))!;
    expect(/p\.ghc:(\d+)/.exec(type(command))![1]).toBe(String(line));
  });

  it("shows the ancestors of a goal that fails", () => {
    const { type } = program("main :- true | a(1).\na(X) :- true | b(X).\nb(2).", "main", { preset });
    expect(type("continue", "where")).toMatch(/failed goal's ancestors:\n.*a\(1\).*\n.*main/);
  });
});

it("finds what lies before the commits whose terms are kept", PATIENT, () => {
  const text = `main(N) :- true | drop(X), loop(N, X).
drop(_).
loop(0, X) :- wait(X) | true.
loop(N, X) :- N > 0 | loop(~(N - 1), X).`;
  const { type } = program(text, "main(20000)", { preset: "unired2" });
  expect(type("continue", "why X")).toMatch(/not passed on, by \S+p.ghc:2,/);
  expect(type("break commit loop/2 if N == 1", "reverse-continue", "where")).toMatch(/more\)[^]*main\(20000\)/);
});

it("says that a snapshot has no record of clauses", () => {
  const { core, type } = fault("drops-its-output");
  type("step 2000");
  const resumed = debugRun(resumeRun(decodeSnapshot(core.snapshot()), { print() {} }));
  for (const command of ["why Len", "trace", "break commit mrg/3", "info locals"])
    expect(() => resumed.type(command)).toThrow("a snapshot has no record");
  expect(resumed.type("continue")).not.toContain("why");
});
