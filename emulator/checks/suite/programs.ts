/**
 * Random FLENG programs that end and have one right answer under any schedule.
 *
 * A program is a list of steps. Each adds a few goals to `main`, which make a new value out of earlier ones, and all
 * goals run at once. A step names earlier values by a number modulo how many there are, so any list of steps is a
 * program, and fast-check can shrink one by dropping steps.
 */
import fc from "fast-check";
import { exclusive, type RandomClause, randomClauses, type Shape, shapes, spell, spellClause } from "./clauses.js";
import { withLibrary } from "./library.js";

export interface Sample {
  readonly text: string;
  readonly goal: string;
  /** By default FLENG. */
  readonly dialect?: "kl1";
}

/** An integer lies within ±10,000, and a list holds those. Every value but a `result` becomes ground and is acyclic. */
type Type = "integer" | "list" | "term" | "result";

interface Value {
  readonly text: string;
  readonly type: Type;
  /** At most this many nodes, written out. */
  readonly size: number;
}

/** A step takes no larger value, which bounds the work. */
const LARGEST_INPUT = 40;

const LITERALS: readonly Value[] = [
  { text: "7", type: "integer", size: 1 },
  { text: "-300", type: "integer", size: 1 },
  { text: "[5,-2,9]", type: "list", size: 7 },
];

interface Step {
  readonly kind: string;
  readonly amount: number;
  readonly inputs: readonly number[];
  readonly shape: readonly Shape[];
  readonly clauses: readonly RandomClause[];
  /** Where its goals stand in the body. */
  readonly place: number;
  readonly route: "direct" | "own clause" | "call" | "another IU";
  readonly fate: "answer" | "hidden" | "written";
}

/** What a recipe sees. In its goals, `Out` is the new value, and other variables are the step's own. */
interface Kitchen {
  /** From 0 to `most`. */
  amount(most: number): number;
  input(...types: Type[]): string;
  /** The step's nth random term, over earlier values. */
  term(n: number): string;
  /** Defines a predicate of three arguments and gives its name. */
  define(clauses: (random: readonly RandomClause[]) => readonly RandomClause[]): string;
}

/** `size` is in terms of the sum of the inputs' sizes. */
type Recipe = (k: Kitchen) => [type: Type, goals: string, size?: (inputs: number) => number];

const ANY: Type[] = ["integer", "list", "term"];
const OPERATIONS = ["A + B", "A - B", "A * B", "A / (B or 1)", "A mod (B or 1)", "A and B", "A xor B", "-A"].concat(
  "A << (B and 7)",
  "A >> (B and 63)",
);
const COMPARISONS = ["<", ">", "=<", ">=", "=:=", "=\\=", "="];
const DEFAULT_CLAUSE: RandomClause = { head: [0, 1], waits: 0, result: 1, local: "a" };

const same = (inputs: number): number => inputs;

