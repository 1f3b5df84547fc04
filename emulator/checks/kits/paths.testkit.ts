/** Compares the emulator's ways of running a machine. */
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import type { Run } from "../../run/run.js";
import type { Image } from "../../toolchain/image.js";
import { built, imageOf, ROOT, startMachine } from "./machine.testkit.js";

const { hashState } = built<typeof import("../../run/state-copy.js")>("run/state-copy.js");
export const { runThreads } = built<typeof import("../../node/threads.js")>("node/threads.js");

export const SMALL = ["lmem.words=65536", "page.words=128"];

export function queens(goal: string, ius: number, more = {}): Image {
  return imageOf({ files: [join(ROOT, "programs/queens.fl")], goal, ius: String(ius), set: SMALL, ...more });
}

export function look(run: Run, limit: number) {
  const outcome = run.advance(limit);
  return { outcome, hash: hashState(run.machine), statistics: run.statistics("interrupted") };
}

/** The plain path as judge, and the translation on so many threads. `advance` takes both to a clock and compares them. */
export function pair(image: Image, threads = 1) {
  const [plain, fast] = (["awake", "translated"] as const).map((evaluation) =>
    startMachine(image, { evaluation, threads: runThreads(threads) }),
  );
  // No place in the SPARC's code has been used yet. Half are taken, so that both ways of translating one are tested.
  const { used } = fast.run.machine.lookahead;
  for (let index = 0; index < used.length; index += 2) used[index] = 1;
  const advance = (limit: number) => {
    const expected = look(plain.run, limit);
    expect(look(fast.run, limit), `at clock ${limit}`).toEqual(expected);
    expect(fast.lines).toEqual(plain.lines);
    return expected;
  };
  return { plain: plain.run, fast: fast.run, advance };
}

/** As `--set` takes them. */
export const settings = fc
  .record({
    ius: fc.constantFrom(1, 2, 3, 5, 16, 33, 64),
    preset: fc.constantFrom("paper", "unired2"),
    "gc.collector": fc.constantFrom("paper", "copying", "credit", "concurrent"),
    "gc.every": fc.constantFrom(0, 3000, 10_000),
    "lmem.banks": fc.constantFrom(1, 2, 8, 16),
    "unired.contexts": fc.integer({ min: 1, max: 8 }),
    "nip.buffers": fc.integer({ min: 1, max: 5 }),
    "sparc.inbox": fc.integer({ min: 1, max: 9 }),
    "sparc.windows": fc.integer({ min: 2, max: 32 }),
    "sparc.clocks.load": fc.integer({ min: 1, max: 3 }),
    "sparc.clocks.annulled": fc.integer({ min: 1, max: 3 }),
    "network.stages": fc.integer({ min: 3, max: 5 }),
    "network.window": fc.integer({ min: 1, max: 9 }),
    "network.linkClocks": fc.constantFrom(1, 1, 2, 5),
    "network.topology": fc.constantFrom("omega", "omega", "crossbar"),
    "network.idealReads": fc.constantFrom(false, false, true),
    "sparc.speed": fc.constantFrom(1, 1, 2, 4),
    seed: fc.constantFrom(0, 1, 77),
    "host.latency": fc.integer({ min: 1, max: 40 }),
    "pan.placement": fc.constantFrom("balanced", "random"),
  })
  .map((chosen) => [...SMALL, ...Object.entries(chosen).map(([key, value]) => `${key}=${value}`)]);

/** Edits of the firmware, and the faults that they lead to. */
export const FAULTS: [string, RegExp, string, RegExp][] = [
  ["sparc/schedule.S", /^on_done:/m, "on_done: unimp 0\n", /SPARC.*illegal_instruction/],
  ["sparc/schedule.S", /^on_sent:/m, "on_sent: st %g0, [handlers]\n", /store into code at 0x4/],
  ["unired/goals.s", /^run_goal:/m, "run_goal: seti r1, -64\n ld r1, [r1]\n", /UNIRED.*outside LMEM/],
  ["nip/goals.s", /^(\s*)connectleast/m, "$1release", /NIP.*releases without a circuit/],
];
