/**
 * A block is a run of alternatives with the same head. Its FLENG clause has `#` on every variable that a test reads,
 * so once it matches, the tests run to their end without waiting. They run in text order, and share what they learn.
 */
import type { Clause, Goal } from "../clause.js";
import { computeArguments } from "../expression.js";
import { countOccurrences, substitute } from "../occurrences.js";
import { printTerm } from "../printer.js";
import type { Place } from "../source.js";
import { atom, integer, structure, type Term, variable, type Variable } from "../term.js";
import { numberVariables } from "../answers.js";
import { type Alternative, rename } from "./alternative.js";
import { bound, type Builder } from "./builder.js";
import { inputsOf, type Test } from "./program.js";

export interface Block {
  /** The head, with `#`. */
  readonly ready: readonly Term[];
  /** They share their head's variables. Only the last can be without tests. */
  readonly alternatives: Alternative[];
}

const TRUE = atom("true");

/** For each comparison, whether it holds if the left side is less (1), equal (2) or greater (4). */
const ORDERS: Readonly<Record<string, number>> = { "<": 1, "=:=": 2, "=<": 3, ">": 4, "=\\=": 5, ">=": 6 };
const ANY_ORDER = 7;

export function blocksOf(alternatives: readonly Alternative[]): Block[] {
  const blocks: Block[] = [];
  let previous = "";
  for (const alternative of alternatives) {
    const { head, awaited, tests } = alternative;
    const needed = [...awaited, ...tests.flatMap(inputsOf)].filter((term) => term.kind === "variable");
    const marks = new Map(needed.map((each) => [each, bound(each)]));
    const ready = head.map((term) => substitute(term, marks));
    const last = blocks.at(-1);
    const shape = printTerm(structure("head", ready), { quoted: true, resolve: numberVariables() });
    if (last && shape === previous && isTested(last)) {
      const theirs = variablesOf(last.ready);
      last.alternatives.push(rename(alternative, new Map(variablesOf(head).map((each, at) => [each, theirs[at]]))));
    } else {
      blocks.push({ ready, alternatives: [alternative] });
    }
    previous = shape;
  }
  return blocks;
}

/** Whether a goal that matches the block's head may still be refused. */
export function isTested({ alternatives }: Block): boolean {
  return alternatives.at(-1)!.tests.length > 0;
}

function variablesOf(terms: readonly Term[]): Variable[] {
  return [...countOccurrences(terms).keys()];
}

function integerInputs(tests: readonly Test[]): Term[] {
  const inputs = tests.filter(({ kind }) => kind !== "atom" && kind !== "differ").flatMap(inputsOf);
  return [...new Set(inputs)];
}

/** Goals that run side by side, and the variable that each binds to `true` if its test holds. */
interface Round {
  readonly goals: Goal[];
  readonly results: Term[];
  /** Variables that it computes for later. */
  readonly values: Term[];
  readonly place: Place;
}

/** A clause whose body is still being written. */
type Draft = Clause & { readonly body: Goal[]; auxiliary: boolean };

/** `refused` gives the goal that goes on if no alternative holds. */
export function translateBlock(builder: Builder, block: Block, refused: (args: readonly Term[]) => Goal): Clause {
  return new BlockTranslator(builder, block).translate(refused);
}

class BlockTranslator {
  private readonly variables: Variable[];
  private readonly integers = new Set<Term>();
  /** For two expressions, the orders that failed comparisons have left possible. */
  private readonly orders = new Map<string, number>();
  private readonly numbered = numberVariables();

  constructor(
    private readonly builder: Builder,
    private readonly block: Block,
  ) {
    this.variables = variablesOf(block.ready);
  }

  translate(refused: (args: readonly Term[]) => Goal): Clause {
    const { builder, variables } = this;
    const { alternatives, ready } = this.block;
    const [{ head, place }] = alternatives;
    const entry: Draft = { head: ready, body: [], place, auxiliary: true };

    // What every alternative needs as an integer is checked once.
    const needs = alternatives.map(({ tests }) => new Set(integerInputs(tests)));
    const common = variables.filter((each) => needs.every((set) => set.has(each)));
    const mistyped: Draft[] = [];
    let open = [this.run(entry, this.typeRound(common, place), variables, mistyped)];
    for (const each of common) this.integers.add(each);

    for (const alternative of alternatives) {
      if (open.length > 1) {
        const joined = builder.helper(variables.length, true);
        for (const draft of open) draft.body.push(builder.call(joined, variables, alternative.place));
        open = [{ head: variables, body: [], place: alternative.place, auxiliary: true }];
        joined.clauses.push(open[0]);
      }
      if (open.length > 0) open = this.alternative(open[0], alternative);
    }
    for (const draft of [...mistyped, ...open]) draft.body.push(refused(head));
    return entry;
  }

