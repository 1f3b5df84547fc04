/**
 * Arithmetic without goals. UNIRED adds, subtracts, compares and does bitwise logic. It also multiplies by some
 * constants and divides by powers of two, if the other operand is not negative. It asks the SPARC for the rest,
 * but for what firmware/unired/kl1/arithmetic.s does.
 */
import { integerWord } from "../../hardware/word.js";
import type { Goal } from "../../language/clause.js";
import { MAX_INTEGER, type Term, type Variable } from "../../language/term.js";
import type { BodyContext } from "./body.js";
import type { Emitter, Home } from "./emitter.js";

const LARGEST_IMMEDIATE = 2 ** 15 - 1;
const INTEGER_BITS = 28;
/** A constant with more bits set is left to the SPARC's multiplication. */
const MOST_SUMMANDS = 6;

const BITWISE = new Set(["and", "or", "xor"]);

/** The branches that are taken if the comparison holds and if not, and whether they swap the operands. */
const COMPARISONS = new Map<string, readonly [holds: string, fails: string, swapped: boolean]>([
  ["<", ["blt", "bge", false]],
  [">", ["blt", "bge", true]],
  [">=", ["bge", "blt", false]],
  ["=<", ["bge", "blt", true]],
  ["=:=", ["beq", "bne", false]],
  ["=\\=", ["bne", "beq", false]],
]);

/** The routine for an operation, and the register that it leaves the result in. */
const ROUTINES = new Map(Object.entries({ "*": ["multiply", "a0"], "/": ["divide", "a0"], mod: ["divide", "a1"] }));

/** The variables that have values so far, and what is known of those. */
export interface Values {
  readonly homes: Map<Variable, Home>;
  /** Those whose homes hold no reference to a variable. */
  readonly bound: Set<Variable>;
  readonly integers: Set<Term>;
}

export function givesInteger(operator: Term): boolean {
  return operator.kind === "atom" && !COMPARISONS.has(operator.name) && !["=", "sametype"].includes(operator.name);
}

function bitsOf(value: number): number[] {
  return Array.from({ length: INTEGER_BITS - 1 }, (_, bit) => bit).filter((bit) => (value >> bit) & 1);
}

export class Arithmetic {
  private readonly code: Emitter;

  /** The code goes to `trouble` at an operand that is unbound or of the wrong type, and at an error. */
  constructor(
    private readonly context: BodyContext,
    private readonly values: Values,
    private readonly trouble: string,
  ) {
    this.code = context.code;
  }

  compute([operator, left, right, result]: readonly Term[], home = this.code.newHome()): void {
    const { code, values } = this;
    const to = "register" in home ? home.register : "a3";
    const name = operator.kind === "atom" ? operator.name : "";
    if (name === "+" || name === "-") {
      this.sum(to, left, right, name === "-");
    } else if (BITWISE.has(name)) {
      code.emit(`${name} ${to}, ${this.integer(left, "a1")}, ${this.integer(right, "a2")}`);
    } else if (COMPARISONS.has(name)) {
      const done = code.newLabel();
      const branch = this.branch(name, left, right, true);
      code.emit(`seti ${to}, ATOM_TRUE`, `${branch}, ${done}`, `seti ${to}, ATOM_FALSE`);
      code.label(done);
    } else if (!this.withoutSparc(to, operator, left, right)) {
      const operands = [operator, left, right].map((term, index) => this.operand(term, `a${index}`, this.trouble));
      this.ask(to, operands);
    }
    code.write(home, to);
    values.homes.set(result as Variable, home);
    values.bound.add(result as Variable);
    if (givesInteger(operator)) values.integers.add(result);
  }

  /** Loads a comparison's operands, and gives the branch on that outcome, without its target. */
  branch(operator: string, left: Term, right: Term, outcome: boolean): string {
    const [holds, fails, swapped] = COMPARISONS.get(operator)!;
    const operands = [this.integer(left, "a1"), this.integer(right, "a2")];
    return `${outcome ? holds : fails} ${(swapped ? operands.reverse() : operands).join(", ")}`;
  }

  /** A register that holds the term, dereferenced. With `unbound`, the code goes there if it has no value. */
  operand(term: Term, spare: string, unbound?: string): string {
    const { code, values } = this;
    if (term.kind === "integer" || term.kind === "atom") return code.constant(this.context.names.constant(term), spare);
    const register = code.read(values.homes.get(term as Variable)!, spare);
    if (values.bound.has(term as Variable)) return register;
    code.emit(`deref ${register}`);
    if (unbound) code.emit(`bis ${register}, ref, ${unbound}`);
    return register;
  }

  private ask(to: string, operands: readonly string[]): void {
    this.code.emit(`ask ${to}, SPARC_COMPUTE, ${operands.join(", ")}`, `bis ${to}, unbound, ${this.trouble}`);
  }

