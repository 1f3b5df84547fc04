/** One clause: its head, its guard, the decision to commit, and its body. A clause that does not commit falls out at its end. */
import type { Clause, Goal } from "../../language/clause.js";
import { type Term, type Variable, variable } from "../../language/term.js";
import { termsOf } from "../../language/guard.js";
import { userKey } from "../../language/origin.js";
import { BodyCompiler, type BodyContext, type Known } from "./body.js";
import type { Commit } from "./commit.js";
import { lastUserGoal } from "./frames.js";
import { GuardCompiler } from "./guard.js";
import { HeadCompiler } from "./head.js";
import { compileSteps, planInlining } from "./inlining.js";
import { countOccurrences } from "../../language/occurrences.js";

/** What a clause needs to know of its predicate. */
export interface Owner {
  readonly name: string;
  readonly arity: number;
  readonly clauses: readonly Clause[];
  readonly system: boolean;
  readonly answers: readonly Variable[];
}

type Occurrences = ReadonlyMap<Variable, number>;

export class ClauseCompiler {
  constructor(
    readonly context: BodyContext,
    private readonly owner: Owner,
    private readonly commits: Commit[],
  ) {}

  /**
   * Gives whether this clause or an earlier one can leave something on the wait list.
   * `indexed` is an argument whose outermost symbol is known to match.
   */
  clause(clause: Clause, earlierMayWait: boolean, indexed?: number): boolean {
    const { code, names, optimises } = this.context;
    const terms = [
      ...clause.head,
      ...termsOf(clause.guard),
      ...this.owner.answers,
      ...clause.body.flatMap(({ args }) => args),
    ];
    const occurrences = countOccurrences(terms);
    const [commit, settle, mismatch] = [code.newLabel(), code.newLabel(), code.newLabel()];

    this.begin(clause, earlierMayWait);
    const head = new HeadCompiler(code, names, clause, occurrences, mismatch);
    head.compile(indexed);
    this.guard(clause, head, mismatch);
    const mayWait = earlierMayWait || head.mayWait;
    if (mayWait) code.emit(`bne waits, scratch, ${settle}`);
    code.label(commit);
    if (optimises) this.inlinedBody(clause, head, occurrences);
    else this.body(clause, [], clause.body, head, occurrences);

    code.place = clause.place;
    code.flush();
    code.label(settle);
    if (mayWait) code.emit("call settle_head");
    // A last call starts with an empty wait list.
    if (mayWait && optimises) code.emit(`bnz a0, ${mismatch}`, "mov waits, scratch", "mov kept, scratch");
    if (mayWait) code.emit(`bz a0, ${commit}`);
    code.label(mismatch);
    return mayWait;
  }

  /** The clause when its indexed argument is unbound: it waits, unless another argument rules it out. */
  waiting(clause: Clause, earlierMayWait: boolean, indexed: number): void {
    const { code, names } = this.context;
    const others = { ...clause, head: clause.head.with(indexed, variable("_")) };
    const mismatch = code.newLabel();
    this.begin(clause, earlierMayWait);
    code.move("a0", code.read(code.argumentHome(indexed), "a0"));
    code.emit("call note_wait");
    const head = new HeadCompiler(
      code,
      names,
      others,
      countOccurrences([...others.head, ...termsOf(clause.guard)]),
      mismatch,
    );
    head.compile();
    this.guard(clause, head, mismatch);
    code.emit("call settle_head");
    if (code.hasAsides) code.emit(`jmp ${mismatch}`);
    code.flush();
    code.label(mismatch);
  }

  private begin({ place }: Clause, earlierMayWait: boolean): void {
    this.context.code.beginClause(place, this.owner.arity);
    if (earlierMayWait) this.context.code.move("waits", "kept");
  }

  private guard({ guard = [] }: Clause, head: HeadCompiler, mismatch: string): void {
    new GuardCompiler(this.context, head, mismatch, userKey(this.owner.name, this.owner.arity)).compile(guard);
  }

  private inlinedBody(clause: Clause, head: HeadCompiler, occurrences: Occurrences): void {
    const { context } = this;
    const { code } = context;
    const all = clause.body;
    const sure = context.failureIsError ? planInlining(context, all, head, true) : { steps: [], rest: all };
    compileSteps(context, sure.steps, head);
    const { steps, rest } = planInlining(context, sure.rest, head);
    if (steps.length > 0) {
      const { place } = code;
      const fallback = code.newLabel();
      const { homes, bound, integers, priority } = head;
      const values = { homes: new Map(homes), bound: new Set(bound), integers: new Set(integers), priority };
      compileSteps(context, steps, values, fallback);
      this.body(clause, [...sure.steps, ...steps], rest, values, occurrences);
      code.place = place;
      code.label(fallback);
    }
    this.body(clause, sure.steps, sure.rest, head, occurrences);
  }

  private body(
    clause: Clause,
    steps: Commit["steps"],
    all: readonly Goal[],
    known: Known,
    occurrences: Occurrences,
  ): void {
    const { optimises, sizes, failureIsError } = this.context;
    const { name, arity, answers } = this.owner;
    const needsNoAnswer = (result: Term): boolean =>
      result.kind === "variable"
        ? occurrences.get(result) === 1
        : failureIsError && result.kind === "atom" && result.name === "true";
    const isInline = ({ primitive, name, args }: Goal): boolean =>
      optimises && primitive && name === "unify" && needsNoAnswer(args[0]);
    const last = optimises ? lastUserGoal(all) : undefined;
    const lastCall =
      last && sizes.capacity(last.name, last.args.length) <= sizes.capacity(name, arity) ? last : undefined;
    const goals = all.filter((goal) => goal !== lastCall && !isInline(goal));
    const body = {
      goals,
      unifications: all.filter(isInline),
      lastCall,
      answers,
      countsAsReduction: !this.owner.system,
    };
    const line = new BodyCompiler(this.context, body, known, occurrences).compile();
    const frameWords = goals.map((goal) => sizes.words([goal]));
    this.commits.push({ ...body, line, predicate: this.owner, clause, steps, frameWords });
  }
}
