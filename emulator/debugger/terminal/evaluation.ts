/** The values of expressions. A register or a word of memory counts with its tag; a goal's argument is a term. */
import { addressOf, arityOf, integerOf, integerWord, iuOf, Tag, tagOf, Word } from "../../hardware/word.js";
import { atom, integer, isCompound, sameFunctor, type Term } from "../../language/term.js";
import { Logged } from "../../observe/goals/variables.js";
import { TermsAt } from "../../observe/goals/view.js";
import { HeapError } from "../../run/heap/heap.js";
import { TermReader } from "../../run/heap/terms.js";
import { valueText } from "../../run/heap/word-text.js";
import { printTerm } from "../../language/printer.js";
import type { Debugger } from "../debugger.js";
import type { EnteredGoal } from "../entered-goals.js";
import { DebuggerError } from "../errors.js";
import type { Location } from "../scene.js";
import { Terms } from "../views/terms.js";
import { registerWordView } from "../views/words.js";
import { checkLocation, wholeNumber } from "./arguments.js";
import type { Expression } from "./expression.js";

export type Value =
  | { readonly kind: "number"; readonly value: number }
  /** The bits of a register or of a word of memory, or the term that a variable stands for. */
  | { readonly kind: "word" | "term"; readonly value: number }
  | { readonly kind: "pattern"; readonly term: Term }
  /** A variable of a clause, as the replay has it. */
  | { readonly kind: "local"; readonly term: Term }
  | { readonly kind: "location"; readonly location: Location };

/** Where an expression is evaluated: at the prompt, or at a breakpoint. */
export interface Scope {
  readonly core: Debugger;
  readonly iu: number;
  register(text: string): number;
  goal(): EnteredGoal | undefined;
  /** What a name stands for in the replay, if it is taken from there. */
  local?(name: string): Term | undefined;
  /** The word that a name stands for. */
  variable(name: string): number;
}

/** N, if the text is `$argN`. */
export function argumentNumber(text: string): number | undefined {
  const [, number] = /^\$arg(\d+)$/.exec(text) ?? [];
  return number === undefined ? undefined : Number(number);
}

export const CONVENIENCES: Readonly<Record<string, (scope: Scope) => number>> = {
  $clock: ({ core }) => core.clock,
  $iu: ({ iu }) => iu,
};