  /** Gives the clauses that are reached if it does not hold. */
  private alternative(start: Draft, { tests, body, place }: Alternative): Draft[] {
    const failed: Draft[] = [];
    const live: Term[] = [...this.variables];
    let draft = start;
    for (const round of this.isImplied(tests) ? [] : this.rounds(tests, place)) {
      for (const value of round.values) live.push(value);
      draft = this.run(draft, round, live, failed);
    }
    for (const goal of body) draft.body.push(goal);
    Object.assign(draft, { auxiliary: !this.builder.counts, place });
    const lone = this.loneComparison(tests);
    if (lone) this.orders.set(lone.key, lone.possible & ~lone.holds);
    return failed;
  }

  private isImplied(tests: readonly Test[]): boolean {
    const lone = this.loneComparison(tests);
    return lone !== undefined && (lone.possible & ~lone.holds) === 0 && lone.possible !== ANY_ORDER;
  }

  /** For a guard that is one comparison of known integers, apart from `integer/1` of those. */
  private loneComparison(tests: readonly Test[]): { key: string; holds: number; possible: number } | undefined {
    const [test, ...more] = tests.filter(({ kind }) => kind !== "integer");
    const typed = integerInputs(tests).every((each) => each.kind === "integer" || this.integers.has(each));
    if (test?.kind !== "compare" || more.length > 0 || !typed) return undefined;
    const texts = new Map<Term, string>();
    const text = (term: Term): string => texts.get(term) ?? printTerm(term, { quoted: true, resolve: this.numbered });
    for (const { operator, left, right, result } of test.operations)
      texts.set(result, `(${text(left)} ${operator} ${text(right)})`);
    const { operator, left, right } = test.operations.at(-1)!;
    const order = ORDERS[operator];
    const swapped = text(left) > text(right);
    const key = (swapped ? [right, left] : [left, right]).map(text).join(" ");
    const holds = swapped ? (order & 2) | ((order & 1) << 2) | (order >> 2) : order;
    return { key, holds, possible: this.orders.get(key) ?? ANY_ORDER };
  }

  private typeRound(unchecked: readonly Term[], place: Place): Round {
    const round = { goals: [], results: [], values: [], place };
    for (const each of unchecked) this.checkType(round, each, integer(0));
    return round;
  }

  private checkType(round: Round, term: Term, sample: Term): void {
    const result = variable("Holds");
    round.goals.push(this.builder.primitive("compute", [atom("sametype"), term, sample, result], round.place));
    round.results.push(result);
  }

  /** Arithmetic can end the run, so it starts a new round unless all tests before it are known to hold. */
  private rounds(tests: readonly Test[], place: Place): Round[] {
    const inHead = new Set<Term>(this.variables);
    const unchecked = integerInputs(tests).filter((each) => inHead.has(each) && !this.integers.has(each));
    const rounds = [this.typeRound(unchecked, place), this.typeRound([], place)];
    for (const test of tests) {
      const calculates = "operations" in test && (test.kind === "assign" || test.operations.length > 1);
      const last = rounds.at(-1)!;
      // A comparison of terms does not wait, so the values that it looks at must be there.
      const looksAtValues = test.kind === "differ" && last.values.length > 0;
      if ((calculates && last.results.length > 0) || looksAtValues) rounds.push(this.typeRound([], place));
      const round = rounds.at(-1)!;
      if (test.kind === "atom") this.checkType(round, test.term, TRUE);
      if (test.kind === "differ") {
        round.results.push(variable("Holds"));
        round.goals.push(
          this.builder.library("differ_now", [test.left, test.right, round.results.at(-1)!], test.place),
        );
      }
      if (!("operations" in test)) continue;
      for (const operation of test.operations) {
        round.goals.push(this.builder.primitive("compute", computeArguments(operation), test.place));
      }
      (test.kind === "assign" ? round.values : round.results).push(test.operations.at(-1)!.result);
    }
    return rounds;
  }

  /** Adds a round to a clause. Gives the clause that follows if it holds, and adds the other one to `failed`. */
  private run(draft: Draft, { goals, results, values, place }: Round, live: readonly Term[], failed: Draft[]): Draft {
    for (const goal of goals) draft.body.push(goal);
    if (results.length + values.length === 0) return draft;
    const decision = this.builder.helper(results.length + live.length, true);
    draft.body.push(this.builder.call(decision, [...results, ...live], place));
    const computed = new Set(values);
    const kept = live.map((each) => (computed.has(each) ? bound(each) : each));
    const branch = (outcome: () => Term): Draft => {
      const clause = { head: [...results.map(outcome), ...kept], body: [], place, auxiliary: true };
      decision.clauses.push(clause);
      return clause;
    };
    const holds = branch(() => TRUE);
    if (results.length > 0) failed.push(branch(() => bound()));
    return holds;
  }
}
