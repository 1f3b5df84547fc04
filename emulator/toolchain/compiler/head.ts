/**
 * Head matching. A mismatch jumps to the next clause. An unbound variable is noted on the wait list and matching
 * goes on beside it, since a mismatch further on still means that the clause can never match.
 */
import type { Clause } from "../../language/program.js";
import type { Cons, Structure, Term, Variable } from "../../language/term.js";
import { argumentHome, type Emitter, type Home } from "./emitter.js";
import type { Names } from "./names.js";
import { countOccurrences } from "./occurrences.js";

/** A pattern, and the word that it is matched against: an argument of the goal, or a cell of a matched term. */
interface Match {
  readonly pattern: Term;
  readonly parent?: Home;
  readonly offset: number;
  /** No later match needs the parent. */
  readonly last?: boolean;
}

/** Out-of-line code that notes the variable in `register` and goes on at `resume`. */
export interface WaitStub {
  readonly label: string;
  readonly register: string;
  readonly resume: string;
}

/** The variable of a pattern `X` or `#X`. */
function variableOf(pattern: Term): Variable | undefined {
  const waits = pattern.kind === "structure" && pattern.name === "#" && pattern.args.length === 1;
  const inner = waits ? pattern.args[0] : pattern;
  return inner.kind === "variable" ? inner : undefined;
}

export class HeadCompiler {
  /** Where the head's variables are, for the body. */
  readonly homes = new Map<Variable, Home>();
  readonly stubs: WaitStub[] = [];
  mayWait = false;
  /** Repeated variables whose first occurrence is skipped if a term around it is unbound. They start as TAG_UNBOUND. */
  private readonly uncertain = new Map<Variable, Home>();
  private readonly pending: (Match | string)[] = [];

  constructor(
    private readonly code: Emitter,
    private readonly names: Names,
    private readonly clause: Clause,
    private readonly occurrences: ReadonlyMap<Variable, number>,
    private readonly mismatch: string,
  ) {}

  compile(): void {
    this.prepareRepeated();
    const { pending } = this;
    for (let offset = this.clause.head.length - 1; offset >= 0; offset--) {
      pending.push({ pattern: this.clause.head[offset], offset });
    }
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (typeof next === "string") this.code.label(next);
      else this.match(next);
    }
  }

  private prepareRepeated(): void {
    const inHead = countOccurrences(this.clause.head);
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
      const after = this.loadBound(match, "a0");
      this.code.emit(`const t0, ${this.names.constant(pattern)}`, `bne a0, t0, ${this.mismatch}`);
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
    if (earlier) {
      load("a1");
      this.compareAgain(earlier, this.uncertain.has(variable));
    } else if (this.occurrences.get(variable) === 1) {
      if (mustBeBound) load("a0");
    } else if (!match.parent && !mustBeBound) {
      this.homes.set(variable, argumentHome(match.offset));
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
    const home = code.newHome();
    const register = "register" in home ? home.register : "a0";
    this.pending.push(this.loadBound(match, register));
    code.emit(`bnot ${register}, ${pattern.kind === "cons" ? "list" : "struct"}, ${this.mismatch}`);
    if (pattern.kind === "structure") {
      const functor = this.names.functor(pattern.name, pattern.args.length, this.clause.place);
      code.emit(`ld t0, [${register}]`, `const t1, ${functor}`, `bne t0, t1, ${this.mismatch}`);
    }
    code.write(home, register);
    const first = pattern.kind === "cons" ? 0 : 1;
    const last = pattern.args.length - 1;
    for (let index = last; index >= 0; index--) {
      this.pending.push({ pattern: pattern.args[index], parent: home, offset: first + index, last: index === last });
    }
  }

  private load({ parent, offset }: Match, register: string): void {
    if (parent) this.code.emit(`ld ${register}, [${this.code.read(parent, "t0")} + ${offset}]`);
    else this.code.read(argumentHome(offset), register);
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
