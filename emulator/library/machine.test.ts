import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT } from "../checks/kits/machine.testkit.js";
import type { MachineEvents } from "./index.js";

const library = built<typeof import("./index.js")>("library/index.js");
const { SwitchUnit } = built<typeof import("./network.js")>("library/network.js");
const { compile, createMachine, restoreMachine } = library;

const settings = { ius: 4, lms: 12, "gc.every": 4000 };
const queens = compile(join(ROOT, "programs/queens.fl"), { goal: "queens(4, N)", settings });
const append = compile(join(ROOT, "programs/append.fl"), { goal: "append_test(3, L), write(L, _)", settings });
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

describe("the library's machine", PATIENT, () => {
  it("goes back to the very state that it had, and on to the same end", () => {
    const machine = createMachine(queens);
    machine.step(5000);
    const early = machine.save();
    const [result, statistics] = [machine.run(), machine.statistics()];
    machine.back(machine.clock - 5000);
    expect(machine.save()).toEqual(early);
    expect(machine.statistics().status).toBe("clock-limit");
    machine.back(Infinity);
    expect(machine.clock).toBe(0);
    expect([machine.run(), machine.statistics()]).toEqual([result, statistics]);
  });

  it("restores a snapshot, which is as far back as it goes", () => {
    const machine = createMachine(queens);
    machine.step(5000);
    const restored = restoreMachine(machine.save());
    restored.step(10);
    restored.back(100);
    expect(restored.clock).toBe(5000);
    expect([restored.run(), restored.statistics()]).toEqual([machine.run(), machine.statistics()]);
  });

  it("restores a snapshot of the first release", () => {
    const bytes = readFileSync(join(ROOT, "emulator/run/snapshot/samples/format-1.snapshot"));
    expect(restoreMachine(bytes).run().status).toBe("finished");
  });

  it("stops at each call of a predicate, and reads the answer as it grows", () => {
    const machine = createMachine(append);
    const seen: (string | undefined)[] = [];
    while (machine.runTo("append/3")) seen.push(machine.term("L"));
    expect(seen.length).toBeGreaterThanOrEqual(4);
    expect(seen[0]).toMatch(/^_\d+_\d+$/);
    expect(machine.term("L")).toBe("[1,2,3,1,2,3]");
    const [iu, address] = seen[0]!.split("_").slice(1).map(Number);
    machine.back(Infinity);
    machine.runTo("append/3");
    expect(machine.word({ iu, address })).toMatchObject({ tag: expect.stringMatching(/unbound|hook/), mark: false });
    expect(machine.term({ iu, address })).toBe(seen[0]);
    machine.run();
    expect(machine.output).toBe("[1,2,3,1,2,3]\n");
  });

  it("has no term while the heap is compacted, and stops short at a limit", () => {
    const machine = createMachine(queens);
    expect(machine.runTo("gc phase-one", 100)).toBeUndefined();
    expect(machine.clock).toBe(100);
    expect(machine.runTo("gc phase-one")).toMatchObject({ clock: machine.clock });
    expect(machine.term("N")).toBeUndefined();
  });

  it("tells once of all that the statistics count", () => {
    const machine = createMachine(queens);
    const heard: { [Kind in keyof MachineEvents]: MachineEvents[Kind][] } = {
      reduction: [],
      collection: [],
      circuit: [],
    };
    machine.on("reduction", (event) => heard.reduction.push(event));
    machine.on("collection", (event) => heard.collection.push(event));
    machine.on("circuit", (event) => {
      expect(machine.clock).toBe(event.clock + 1);
      heard.circuit.push(event);
    });
    machine.step(6000);
    machine.back(3000);
    machine.run();
    const { reductions, gc, networks } = machine.statistics();
    expect(heard.reduction).toHaveLength(reductions);
    expect(heard.reduction[0]).toMatchObject({ predicate: "queens/2", file: expect.stringMatching(/queens.fl$/) });
    expect(heard.reduction[0].arguments).toEqual(["4", "_1"]);
    expect(heard.reduction.at(-1)!.arguments).toHaveLength(Number(heard.reduction.at(-1)!.predicate.split("/")[1]));
    for (const kind of ["local", "global"] as const) {
      const clocks = heard.collection.filter((event) => event.kind === kind).map((event) => event.clocks);
      expect(clocks.length).toBeGreaterThan(0);
      expect(gc[kind]).toMatchObject({ runs: clocks.length, clocks: sum(clocks) });
    }
    for (const name of ["pan", "daan"] as const) {
      expect(heard.circuit.filter(({ network }) => network === name)).toHaveLength(networks[name].connections);
    }
  });

  it("survives a listener that throws, or that tries to move it", () => {
    const machine = createMachine(queens);
    const off = machine.on("reduction", () => machine.step());
    expect(() => machine.run()).toThrow(/not move it/);
    off();
    const undisturbed = createMachine(queens);
    expect([machine.run(), machine.statistics()]).toEqual([undisturbed.run(), undisturbed.statistics()]);
  });

  it("runs a switch unit with hidden state, but will not save it or go back", () => {
    class Hidden extends SwitchUnit {
      turn = 0;
      override choose = (bidders: number) =>
        this.turn++ % 2 ? 31 - Math.clz32(bidders) : 31 - Math.clz32(bidders & -bidders);
    }
    const machine = createMachine(queens, { switchUnit: (pins) => new Hidden(pins) });
    machine.step(100);
    expect(() => machine.save()).toThrow(/the law "state"/);
    expect(() => machine.back()).toThrow(/the law "state"/);
    expect(machine.run().answers).toEqual({ N: "2" });
  });

  it("refuses wrong calls", () => {
    const machine = createMachine(queens);
    expect(() => machine.runTo("kings/2")).toThrow(library.DebuggerError);
    expect(() => machine.runTo("gc soon")).toThrow(library.DebuggerError);
    expect(() => machine.term("M")).toThrow(library.DebuggerError);
    expect(() => machine.word({ iu: 4, address: 0 })).toThrow(RangeError);
    expect(() => restoreMachine(machine.save(), { threads: 0 })).toThrow(RangeError);
    expect(() => machine.back(-1)).toThrow(RangeError);
    expect(() => machine.on("tick" as "circuit", () => {})).toThrow(RangeError);
    expect(() => restoreMachine(machine.save().subarray(0, 99))).toThrow(library.SnapshotError);
  });
});
