/**
 * Inline arithmetic, for unired2. A compute/4 goal is done at the commit if its operands are constants, head
 * variables or earlier results, and its result is a new variable, which then needs no word of the heap.
 * UNIRED adds, subtracts and compares; it asks the SPARC for the rest. All this comes before the body changes
 * anything, so an unbound operand or an error can still fall back on a body that leaves the work to goals.
 */
import { integerWord } from "../../hardware/word.js";
import type { Goal } from "../../language/clause.js";
import type { Term, Variable } from "../../language/term.js";
import type { BodyContext, Known } from "./body.js";
import type { Emitter, Home } from "./emitter.js";

/** Each result takes a register or a scratch word in every context. */
const MOST_INLINE = 64;
const LARGEST_IMMEDIATE = 2 ** 15 - 1;

const BITWISE = new Set(["and", "or", "xor"]);

/** The branch that is taken if the comparison holds, and whether it takes the operands the other way round. */
const COMPARISONS = new Map<string, readonly [branch: string, swapped: boolean]>([
  ["<", ["blt", false]],
  [">", ["blt", true]],
  [">=", ["bge", false]],
  ["=<", ["bge", true]],
  ["=:=", ["beq", false]],
  ["=\\=", ["bne", false]],
]);

export function inlineComputations(body: readonly Goal[], head: Known): Goal[] {
  const results = new Set<Term>();
  const hasValue = (term: Term): boolean => results.has(term) || head.homes.has(term as Variable);
  return body.filter(({ primitive, name, args }) => {
    if (!primitive || name !== "compute" || results.size === MOST_INLINE) return false;
    const ready = args.slice(0, 3).every((term) => term.kind === "integer" || term.kind === "atom" || hasValue(term));
    if (!ready || args[3].kind !== "variable" || hasValue(args[3])) return false;
    results.add(args[3]);
    return true;
  });
}

export class ArithmeticCompiler implements Known {
  readonly homes: Map<Variable, Home>;
  readonly bound: Set<Variable>;
  private readonly code: Emitter;
  /** Variables whose homes are known to hold integers. */
  private readonly integers = new Set<Term>();

  constructor(
    private readonly context: BodyContext,
    head: Known,
    private readonly fallback: string,
  ) {
    this.code = context.code;
    this.homes = new Map(head.homes);
    this.bound = new Set(head.bound);
  }

  compile({ args: [operator, left, right, result], place }: Goal): void {
    const { code } = this;
    code.place = place;
    const home = code.newHome();
    const to = "register" in home ? home.register : "a3";
    const name = operator.kind === "atom" ? operator.name : "";
    const comparison = COMPARISONS.get(name);
    if (name === "+" || name === "-") {
      this.sum(to, left, right, name === "-");
      this.integers.add(result);
    } else if (BITWISE.has(name)) {
      code.emit(`${name} ${to}, ${this.integer(left, "a1")}, ${this.integer(right, "a2")}`);
      this.integers.add(result);
    } else if (comparison) {
      this.compare(to, left, right, ...comparison);
    } else {
      const operands = [this.operand(operator, "a0"), this.operand(left, "a1"), this.operand(right, "a2")];
      for (const register of operands) code.emit(`bis ${register}, ref, ${this.fallback}`);
      code.emit(`ask ${to}, SPARC_COMPUTE, ${operands.join(", ")}`, `bis ${to}, unbound, ${this.fallback}`);
    }
    code.write(home, to);
    this.homes.set(result as Variable, home);
    this.bound.add(result as Variable);
  }

  /** An integer fills its word to the top, so it overflows when the word does. */
  private sum(to: string, left: Term, right: Term, subtract: boolean): void {
    const { code, fallback } = this;
    const x = this.integer(left, "a1");
    if (right.kind === "integer" && Math.abs(integerWord(right.value)) <= LARGEST_IMMEDIATE) {
      const step = integerWord(subtract ? -right.value : right.value);
      code.emit(
        `addi ${to}, ${x}, ${step}`,
        step < 0 ? `blt ${x}, ${to}, ${fallback}` : `blt ${to}, ${x}, ${fallback}`,
      );
      return;
    }
    const y = this.integer(right, "a2");
    code.emit(`${subtract ? "sub" : "add"} ${to}, ${x}, ${y}`, `xor t0, ${x}, ${to}`);
    code.emit(`xor t1, ${y}, ${subtract ? x : to}`, "and t0, t0, t1", `blt t0, zero, ${fallback}`);
  }

  private compare(to: string, left: Term, right: Term, branch: string, swapped: boolean): void {
    const { code } = this;
    const operands = [this.integer(left, "a1"), this.integer(right, "a2")];
    if (swapped) operands.reverse();
    const done = code.newLabel();
    code.emit(`seti ${to}, ATOM_TRUE`, `${branch} ${operands.join(", ")}, ${done}`, `seti ${to}, ATOM_FALSE`);
    code.label(done);
  }

  private integer(term: Term, spare: string): string {
    const register = this.operand(term, spare);
    if (term.kind === "integer" || this.integers.has(term)) return register;
    this.code.emit(`bnot ${register}, integer, ${this.fallback}`);
    if (term.kind === "variable" && register !== spare) {
      this.integers.add(term);
      this.bound.add(term);
    }
    return register;
  }

  /** A register that holds the term, dereferenced. */
  private operand(term: Term, spare: string): string {
    const { code } = this;
    if (term.kind === "integer" || term.kind === "atom") return code.constant(this.context.names.constant(term), spare);
    const register = code.read(this.homes.get(term as Variable)!, spare);
    if (!this.bound.has(term as Variable)) code.emit(`deref ${register}`);
    return register;
  }
}
