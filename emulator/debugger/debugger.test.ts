import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  editedFirmware,
  imageOf,
  PATIENT,
  runMachine,
  scratchFile,
  startMachine,
} from "../checks/kits/machine.testkit.js";
import { workload } from "../checks/kits/workload.testkit.js";
import { complete, debug, hashState, stops } from "../checks/kits/debugger.testkit.js";

const SMALL = ["lmem.words=16384", "page.words=128"];

function program(text, more = {}) {
  return { files: [scratchFile("program.fl", text)], goal: "main", ius: "2", set: SMALL, ...more };
}

const COUNTDOWN = `main :- down(3, true).
down(0, true).
down(#N, true) :-
  write(N, Done), M is N - 1, down(M, Done).
`;

describe("going back", PATIENT, () => {
  it.each(["paper", "unired2"])("step N and back N restore the hash, under %s", (preset) => {
    const flags = { ...workload(), preset };
    const end = runMachine(flags).statistics.clocks;
    const { type } = debug(flags);
    const distance = fc.oneof(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 20_000 }));
    const property = fc.property(fc.noBias(fc.nat(end)), distance, (clock, wanted) => {
      const clocks = Math.min(wanted, end - clock);
      const before = type(`goto ${clock}`, "hash");
      expect(before).toMatch(new RegExp(`^clock ${clock} state [0-9a-f]{32}$`));
      expect(type(`step ${clocks}`, "hash") === before).toBe(clocks === 0);
      expect(type(`back ${clocks}`, "hash")).toBe(before);
    });
    fc.assert(property, { seed: 6, numRuns: 20 });
  });

  it("gives the states of a plain run, in whatever order they are visited", () => {
    const end = runMachine(workload()).statistics.clocks;
    const clocks = fc.sample(fc.noBias(fc.nat(end)), { seed: 7, numRuns: 20 });
    const { run } = startMachine(imageOf(workload()));
    const expected = new Map(
      clocks.toSorted((a, b) => a - b).map((clock) => [clock, (run.advance(clock), hashState(run.machine))]),
    );
    const { core, type } = debug(workload());
    for (const clock of clocks)
      expect(type(`goto ${clock}`, "hash")).toBe(`clock ${clock} state ${expected.get(clock)}`);
    expect(core.timeline.checkpoints.count).toBeLessThanOrEqual(12);
  });

  it("hashes every array but the emulator's own", () => {
    const { machine } = startMachine(imageOf(program("main.", { ius: "1" }))).run;
    const before = hashState(machine);
    for (const [name, array] of machine.state.arrays) {
      const last = array.at(-1)!;
      array[array.length - 1] = last === 1 ? 2 : 1;
      expect(hashState(machine), name).not.toBe(before);
      array[array.length - 1] = last;
    }
  });

  it("stays within its memory", () => {
    const mostBytes = 1_500_000;
    const { core, type } = debug(workload(), { mostBytes, mostCheckpoints: 1000, checkpointWork: 5000 });
    const early = type("goto 5000", "hash");
    type("continue");
    expect(core.timeline.checkpoints.bytes).toBeLessThanOrEqual(mostBytes);
    expect(core.timeline.checkpoints.bytes).toBeGreaterThan(mostBytes / 2);
    expect(type("goto 5000", "hash")).toBe(early);
  });

  it("prints output and answers once", () => {
    const { type, lines } = debug(program(COUNTDOWN, { goal: "main, X = 1" }));
    type("break down/2", "continue", "continue", "continue", "delete", "goto 0");
    expect(type("continue")).toMatch(/^X = 1\nThe run has finished/);
    expect(type("goto 0", "continue")).toMatch(/^The run has finished/);
    expect(lines.join("")).toBe("3\n2\n1\n");
  });

  it("stops at the start, at the end and at the clock limit", () => {
    expect(debug(program("main.")).type("step 5", "back 9")).toMatch(/^The run starts here.\nAt clock 0,/);
    expect(debug(program("main.")).type("step 1e9", "step")).toMatch(/^The run has finished/);
    expect(debug(program("main."), { maxClocks: 50 }).type("continue")).toMatch(/max-clocks.\nAt clock 50,/);
  });

  it("stands at the start of a faulty clock, from where it can go back", () => {
    const firmware = editedFirmware("unired/goals.s", /^run_goal:/m, "run_goal: trap\n");
    const { type } = debug(program("main.", { firmware }));
    const [, clock] = /fault at clock (\d+): IU 0's UNIRED, in run_goal/.exec(type("continue"))!;
    const hash = type("hash");
    expect(hash).toContain(`clock ${clock} `);
    expect(type("disassemble")).toMatch(/=> +\d+ +run_goal +trap/);
    expect(type("back 20", "step 100")).toContain("fault at clock");
    expect(type("hash")).toBe(hash);
  });

  it("can be interrupted, and go on", () => {
    const { core } = debug(workload());
    const motion = core.continue();
    motion.next();
    core.interrupt();
    expect(complete(motion).reason).toBe("interrupted");
    expect(complete(core.continue()).reason).toBe("end");
  });
});

