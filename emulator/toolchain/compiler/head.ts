/**
 * Head matching. A mismatch jumps to the next clause. An unbound variable is noted on the wait list and matching
 * goes on beside it, since a mismatch further on still means that the clause can never match.
 */
import type { Clause } from "../../language/clause.js";
import { isAnything, resultsOf, termsOf } from "../../language/guard.js";
import type { Cons, Structure, Term, Variable } from "../../language/term.js";
import type { Emitter, Home } from "./emitter.js";
import type { Names } from "./names.js";
import { countOccurrences } from "../../language/occurrences.js";

/** A pattern, and the word that it is matched against: an argument of the goal, a cell of a matched term, or a `source`. */
interface Match {
  readonly pattern: Term;
  readonly parent?: Home;
  readonly source?: Home;
  readonly offset: number;
  /** No later match needs the parent. */
  readonly last?: boolean;
  /** The parent's register, if that is an argument's and so is still there for the body. */
  readonly lasting?: string;
}

/** The variable of a pattern `X` or `#X`. */
export function variableOf(pattern: Term): Variable | undefined {
  const waits = pattern.kind === "structure" && pattern.name === "#" && pattern.args.length === 1;
  const inner = waits ? pattern.args[0] : pattern;
  return inner.kind === "variable" ? inner : undefined;
}

export class HeadCompiler {
  /** Where the head's variables are, for the body. */
  readonly homes = new Map<Variable, Home>();
  /** Those whose homes hold a value, and no reference to a variable. */
  readonly bound = new Set<Variable>();
  readonly integers = new Set<Term>();
  /** The priority that the guard has given the body. */
  priority: Home | undefined;
  mayWait = false;
  /** Variables that are read again before the commit, and whose first occurrence may be skipped. They start as TAG_UNBOUND. */
  private readonly uncertain = new Map<Variable, Home>();
  private readonly pending: (Match | string)[] = [];
  /** The occurrences in the head and the guard. */
  private readonly inHead: ReadonlyMap<Variable, number>;
  private readonly inGuard: ReadonlyMap<Variable, number>;

  constructor(
    private readonly code: Emitter,
    private readonly names: Names,
    private readonly clause: Clause,
    private readonly occurrences: ReadonlyMap<Variable, number>,
    private mismatch: string,
  ) {
    this.inHead = countOccurrences([...clause.head, ...termsOf(clause.guard)]);
    this.inGuard = countOccurrences(termsOf(clause.guard));
  }

  /** `indexed` is an argument in a register whose outermost symbol is known to match. */
  compile(indexed?: number): void {
    this.prepareRepeated(indexed);
    const { pending } = this;
    for (let offset = this.clause.head.length - 1; offset >= 0; offset--) {
      const pattern = this.clause.head[offset];
      if (offset !== indexed) pending.push({ pattern, offset });
      else if ("args" in pattern) this.matchArguments(pattern, this.code.argumentHome(offset), true);
    }
    this.finish();
  }

  /** Matches the value in a home, and goes to `mismatch` if that fails. */
  matchAgainst(source: Home, pattern: Term, mismatch = this.mismatch): void {
    const own = this.mismatch;
    this.mismatch = mismatch;
    this.pending.push({ pattern, source, offset: 0 });
    this.finish();
    this.mismatch = own;
  }

  /** Matches a probe's results, which are in a0 and a1. */
  receive(patterns: readonly Term[]): void {
    const { code } = this;
    const unmatched: [Home, Term][] = [];
    patterns.forEach((pattern, index) => {
      const isNew = pattern.kind === "variable" && !this.homes.has(pattern);
      if (isNew && this.occurrences.get(pattern) === 1) return;
      const home = isNew ? this.homeFor(pattern) : code.newHome();
      code.write(home, `a${index}`);
      if (isNew) this.homes.set(pattern, home);
      else unmatched.push([home, pattern]);
    });
    for (const [home, pattern] of unmatched) {
      this.matchAgainst(home, pattern);
      code.free(home);
    }
  }

  isUncertain(variable: Variable): boolean {
    return this.uncertain.has(variable);
  }

  /** The place for a variable's first value. */
  homeFor(variable: Variable): Home {
    return this.uncertain.get(variable) ?? this.code.newHome();
  }

