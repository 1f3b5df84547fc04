import { ARGUMENT_PRIORITY, FLENG_OPERATORS, isOperator, KL1_OPERATORS, type Operators } from "./operators.js";
import { READ_ONLY_INFIX, TERM_PRIORITY } from "./operators.js";
import { isSymbol, spell, spellString } from "./spelling.js";
import { type Cons, STRING, type Structure, type Term, type Variable, VECTOR } from "./term.js";
import { elementsOf, textOf } from "./vectors.js";

export interface PrintOptions {
  /** Quote the atoms that need it, so that the text reads back. */
  readonly quoted: boolean;
  /** Print GHC's strings and vectors as they are written there. */
  readonly ghc?: boolean;
  /** Use KL1's operators and escapes. */
  readonly kl1?: boolean;
  /** As KL1's print/1: no operators, and strings in their quotes. */
  readonly plain?: boolean;
  /** Longer text is cut to this length, its closing `...` included. */
  readonly maxLength?: number;
  /** An operator term of a higher priority than this is put in brackets. */
  readonly priority?: number;
  /** What to print for a variable: its value, or a variable with another name. Asked in the order of printing. */
  readonly resolve?: (variable: Variable) => Term;
}

/** Sharing lets a few words stand for more text than any computer holds. */
const MOST_PRINTED_CHARACTERS = 2 ** 24;
/** Text that grows beyond this is worth a look at how long it will get. */
const LONG_TEXT = 2 ** 16;

export class PrintLimitError extends Error {
  constructor() {
    super(`a term is too large to print: the limit is ${MOST_PRINTED_CHARACTERS.toLocaleString("en")} characters`);
  }
}

/** Prints a term or a cyclic graph of terms. Where a term recurs inside itself, `...` stands for it. */
export function printTerm(term: Term, options: PrintOptions): string {
  return new Printer(options).print(term);
}

const ELLIPSIS = "...";
const NO_OPERATORS: Operators = { infix: new Map(), prefix: new Map() };
/** The most that a character takes in UTF-8. */
const CHARACTER_BYTES = 4;

/** Text to emit, or a step that may schedule more tasks. A stack of these stands in for recursion. */
type Task = string | (() => void);

class Printer {
  private readonly tasks: Task[] = [];
  /** The terms whose printing has begun and not ended. */
  private readonly enclosing = new Set<Term>();
  private text = "";
  private lastCharacter = "";
  private afterPrefixOperator = false;

  private readonly operators: Operators;

  constructor(private readonly options: PrintOptions) {
    this.operators = options.plain ? NO_OPERATORS : options.kl1 ? KL1_OPERATORS : FLENG_OPERATORS;
  }

  print(term: Term): string {
    const { maxLength = Infinity, priority = TERM_PRIORITY } = this.options;
    this.term(term, priority);
    this.printUpTo(Math.min(maxLength, LONG_TEXT));
    const mayExceed = this.tasks.length > 0 && maxLength > MOST_PRINTED_CHARACTERS;
    if (mayExceed && this.leastLength(term) > MOST_PRINTED_CHARACTERS) throw new PrintLimitError();
    this.printUpTo(Math.min(maxLength, MOST_PRINTED_CHARACTERS));
    if (Math.min(maxLength, this.text.length) > MOST_PRINTED_CHARACTERS) throw new PrintLimitError();
    if (this.text.length <= maxLength) return this.text;
    const kept = this.text.slice(0, Math.max(0, maxLength - ELLIPSIS.length));
    return kept.replace(/[\uD800-\uDBFF]$/, "") + ELLIPSIS;
  }

  private printUpTo(length: number): void {
    while (this.tasks.length > 0 && this.text.length <= length) {
      const task = this.tasks.pop()!;
      if (typeof task === "string") this.emit(task);
      else task();
    }
  }

  /** A lower bound, which visits each shared part once. It meets variables in the order of printing. */
  private leastLength(whole: Term): number {
    const lengths = new Map<Term, number>();
    const open = [{ term: whole, parts: [whole] as readonly Term[], next: 0, length: 0 }];
    for (;;) {
      const top = open.at(-1)!;
      if (top.next === top.parts.length) {
        open.pop();
        if (open.length === 0) return top.length;
        lengths.set(top.term, top.length);
        open.at(-1)!.length += top.length;
        continue;
      }
      const term = this.resolve(top.parts[top.next++]);
      if (term.kind === "integer") top.length += String(term.value).length;
      else if (term.kind === "atom" || term.kind === "variable")
        top.length += term.name === "[]" ? 1 : term.name.length;
      else if (lengths.has(term)) top.length += lengths.get(term)!;
      else {
        lengths.set(term, 1); // inside itself it is an ellipsis
        const hidesName = term.kind === "cons" || term.name === STRING || term.name === VECTOR;
        const own = term.kind === "cons" ? 1 : hidesName ? 0 : term.name.length;
        open.push({ term, parts: term.args, next: 0, length: own + (term.args.length > 2 ? term.args.length : 0) });
      }
    }
  }

