import { expect, it } from "vitest";
import { Entry } from "../toolchain/runtime.js";
import { measureRow } from "./comparison.js";
import { heapOf, named } from "./rivals.testkit.js";
import { runTrial } from "./trial.js";
import { RECIPES } from "./workloads.js";

// Each of two nodes has its root, and 63 live objects of one word. Node 0's root also leads to one of node 1's.
const objects = Array.from({ length: 126 }, (_, index) => [index % 2]);
const own = (node: number) => [...objects.keys()].filter((index) => index % 2 === node);
const graph = heapOf(objects, [[...own(0), 1], own(1)]);

it.each([
  ["pie64", "two bits a word, and an entry", (2 * 126) / 32 + Entry.Size],
  ["ali-haridi", "two words an object, and two bits a node in each", 2 * 128 + (2 * 2 * 2) / 32],
  ["kamada", "a bit an object, an export twice and an import", 128 / 32 + 3],
  ["norcross-mark-sweep", "a bit an object, an export of two words and an import", 128 / 32 + 3],
  ["norcross-generational", "two bits an object, an export of two words and an import", (2 * 128) / 32 + 3],
  ["norcross-counting", "a count an object, an export, its job and its task", 128 + 2 + 2 + 3],
])("%s is charged for what it uses, and no reserve: %s", (name, _, words) => {
  expect(runTrial(named(name), { name, graph }).overhead).toBe(Math.ceil(words));
});

it.each(["schelvis", "norcross-mark-sweep-semi-space"])("%s is charged for a second space", (name) => {
  const wider = { ...graph, objects: graph.objects.map((object) => ({ ...object, words: 2 })) };
  const [narrow, wide] = [graph, wider].map((graph) => runTrial(named(name), { name, graph }).overhead);
  expect(wide - narrow).toBe(126);
});

it.each(["ali-haridi-local", "kamada"])("%s starts a global collection during the outage", (name) => {
  const workload = { name, summary: "", ...RECIPES.outage.make(4, 1, { operations: 400 }) };
  const { tally } = runTrial(named(name), workload);
  expect(tally.first.start).toBeLessThan(workload.outages![0].to);
  expect(measureRow(named(name), workload).longestPause > 80_000).toBe(name !== "kamada");
});
