import { describe, expect, it } from "vitest";
import { type Case, CASES_FOLDER, listCases, PROGRAMS_FOLDER } from "../checks/kits/cases.testkit.js";
import { inputOf } from "./ghc/input.js";
import { interpret } from "./interpreter.js";
import { loadProgram } from "./program.js";
import { printProgram } from "./listing.js";
import { type Source, SourceError } from "./source.js";
import { SLOW } from "./terms.testkit.js";

const EXITS = { finished: 0, source: 2, deadlock: 3, memory: 4, limit: 5, error: 6 };
const ENDLESS_STEPS = 10_000;

/** What `pie64 run` would report, as far as the interpreter can tell. */
function runCase({ goal, exit, input }: Case, source: Source) {
  try {
    const outcome = interpret(loadProgram([source], goal), {
      input: inputOf(input),
      maxSteps: exit === EXITS.limit ? ENDLESS_STEPS : undefined,
    });
    const out = outcome.output + outcome.answers.map((answer) => `${answer}\n`).join("");
    return { exit: EXITS[outcome.status], out, err: outcome.error ?? outcome.suspended.join("\n") };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { exit: EXITS.source, out: "", err: error.message };
  }
}

const programs = listCases(PROGRAMS_FOLDER);
// The interpreter has no memory to run out of.
const cases = listCases(CASES_FOLDER).filter(({ exit }) => exit !== EXITS.memory);

describe("the interpreter", SLOW, () => {
  it.each([...cases, ...programs])("gives what the header of $name expects", (each) => {
    const { exit, out, err } = runCase(each, each.source);
    expect(exit).toBe(each.exit);
    if (exit === EXITS.finished) expect(out).toBe(each.out);
    for (const pattern of each.err) expect(err).toMatch(pattern);
  });
});

describe("the shipped programs", SLOW, () => {
  it.each(programs)("$name has a main/0 that writes a result", ({ source }) => {
    const outcome = interpret(loadProgram([source], "main"));
    expect(outcome).toMatchObject({ status: "finished", failures: 0 });
    expect(outcome.output).not.toBe("");
  });

  it.each(programs)("$name gives the same answer from its normalised listing", (each) => {
    const listing = { name: "listing.fl", text: printProgram(loadProgram([each.source])) };
    expect(runCase(each, listing).out).toBe(each.out);
  });

  it("queens.fl counts the known solutions", () => {
    const { source } = programs.find(({ name }) => name === "queens.fl")!;
    const counts = [1, 2, 3, 4, 5, 6, 7].map((n) => interpret(loadProgram([source], `queens(${n}, N)`)).answers[0]);
    expect(counts).toEqual([1, 0, 0, 2, 10, 4, 40].map((count) => `N = ${count}`));
  });
});
