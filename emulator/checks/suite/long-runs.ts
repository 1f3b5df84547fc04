/**
 * Random KL1 programs that run long: loops, streams, many priorities and wide mergers. Each gets only the memory and
 * the clocks that follow from its depth-first run in the reference interpreter.
 */
import assert from "node:assert/strict";
import fc from "fast-check";
import { dereference } from "../../language/bindings.js";
import { interpret } from "../../language/interpreter.js";
import { isCompound, type Term } from "../../language/term.js";
import { Frame, Hook, Record } from "../../toolchain/runtime.js";
import { type Bench, programOf } from "./bench.js";
import { compare, type Trial, trial } from "./judge.js";
import { fitted, machines, type Settings } from "./machines.js";
import type { Sample } from "./programs.js";

const PAGE_WORDS = 64;
/** An IU gets this many times the words that the interpreter needed, and these pages for the crowd and its open pages. */
const SPACE_FACTOR = 3;
const SPARE_PAGES = 36;
/** For each step of the interpreter, and besides. */
const CLOCKS_A_STEP = 3000;
const SPARE_CLOCKS = 100_000;
const MEASURE_EVERY = 37;
/** A suspended goal's words beside its arguments, with its priority. */
const GOAL_WORDS = Frame.Arguments + 1 + Record.Size + Hook.Size;

/** Each gives B from A and N. */
const STEPS = [
  "B := (A * 3 + N) mod 1000",
  "add(A, N, B)",
  "count(3, A, B)",
  "( A > N -> B := A - N ; A =< N -> B := A + 1 )",
  "pair(A, N, P), first(P, B)",
];

const HELPERS = `
add(A, N, B) :- B := (A + N) /\\ 1023.
count(0, A, B) :- B = A.
count(K, A, B) :- K > 0, A1 := A + 1 | count(~(K - 1), A1, B).
pair(A, N, P) :- wait(A) | P = p(A, [N, N]).
first(p(A, _), B) :- B = A.
numbers(0, L) :- L = [].
numbers(N, L) :- N > 0 | L = [N|T], numbers(~(N - 1), T).
sum([], A, S) :- S = A.
sum([X|T], A, S) :- sum(T, ~(A + X), S).
`;

interface Plan {
  /** From 1 to 100. */
  readonly size: number;
  readonly steps: readonly string[];
  readonly pick: number;
}

/** The plan's steps, one after another from A0 to Last. */
function chained({ steps }: Plan): string {
  const rename = (step: string, at: number): string =>
    step.replace(/\b[ABP]\b/g, (name) =>
      name !== "B" ? `${name}${at}` : at + 1 < steps.length ? `A${at + 1}` : "Last",
    );
  return steps.map(rename).join(", ");
}

const SHAPES: readonly ((plan: Plan) => string)[] = [
  (plan) => `main(S) :- loop(${150 + plan.size}, 0, S).
loop(0, A, S) :- S = A.
loop(N, A0, S) :- N > 0 | ${chained(plan)}, loop(~(N - 1), Last, S).`,
  // A stream with a bounded buffer, and one whose producer runs ahead.
  (plan) => `main(S) :- B = [${"_, ".repeat(plan.pick % 4)}_|End], supply(B, 1), use(${100 + plan.size}, B, End, 0, S).
supply([], _).
supply([X|T], N) :- X = N, supply(T, ~(N + 1)).
use(0, _, End, A, S) :- End = [], S = A.
use(K, [N|T], End, A0, S) :- K > 0 | End = [_|More], ${chained(plan)}, use(~(K - 1), T, More, Last, S).`,
  (plan) => `main(S) :- numbers(${50 + plan.size}, L), use(L, 0, S).
use([], A, S) :- S = A.
use([N|T], A0, S) :- ${chained(plan)}, use(T, Last, S).`,
  ({ size, pick }) => `main(S) :- chain(${20 + size}, 0, S).
chain(0, A, S) :- S = A.
chain(N, A, S) :- N > 0 | add(A, N, B)@priority(N * ${pick} mod 101), chain(~(N - 1), B, S).`,
  ({ size, pick }) => `main(S) :- tree(${3 + (size % 4)}, S).
tree(0, S) :- S = 1.
tree(D, S) :- D > 0, E := D - 1 | tree(E, A)@lower_priority(${pick % 3}), tree(E, B)@lower_priority(D), S := A + B.`,
  ({ size, pick }) => `main(S) :- inputs(${Math.ceil(size / 2)}, L), new_vector(V, L), merge(V, Out), sum(Out, 0, S).
inputs(0, L) :- L = [].
inputs(N, L) :- N > 0 | L = [In|T], numbers(${pick % 3}, In)${pick % 2 ? "@node(N)" : ""}, inputs(~(N - 1), T).`,
];

/** The hardware's shape and forced collections vary. The policies and the timing, which the bounds assume, do not. */
const VARIED = /^(preset|unired\.contexts|nip\.|lmem\.banks|network\.|sparc\.inbox)/;

export const longRuns: fc.Arbitrary<[Sample, Settings]> = fc
  .tuple(
    fc.constantFrom(SHAPES[0], ...SHAPES),
    fc.record({
      size: fc.integer({ min: 1, max: 100 }),
      steps: fc.array(fc.constantFrom(...STEPS), { minLength: 1, maxLength: 2 }),
      pick: fc.nat(100),
    }),
    fc.constantFrom(1, 1, 2, 3, 5),
    fc.constantFrom(0, 0, 20_000),
    machines,
  )
  .map(([shape, plan, ius, every, machine]) => {
    const sample: Sample = { text: shape(plan) + HELPERS, goal: "main(S)", dialect: "kl1" };
    const drawn = Object.fromEntries(Object.entries(machine).filter(([key]) => VARIED.test(key)));
    const lms = SPARE_PAGES + Math.ceil((SPACE_FACTOR * needsOf(sample).words) / PAGE_WORDS);
    return [sample, fitted({ ...drawn, ius, lms, "page.words": PAGE_WORDS, "gc.every": every })];
  });

/** What the machine would keep for these goals. */
function wordsOf(goals: readonly (readonly Term[])[]): number {
  const reached = new Set(goals.flat());
  let words = goals.reduce((sum, args) => sum + GOAL_WORDS + args.length, 0);
  for (const term of reached) {
    if (term.kind === "variable") reached.add(dereference(term));
    if (isCompound(term)) for (const arg of term.args) reached.add(arg);
    words += isCompound(term) ? term.args.length + Number(term.kind === "structure") : Number(term.kind === "variable");
  }
  return words;
}

function needsOf(sample: Sample): { steps: number; words: number } {
  const needs = { steps: 0, words: 0 };
  interpret(programOf(sample), {
    depthFirst: true,
    onStep(goals) {
      if (needs.steps++ % MEASURE_EVERY === 0) needs.words = Math.max(needs.words, wordsOf(goals()));
    },
  });
  return needs;
}

export function checkLongRun(bench: Bench, sample: Sample, settings: Settings): Trial {
  // A concurrent collector and the goals take turns at a single context.
  const sharers = bench.collector.cycle && settings["unired.contexts"] === 1 ? 2 : 1;
  const mostClocks = sharers * (SPARE_CLOCKS + CLOCKS_A_STEP * needsOf(sample).steps);
  const run = trial({ ...bench, mostClocks }, sample, settings);
  assert(run.outcome.status === "finished", run.outcome.message);
  compare(sample, run);
  return run;
}
