/**
 * The slow and exact way to find out why no clause of a group has committed. A FLENG head cannot tell "does not
 * match" from "not yet", so each alternative is taken apart into library steps that never wait and answer `true`,
 * `false` or `wait`.
 *
 * A step that meets an unbound variable leaves a watcher, which binds the examination's `Go` when that variable is
 * bound. The goal then starts over. `Go` is bound however the examination ends, and that removes every watcher.
 */
import type { Goal } from "../clause.js";
import { computeArguments } from "../expression.js";
import { countOccurrences, substitute } from "../occurrences.js";
import type { Place } from "../source.js";
import { atom, integer, isCompound, list, type Term, variable, type Variable } from "../term.js";
import type { Alternative } from "./alternative.js";
import { bound, type Builder, type Growing } from "./builder.js";
import { inputsOf, type Test } from "./program.js";

const [TRUE, FALSE, WAIT, GO] = ["true", "false", "wait", "go"].map(atom);

export interface Exits {
  /** Some alternative holds, or may hold now. */
  readonly retry: Goal;
  /** All have failed. */
  readonly failed: Goal;
}

/** Gives the predicate that examines the goal. The exits take `builder.args`. */
export function examine(builder: Builder, alternatives: readonly Alternative[], { retry, failed }: Exits): Growing {
  const { args } = builder;
  const go = variable("Go");
  const finish = (goal: Goal): Goal[] => [builder.primitive("unify", [variable(), go, GO], goal.place), goal];
  const start = builder.helper(args.length);
  let body = builder.step(start, args);
  // Whether an earlier alternative waits.
  let earlier: Term = FALSE;
  for (const alternative of alternatives) {
    const verdict = new Examiner(builder, body, go, alternative.place).verdict(alternative, earlier);
    const next = builder.helper(args.length + 2);
    body.push(builder.call(next, [...args, verdict, go], alternative.place));
    builder.step(next, [...args, TRUE, go], finish(retry));
    if (alternative === alternatives.at(-1)) {
      builder.step(next, [...args, FALSE, go], finish(failed));
      builder.step(next, [...args, WAIT, GO], [retry]);
    } else {
      earlier = variable("Earlier");
      body = builder.step(next, [...args, bound(earlier), go], [], alternative.place);
    }
  }
  return start;
}

/** Writes the steps for one alternative. Each takes a verdict, and acts only if that is `true`. */
class Examiner {
  /** For each of the alternative's variables: where its value is, and the verdict that says whether it is there. */
  private readonly found = new Map<Variable, { readonly value: Term; readonly given: Term }>();
  private verdicts: Term[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly body: Goal[],
    private readonly go: Term,
    private readonly place: Place,
  ) {}

  verdict({ head, awaited, tests }: Alternative, earlier: Term): Term {
    this.match(head);
    for (const test of tests) this.test(test);
    for (const each of awaited)
      this.verdicts.push(this.step("bound", this.given([each]), list([this.value(each)]), this.go));
    return this.step("either", this.all(this.verdicts), earlier);
  }

  private match(head: readonly Term[]): void {
    const pending = head.map((pattern, index): Term[] => [pattern, this.builder.args[index], TRUE]).reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [pattern, value, given] = next;
      if (pattern.kind === "variable" && !this.found.has(pattern)) {
        this.found.set(pattern, { value, given });
      } else if (isCompound(pattern)) {
        const parts = pattern.args.map(() => variable("Part"));
        const opened = this.step("open", given, value, { ...pattern, args: parts } as Term, this.go);
        this.verdicts.push(opened);
        for (let index = parts.length - 1; index >= 0; index--)
          pending.push([pattern.args[index], parts[index], opened]);
      } else {
        this.verdicts.push(
          this.step("equal", this.all([given, this.given([pattern])]), value, this.value(pattern), this.go),
        );
      }
    }
  }

  private test(test: Test): void {
    const inputs = inputsOf(test);
    const values = inputs.map((each) => this.value(each));
    const calculates = "operations" in test && (test.kind === "assign" || test.operations.length > 1);
    // Arithmetic can end the run, so it needs all that comes before it to hold.
    if (calculates) this.verdicts = [this.all(this.verdicts)];
    let verdict = calculates ? this.verdicts[0] : this.given(inputs);
    if (test.kind === "differ") {
      this.verdicts.push(this.step("differ", verdict, ...values, this.go));
      return;
    }
    const unknown = list([...new Set(values)].filter(({ kind }) => kind === "variable"));
    verdict = this.step("bound", verdict, unknown, this.go);
    verdict = this.step("typed", verdict, unknown, test.kind === "atom" ? TRUE : integer(0));
    const operations = "operations" in test ? test.operations : [];
    for (const operation of operations) {
      const [operator, left, right] = computeArguments(operation)
        .slice(0, 3)
        .map((each) => this.value(each));
      const value = variable("T");
      const decides = test.kind === "compare" && operation === operations.at(-1);
      verdict = this.step(decides ? "compare" : "compute", verdict, operator, left, right, ...(decides ? [] : [value]));
      this.found.set(operation.result as Variable, { value, given: verdict });
    }
    this.verdicts.push(verdict);
  }

  private value(term: Term): Term {
    const variables = [...countOccurrences([term]).keys()];
    return substitute(term, new Map(variables.map((each) => [each, this.found.get(each)!.value])));
  }

  private given(terms: readonly Term[]): Term {
    return this.all([...countOccurrences(terms).keys()].map((each) => this.found.get(each)!.given));
  }

  private all(verdicts: readonly Term[]): Term {
    const open = [...new Set(verdicts)].filter((each) => each !== TRUE);
    return open.length > 1 ? this.step("all", TRUE, list(open)) : (open[0] ?? TRUE);
  }

  private step(name: string, ...args: Term[]): Term {
    const verdict = variable("Verdict");
    this.body.push(this.builder.library(name, [...args, verdict], this.place));
    return verdict;
  }
}