  private term(unresolved: Term, limit: number): void {
    const term = this.resolve(unresolved);
    if (term.kind === "integer") return this.emit(String(term.value));
    if (term.kind === "variable") return this.emit(term.name);
    if (term.kind === "atom")
      return this.emit(term.name === "[]" || (term.name === "{}" && !this.options.kl1) ? term.name : this.spell(term));
    if (this.enclosing.has(term)) return this.emit(ELLIPSIS);
    if (term.kind === "cons") {
      this.schedule("]");
      return this.cell("[", term);
    }
    this.enter(term);
    this.structure(term, limit);
  }

  private structure(term: Structure, limit: number): void {
    const { name, args } = term;
    const infix = args.length === 2 && !READ_ONLY_INFIX.has(name) ? this.operators.infix.get(name) : undefined;
    const prefix = args.length === 1 && !/^[a-z]/.test(name) ? this.operators.prefix.get(name) : undefined;
    const { ghc, kl1, quoted, plain, maxLength = Infinity } = this.options;
    const resolve = (part: Term): Term => this.resolve(part);
    const text = ghc ? textOf(term, resolve, maxLength * CHARACTER_BYTES) : undefined;
    const elements = ghc ? elementsOf(term, resolve, maxLength) : undefined;
    if (infix) {
      this.bracketIf(infix.priority > limit);
      this.schedule(
        () => this.operand(args[0], infix.left),
        /^[a-z]/.test(name) ? ` ${name} ` : name,
        () => this.operand(args[1], infix.right),
      );
    } else if (prefix && this.canFollowPrefix(args[0], prefix.right)) {
      this.bracketIf(prefix.priority > limit);
      this.emit(name);
      this.afterPrefixOperator = true;
      this.schedule(() => this.term(args[0], prefix.right));
    } else if (text !== undefined) {
      this.emit(quoted || plain ? spellString(text, kl1) : text);
    } else if (elements) {
      this.schedule("{", () => this.argumentsFrom(elements, 0), "}");
    } else if (name === "{}" && args.length === 1) {
      this.schedule("{", () => this.term(args[0], TERM_PRIORITY), "}");
    } else {
      this.schedule(`${this.spell(term)}(`, () => this.argumentsFrom(args, 0), ")");
    }
  }

  /** Any other operand gets the brackets of an ordinary structure: `-(1)`, `-(a+b)`, `-(*)`. */
  private canFollowPrefix(unresolved: Term, limit: number): boolean {
    const term = this.resolve(unresolved);
    if (term.kind === "integer") return term.value < 0;
    if (term.kind === "atom") return !isOperator(term.name, this.operators);
    if (term.kind !== "structure" || term.args.length > 2) return true;
    const operator = (term.args.length === 2 ? this.operators.infix : this.operators.prefix).get(term.name);
    return (operator?.priority ?? 0) <= limit;
  }

  private operand(unresolved: Term, limit: number): void {
    const term = this.resolve(unresolved);
    if (term.kind === "atom" && this.needsBrackets(term.name)) this.emit(`(${term.name})`);
    else this.term(unresolved, limit);
  }

  /** A word that is only a prefix operator, such as KL1's `mode`, is mostly meant as an atom. */
  private needsBrackets(name: string): boolean {
    return isOperator(name, this.operators) && (this.operators.infix.has(name) || !/^[a-z]/.test(name));
  }

  private argumentsFrom(args: readonly Term[], index: number): void {
    if (index + 1 < args.length) this.schedule(",", () => this.argumentsFrom(args, index + 1));
    if (index < args.length) this.term(args[index], ARGUMENT_PRIORITY);
  }

  private cell(separator: string, cell: Cons): void {
    this.enter(cell);
    this.schedule(
      separator,
      () => this.term(cell.args[0], ARGUMENT_PRIORITY),
      () => this.tail(cell.args[1]),
    );
  }

  private tail(unresolved: Term): void {
    const tail = this.resolve(unresolved);
    if (tail.kind === "atom" && tail.name === "[]") return;
    if (tail.kind === "cons" && !this.enclosing.has(tail)) this.cell(",", tail);
    else this.schedule("|", () => this.term(unresolved, ARGUMENT_PRIORITY));
  }

  private enter(term: Cons | Structure): void {
    this.enclosing.add(term);
    this.schedule(() => this.enclosing.delete(term));
  }

  private bracketIf(needed: boolean): void {
    if (!needed) return;
    this.emit("(");
    this.schedule(")");
  }

  /** The tasks run in the order given, and before all that were scheduled earlier. */
  private schedule(...tasks: Task[]): void {
    this.tasks.push(...tasks.reverse());
  }

  private resolve(term: Term): Term {
    return term.kind === "variable" && this.options.resolve ? this.options.resolve(term) : term;
  }

  private spell({ name }: { readonly name: string }): string {
    return this.options.quoted ? spell(name, this.options.kl1) : name;
  }

  /** Adds a space only where the two tokens would otherwise read as something else. */
  private emit(token: string): void {
    if (token === "") return;
    const fuses = isSymbol(this.lastCharacter) && isSymbol(token[0]);
    const rebinds = this.afterPrefixOperator && /^[(\d]/.test(token);
    this.text += fuses || rebinds ? ` ${token}` : token;
    this.lastCharacter = token[token.length - 1];
    this.afterPrefixOperator = false;
  }
}
