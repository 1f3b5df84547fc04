import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT } from "../../checks/kits/machine.testkit.js";
import { workload } from "../../checks/kits/workload.testkit.js";
import { debug } from "../../checks/kits/debugger.testkit.js";
import { fitSource } from "./words-text.js";

const { COMMANDS } = built<typeof import("./session.js")>("debugger/terminal/session.js");
const { DebuggerError } = built<typeof import("../errors.js")>("debugger/errors.js");

describe("the command language", PATIENT, () => {
  it("takes short forms, unique starts, comments and numbers as they are printed", () => {
    const { core, type } = debug(workload());
    type("s 1,000", "  # nothing", "ba 0x10", "step\t1e2\r");
    expect(core.clock).toBe(1084);
    expect(type("i pi 1")).toBe(type("info pipeline 1"));
  });

  it("repeats a step on an empty line, and nothing else", () => {
    const { core, type } = debug(workload());
    type("", "step 10", "", " ", "back 3", "", "break tree/3", "");
    expect([core.clock, core.breakpoints.list.length]).toEqual([24, 1]);
  });

  it("completes commands and their arguments", () => {
    const { session } = debug(workload());
    const choices = (line) => session.complete(line)[0];
    expect(session.complete("reverse-c")).toEqual([["reverse-continue"], "reverse-c"]);
    expect(choices("b tre")).toEqual(["tree/3"]);
    expect(choices("break gc phase")).toEqual(["phase-one", "phase-two"]);
    expect(choices("info reg daan")).toEqual(["daan-master", "daan-slave"]);
    expect(choices("print ")).toEqual(["S"]);
    expect(choices("nonsense ")).toEqual([]);
  });

  it("shortens only source text to fit a terminal", () => {
    const line = "  c0  walk/1  ld r1, [r10]  walk.fl:12: walk([_|T]) :- walk(T).";
    expect(fitSource(line, 50)).toBe("  c0  walk/1  ld r1, [r10]  walk.fl:12: walk([_...");
    expect(fitSource(line, 20)).toBe("  c0  walk/1  ld r1, [r10]  walk.fl:12");
    expect(fitSource("  0:9000  walk([a,b,c,d,e,f])", 20)).toBe("  0:9000  walk([a,b,c,d,e,f])");
  });

  it("has help and a line in the manual for every command", () => {
    const { type } = debug(workload());
    const manual = readFileSync(join(ROOT, "docs/tasks/debugger.md"), "utf8");
    for (const { name, summary } of COMMANDS) {
      expect(type("help")).toContain(summary);
      expect(type(`help ${name}`)).toContain(summary);
      expect(manual).toContain(`| \`${name}`);
    }
  });

  it("refuses what it does not understand, and changes nothing", () => {
    const { core, type } = debug(workload());
    const hash = type("step 2000", "hash");
    const mistakes = {
      frobnicate: "no command frobnicate",
      st: "which command: step, stepi?",
      "step -1": "whole number",
      "step 1.5": "whole number",
      "step 1 2": "whole number",
      goto: "the clock must be a whole number",
      "stepi vax": "no processor vax",
      "stepi c7": "no processor c7",
      "next 0": "from 1 up",
      "continue now": "unexpected now",
      "iu 4": "from 0 to 3",
      info: "which subject",
      "info p": "which subject: pipeline, pages?",
      "info pipeline 65": "from 1 to 64",
      break: "break where?",
      "break tree/2": "no predicate or label tree/2, but tree/3",
      "break nip:run_goal": "no predicate or label",
      "break tree/3 iu 9": "from 0 to 3",
      "break tree/3+99999": "beyond the end",
      "break other.fl:1": "no code comes from",
      "break workload.fl:99": "no code from line 99",
      "break main.s:1": "could be unired/main.s or nip/main.s",
      "break gc": "which collector event",
      "break gc global iu 1": "only gc local",
      "break restore if $r20 == 1": "no register r20",
      "break restore if a0": "write a condition as",
      "watch 65536": "from 0 to 65535",
      "watch T": "no variable T",
      "watch _0_1": "no unbound variable",
      "delete 1": "no breakpoint 1",
      "print f(": "no address, register or term",
      "print 7:0": "from 0 to 3",
      "print _9_9": "outside the memory",
      "print $nothing": "no register nothing",
      "examine here": "no address",
      save: "which file",
      "source missing": "no files here",
      "break tree/3 if Q > 1": "tree/3 has no argument Q; it has D, L, N",
      "break tree/3 if $arg4 == 1": "no argument $arg4",
      "break restore if D > 1": "only a predicate's breakpoint has arguments",
      "break tree/3 if D >": "ends too soon",
      "break gc end if $t0 == 1": "say whose register",
      "print 1 / (2 - 2)": "division by zero",
      "print $t0 $t1": "unexpected $t1",
      "print/q 1": "no format /q",
      [`print/d ${"(".repeat(5000)}`]: "at most 1000 characters",
      "x/0 9000": "from 1 to",
      "x/4i 9000": "see disassemble",
      "display $t0 +": "ends too soon",
      "undisplay 1": "no display 1",
      "disable 1": "no breakpoint 1",
      "ignore 1": "a count",
      "list workload.fl:99": "has lines 1 to 9",
      "until nowhere": "no predicate or label",
      "last-write": "which word",
      "last-write 9:0 5": "from 0 to 3",
    };
    for (const [line, message] of Object.entries(mistakes)) {
      expect(() => type(line), line).toThrow(DebuggerError);
      expect(() => type(line), line).toThrow(message);
    }
    expect([type("hash"), core.breakpoints.list]).toEqual([hash, []]);
  });
});
