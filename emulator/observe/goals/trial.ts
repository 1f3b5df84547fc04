/** Tries a clause's head and guard on a replayed goal, to learn what they have to read. */
import { compute, RunTimeError } from "../../language/arithmetic.js";
import { Cell } from "../../language/bindings.js";
import { runProbe } from "../../language/ghc/probes.js";
import { type Calculation, calculates, type Probe, PROBES, type Test } from "../../language/guard.js";
import { atom, integer, isCompound, sameFunctor, type Term, type Variable } from "../../language/term.js";
import { Chain, longer, shorter } from "./chain.js";
import { compare, Logged } from "./variables.js";

/** A variable of a clause, numbered. A trial's patterns have no others. */
export interface Slot extends Variable {
  readonly index: number;
}

/** What a replay cannot work out for itself. */
export interface Surroundings {
  readonly wraps: boolean;
  priority: number;
  /** What the machine's `hash` has given, which is not what the reference interpreter's does. The next is last. */
  readonly hashes: number[];
}

/** Nothing where the machine reports an error. */
export function computed(operator: Term, left: Term, right: Term, wraps: boolean): Term | undefined {
  try {
    return compute(operator, left, right, wraps);
  } catch (error) {
    if (error instanceof RunTimeError) return undefined;
    throw error;
  }
}

export class Trial {
  /** By `Slot.index`. */
  readonly values: (Term | undefined)[];
  /** The longest chain among all that has been read. */
  needed = Chain.EMPTY;
  /** The shortest that shows the clause to fail. */
  refuted: Chain | undefined = undefined;
  waits = false;
  /** What it took to get at each value, and at the inputs of the present test. */
  private readonly reached: Chain[];
  private inputs = Chain.EMPTY;

  constructor(
    slots: number,
    private readonly surroundings: Surroundings,
  ) {
    this.values = new Array<Term | undefined>(slots);
    this.reached = new Array<Chain>(slots);
  }

  run(head: readonly Term[], guard: readonly Test[], args: readonly Term[]): void {
    for (let index = 0; index < head.length; index++) this.match(head[index], args[index] ?? new Logged(), Chain.EMPTY);
    for (const test of guard) {
      this.inputs = Chain.EMPTY;
      if (test.kind === "probe") {
        const results = this.probe(test);
        const { inputs } = this;
        results?.forEach((result, index) => this.match(test.results[index], result, inputs));
      } else if ("left" in test) {
        const { differ, read, open } = compare(this.build(test.left), this.build(test.right), this.inputs);
        if (differ) this.needed = longer(this.needed, differ);
        else if (open) this.waits = true;
        else this.refuted = shorter(this.refuted, read);
      } else {
        this.calculate(test);
      }
    }
  }

  /** For a probe of the body: its results, and what they depend on. */
  inline(probe: Probe): { results: Term[] | undefined; cause: Chain } {
    this.inputs = Chain.EMPTY;
    return { results: this.probe(probe), cause: this.inputs };
  }

  /** Copies a term of the clause. A slot without a value gets a new variable. */
  build(pattern: Term): Term {
    if (!isCompound(pattern)) return this.leaf(pattern);
    const root = shallowCopy(pattern);
    let pending: Term[][] | undefined;
    for (let args: Term[] | undefined = root.args; args; args = pending?.pop()) {
      for (let index = 0; index < args.length; index++) {
        const part = args[index];
        if (isCompound(part)) (pending ??= []).push((args[index] = shallowCopy(part)).args);
        else args[index] = this.leaf(part);
      }
    }
    return root;
  }

  private leaf(pattern: Term): Term {
    if (pattern.kind !== "variable") return pattern;
    const { index } = pattern as Slot;
    this.inputs = longer(this.inputs, this.reached[index] ?? Chain.EMPTY);
    return (this.values[index] ??= new Logged());
  }

  /** Gives the value of a test's input, or nothing if it has none yet. */
  private read(term: Term): Term | undefined {
    if (!(term instanceof Logged)) return term;
    this.inputs = longer(this.inputs, term.cause);
    this.waits ||= !term.value;
    return term.value;
  }

  private match(pattern: Term, term: Term, cause: Chain): void {
    while (pattern.kind !== "variable") {
      const needsOnlyValue = pattern.kind === "structure" && pattern.name === "#" && pattern.args.length === 1;
      if (term instanceof Logged) {
        if (!term.value) return void (this.waits = true);
        this.needed = longer(this.needed, (cause = longer(cause, term.cause)));
        term = term.value;
      }
      if (!needsOnlyValue && !sameFunctor(pattern, term)) return void (this.refuted = shorter(this.refuted, cause));
      if (!isCompound(pattern)) return;
      const last: number = pattern.args.length - 1;
      if (!needsOnlyValue && isCompound(term)) {
        for (let index = 0; index < last; index++) this.match(pattern.args[index], term.args[index], cause);
        term = term.args[last];
      }
      pattern = pattern.args[last];
    }
    const { index } = pattern as Slot;
    const earlier = this.values[index];
    if (!earlier) {
      this.values[index] = term;
      this.reached[index] = cause;
      return;
    }
    const { differ, read, open } = compare(earlier, term, longer(cause, this.reached[index] ?? Chain.EMPTY));
    if (differ) this.refuted = shorter(this.refuted, differ);
    this.needed = longer(this.needed, read);
    this.waits ||= open;
  }

  private calculate(test: Calculation): void {
    if (calculates(test)) {
      if (this.waits || this.refuted) return;
      this.inputs = this.needed;
    }
    let value: Term | undefined;
    for (const { operator, left, right, result } of test.operations) {
      const x = this.read(this.leaf(left));
      const y = this.read(this.leaf(right));
      if (!x || !y) return;
      const integers = x.kind === "integer" && y.kind === "integer";
      value = integers ? computed(atom(operator), x, y, this.surroundings.wraps) : undefined;
      if (!value) break;
      if (result.kind === "variable") this.match(result, value, this.inputs);
    }
    this.needed = longer(this.needed, this.inputs);
    if (!value || (value.kind === "atom" && value.name === "false")) this.refuted = shorter(this.refuted, this.inputs);
  }

  private probe({ name, inputs }: Probe): Term[] | undefined {
    const { surroundings } = this;
    // A demand is no binding, so the replay sees none.
    if (name === "lazy" || name === "demanded") return name === "lazy" ? [new Logged()] : [];
    const terms = inputs.map((each) => this.build(each));
    const values = terms.map((each, index) => (PROBES[name].lazy?.includes(index) ? each : this.read(each)));
    if (values.includes(undefined)) return undefined;
    const results = runProbe(name, values as Term[], surroundings.priority, (part) => this.read(part));
    this.needed = longer(this.needed, this.inputs);
    if (!results) this.refuted = shorter(this.refuted, this.inputs);
    if (!results || results instanceof Cell) return undefined;
    if (name === "priority" && values[0]!.kind === "integer") surroundings.priority = Math.max(0, values[0]!.value);
    return name === "hash" && surroundings.hashes.length > 0 ? [integer(surroundings.hashes.pop()!)] : results;
  }
}

function shallowCopy(term: Term & { args: Term[] }): Term & { args: Term[] } {
  if (term.kind === "structure") return { kind: "structure", name: term.name, args: term.args.slice() };
  return { kind: "cons", args: [term.args[0], term.args[1]] };
}
