/** Programs whose live data grow until memory ends. */
import { expect } from "vitest";
import { runMachine, scratchFile } from "./machine.testkit.js";

const TEXT = `
grow(#N, L) :- M is N + 1, grow(M, [N|L]).
tree(0, T) :- T = leaf.
tree(#D, T) :- T = node(L, R), E is D - 1, tree(E, L), tree(E, R).
lists(0).
lists(#K) :- grow(0, []), J is K - 1, lists(J).
`;

export const GROWERS = ["grow(0, [])", "tree(40, T)", "lists(50)"];

/** The share of 20 data pages an IU that is in use when the run ends. */
export function fill(goal: string, ius: number, preset: string) {
  const flags = { files: [scratchFile("grow.fl", TEXT)], goal, ius: `${ius}`, lms: "20", preset };
  const { exit, message, statistics } = runMachine(flags, { verify: false, maxClocks: Infinity });
  expect(exit).toBe(4);
  return { message, percent: (100 * statistics.alloc.heldWords) / (ius * 20 * 1024) };
}
