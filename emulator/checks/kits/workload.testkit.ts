import { scratchFile } from "./machine.testkit.js";
import type { MachineFlags } from "../../node/settings.js";

/** A tree of goals that spreads over the IUs and leaves garbage, while a list and a sleeping goal stay alive. */
const PROGRAM = `
main(S) :- range(60, [], L), tree(7, L, N), later(N, L, S).
range(0, Acc, L) :- L = Acc.
range(#N, Acc, L) :- M is N - 1, range(M, [N|Acc], L).
tree(0, [X|_], N) :- N = X.
tree(#D, [X|L], N) :- E is D - 1, tree(E, [X,junk(D,D,D)|L], A), tree(E, [X|L], B), N is A + B.
later(#N, L, S) :- sum(L, N, S).
sum([], #S0, S) :- S = S0.
sum([X|T], #S0, S) :- S1 is S0 + X, sum(T, S1, S).
`;

export const WORKLOAD_ANSWER = "S = 1958\n";

/** A short run in which all three collectors work, and pointers cross between IUs. */
export function workload(ius = 4): MachineFlags {
  const files = [scratchFile("workload.fl", PROGRAM)];
  const set = ["lmem.words=65536", "page.words=128"];
  return { files, goal: "main(S)", ius: String(ius), gcEvery: "10000", set };
}

/** The same as arguments of `pie64`. */
export function workloadArguments(): string[] {
  const { files, goal, ius, gcEvery, set } = workload();
  const flags = [`--goal=${goal}`, `--ius=${ius}`, `--gc-every=${gcEvery}`, ...set!.map((each) => `--set=${each}`)];
  return ["run", ...files, ...flags];
}
