/** What someone who knows gdb expects, and the ways from a symptom to its cause. */
import { describe, expect, it } from "vitest";
import { startPie64 } from "../../checks/kits/command.testkit.js";
import { debug, stops } from "../../checks/kits/debugger.testkit.js";
import { editedFirmware, PATIENT, scratchFile } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";

const SMALL = ["lmem.words=131072"];
const COUNT = `
count(0, Xs, _, _, _, _, Last) :- Xs = [], Last = done.
count(#N, Xs, A, B, C, D, Last) :- Xs = [N|Ys], M is N - 1, count(M, Ys, B, A, C, f(N), Last).
swap(X, Y) :- pair(Y, X, 1).
pair(_, _, _) :- swap2(3, 4).
swap2(_, _).`;

const counting = (preset = "paper", goal = "count(6, L, a, b, c, d, R)") =>
  debug({ files: [scratchFile("count.fl", COUNT)], goal, ius: "1", preset, set: SMALL });

/** The goal of each stop, with its variables left nameless. */
function goals({ type }, breakpoint: string): string[] {
  const found: string[] = [];
  type(`break ${breakpoint}`);
  for (let reply = type("c"); reply.startsWith("Breakpoint"); reply = type("c")) {
    found.push(
      reply
        .split("\n")[1]
        .trim()
        .replace(/_\d+_\d+/g, "_"),
    );
  }
  return found;
}

