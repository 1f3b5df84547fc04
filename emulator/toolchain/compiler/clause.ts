/** One clause: its head, the decision to commit, and its body. A clause that does not commit falls out at its end. */
import type { Clause, Goal } from "../../language/clause.js";
import { type Term, type Variable, variable } from "../../language/term.js";
import { ArithmeticCompiler, inlineComputations } from "./arithmetic.js";
import { BodyCompiler, type BodyContext, type Known } from "./body.js";
import { lastUserGoal } from "./frames.js";
import { HeadCompiler } from "./head.js";
import { countOccurrences } from "../../language/occurrences.js";

/** What a clause needs to know of its predicate. */
export interface Owner {
  readonly name: string;
  readonly arity: number;
  readonly system: boolean;
  readonly answers: readonly Variable[];
}

type Occurrences = ReadonlyMap<Variable, number>;

export class ClauseCompiler {
  /** Whether a commit of the clause being compiled is a reduction. */
  private counts = false;

  constructor(
    readonly context: BodyContext,
    private readonly owner: Owner,
  ) {}

  /**
   * Gives whether this clause or an earlier one can leave something on the wait list.
   * `indexed` is an argument whose outermost symbol is known to match.
   */
  clause(clause: Clause, earlierMayWait: boolean, indexed?: number): boolean {
    const { code, names, optimises } = this.context;
    const terms = [...clause.head, ...this.owner.answers, ...clause.body.flatMap(({ args }) => args)];
    const occurrences = countOccurrences(terms);
    const [commit, settle, mismatch] = [code.newLabel(), code.newLabel(), code.newLabel()];

    this.begin(clause, earlierMayWait);
    this.counts = !this.owner.system && !clause.auxiliary;
    const head = new HeadCompiler(code, names, clause, occurrences, mismatch);
    head.compile(indexed);
    const mayWait = earlierMayWait || head.mayWait;
    if (mayWait) code.emit(`bne waits, scratch, ${settle}`);
    code.label(commit);
    if (optimises) this.arithmeticAndBody(clause.body, head, occurrences);
    else this.body(clause.body, head, occurrences);

    code.place = clause.place;
    this.waitStubs(head);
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
    const head = new HeadCompiler(code, names, others, countOccurrences(others.head), mismatch);
    head.compile();
    code.emit("call settle_head");
    if (head.stubs.length > 0) code.emit(`jmp ${mismatch}`);
    this.waitStubs(head);
    code.label(mismatch);
  }

  private begin({ place }: Clause, earlierMayWait: boolean): void {
    this.context.code.beginClause(place, this.owner.arity);
    if (earlierMayWait) this.context.code.move("waits", "kept");
  }

  private waitStubs({ stubs }: HeadCompiler): void {
    const { code } = this.context;
    for (const { label, register, resume } of stubs) {
      code.label(label);
      code.move("a0", register);
      code.emit("call note_wait", `jmp ${resume}`);
    }
  }

  private arithmeticAndBody(goals: readonly Goal[], head: Known, occurrences: Occurrences): void {
    const { code } = this.context;
    const inline = new Set(inlineComputations(goals, head));
    if (inline.size > 0) {
      const { place } = code;
      const fallback = code.newLabel();
      const arithmetic = new ArithmeticCompiler(this.context, head, fallback);
      for (const goal of inline) arithmetic.compile(goal);
      code.place = place;
      const rest = goals.filter((goal) => !inline.has(goal));
      this.body(rest, arithmetic, occurrences);
      code.place = place;
      code.label(fallback);
    }
    this.body(goals, head, occurrences);
  }

  private body(all: readonly Goal[], known: Known, occurrences: Occurrences): void {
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
    const body = { goals, unifications: all.filter(isInline), lastCall, answers, countsAsReduction: this.counts };
    new BodyCompiler(this.context, body, known, occurrences).compile();
  }
}
