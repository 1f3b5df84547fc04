import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built, PATIENT, ROOT } from "../checks/kits/machine.testkit.js";

const library = built<typeof import("./index.js")>("library/index.js");
const { compile, createMachine } = library;

describe("the library", PATIENT, () => {
  const settings = { ius: 2 };

  it("names its errors", () => {
    const named = (name: string) => expect.objectContaining({ name });
    expect(() => compile({ name: "p.fl", text: "p(." })).toThrow(named("SourceError"));
    expect(() => compile("none.fl")).toThrow(named("UsageError"));
    expect(() => compile("none.fl", { settings: { ius: 0 } })).toThrow(named("ConfigError"));
  });

  it("exports little", () => {
    expect(Object.keys(library)).toEqual([
      "ConfigError",
      "DebuggerError",
      "SnapshotError",
      "SourceError",
      "UsageError",
      "collectors",
      "compile",
      "createMachine",
      "explain",
      "restoreMachine",
    ]);
  });

  it("gives the same run in steps as in one go", () => {
    const program = compile(join(ROOT, "programs/sieve.ghc"), { goal: "primes(12, P), builtin:print(P)", settings });
    const [whole, stepped] = [createMachine(program), createMachine(program)];
    const result = whole.run();
    expect(result).toEqual({ status: "finished", answers: { P: "[2,3,5,7,11]" } });
    expect(whole.output).toBe("[2,3,5,7,11]\n");

    expect(stepped.step()).toBeUndefined();
    expect(stepped.clock).toBe(1);
    expect(stepped.run(500).status).toBe("clock-limit");
    expect(stepped.statistics()).toMatchObject({ status: "clock-limit", clocks: 500 });
    while (!stepped.step(777));
    expect(stepped.run()).toEqual(result);
    expect(stepped.statistics()).toEqual(whole.statistics());
  });

  it("gives a deadlock as a result, and warnings with the program", () => {
    const program = compile({ name: "p.fl", text: "main :- p(X). p(a)." }, { settings });
    expect(program.warnings).toEqual([expect.stringContaining("X is used only once")]);
    expect(createMachine(program).run()).toMatchObject({
      status: "deadlock",
      message: expect.stringContaining("p(X)"),
    });
  });

  it("throws an error of its kind for each wrong call", () => {
    const source = { name: "p.fl", text: "main." };
    expect(() => compile({ ...source, text: "p(." })).toThrow(library.SourceError);
    expect(() => compile(source, { settings: { ius: 0 } })).toThrow(library.ConfigError);
    expect(() => compile("no such file.fl")).toThrow(library.UsageError);
    expect(() => createMachine(compile(source, { settings })).step(0.5)).toThrow(RangeError);
  });
});