describe("a breakpoint at a predicate", PATIENT, () => {
  it.each(["paper", "unired2"])("prints the goal, and tests its arguments, under %s", (preset) => {
    const matching = (condition) => goals(counting(preset), `count/7 if ${condition}`);
    expect(matching("N == 4")).toEqual(["count(4,_,a,b,c,f(5),_)"]);
    expect(matching("$arg1 > 1 && N mod 2 == 1 && A != a")).toEqual([
      "count(5,_,b,a,c,f(6),_)",
      "count(3,_,b,a,c,f(4),_)",
    ]);
    expect(matching("D == f(2) && var(Last) && N * 2 + 1 == 3")).toEqual(["count(1,_,b,a,c,f(2),_)"]);
    expect(matching("Xs == [_|_] || Xs > 0")).toEqual([]);
  });

  it("prints the arguments of a last call, although the first instruction overwrites one", () => {
    expect(goals(counting("unired2", "swap(x, y)"), "pair/3")).toEqual(["pair(y,x,1)"]);
  });

  it("prints the goal at a line too, and gives its arguments to print, watch and display", () => {
    const { type } = counting("unired2");
    expect(type("break count.fl:3 if $clock > 0", "c", "c")).toMatch(/\n {2}count\(5,/);
    expect(type("print N * N - $arg1")).toBe("N * N - $arg1 = 20");
    expect(type("print g(A, D)")).toBe("g(A, D) = g(b,f(6))");
    expect(type("display N", "c")).toMatch(/\n1: N = 4$/);
    expect(type("undisplay 1", "delete", "watch Last", "c")).toMatch(
      /^Watchpoint 2, Last = done[^]*At clock(?![^]*1: N)/,
    );
  });
});

describe("breakpoints", PATIENT, () => {
  const all = () => {
    const debugged = counting("unired2");
    debugged.type("break count/7");
    return { ...debugged, clocks: stops(debugged, "c") };
  };

  it("count their hits for ignore and continue N, in both directions", () => {
    const { core, type, clocks } = all();
    const after = (...commands) => (type(...commands), clocks.indexOf(core.clock));
    expect(clocks).toHaveLength(7);
    expect([after("goto 0", "c 2"), after("c 3"), after("rc 2"), after("ignore 1 2", "c"), after("c")]).toEqual([
      1, 4, 2, 5, 6,
    ]);
  });

  it("can be disabled and enabled, or be for one stop", () => {
    const { core, type, clocks } = all();
    expect(type("goto 0", "disable 1", "tbreak count/7 if N == 3", "info breakpoints")).toMatch(/disabled\n.*tbreak/);
    type("c");
    expect([core.clock, core.breakpoints.list.length]).toEqual([clocks[3], 1]);
    expect(type("rc")).toMatch(/^The run starts here/);
    type("enable", "c");
    expect(core.clock).toBe(clocks[0]);
    type("disable", "until count/7 if N == 1");
    expect([core.clock, core.breakpoints.list.length]).toEqual([clocks[5], 1]);
  });

  it("compare two registers as they are at the hit", () => {
    const { type } = debug(workload());
    type("break scan_up if $page == $page", "delete", "break unmark_range if $here == $stop", "c");
    expect(type("print $here - $stop")).toBe("$here - $stop = 0");
  });
});

describe("moving by instructions", PATIENT, () => {
  it("stays with its IU and context past other processors' breakpoints, and comes back the same way", () => {
    const { core, type } = debug(workload());
    type("break tree/3", "ignore 1 60", "c", "break run_goal");
    const start = [core.iu, core.unit.lane];
    const clocks = [core.clock];
    for (let step = 0; step < 30; step++) {
      expect(type("stepi")).toMatch(new RegExp(`^At clock.*\n {2}c${start[1]} +\\S+ +[a-z]`));
      clocks.push(core.clock);
    }
    type("reverse-stepi");
    expect(core.clock).toBe(clocks[29]);
    type("rsi 20");
    expect([core.clock, core.iu, core.unit.lane]).toEqual([clocks[9], ...start]);
  });

  it("takes one context in hand after a step by clocks", () => {
    const { core, type } = debug(workload(1));
    type("goto 30000", "next", "iu 0", "stepi");
    expect(core.unit.lane).toBeDefined();
  });

  it("goes back by reductions", () => {
    const { core, type } = debug(workload(1));
    const clocks = Array.from({ length: 5 }, () => (type("next"), core.clock));
    type("reverse-next");
    expect(core.clock).toBe(clocks[3]);
    type("rn 3");
    expect(core.clock).toBe(clocks[0]);
    expect(type("rn")).toMatch(/^The run starts here/);
  });

  it("shows the calls and the goal, changes nothing by that, and finishes one call at a time", () => {
    const { type } = counting();
    const hash = type("tbreak unired:bind", "c", "hash");
    expect(type("where")).toMatch(
      /^c\d of IU 0, on the goal unify\(.*\n {2}#0 {2}bind .*\n {2}#1 {2}walk\+.*\n {2}#2 {2}primitive_unify\+\d+ .*call unify\nIts ancestors:\n/,
    );
    expect(type("hash")).toBe(hash);
    expect(type("finish", "where")).toMatch(/#0 {2}walk\+.*\n {2}#1 {2}primitive_unify/);
    expect(type("finish", "bt")).toMatch(/#0 {2}primitive_unify\+\d+ [^\n]*\nIts ancestors:\n/);
    expect(type("finish", "where")).toMatch(/is in no task/);
  });

  it("follows the SPARC's calls, and those that a primitive makes", () => {
    const { type } = debug(workload());
    expect(type("tbreak open_area", "c", "where")).toMatch(
      /#0 {2}open_area .*\n.*#1 {2}make_room\+.*\n.*#2 {2}welcome_goals\+.*\n.*#3 {2}reset/,
    );
    expect(type("finish", "where")).toMatch(/#0 {2}make_room\+/);
    expect(type("tbreak mend_downward", "c", "where")).toMatch(/#1 {2}scan_down\+\d+ .*scan word/);
  });

  it("leaves a loop with until", () => {
    const { type } = debug(workload());
    type("tbreak compact_phase_one iu 0", "c");
    while (!/bne here, stop/.test(type("stepi").split("\n")[1]));
    expect(type("until")).toMatch(/\n {2}c\d +thread_entries /);
  });
});

describe("looking", PATIENT, () => {
  it("lists source, and goes on", () => {
    const { type } = debug(workload());
    const numbers = (reply) => reply.match(/(?<=^(=>| {2}) +)\d+/gm).map(Number);
    const first = numbers(type("tbreak backward", "c", "list"));
    expect(type("list c0 1", "iu", "list")).toMatch(/^collectors\/paper\/mark.s:[^]*\n=> +\d+ +ascend/);
    expect(numbers(type("list mark.s:20,29", ""))).toEqual([30, 31, 32, 33, 34, 35, 36, 37, 38, 39]);
    expect([first.length, numbers(type("list -"))[0]]).toEqual([10, 20]);
    expect(type("list tree/3 1")).toMatch(/workload.fl:\n +5 {2}tree\(0,/);
  });

  it("examines in gdb's way, goes on, and calculates with addresses", () => {
    const { type } = debug(workload());
    const eight = type("tbreak tree/3", "c", "examine $frame 8")
      .split("\n")
      .map((line) => line.trim().split(/ +/)[0]);
    const places = (...commands) => type(...commands).match(/(?<=^ +)\d+:\d+/gm);
    expect([places("x/4 $frame"), places("")]).toEqual([eight.slice(0, 4), eight.slice(4)]);
    expect(places("x/2xw $frame + 3")).toEqual(eight.slice(3, 5));
    expect(type("print int(*$frame)")).toBe("int(*$frame) = 5");
    expect(type("p/x 1 << 4 | 3")).toBe("1 << 4 | 3 = 0x00000013");
    expect(type("p S - [a]")).toMatch(/= _\d+_\d+-\[a\]$/);
  });

  it("keeps the short forms of the first release", () => {
    const { type } = debug(workload());
    expect([type("dis"), type("e 30"), type("rev")]).toEqual([type("disassemble"), type("examine 30"), type("rc")]);
  });
});

describe("from a symptom", PATIENT, () => {
  it("a deadlock's names can be printed and watched, and lead to the clause that made the variable", () => {
    const text =
      "main(R) :- gen(3, Xs), sum(Xs, S), use(S, [_], R).\ngen(0, _).\ngen(#N, Xs) :- Xs = [N|Ys], M is N - 1, gen(M, Ys).\nsum([_|Xs], S) :- sum(Xs, S).\nuse(#S, _, R) :- R = S.";
    const { type } = debug({ files: [scratchFile("stuck.fl", text)], goal: "main(R)", ius: "4", set: SMALL });
    const report = type("c");
    expect(report).toMatch(/sum\(Xs,S\) .*\n {2}use\(S,\[_1\],R\)/);
    for (const name of ["S", "R", "_1", "Xs"]) {
      expect(type(`print ${name}`)).toMatch(/ = _\d_\d+$/);
      expect(type("delete", `watch ${name}`)).toMatch(/^Watchpoint/);
    }
    expect(type("rc")).toMatch(/unbound -> hook/);
    expect(type("rc", "where")).toMatch(/on the goal gen\(1,.*\n.*stuck.fl:3/);
  });

  it.each([
    [
      "collectors/paper/compact.s",
      /splice +word, new, word|(?<=unthread word, new\n) +st +word, \[here\]/,
      "st new, [here]",
      /by +c\d +mend_downward.*st new, \[here\]/,
    ],
    ["collectors/paper/collect.s", /st +a1, \[a0\]/, "st a0, [a0]", /by +daan-master +remote_mark.*st a0, \[a0\]/],
    ["sparc/local-gc.S", /st +t0, \[to\]/, "st to, [to]", /by +sparc +slide_next.*st to, \[to\]/],
  ])("the verifier's command leads to the faulty line of %s", (file, pattern, replacement, writer) => {
    const flags = { ...workload(), firmware: editedFirmware(file, pattern, replacement) };
    const [command] = /last-write .*/.exec(debug(flags).type("c"))!;
    expect(debug(flags).type(command)).toMatch(writer);
  });
});

describe("a script", PATIENT, () => {
  async function run(script: string, ...flags: string[]) {
    const { child, ended } = startPie64("debug", "programs/hello.fl", "--ius=1", ...flags);
    child.stdin.end(script);
    const { exit, out, err } = await ended;
    return [exit, out.match(/(?<=At clock )\d+/g), err];
  }

  it("ends at a wrong command with --stop-on-error, also in a file that it runs", async () => {
    const inner = scratchFile("inner", "\ufeffstep 5\r\n\r\n# fine\r\nfrobnicate\r\nstep\r\n");
    const error = `error: ${inner}:4: there is no command frobnicate; see help\n`;
    expect(await run(`source ${inner}\nstep 2\n`)).toEqual([0, ["5", "7"], error]);
    expect(await run(`source ${inner}\nstep 2\n`, "--stop-on-error")).toEqual([2, ["5"], error]);
    expect(await run("step\n", "--stop-on-error")).toEqual([0, ["1"], ""]);
  });
});
