/** The tutorial's program gives what the tutorial shows. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT, runMachine, scratchFile } from "../kits/machine.testkit.js";

const PAGE = readFileSync(join(ROOT, "docs/learn/tutorial.md"), "utf8");
const PROGRAM = [...PAGE.matchAll(/```prolog\n([^`]*)/g)].map(([, clauses]) => clauses).join("");
const RUNS = [...PAGE.matchAll(/\$ npx pie64 run count\.ghc --goal '(.*)'(?: --ius (\d+))?\n([^`]*)/g)];

describe("docs/learn/tutorial.md", PATIENT, () => {
  it("shows three runs, and each prints what is shown", () => {
    const files = [scratchFile("count.ghc", PROGRAM)];
    expect(RUNS).toHaveLength(3);
    for (const [, goal, ius, out] of RUNS) expect(runMachine({ files, goal, ius }).out).toBe(out);
  });
});