const RECIPES: Readonly<Record<string, Recipe>> = {
  arithmetic: (k) => {
    const expression = OPERATIONS[k.amount(OPERATIONS.length - 1)].replace(/[AB]/g, () => `(${k.input("integer")})`);
    return ["integer", `Out is (${expression}) mod 10000`];
  },
  comparison: (k) => [
    "term",
    `compute(${COMPARISONS[k.amount(6)]}, ${k.input("integer")}, ${k.input("integer")}, Out)`,
  ],
  types: (k) => ["term", `compute(sametype, ${k.input(...ANY)}, ${k.input(...ANY)}, Out)`],
  range: (k) => ["list", `range(${k.amount(12)}, ${k.input("integer")}, Out)`, () => 2 * k.amount(12) + 1],
  tour: (k) => ["list", `tour(${k.amount(9)}, ${k.input("integer")}, Out)`, () => 2 * k.amount(9) + 3],
  sum: (k) => ["integer", `sum(${k.input("list")}, 0, Out)`],
  append: (k) => ["list", `append(${k.input("list")}, ${k.input("list")}, Out)`, same],
  reverse: (k) => ["list", `reverse(${k.input("list")}, [], Out)`, same],
  partition: (k) => ["list", `split(${k.input("list")}, ${k.input("integer")}, A, B) & append(A, B, Out)`, same],
  // The order of a merged stream depends on the schedule, and its total does not.
  merge: (k) => ["integer", `merge(${k.input("list")}, ${k.input("list")}, M) & total(M, 0, T) & Out is T mod 10000`],
  lazyStream: (k) => ["list", `demand(${k.amount(8)}, S, Out) & supply(S, 1)`, () => 2 * k.amount(8) + 1],
  unrolledCycle: (k) => [
    "list",
    `ring([1|${k.input("list")}], C, C, _) & take(${k.amount(10)}, C, Out)`,
    () => 2 * k.amount(10) + 1,
  ],
  // Cycles with different periods are equal if the second list repeats the first.
  twoCycles: (k) => {
    const first = k.input("list");
    const second = k.amount(1) ? first : k.input("list");
    const rings = `ring([1|${first}], A, A, P) & append([1|${first}], [1|${second}], L) & ring(L, B, B, Q)`;
    return ["term", `${rings} & match(P, Q, A, B, Out)`];
  },
  branchingCycles: (k) => {
    const term = k.input(...ANY);
    return ["term", `unify(P, A, h(A,A,${term})) & unify(Q, B, h(B,h(A,B,Out),Out)) & match(P, Q, A, B, _)`, same];
  },
  chain: (k) => ["term", `chain(${k.amount(3)}, A, Out) & after(${k.amount(4)}, A, ${k.input(...ANY)})`, same],
  racingValues: (k) => ["integer", `race(${k.amount(3)}, 0, _, Out)`],
  racingAliases: (k) => [
    "integer",
    `chain(1, A, B) & chain(1, B, C) & chain(1, C, A) & watch(1, B, Out) & after(${k.amount(6)}, C, go)`,
  ],
  racingParts: (k) => {
    const [a, b] = [k.input(...ANY), k.input(...ANY)];
    const parts = `after(1, T, h(${a},_,X)) & after(1, T, h(_,${b},_)) & after(1, T, h(Y,_,Y))`;
    return ["result", `${parts} & Out = T`];
  },
  firstOfThree: (k) => ["term", `either(${k.input(...ANY)}, _, ${k.input(...ANY)}, ${k.input(...ANY)}, Out)`, same],
  staleHooks: (k) => [
    "integer",
    `pester(${k.amount(6)}, N, ${k.input("integer")}, Out) & ${k.amount(1) ? "N = Out" : "either(N, Out, _, a, _)"}`,
  ],
  hotSpot: (k) => ["integer", `watch(${k.amount(3)}, ${k.input(...ANY)}, Out)`],
  term: (k) => ["term", `Out = ${k.term(0)}`, (inputs) => inputs + 13],
  shared: (k) => ["term", `share(${k.amount(3)}, ${k.input(...ANY)}, Out)`, (inputs) => (inputs + 1) << k.amount(3)],
  tree: (k) => ["term", `tree(${k.amount(3)}, ${k.input(...ANY)}, Out)`, (inputs) => (inputs + 1) << k.amount(3)],
  spine: (k) => ["term", `nest(${k.amount(20)}, ${k.input(...ANY)}, Out)`, (inputs) => inputs + 2 * k.amount(20)],
  garbage: (k) => ["term", `churn(${k.amount(59)}, a, ${k.input(...ANY)}, Out)`, same],
  // Two equal terms with different sharing: one is built while the other is compared or unified with it.
  equalTerms: (k) => {
    const leaf = k.input(...ANY);
    return ["term", `tree(${k.amount(3)}, ${leaf}, A) & share(${k.amount(3)}, ${leaf}, B) & same(A, B, Out)`];
  },
  unifyGround: (k) => {
    const sides = `A = ${k.term(0)} & B = ${k.term(k.amount(1))}`;
    return ["term", `${sides} & ground(A, go, P) & ground(B, go, Q) & match(P, Q, A, B, Out)`];
  },
  // Overlapping heads need ground arguments, or the schedule would choose the clause.
  overlappingHeads: (k) => {
    const name = k.define((random) => [...random, DEFAULT_CLAUSE]);
    const wait = `T = s(${k.term(0)},${k.term(1)}) & ground(T, T, G) & ${name}_when(G, Out)`;
    return ["term", wait, (inputs) => 27 * (inputs + 26)];
  },
  exclusiveHeads: (k) => ["result", `${k.define(exclusive)}(${k.term(0)}, ${k.term(1)}, Out)`],
};