function divisor(value: number): number {
  if (value === 0) throw new DebuggerError("division by zero");
  return value;
}

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / divisor(b)),
  "%": (a, b) => a % divisor(b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

const numeric = (value: number | boolean): Value => ({ kind: "number", value: Number(value) });

/** For one clock only. */
export class Evaluator {
  private readonly terms: Terms;
  private readonly reader: TermReader;
  private readonly replayed: TermsAt;

  constructor(private readonly scope: Scope) {
    this.terms = new Terms(scope.core.scene);
    this.reader = new TermReader(this.terms.heap);
    this.replayed = new TermsAt(scope.core.scene.image, scope.core.clock);
  }

  value(expression: Expression): Value {
    try {
      return this.evaluate(expression);
    } catch (error) {
      throw error instanceof HeapError ? new DebuggerError(`a term cannot be read now: ${error.message}`) : error;
    }
  }

  number(expression: Expression): number {
    const value = this.value(expression);
    if (value.kind === "number" || value.kind === "word") return value.value;
    if (value.kind === "term" && tagOf(value.value) === Tag.Integer) return integerOf(value.value);
    throw new DebuggerError(`${"text" in expression ? expression.text : "an operand"} is no number`);
  }

  /** A number is an address of the IU, and a pointer is where it points. Adding to either goes by words. */
  location(expression: Expression): Location {
    const { core, iu } = this.scope;
    if (expression.kind === "operation" && expression.operands.length === 2 && "+-".includes(expression.operator)) {
      const [base, offset] = [this.location(expression.operands[0]), this.number(expression.operands[1])];
      return checkLocation(core, { ...base, address: base.address + (expression.operator === "+" ? offset : -offset) });
    }
    const value = this.value(expression);
    if (value.kind === "number") return checkLocation(core, { iu, address: value.value });
    if (value.kind === "location") return value.location;
    const text = "text" in expression ? expression.text : "that";
    if (value.kind === "local") throw new DebuggerError(`${text} is a variable of a clause, and has no address`);
    if (value.kind === "pattern") throw new DebuggerError("a term is no address; write ADDRESS or IU:ADDRESS");
    const { target } = registerWordView(core.scene, iu, value.value);
    if (!target || (value.kind === "term" && tagOf(value.value) === Tag.Integer))
      throw new DebuggerError(`${text} holds no pointer`);
    return checkLocation(core, target);
  }

  private evaluate(expression: Expression): Value {
    const { scope } = this;
    switch (expression.kind) {
      case "number":
      case "pattern":
        return expression;
      case "location": {
        const [iu, address] = expression.text.split(":").map((part) => wholeNumber(part, "the address"));
        return { kind: "location", location: checkLocation(scope.core, { iu, address }) };
      }
      case "variable": {
        const local = scope.local?.(expression.text);
        const term = local && this.replayed.value(local);
        if (!term) return this.term(scope.variable(expression.text));
        return term.kind === "integer" ? numeric(term.value) : { kind: "local", term };
      }
      case "register":
        return this.register(expression.text);
      case "operation": {
        const [left, right] = expression.operands;
        return right ? this.binary(expression, left, right) : this.unary(expression.operator, left);
      }
    }
  }

  private register(text: string): Value {
    const { scope } = this;
    if (text in CONVENIENCES) return numeric(CONVENIENCES[text](scope));
    const number = argumentNumber(text);
    if (number === undefined) return { kind: "word", value: scope.register(text) };
    const word = scope.goal()?.words[number - 1];
    if (word === undefined) throw new DebuggerError(`no goal with an argument ${number} is in hand; see where`);
    return this.term(word);
  }

  private term(word: number): Value {
    const { moving } = this.scope.core.scene;
    if (moving) throw new HeapError(moving);
    return { kind: "term", value: this.reader.dereference(word & ~Word.CollectorBits) };
  }

  private unary(operator: string, operand: Expression): Value {
    if (operator === "*") {
      const { iu, address } = this.location(operand);
      return { kind: "word", value: this.scope.core.scene.heap.words(iu)[address] };
    }
    if (operator === "!") return numeric(this.number(operand) === 0);
    if (operator === "-" || operator === "~")
      return numeric(operator === "-" ? -this.number(operand) : ~this.number(operand));
    const value = this.value(operand);
    if (operator === "var" && (value.kind === "local" || (operand.kind === "variable" && value.kind === "number")))
      return numeric(value.kind === "local" && value.term.kind === "variable");
    if (operator === "int" && operand.kind === "variable" && value.kind === "number") return value;
    if (!("value" in value)) throw new DebuggerError(`${operator} takes a register, a word or a variable`);
    if (operator === "iu" || operator === "address")
      return numeric((operator === "iu" ? iuOf : addressOf)(value.value));
    const word = this.reader.dereference(value.value & ~Word.CollectorBits);
    if (operator === "var") return numeric(tagOf(word) === Tag.Ref || word === Tag.Unbound);
    if (tagOf(word) !== Tag.Integer) throw new DebuggerError("int takes a word that holds an integer");
    return numeric(integerOf(word));
  }

  private binary(whole: Expression & { kind: "operation" }, left: Expression, right: Expression): Value {
    const { operator } = whole;
    if (operator === "&&") return numeric(this.number(left) !== 0 && this.number(right) !== 0);
    if (operator === "||") return numeric(this.number(left) !== 0 || this.number(right) !== 0);
    if (operator === "==" || operator === "!=")
      return numeric(this.equal(this.value(left), this.value(right)) === (operator === "=="));
    if (this.value(left).kind === "location" && "+-".includes(operator))
      return { kind: "location", location: this.location(whole) };
    return numeric(ARITHMETIC[operator](this.number(left), this.number(right)));
  }

  /** Words are compared without their collector bits. */
  private equal(a: Value, b: Value): boolean {
    if (a.kind === "local") return this.agree(this.asTerm(b), a.term);
    if (b.kind === "local") return this.agree(this.asTerm(a), b.term);
    if (!("value" in a)) {
      if ("value" in b) return this.equal(b, a);
      throw new DebuggerError("one side of a comparison must be a number, a register, a word or a variable");
    }
    if (b.kind === "location")
      return a.kind !== "number" && iuOf(a.value) === b.location.iu && addressOf(a.value) === b.location.address;
    const termOf = ({ kind, value }: typeof a): number =>
      kind === "number" ? integerWord(value) : value & ~Word.CollectorBits;
    if (b.kind === "pattern") return this.matches(b.term, termOf(a));
    if (a.kind === "term" || b.kind === "term") return this.same(termOf(a), termOf(b));
    return a.kind === "word" || b.kind === "word"
      ? ((a.value ^ b.value) & ~Word.CollectorBits) === 0
      : a.value === b.value;
  }

  private asTerm(value: Value): Term {
    if (value.kind === "location") throw new DebuggerError("a variable of a clause has no address");
    if ("term" in value) return value.term;
    return value.kind === "number" ? integer(value.value) : this.reader.term(value.value & ~Word.CollectorBits);
  }

  /** Compares a term, which may have `_` and names in it, with one of the replay. It bears cycles, as `same` does. */
  private agree(pattern: Term, local: Term): boolean {
    const met = new Map<Term, Set<Term>>();
    const pending = [[pattern, local]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      let [a, b] = next;
      if (a.kind === "variable" && !(a instanceof Logged)) {
        if (a.name === "_") continue;
        a = this.scope.local?.(a.name) ?? a;
      }
      [a, b] = [this.replayed.value(a), this.replayed.value(b)];
      if (a === b || met.get(a)?.has(b)) continue;
      if (!sameFunctor(a, b)) return false;
      met.set(a, (met.get(a) ?? new Set()).add(b));
      if (isCompound(a) && isCompound(b))
        for (const [index, arg] of a.args.entries()) pending.push([arg, b.args[index]]);
    }
    return true;
  }

  /** Reads no more of the heap than the pattern has. */
  private matches(pattern: Term, start: number): boolean {
    const { heap } = this.terms;
    const word = this.reader.dereference(start);
    const local = pattern.kind === "variable" ? this.scope.local?.(pattern.name) : undefined;
    if (local) return this.agree(this.reader.term(word), local);
    if (pattern.kind === "variable") return pattern.name === "_" || this.same(word, this.scope.variable(pattern.name));
    if (pattern.kind === "integer") return word === integerWord(pattern.value);
    const name = pattern.kind === "cons" ? "" : printTerm(atom(pattern.name), { quoted: true });
    if (pattern.kind === "atom") return tagOf(word) === Tag.Atom && valueText(heap.image, word) === name;
    const isList = pattern.kind === "cons";
    if (tagOf(word) !== (isList ? Tag.List : Tag.Struct)) return false;
    if (!isList && valueText(heap.image, heap.read(word, 0)) !== `${name}/${pattern.args.length}`) return false;
    return pattern.args.every((arg, index) => this.matches(arg, heap.read(word, isList ? index : index + 1)));
  }

  /** It bears cycles, by taking a pair that it has met before as equal. */
  private same(first: number, second: number): boolean {
    const { heap } = this.terms;
    const met = new Set<string>();
    const pending = [[first, second]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [a, b] = next.map((word) => this.reader.dereference(word));
      if (a === b || met.size === met.add(`${a} ${b}`).size) continue;
      const tag = tagOf(a);
      if (tag !== tagOf(b) || (tag !== Tag.List && (tag !== Tag.Struct || heap.read(a, 0) !== heap.read(b, 0))))
        return false;
      const [from, to] = tag === Tag.List ? [0, 1] : [1, arityOf(heap.read(a, 0))];
      for (let offset = from; offset <= to; offset++) pending.push([heap.read(a, offset), heap.read(b, offset)]);
    }
    return true;
  }
}
