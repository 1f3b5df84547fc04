/** The tests of a guard. */
import { libraryName } from "./origin.js";
import type { Place } from "./source.js";
import { atom, type Term } from "./term.js";

interface ProbeShape {
  readonly inputs: number;
  readonly results: number;
  /** The inputs that need not be bound. */
  readonly lazy?: readonly number[];
}

/**
 * A probe looks at its inputs, and then fails, waits, or gives results that are matched as a head's arguments are.
 * It changes nothing, so it can be tried again. ghc/probes.ts has their meanings.
 */
const SHAPES = {
  wait: { inputs: 1, results: 0 },
  integer: { inputs: 1, results: 0 },
  atom: { inputs: 1, results: 0 },
  atomic: { inputs: 1, results: 0 },
  /** KL1's `\=`. */
  unlike: { inputs: 2, results: 0 },
  order: { inputs: 2, results: 1, lazy: [0, 1] },
  hash: { inputs: 1, results: 1 },
  functor: { inputs: 1, results: 2 },
  arg: { inputs: 2, results: 1 },
  setarg: { inputs: 3, results: 1, lazy: [2] },
  /** From a name, an arity and a list: a structure of the list's first elements, and the rest of the list. */
  pack: { inputs: 3, results: 2 },
  vector: { inputs: 1, results: 1 },
  vector_element: { inputs: 2, results: 1 },
  set_vector_element: { inputs: 3, results: 1, lazy: [2] },
  /** Gives a new variable that remembers whether a goal has waited for it. */
  lazy: { inputs: 0, results: 1 },
  /** Waits until such a variable has been waited for, or bound. */
  demanded: { inputs: 1, results: 0, lazy: [0] },
  current_priority: { inputs: 0, results: 1 },
  /** Gives the goal, and so its body, that priority, or 0 if it is less. It is the last test of a predicate's only clause. */
  priority: { inputs: 1, results: 0 },
} satisfies Record<string, ProbeShape>;

export type ProbeName = keyof typeof SHAPES;
export const PROBES: Readonly<Record<ProbeName, ProbeShape>> = SHAPES;

export interface Probe {
  readonly kind: "probe";
  readonly name: ProbeName;
  readonly inputs: readonly Term[];
  readonly results: readonly Term[];
  readonly place: Place;
}

export interface Equation {
  readonly kind: "equal" | "differ";
  readonly left: Term;
  readonly right: Term;
  readonly place: Place;
}

/** One step of an expression, as compute/4 takes it. */
export interface Operation {
  readonly operator: string;
  readonly left: Term;
  readonly right: Term;
  readonly result: Term;
}

/** The last operation is the comparison, or gives the value that is assigned. */
export interface Calculation {
  readonly kind: "compare" | "assign";
  readonly operations: readonly Operation[];
  readonly place: Place;
}

export type Test = Probe | Equation | Calculation;

/** What a variable with no value stands for in `X \= Pattern`. */
export const ANYTHING = atom(libraryName("any"));

export function isAnything(term: Term): boolean {
  return term.kind === "atom" && term.name === ANYTHING.name;
}

export function probe(name: ProbeName, args: readonly Term[], place: Place): Probe {
  const { inputs } = PROBES[name];
  return { kind: "probe", name, inputs: args.slice(0, inputs), results: args.slice(inputs), place };
}

/** The terms that a test reads. Of its operations' operands, those that it does not compute itself. */
export function inputsOf(test: Test): readonly Term[] {
  if (test.kind === "probe") return test.inputs;
  if ("left" in test) return [test.left, test.right];
  const computed = new Set(test.operations.slice(0, -1).map(({ result }) => result));
  return test.operations.flatMap(({ left, right }) => [left, right]).filter((operand) => !computed.has(operand));
}

export function resultsOf(test: Test): readonly Term[] {
  return test.kind === "probe" ? test.results : test.kind === "assign" ? [test.operations.at(-1)!.result] : [];
}

export function termsOf(tests: readonly Test[] = []): Term[] {
  return tests.flatMap((test) => [...inputsOf(test), ...resultsOf(test)]);
}

/** Arithmetic can end the run, so such a test is made only once all before it have held. */
export function calculates(test: Test): boolean {
  return "operations" in test && (test.kind === "assign" || test.operations.length > 1);
}