  /** An integer fills its word to the top, so it overflows when the word does. */
  private sum(to: string, left: Term, right: Term, subtract: boolean): void {
    const { code, trouble } = this;
    const checks = !this.context.wraps;
    const x = this.integer(left, "a1");
    if (right.kind === "integer" && Math.abs(integerWord(right.value)) <= LARGEST_IMMEDIATE) {
      const step = integerWord(subtract ? -right.value : right.value);
      code.emit(`addi ${to}, ${x}, ${step}`);
      if (checks && step !== 0) code.emit(step < 0 ? `blt ${x}, ${to}, ${trouble}` : `blt ${to}, ${x}, ${trouble}`);
      return;
    }
    const y = this.integer(right, "a2");
    code.emit(`${subtract ? "sub" : "add"} ${to}, ${x}, ${y}`);
    if (!checks) return;
    code.emit(
      `xor t0, ${x}, ${to}`,
      `xor t1, ${y}, ${subtract ? x : to}`,
      "and t0, t0, t1",
      `blt t0, zero, ${trouble}`,
    );
  }

  /** False if there is no way but to ask. */
  private withoutSparc(to: string, operator: Term, left: Term, right: Term): boolean {
    const { code, context } = this;
    const name = operator.kind === "atom" ? operator.name : "";
    if (this.withConstant(to, operator, left, right)) return true;
    if (name === "*" && this.withConstant(to, operator, right, left)) return true;
    if (!ROUTINES.has(name) || !context.optimises || !context.failureIsError) return false;
    const [routine, result] = ROUTINES.get(name)!;
    const done = code.newLabel();
    const slow = code.aside(() => {
      const operands = [operator, left, right].map((term, index) => this.operand(term, `a${index}`));
      this.ask(to, operands);
      code.emit(`jmp ${done}`);
    });
    context.needs.add("arithmetic");
    code.move("a1", this.integer(left, "a1"));
    code.move("a2", this.integer(right, "a2"));
    code.emit(`call ${routine}`, `bnz t0, ${slow}`, `mov ${to}, ${result}`);
    code.label(done);
    return true;
  }

  /** False if shifts cannot do the operation. */
  private withConstant(to: string, operator: Term, left: Term, right: Term): boolean {
    if (operator.kind !== "atom" || right.kind !== "integer" || right.value < 0) return false;
    const { code } = this;
    const { name } = operator;
    const factor = name === "<<" || name === ">>" ? 2 ** right.value : right.value;
    const bits = factor <= MAX_INTEGER ? bitsOf(factor) : [];
    const multiplies = name === "*" || name === "<<";
    const mostBits = multiplies ? MOST_SUMMANDS : ["/", "mod", ">>"].includes(name) ? 1 : 0;
    if (bits.length === 0 || bits.length > mostBits) return false;

    const x = this.integer(left, "a1");
    const done = code.newLabel();
    const slow = code.aside(() => {
      this.ask(to, [this.operand(operator, "a0"), x, this.operand(right, "a2")]);
      code.emit(`jmp ${done}`);
    });
    code.emit(`blt ${x}, zero, ${slow}`);
    if (multiplies) {
      code.emit(
        `const t0, ${integerWord(Math.floor(MAX_INTEGER / factor))}`,
        `blt t0, ${x}, ${slow}`,
        `shl ${to}, ${x}, ${bits[0]}`,
      );
      for (const bit of bits.slice(1)) code.emit(`shl t0, ${x}, ${bit}`, `add ${to}, ${to}, t0`);
    } else if (name === "mod") {
      code.emit(`and ${to}, ${x}, ${code.constant(integerWord(factor - 1), "t0")}`);
    } else {
      code.emit(`shr ${to}, ${x}, ${bits[0]}`, `andi ${to}, ${to}, ${integerWord(-1)}`);
    }
    code.label(done);
    return true;
  }

  private integer(term: Term, spare: string): string {
    const { values } = this;
    const register = this.operand(term, spare);
    if (term.kind === "integer" || values.integers.has(term)) return register;
    this.code.emit(`bnot ${register}, integer, ${this.trouble}`);
    if (term.kind === "variable" && register !== spare) {
      values.integers.add(term);
      values.bound.add(term);
    }
    return register;
  }
}

/** One operation on operands that are known to be integers. An error in it ends the run, in the name of `goal`. */
export function computeOrStop(context: BodyContext, values: Values, goal: Goal, home?: Home): void {
  const { code } = context;
  const trouble = code.aside(() => {
    const arithmetic = new Arithmetic(context, values, "");
    goal.args.slice(0, 3).forEach((term, index) => code.move(`a${index}`, arithmetic.operand(term, `a${index}`)));
    code.emit(`addr a3, ${context.labelOf(goal)}`, "jmp arithmetic_error");
  });
  context.needs.add("arithmetic");
  new Arithmetic(context, values, trouble).compute(goal.args, home);
}
