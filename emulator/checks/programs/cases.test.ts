import { parseArgs } from "node:util";
import { describe, expect, it } from "vitest";
import { type Case, CASES_FOLDER, listCases, PROGRAMS_FOLDER } from "../kits/cases.testkit.js";
import { inputOf } from "../../language/ghc/input.js";
import { WRONG_CALL } from "../../run/exit.js";
import { built, PATIENT, runMachine } from "../kits/machine.testkit.js";

const { SourceError } = built<typeof import("../../language/source.js")>("language/source.js");

const VALUE = { type: "string" } as const;
const CASE_FLAGS = { lms: VALUE, "gc-every": VALUE, "max-clocks": VALUE, set: { ...VALUE, multiple: true } } as const;

function runCase({ path, goal, flags, input }: Case, ius: number, preset: string) {
  const {
    lms,
    set,
    "gc-every": gcEvery,
    "max-clocks": limit,
  } = parseArgs({ args: [...flags], options: CASE_FLAGS }).values;
  try {
    const machine = { files: [path], goal, ius: String(ius), preset, lms, set, gcEvery };
    return runMachine(machine, { input: inputOf(input), maxClocks: limit === undefined ? undefined : Number(limit) });
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { exit: WRONG_CALL, out: "", message: error.message, statistics: undefined };
  }
}

describe.each(["paper", "unired2"])("with the verifier on and the preset %s", PATIENT, (preset) => {
  const runs = listCases(CASES_FOLDER).flatMap((each) => each.ius.map((ius) => [each.name, ius, each] as const));

  it.each(runs)("%s does what its header expects on %i IUs", (_, ius, each) => {
    const { exit, out, message, statistics } = runCase(each, ius, preset);
    expect(exit, message).toBe(each.exit);
    if (exit === 0) expect(out).toBe(each.out);
    for (const pattern of each.err) expect(message).toMatch(pattern);
    for (const collector of preset === "paper" ? each.collects : []) {
      expect(statistics?.gc[collector as "local" | "global"].runs).toBeGreaterThan(0);
    }
  });
});

describe("the shipped programs", PATIENT, () => {
  const runs = listCases(PROGRAMS_FOLDER).flatMap((each) => [1, 64].map((ius) => [each.name, ius, each] as const));

  it.each(runs)("%s gives its answer on %i IUs", (_, ius, each) => {
    const { exit, out, message, statistics } = runCase(each, ius, "paper");
    expect({ exit, out, failures: statistics?.failures }, message).toEqual({ exit: 0, out: each.out, failures: 0 });
  });
});
