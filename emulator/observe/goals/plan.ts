/** A commit of the compiler's, with its variables numbered for the replay. */
import type { Clause, Goal } from "../../language/clause.js";
import type { Probe, Test } from "../../language/guard.js";
import { countOccurrences, substitute } from "../../language/occurrences.js";
import type { Term, Variable } from "../../language/term.js";
import type { Commit } from "../../toolchain/compiler/commit.js";
import type { Slot } from "./trial.js";

interface Condition {
  readonly head: readonly Term[];
  readonly guard: readonly Test[];
  /** The clause's variables, by `Slot.index`. */
  readonly variables: readonly Variable[];
}

export interface Plan extends Condition {
  readonly commit: Commit;
  /** The clauses before the last `otherwise` above it, all of which must have failed. */
  readonly rivals: readonly Condition[];
  /** What is done at once, and gets no goalframe. */
  readonly inline: readonly (Goal | Probe)[];
  readonly goals: readonly Goal[];
  readonly lastCall: Goal | undefined;
  /** How often it asks for a `hash`. */
  readonly hashes: number;
}

class Numbering {
  readonly variables: Variable[] = [];
  private readonly slots = new Map<Variable, Slot>();

  condition({ head, guard = [] }: Clause): Condition {
    return { head: this.terms(head), guard: guard.map((test) => this.test(test)), variables: this.variables };
  }

  goal(goal: Goal): Goal {
    return { ...goal, args: this.terms(goal.args) };
  }

  probe(probe: Probe): Probe {
    return { ...probe, inputs: this.terms(probe.inputs), results: this.terms(probe.results) };
  }

  private test(test: Test): Test {
    if (test.kind === "probe") return this.probe(test);
    if ("left" in test) {
      const [left, right] = this.terms([test.left, test.right]);
      return { ...test, left, right };
    }
    const operations = test.operations.map((each) => {
      const [left, right, result] = this.terms([each.left, each.right, each.result]);
      return { operator: each.operator, left, right, result };
    });
    return { ...test, operations };
  }

  private terms(terms: readonly Term[]): Term[] {
    for (const each of countOccurrences(terms).keys()) {
      if (this.slots.has(each)) continue;
      this.slots.set(each, { kind: "variable", name: each.name, index: this.variables.push(each) - 1 });
    }
    return terms.map((term) => substitute(term, this.slots));
  }
}

export function planOf(commit: Commit): Plan {
  const { clause, predicate, steps, unifications, goals, lastCall } = commit;
  const own = predicate.clauses.findIndex(({ head, guard }) => head === clause.head && guard === clause.guard);
  const group = predicate.clauses.findLastIndex(({ otherwise }, index) => index <= own && otherwise);
  const numbering = new Numbering();
  return {
    ...numbering.condition(clause),
    commit,
    rivals: predicate.clauses.slice(0, Math.max(0, group)).map((each) => new Numbering().condition(each)),
    inline: [...steps, ...unifications].map((step) => ("args" in step ? numbering.goal(step) : numbering.probe(step))),
    goals: goals.map((goal) => numbering.goal(goal)),
    lastCall: lastCall && numbering.goal(lastCall),
    hashes: [...(clause.guard ?? []), ...steps].filter((each) => "inputs" in each && each.name === "hash").length,
  };
}
