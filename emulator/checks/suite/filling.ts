/** Programs whose live data fill most of a machine, whatever its size, and must still finish. */
import fc from "fast-check";
import { interpret } from "../../language/interpreter.js";
import { type Bench, programOf } from "./bench.js";
import { compare, type Trial, trial } from "./judge.js";
import { fitted, machines, type Settings } from "./machines.js";
import type { Sample } from "./programs.js";

/** Each shape takes two words an element, and is counted only when it is whole. */
const TEXT = `
list(0, L, Whole) :- Whole = L.
list(#N, L, Whole) :- M is N - 1, list(M, [N|L], Whole).
lists(0, _, Ls, Whole) :- Whole = Ls.
lists(#K, N, Ls, Whole) :- list(N, [], L), J is K - 1, lists(J, N, Ls, More), pair(L, More, Whole).
tree(0, T) :- T = [].
tree(#N, T) :- A is N / 2, B is N - A - 1, tree(A, L), tree(B, R), pair(L, R, T).
pair(#L, #R, T) :- T = [L|R].
size([L|R], #S0, S) :- S1 is S0 + 1, size(L, S1, S2), then(S2, R, S).
size(#_, #S0, S) :- S = S0.
then(#S0, T, S) :- size(T, S0, S).
`;

const PAGE_WORDS = 64;
const LISTS = 4;
const FILLED_SHARE = 0.6;
/** The limit under any collector: over twice what the concurrent one takes on a single context. */
const CLOCKS_A_REDUCTION = 2000;

const SHAPES: Readonly<Record<string, (cells: number) => string>> = {
  list: (cells) => `list(${cells}, [], _T)`,
  lists: (cells) => `lists(${LISTS}, ${Math.floor(cells / LISTS)}, [], _T)`,
  tree: (cells) => `tree(${cells}, _T)`,
};

/** What is left at its default is what would keep any collector from freeing, or the goals from fitting. */
const KEPT = /^(gc\.(reservePages|local|realtime|every|localFreePercent)|scheduler\.|pan\.placement)/;
/** So is the timing, which the limit assumes. */
const TIMING = /clocks|latency|speed/i;

export const fillers: fc.Arbitrary<[Sample, Settings]> = fc
  .tuple(
    fc.constantFrom(...Object.values(SHAPES)),
    fc.integer({ min: 2, max: 6 }),
    fc.integer({ min: 48, max: 64 }),
    machines,
  )
  .map(([shape, ius, lms, machine]) => {
    const drawn = Object.fromEntries(Object.entries(machine).filter(([key]) => !KEPT.test(key) && !TIMING.test(key)));
    const cells = Math.floor((FILLED_SHARE * ius * lms * PAGE_WORDS) / 2);
    const sample = { text: TEXT, goal: `${shape(cells)}, size(_T, 0, Size)` };
    return [sample, fitted({ ...drawn, ius, lms, "page.words": PAGE_WORDS })];
  });

export function checkFiller(bench: Bench, sample: Sample, settings: Settings): Trial {
  const mostClocks = CLOCKS_A_REDUCTION * interpret(programOf(sample)).reductions;
  const run = trial({ ...bench, mostClocks }, sample, settings);
  compare(sample, run);
  return run;
}
