/** Random GHC and KL1 programs: the translation, interpreted and on the machine, against GHC's rules applied directly. */
import { describe, expect, it } from "vitest";
import { type RandomProgram, randomPrograms } from "../../language/ghc/random.testkit.js";
import { built, PATIENT, runMachine, scratchFile } from "../kits/machine.testkit.js";

const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { loadProgram } = built<typeof import("../../language/program.js")>("language/program.js");
const { printProgram } = built<typeof import("../../language/listing.js")>("language/listing.js");

/** GHC_RANDOM=20 runs twenty times as many. */
const SCALE = Number(process.env.GHC_RANDOM ?? 1);
const STEPS = 100_000;
const COLLECTORS = ["paper", "copying", "credit", "concurrent"];

interface Seen {
  readonly status: string;
  readonly answers: readonly string[];
  readonly reductions?: number;
}

function reference({ name, text, goal }: RandomProgram) {
  const program = loadProgram([{ name, text }], goal);
  return { program, direct: interpret(program, { direct: program.guarded, maxSteps: STEPS }) };
}

function expectAgreement(seen: Seen, direct: Seen, { name, text, goal }: RandomProgram): void {
  const context = `% ${name}\n${text}\n?- ${goal}.`;
  expect(seen.status, context).toBe(direct.status);
  if (direct.status === "error") return;
  if (direct.status === "finished" || seen.answers.length > 0) expect(seen.answers, context).toEqual(direct.answers);
  if (seen.reductions !== undefined) expect(seen.reductions, context).toBe(direct.reductions);
}

describe("random GHC programs", PATIENT, () => {
  it("give the same results translated as run directly, and leave as many goals waiting", () => {
    const statuses = new Set<string>();
    for (const random of randomPrograms(1, 400 * SCALE)) {
      const { program, direct } = reference(random);
      const translated = interpret(program, { maxSteps: STEPS });
      expectAgreement(translated, direct, random);
      if (direct.status === "deadlock") expect(translated.suspended).toHaveLength(direct.suspended.length);
      statuses.add(direct.status);
    }
    expect([...statuses].sort()).toEqual(["deadlock", "error", "finished"]);
  });

  it("give the same results from the FLENG that compile prints", () => {
    for (const random of randomPrograms(2, 100 * SCALE).filter(({ goal }) => !/["{@]/.test(goal))) {
      const { program, direct } = reference(random);
      const listed = loadProgram([{ name: "listed.fl", text: printProgram(program) }], random.goal);
      expectAgreement({ ...interpret(listed, { maxSteps: STEPS }), reductions: undefined }, direct, random);
    }
  });

  it.each(["paper", "unired2"])("give the same results on the machine under %s", (preset) => {
    randomPrograms(preset.length, 40 * SCALE).forEach((random, index) => {
      const files = [scratchFile(random.name, random.text)];
      const [ius, gcEvery] = index % 2 === 0 ? ["1", "0"] : ["5", "3000"];
      const set = ["lmem.words=131072", `gc.collector=${COLLECTORS[(index >> 1) % COLLECTORS.length]}`];
      const result = runMachine({ files, goal: random.goal, preset, ius, gcEvery, set });
      expectAgreement({ ...result, reductions: result.statistics.reductions }, reference(random).direct, random);
    });
  });
});