  private finish(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      if (typeof next === "string") this.code.label(next);
      else this.match(next);
    }
  }

  private prepareRepeated(indexed?: number): void {
    const { code, clause } = this;
    const seen = new Set<Variable>();
    [...clause.head, ...(clause.guard ?? []).flatMap(resultsOf)].forEach((term, index) => {
      const certain = new Set(
        index >= clause.head.length ? [] : index === indexed && "args" in term ? term.args : [variableOf(term)],
      );
      for (const [variable, count] of countOccurrences([term])) {
        if (!seen.has(variable) && this.inHead.get(variable)! > 1 && !(count === 1 && certain.has(variable))) {
          const home = code.newHome();
          const register = clause.guard && "register" in home ? home.register : "t0";
          code.emit(`seti ${register}, TAG_UNBOUND`);
          code.write(home, register);
          this.uncertain.set(variable, home);
        }
        seen.add(variable);
      }
    });
  }

  private match(match: Match): void {
    const { pattern } = match;
    const variable = variableOf(pattern);
    if (match.last) this.code.free(match.parent!);
    if (variable) {
      this.matchVariable(match, variable, variable !== pattern);
    } else if (pattern.kind === "integer" || pattern.kind === "atom") {
      if (isAnything(pattern)) return;
      const register = this.ownRegister(match) ?? "a0";
      const after = this.loadBound(match, register);
      this.code.emit(`const t0, ${this.names.constant(pattern)}`, `bne ${register}, t0, ${this.mismatch}`);
      this.code.label(after);
    } else if (pattern.kind !== "variable") {
      this.matchCompound(match, pattern);
    }
  }

  private matchVariable(match: Match, variable: Variable, mustBeBound: boolean): void {
    const { code } = this;
    const load = (register: string): void => {
      if (mustBeBound) code.label(this.loadBound(match, register));
      else this.load(match, register);
    };
    const earlier = this.homes.get(variable);
    const own = this.ownRegister(match);
    if (mustBeBound && !earlier) this.bound.add(variable);
    if (earlier) {
      load("a1");
      this.compareAgain(earlier, this.uncertain.has(variable));
    } else if (this.occurrences.get(variable) === 1) {
      if (mustBeBound) load(own ?? "a0");
    } else if (own || (!match.parent && !match.source && !mustBeBound && !this.inGuard.has(variable))) {
      if (own) load(own);
      this.homes.set(variable, code.argumentHome(match.offset));
    } else if (
      match.lasting &&
      !mustBeBound &&
      this.inHead.get(variable) === 1 &&
      this.occurrences.get(variable) === 2
    ) {
      // The body uses it once, and loads it straight to where it is wanted.
      this.homes.set(variable, { address: `${match.lasting} + ${match.offset}`, through: match.lasting });
    } else {
      const home = this.homeFor(variable);
      const register = "register" in home ? home.register : "a0";
      load(register);
      code.write(home, register);
      this.homes.set(variable, home);
    }
  }

  /** A later occurrence of a variable, whose value is in a1. */
  private compareAgain(earlier: Home, uncertain: boolean): void {
    const { code } = this;
    const done = code.newLabel();
    code.move("a0", code.read(earlier, "a0"));
    if (uncertain) {
      const known = code.newLabel();
      code.emit(`bnot a0, unbound, ${known}`);
      code.write(earlier, "a1");
      code.emit(`jmp ${done}`);
      code.label(known);
    }
    code.emit("call compare", `bz a0, ${this.mismatch}`);
    code.label(done);
    this.mayWait = true;
  }

  private matchCompound(match: Match, pattern: Cons | Structure): void {
    const { code } = this;
    const own = this.ownRegister(match);
    const home = own ? { register: own } : code.newHome();
    const register = "register" in home ? home.register : "a0";
    this.pending.push(this.loadBound(match, register));
    code.emit(`bnot ${register}, ${pattern.kind === "cons" ? "list" : "struct"}, ${this.mismatch}`);
    if (pattern.kind === "structure") {
      const functor = this.names.functor(pattern.name, pattern.args.length, this.clause.place);
      code.emit(`ld t0, [${register}]`, `const t1, ${functor}`, `bne t0, t1, ${this.mismatch}`);
    }
    code.write(home, register);
    this.matchArguments(pattern, home, own !== undefined);
  }

  private matchArguments({ kind, args }: Cons | Structure, parent: Home, isArgument: boolean): void {
    const first = kind === "cons" ? 0 : 1;
    const lasting = isArgument && "register" in parent ? parent.register : undefined;
    for (let index = args.length - 1; index >= 0; index--) {
      const last = !lasting && index === args.length - 1;
      this.pending.push({ pattern: args[index], parent, offset: first + index, last, lasting });
    }
  }

  /** The register of an argument that has one. It is dereferenced in place. */
  private ownRegister({ parent, source, offset }: Match): string | undefined {
    const home = parent || source ? undefined : this.code.argumentHome(offset);
    return home && "register" in home ? home.register : undefined;
  }

  private load({ parent, source, offset }: Match, register: string): void {
    if (parent) this.code.emit(`ld ${register}, [${this.code.read(parent, "t0")} + ${offset}]`);
    else this.code.move(register, this.code.read(source ?? this.code.argumentHome(offset), register));
  }

  /** Loads and dereferences. Gives the label, yet to be placed, at which matching resumes if the word is unbound. */
  private loadBound(match: Match, register: string): string {
    const { code } = this;
    const resume = code.newLabel();
    const stub = code.aside(() => {
      code.move("a0", register);
      code.emit("call note_wait", `jmp ${resume}`);
    });
    this.load(match, register);
    code.emit(`deref ${register}`, `bis ${register}, ref, ${stub}`);
    this.mayWait = true;
    return resume;
  }
}