const steps: fc.Arbitrary<Step> = fc.record({
  kind: fc.constantFrom(...Object.keys(RECIPES), "garbage", "garbage", "garbage"),
  amount: fc.nat(839),
  inputs: fc.array(fc.nat(20), { minLength: 4, maxLength: 4 }),
  shape: fc.tuple(shapes(2), shapes(2)),
  clauses: randomClauses,
  place: fc.nat(9),
  route: fc.constantFrom(
    ...Array(10).fill("direct"),
    ...Array(6).fill("own clause"),
    ...Array(3).fill("another IU"),
    "call",
  ),
  fate: fc.constantFrom("answer", "answer", "answer", "hidden", "hidden", "written"),
});

class Writer {
  private readonly values = [...LITERALS];
  private readonly body: { place: number; goal: string }[] = [];
  private readonly answers: string[] = [];
  private readonly clauses: string[] = [];

  add(step: Step, number: number): void {
    const used: Value[] = [];
    const out = `V${number}`;
    const [type, text, size] = RECIPES[step.kind](this.kitchen(step, number, used));
    const own = (name: string): string => (name === "Out" ? out : `${name}_${number}`);
    let goals = text.replace(/\b(Out|[A-Z])\b/g, own).split(" & ");
    if (step.route === "call") goals = [`call((${goals.join(", ")}))`];
    if (step.route === "own clause" || step.route === "another IU") {
      const shared = new Set([...used.map(({ text }) => text).filter((name) => name[0] === "V"), out]);
      const head = `step${number}(${[...shared].join(", ")})`;
      this.clauses.push(`${head} :- ${goals.join(", ")}.`);
      goals = [step.route === "own clause" ? head : `call_at(${head}, ${step.place - 2})`];
    }
    if (step.fate === "written" && type !== "result") goals.push(`write(${out}, _)`);
    else if (step.fate !== "hidden") this.answers.push(out);
    goals.forEach((goal, index) => this.body.push({ goal, place: (step.place * (index + 1)) % 10 }));
    this.values.push({ text: out, type, size: size?.(used.reduce((sum, each) => sum + each.size, 0)) ?? 1 });
  }

  finish(): Sample {
    const goal = this.answers.length > 0 ? `main(${this.answers.join(", ")})` : "main";
    const body = this.body.toSorted((a, b) => a.place - b.place).map((each) => `    ${each.goal}`);
    return { goal, text: withLibrary([`${goal} :-\n${body.join(",\n")}.`, ...this.clauses].join("\n")) };
  }

  private kitchen(step: Step, number: number, used: Value[]): Kitchen {
    const pick = (choice: number, types: Type[]): string => {
      const fitting = this.values.filter(({ type, size }) => types.includes(type) && size <= LARGEST_INPUT);
      // The newest values come up most, so that steps form pipelines.
      const value = fitting.at(-1 - (choice % 3 === 0 ? 0 : choice % fitting.length))!;
      used.push(value);
      return value.text;
    };
    return {
      amount: (most) => step.amount % (most + 1),
      input: (...types) => pick(step.inputs[used.length % step.inputs.length], types),
      term: (n) => spell(step.shape[n], (index) => pick(index, ANY)),
      define: (choose) => {
        const name = `p${number}`;
        this.clauses.push(...choose(step.clauses).map((clause) => spellClause(name, clause)));
        this.clauses.push(`${name}_when(s(A,B), R) :- ${name}(A, B, R).`);
        return name;
      },
    };
  }
}

export const programs: fc.Arbitrary<Sample> = fc.array(steps, { minLength: 1, maxLength: 8 }).map((list) => {
  const writer = new Writer();
  list.forEach((step, number) => writer.add(step, number));
  return writer.finish();
});
