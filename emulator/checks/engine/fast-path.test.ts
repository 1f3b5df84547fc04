import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import type { Image } from "../../toolchain/image.js";
import { built, editedFirmware, imageOf, PATIENT, ROOT, scratchFile, startMachine } from "../kits/machine.testkit.js";
import { FAULTS, look, pair, queens, settings, SMALL } from "../kits/paths.testkit.js";
import { workload } from "../kits/workload.testkit.js";

const { Lmem } = built<typeof import("../../hardware/lmem.js")>("hardware/lmem.js");

const steps = fc.array(fc.oneof(fc.integer({ min: 0, max: 3 }), fc.integer({ min: 1000, max: 9000 })), {
  minLength: 6,
  maxLength: 8,
});

describe("the translated hardware", PATIENT, () => {
  it("has the plain path's hash and statistics wherever it stops, and after a restore", () => {
    const { files, goal } = workload();
    const property = fc.property(settings, steps, (set, lengths) => {
      const { plain, fast, advance } = pair(imageOf({ files, goal, set }));
      const walk = () => lengths.forEach((length) => advance(plain.machine.clock + length));
      walk();
      const saved = plain.capture();
      walk();
      for (const run of [plain, fast]) run.restore(saved);
      walk();
      expect(advance(Infinity).outcome?.status).toBe("finished");
    });
    fc.assert(property, { seed: 64, numRuns: 8, endOnFailure: true });
  });

  it("prints, collects when memory is full, and multiplies as the plain path does", () => {
    const files = [
      join(ROOT, "programs/queens.fl"),
      scratchFile("more.fl", "go :- main, X is 77 * 91 / 5, write(X, _)."),
    ];
    const { statistics } = pair(imageOf({ files, goal: "go", ius: "2", lms: "40", set: SMALL })).advance(Infinity);
    expect(Math.min(statistics.gc.local.runs, statistics.gc.global.runs)).toBeGreaterThan(0);
  });

  it("hands over to observers and takes over from them", () => {
    const { plain, fast, advance } = pair(imageOf(workload()));
    advance(20_000);
    const counts = [plain, fast].map((run) => {
      const seen = { executed: 0 };
      run.witness({ executed: () => void seen.executed++ }, { from: 21_000, to: 22_000 });
      return seen;
    });
    advance(Infinity);
    expect(counts[1]).toEqual(counts[0]);
    expect(counts[0].executed).toBeGreaterThan(0);
  });

  it.each(FAULTS)("reports a fault in %s as the plain path does", (file, pattern, replacement, message) => {
    const firmware = editedFirmware(file, pattern, replacement);
    expect(pair(queens("main", 4, { firmware })).advance(Infinity).outcome?.message).toMatch(message);
  });
});

describe("a machine", PATIENT, () => {
  const wasm = (globalThis as unknown as { WebAssembly: Record<"Module" | "Memory", () => object> }).WebAssembly;
  const finish = (image: Image, options = {}) => look(startMachine(image, options).run, Infinity);
  const refuse = function () {
    throw new Error("refused");
  };
  let expected: ReturnType<typeof finish> | undefined;
  const expectLongRunRight = () => {
    const image = queens("queens(7, N), queens(7, M)", 1);
    expect(finish(image)).toEqual((expected ??= finish(image, { evaluation: "awake" })));
  };
  afterEach(() => void vi.restoreAllMocks());

  it("is translated in a long run, and not in a short one", () => {
    const compile = vi.spyOn(wasm, "Module");
    finish(queens("queens(4, N)", 64));
    expect(compile).not.toHaveBeenCalled();
    expectLongRunRight();
    expect(compile).toHaveBeenCalledOnce();
  });

  it.each(["Module", "Memory"] as const)("stays on the plain path where WebAssembly.%s is refused", (name) => {
    const refused = vi.spyOn(wasm, name).mockImplementation(refuse);
    expectLongRunRight();
    expect(refused).toHaveBeenCalledOnce();
  });

  it("follows a method that has been replaced at run time", () => {
    const image = queens("queens(4, N)", 1);
    const before = finish(image).statistics.clocks;
    const expected = finish(queens("queens(4, N)", 1, { set: [...SMALL, "lmem.banks=1"] })).statistics.clocks;
    const { claim } = Lmem.prototype;
    try {
      Lmem.prototype.claim = function (bus) {
        return claim.call(this, bus, 0);
      };
      const oneBank = finish(image, { evaluation: "awake" });
      expect(oneBank.statistics.clocks).toBe(expected);
      expect(expected).not.toBe(before);
      expect(() => finish(image, { evaluation: "translated" })).toThrow(/replaced/);
    } finally {
      Lmem.prototype.claim = claim;
    }
  });
});