describe("a debugged run", PATIENT, () => {
  it("has the statistics of a plain one", () => {
    const { core, type } = debug(workload());
    type("watch S", "break gc local", "break remote_mark iu 1", "continue", "stepi sparc 50", "next 30", "back 3000");
    type("continue", "continue", "reverse-continue", "info pipeline", "delete", "continue");
    expect(core.run.statistics(core.outcome!.status)).toEqual(runMachine(workload()).statistics);
  });

  it("steps by the instructions of one processor, and by reductions", () => {
    const { core, type } = debug(workload());
    const { unired, sparc, daanMaster } = core.scene.machine.ius[1];
    type("next 1 iu 1");
    for (const [name, unit] of Object.entries({ unired, sparc, "daan-master": daanMaster })) {
      const before = unit.instructions;
      type(`stepi ${name} 7`, "stepi");
      expect(unit.instructions - before, name).toBe(8);
      type("back");
      expect(unit.instructions - before, name).toBe(7);
    }
    const reductions = () => core.run.statistics("interrupted").ius[2].reductions;
    const before = reductions();
    type("next 3 iu 2");
    expect([reductions() - before, core.iu]).toEqual([3, 2]);
    type("back");
    expect(reductions() - before).toBe(2);
  });
});

describe("breakpoints", PATIENT, () => {
  it("are hit at the same clocks in both directions", () => {
    const session = debug(workload());
    session.type("break later/3", "break gc global", "break gc phase-two", "break gc local iu 2", "watch S");
    session.type("break sparc:collect_globally iu 3");
    const forwards = stops(session, "continue");
    const { local, global } = session.core.run.statistics("finished").gc;
    expect(forwards.length).toBeGreaterThan(3 * global.runs + local.runs / 4);
    expect(stops(session, "reverse-continue")).toEqual(forwards.toReversed());
    expect(session.core.clock).toBe(0);
  });

  it("find collections at the clocks that the log gives", () => {
    const logged = [];
    runMachine(workload(), { log: (event) => logged.push(event) });
    const session = debug(workload());
    session.type("break gc global", "break gc end");
    expect(stops(session, "continue")).toEqual(
      logged.filter(({ event }) => event === "global collection").map(({ clock }) => clock),
    );
  });

  it.each(["paper", "unired2"])("on a predicate or a line stop for each goal, under %s", (preset) => {
    const text = "main :- walk([a,b,c]).\nwalk([]).\n\nwalk([_|T]) :- walk(T).\n";
    const count = (place) => {
      const session = debug(program(text, { preset }));
      session.type(`break ${place}`);
      return stops(session, "continue").length;
    };
    expect(["walk/1", "walk", "main/0", "program.fl:1"].map(count)).toEqual([4, 4, 1, 1]);
    // With indexing, the test that picks a clause is the code of the list clause's line too.
    expect(count("program.fl:3")).toBe(preset === "paper" ? 3 : 4);
  });

  it("know a GHC program's predicates by their own names", () => {
    const text = "main :- true | count(3).\ncount(0) :- true | true.\ncount(N) :- N > 0 | M := N - 1, count(M).\n";
    const { type } = debug({ ...program(""), files: [scratchFile("count.ghc", text)] });
    expect(type("break count/1", "continue")).toMatch(/^Breakpoint 1, count\/1.*count\.ghc:2/s);
    expect(type("info goals")).toContain("count(3)");
  });

  it("can have a condition", () => {
    const session = debug(workload());
    const next = () => /0x\w+/.exec(session.type("continue", "print $a0"))![0];
    session.type("break remote_mark iu 0");
    const first = next();
    let word = next();
    while (word === first && !session.core.outcome) word = next();
    const { clock, outcome } = session.core;
    expect(outcome).toBeUndefined();
    session.type("delete", "goto 0", `break remote_mark iu 0 if $a0 == ${word}`, "continue");
    expect(session.core.clock).toBe(clock);
  });

  it("watch a word", () => {
    const { core, type } = debug(program("main(f(X)) :- X = 1.", { goal: "main(Y)" }));
    const root = core.scene.image.unired.constants.get("SYSTEM_ANSWERS");
    expect(type(`watch 0:${root}`, "continue")).toMatch(/^Watchpoint 1, 0:\d+: integer 0 -> ref 0:\d+/);
    expect(type("back", `print ${root}`)).toMatch(/integer 0 +\(the query's Y\)/);
  });

  it("follow a variable that collections move", () => {
    const { core, type } = debug(workload());
    type("continue", "goto 0", "break gc global", "continue", "delete");
    const [, variable] = /later\((_\d+_\d+),/.exec(allGoals(type))!;
    const [, iu, address] = variable.split("_");
    const hit = type(`watch ${variable}`, "goto 1e9", "reverse-continue");
    expect(hit).toMatch(new RegExp(`^Watchpoint 2, ${variable} = 128 \\(now at ${iu}:`));
    expect(hit).not.toContain(`${iu}:${address})`);
    const { clock } = core;
    expect(type("reverse-continue")).toContain("The run starts here");
    expect([type("continue"), core.clock]).toEqual([hit, clock]);
  });
});

function allGoals(type) {
  return [0, 1, 2, 3].map((iu) => type(`iu ${iu}`, "info goals 1000")).join("\n");
}
