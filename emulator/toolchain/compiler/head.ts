/**
 * Head matching. A mismatch jumps to the next clause. An unbound variable is noted on the wait list and matching
 * goes on beside it, since a mismatch further on still means that the clause can never match.
 */
import type { Clause } from "../../language/clause.js";
import type { Cons, Structure, Term, Variable } from "../../language/term.js";
import type { Emitter, Home } from "./emitter.js";
import type { Names } from "./names.js";
import { countOccurrences } from "../../language/occurrences.js";

/** A pattern, and the word that it is matched against: an argument of the goal, or a cell of a matched term. */
interface Match {
  readonly pattern: Term;
  readonly parent?: Home;
  readonly offset: number;
  /** No later match needs the parent. */
  readonly last?: boolean;
  /** The parent's register, if that is an argument's and so is still there for the body. */
  readonly lasting?: string;
}

/** Out-of-line code that notes the variable in `register` and goes on at `resume`. */
export interface WaitStub {
  readonly label: string;
  readonly register: string;
  readonly resume: string;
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
  readonly stubs: WaitStub[] = [];
  mayWait = false;
  /** Repeated variables whose first occurrence is skipped if a term around it is unbound. They start as TAG_UNBOUND. */
  private readonly uncertain = new Map<Variable, Home>();
  private readonly pending: (Match | string)[] = [];
  private readonly inHead: ReadonlyMap<Variable, number>;

  constructor(
    private readonly code: Emitter,
    private readonly names: Names,
    private readonly clause: Clause,
    private readonly occurrences: ReadonlyMap<Variable, number>,
    private readonly mismatch: string,
  ) {
    this.inHead = countOccurrences(clause.head);
  }

  /** `indexed` is an argument in a register whose outermost symbol is known to match. */
  compile(indexed?: number): void {
    this.prepareRepeated();
    const { pending } = this;
    for (let offset = this.clause.head.length - 1; offset >= 0; offset--) {
      const pattern = this.clause.head[offset];
      if (offset !== indexed) pending.push({ pattern, offset });
      else if ("args" in pattern) this.matchArguments(pattern, this.code.argumentHome(offset), true);
    }
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (typeof next === "string") this.code.label(next);
      else this.match(next);
    }
  }

  private prepareRepeated(): void {
    const { inHead } = this;
    const seen = new Set<Variable>();
    for (const argument of this.clause.head) {
      for (const variable of countOccurrences([argument]).keys()) {
        if (!seen.has(variable) && inHead.get(variable)! > 1 && variableOf(argument) !== variable) {
          const home = this.code.newHome();
          this.code.emit("seti t0, TAG_UNBOUND");
          this.code.write(home, "t0");
          this.uncertain.set(variable, home);
        }
        seen.add(variable);
      }
    }
  }

  private match(match: Match): void {
    const { pattern } = match;
    const variable = variableOf(pattern);
    if (match.last) this.code.free(match.parent!);
    if (variable) {
      this.matchVariable(match, variable, variable !== pattern);
    } else if (pattern.kind === "integer" || pattern.kind === "atom") {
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
    } else if (own || (!match.parent && !mustBeBound)) {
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
      const home = this.uncertain.get(variable) ?? code.newHome();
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
  private ownRegister({ parent, offset }: Match): string | undefined {
    const home = parent ? undefined : this.code.argumentHome(offset);
    return home && "register" in home ? home.register : undefined;
  }

  private load({ parent, offset }: Match, register: string): void {
    if (parent) this.code.emit(`ld ${register}, [${this.code.read(parent, "t0")} + ${offset}]`);
    else this.code.move(register, this.code.read(this.code.argumentHome(offset), register));
  }

  /** Loads and dereferences. Gives the label, yet to be placed, at which matching resumes if the word is unbound. */
  private loadBound(match: Match, register: string): string {
    const stub = { label: this.code.newLabel(), register, resume: this.code.newLabel() };
    this.load(match, register);
    this.code.emit(`deref ${register}`, `bis ${register}, ref, ${stub.label}`);
    this.stubs.push(stub);
    this.mayWait = true;
    return stub.resume;
  }
}
