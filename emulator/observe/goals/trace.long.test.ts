import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pie64, readStats, startPie64 } from "../../checks/kits/command.testkit.js";
import {
  built,
  imageOf,
  PATIENT,
  scratchFile,
  scratchFolder,
  startMachine,
} from "../../checks/kits/machine.testkit.js";
import { randomPrograms } from "../../language/ghc/random.testkit.js";
import type { Term } from "../../language/term.js";
import type { GoalEvent } from "./trace.js";

const { GoalTrace } = built<typeof import("./trace.js")>("observe/goals/trace.js");
const { interpret } = built<typeof import("../../language/interpreter.js")>("language/interpreter.js");
const { loadProgram } = built<typeof import("../../language/program.js")>("language/program.js");
const { printTerm } = built<typeof import("../../language/printer.js")>("language/printer.js");
const { readTerm } = built<typeof import("../../language/reader.js")>("language/reader.js");
const { dereference } = built<typeof import("../../language/bindings.js")>("language/bindings.js");
const { presentGoal } = built<typeof import("../../language/ghc/presentation.js")>("language/ghc/presentation.js");

/** GHC_RANDOM=20 runs twenty times as many. */
const SCALE = Number(process.env.GHC_RANDOM ?? 1);
const COLLECTORS = ["paper", "copying", "credit", "concurrent"];

const escape = (text: string) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

/** Matches the goal as it is in the end: a variable may have got a value since it was traced. */
function instancesOf(goal: string): RegExp {
  const parts = goal.split(/(\|?(?<!\w)_\d+)/).map((part, index) => (index % 2 ? ".*" : escape(part)));
  return new RegExp(`^${parts.join("")}$`);
}

it("has a commit for each reduction of random programs, with the reference interpreter's goals", PATIENT, () => {
  let compared = 0;
  for (const [index, { name, text, goal }] of randomPrograms(29, 16 * SCALE).entries()) {
    const flags = { preset: index % 2 ? "paper" : "unired2", set: [`gc.collector=${COLLECTORS[(index >> 1) % 4]}`] };
    const image = imageOf({ files: [scratchFile(name, text)], goal, ius: "3", gcEvery: "700", ...flags });
    const { run } = startMachine(image, { tapped: true });
    const commits: GoalEvent[] = [];
    const trace = new GoalTrace(run, (event) => event.event === "commit" && commits.push(event));
    const { status } = run.advance(50_000_000)!;
    trace.reach(0);
    const context = `${JSON.stringify(flags)}\n${text}\n?- ${goal}.`;
    expect(commits, context).toHaveLength(run.statistics(status).reductions);
    if (status === "error") continue;

    const program = loadProgram([{ name, text }], goal);
    const seen: { line: number; goal: Term }[] = [];
    interpret(program, {
      onCommit({ place }, { name, args }) {
        if (!program.predicates.get(`${name}/${args.length}`)!.system)
          seen.push({ line: place.line, goal: presentGoal(name, args, true) });
      },
    });
    const options = { quoted: true, ghc: true, kl1: image.kl1, resolve: dereference };
    const expected = seen.map(({ line, goal }) => ({ line, goal: printTerm(goal, options) }));
    const lines = (all: { line: number }[]) => all.map(({ line }) => line).sort();
    expect(lines(commits), context).toEqual(lines(expected));
    const agree = (a: GoalEvent, b: (typeof expected)[0]) => a.line === b.line && instancesOf(a.goal).test(b.goal);
    expect(
      commits.filter((a) => !expected.some((b) => agree(a, b))),
      context,
    ).toEqual([]);
    expect(
      expected.filter((b) => !commits.some((a) => agree(a, b))),
      context,
    ).toEqual([]);
    compared += commits.length;
  }
  expect(compared).toBeGreaterThan(30);
});

it("is written alike by run and by a debugger that goes back, and changes no statistics", PATIENT, async () => {
  const folder = scratchFolder();
  const [first, second, traced, plain] = ["a", "b", "c", "d"].map((name) => join(folder, name));
  const args = ["emulator/checks/faults/drops-its-output.ghc", "--goal", "go(8,Len,Ok)", "--ius", "4"];
  const { err } = await pie64("run", ...args, "--trace-goals", first, "--stats", traced);
  expect(err).toMatch(/pie64 debug .* why Ys/);
  const { child, ended } = startPie64("debug", ...args, "--trace-goals", second, "--stats", plain);
  child.stdin.end("step 3000\nback 2000\ncontinue\n");
  await ended;
  expect(readStats(traced)).toEqual(readStats(plain));
  expect(readFileSync(second, "utf8")).toBe(readFileSync(first, "utf8"));
  const events = readFileSync(first, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as GoalEvent);
  const count = (kind: string) => events.filter(({ event }) => event === kind).length;
  expect(events[0]).toMatchObject({ iu: 0, event: "commit", goal: "go(8,_1,_2)", file: args[0], line: 2 });
  expect(count("commit")).toBe(readStats(plain).reductions);
  expect(count("suspend") - count("wake")).toBe(4);
  for (const { goal } of events) expect(readTerm({ name: "goal", text: goal }).term.kind).toBe("structure");
});

it.each(["paper", "unired2"])("tells of a unification that fails under %s", (preset) => {
  const files = [scratchFile("p.ghc", "main :- true | a(1).\na(X) :- true | X = 2, main.")];
  const { run } = startMachine(imageOf({ files, goal: "main", ius: "1", preset }), { tapped: true });
  const events: GoalEvent[] = [];
  const trace = new GoalTrace(run, (event) => events.push(event));
  run.advance(1_000_000);
  trace.reach(0);
  expect(events.find(({ event }) => event === "fail")).toMatchObject({ goal: "1=2", line: 2 });
});
