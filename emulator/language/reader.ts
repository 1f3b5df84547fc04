import { Lexer, type Token } from "./lexer.js";
import { MOST_ARITY, MOST_NESTING } from "./limits.js";
import { ARGUMENT_PRIORITY, DIRECTIVE, READ_OPERATORS, TERM_PRIORITY } from "./operators.js";
import type { InfixOperator, PrefixOperator } from "./operators.js";
import { Diagnostics, type Dialect, dialectOf, type Place, type Source, SourceError } from "./source.js";
import { spell } from "./spelling.js";
import { nodeSyntax, rewrite, type Syntax } from "./syntax.js";
import {
  atom,
  cons,
  FLOAT,
  integer,
  MAX_INTEGER,
  MIN_INTEGER,
  NIL,
  STRING,
  structure,
  variable,
  VECTOR,
} from "./term.js";
import type { Term, Variable } from "./term.js";

/** A whole clause or query. */
export interface Sentence extends Syntax {
  /** The variables other than `_`, by name, in order of appearance. */
  readonly variables: ReadonlyMap<string, Variable>;
}

/**
 * Reads terms that each end with a full stop. After a mistake it goes on at the next sentence. The mistakes go to
 * `diagnostics` or, without that, are thrown together.
 */
export function readSentences(
  source: Source,
  diagnostics?: Diagnostics,
  dialect = dialectOf(source),
  wraps = false,
): Sentence[] {
  const parser = new Parser(source, dialect, wraps);
  const errors = diagnostics ?? new Diagnostics();
  const sentences: Sentence[] = [];
  while (!parser.atEnd()) {
    try {
      const sentence = parser.sentence();
      parser.expectStop();
      sentences.push(sentence);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      parser.skipSentence();
      errors.error(error);
    }
  }
  if (!diagnostics) errors.throwErrors();
  return sentences;
}

/** Reads a source that holds one term, whose full stop is optional. */
export function readTerm(source: Source, dialect = dialectOf(source), wraps = false): Sentence {
  const parser = new Parser(source, dialect, wraps);
  const sentence = parser.sentence();
  if (!parser.atEnd()) parser.expectStop();
  parser.expectEnd();
  return sentence;
}

interface Operand {
  readonly syntax: Syntax;
  readonly priority: number;
}

/** A construct that has begun and awaits its next operand. A stack of these stands in for recursion. */
interface Frame {
  readonly kind: "operator" | "arguments" | "elements" | "tail" | "brackets" | "braces" | "vector";
  readonly name: string;
  readonly place: Place;
  readonly operands: Syntax[];
  /** The highest priority that the awaited operand may have. */
  readonly limit: number;
  /** The priority of the finished construct. */
  readonly priority: number;
}

class Parser {
  private readonly lexer: Lexer;
  private readonly frames: Frame[] = [];
  private variables = new Map<string, Variable>();
  private readonly infix: ReadonlyMap<string, InfixOperator>;
  private readonly prefix: ReadonlyMap<string, PrefixOperator>;
  private token: Token;

  constructor(
    source: Source,
    private readonly dialect: Dialect,
    /** An integer outside 28 bits is cut to those, and is no mistake. */
    private readonly wraps: boolean,
  ) {
    this.lexer = new Lexer(source, dialect);
    this.infix = READ_OPERATORS[dialect].infix;
    this.prefix = READ_OPERATORS[dialect].prefix;
    this.token = this.lexer.next();
  }

  sentence(): Sentence {
    this.variables = new Map();
    this.frames.length = 0;
    let operand: Operand | undefined;
    for (;;) {
      while (!operand) operand = this.beginOperand();
      const infix = this.infixAhead();
      const postfix = this.token.kind === "name" && READ_OPERATORS[this.dialect].postfix?.get(this.token.text);
      if (postfix && postfix.priority <= this.limit() && operand.priority <= postfix.left) {
        const { syntax }: Operand = operand;
        operand = { syntax: structureSyntax(this.advance().text, [syntax], syntax.place), priority: postfix.priority };
      } else if (infix && infix.priority <= this.limit() && operand.priority <= infix.left) {
        const { syntax } = operand;
        const name = this.advance().text;
        const { priority, right: limit } = infix;
        operand = this.open("operator", name, syntax.place, limit, priority, [syntax]);
      } else if (this.frames.length > 0) {
        operand = this.supply(operand.syntax);
      } else {
        return { ...operand.syntax, variables: this.variables };
      }
    }
  }

  atEnd(): boolean {
    return this.token.kind === "end";
  }

  expectStop(): void {
    if (this.token.kind !== "stop") throw this.unexpectedAfterOperand("an operator or a full stop");
    this.advance();
  }

  /** Moves past the full stop of a sentence that has a mistake. */
  skipSentence(): void {
    while (!this.atEnd() && this.advance().kind !== "stop");
  }

  expectEnd(): void {
    if (!this.atEnd()) throw this.unexpected("nothing after the full stop");
  }

  /** Reads an operand that is complete in itself, or opens a frame and returns nothing. */
  private beginOperand(): Operand | undefined {
    if (!this.startsTerm()) throw this.unexpected("a term");
    const token = this.advance();
    switch (token.kind) {
      case "integer":
        return this.integer(Number(token.text), token.place);
      case "string":
      case "float": {
        let whole = token.text;
        while (this.dialect === "kl1" && token.kind === "string" && this.token.kind === "string")
          whole += this.advance().text;
        const text = leaf(atom(whole), token.place).syntax;
        return { syntax: structureSyntax(token.kind === "string" ? STRING : FLOAT, [text], token.place), priority: 0 };
      }
      case "variable":
        if (token.followedBy === "(") {
          throw new SourceError(token.place, `the variable ${token.text} cannot name a structure or a predicate`);
        }
        return leaf(this.variableNamed(token.text), token.place);
      case "punctuation":
        return this.beginBracket(token);
      default:
        return this.beginNamed(token);
    }
  }

  private beginBracket({ text, place }: Token): Operand | undefined {
    if (text === "(") return this.open("brackets", "", place, TERM_PRIORITY);
    if (text === "[") return this.accept("]") ? leaf(NIL, place) : this.open("elements", "", place, ARGUMENT_PRIORITY);
    if (this.accept("}")) return leaf(this.dialect === "kl1" ? structure(VECTOR, []) : atom(VECTOR), place);
    if (this.dialect !== "fleng") return this.open("vector", VECTOR, place, ARGUMENT_PRIORITY);
    return this.open("braces", VECTOR, place, TERM_PRIORITY);
  }

  private beginNamed({ kind, text, place, followedBy }: Token): Operand | undefined {
    if (followedBy === "(") {
      this.advance();
      return this.open("arguments", text, place, ARGUMENT_PRIORITY);
    }
    if (kind === "quoted") return leaf(atom(text), place);
    if (text === "-" && (this.dialect === "kl1" || /\d/.test(followedBy)) && this.token.kind === "integer")
      return this.integer(-Number(this.advance().text), place);
    const prefix = this.beginsDirective() ? DIRECTIVE : this.prefix.get(text);
    if (!prefix || !this.startsTerm() || this.onlyInfixAhead()) return leaf(atom(text), place);
    // `X = \+ a` and `2 ** -Y` have one reading, so a prefix operator may yield to the priority around it.
    const limit = this.limit();
    return this.open("operator", text, place, Math.min(prefix.right, limit), Math.min(prefix.priority, limit));
  }

  private integer(value: number, place: Place): Operand {
    if (value >= MIN_INTEGER && value <= MAX_INTEGER) return leaf(integer(value), place);
    const isExact = Number.isSafeInteger(value);
    if (this.wraps && isExact) return leaf(integer(Number(BigInt.asIntN(28, BigInt(value)))), place);
    const advice =
      this.dialect === "kl1" && isExact ? "; in a program, --set arithmetic.wrap=true makes it wrap around" : "";
    throw new SourceError(place, `this integer is outside the 28-bit range, ${MIN_INTEGER} to ${MAX_INTEGER}${advice}`);
  }

  private beginsDirective(): boolean {
    const [first] = this.frames;
    return this.dialect !== "fleng" && this.frames.length === 1 && first.name === ":-" && first.operands.length === 0;
  }

  private open(
    kind: Frame["kind"],
    name: string,
    place: Place,
    limit: number,
    priority = 0,
    operands: Syntax[] = [],
  ): undefined {
    if (this.frames.length >= MOST_NESTING)
      throw new SourceError(place, `terms can be nested at most ${MOST_NESTING} deep`);
    this.frames.push({ kind, name, place, operands, limit, priority });
    return undefined;
  }

  /** Gives the innermost frame an operand. Returns the finished construct, or nothing if it takes another. */
  private supply(operand: Syntax): Operand | undefined {
    const frame = this.frames.pop()!;
    frame.operands.push(operand);
    const takesMore = frame.kind === "arguments" || frame.kind === "vector" || frame.kind === "elements";
    if (takesMore && this.accept(",")) this.frames.push(frame);
    else if (frame.kind === "elements" && this.accept("|")) this.frames.push({ ...frame, kind: "tail" });
    else return { syntax: this.close(frame), priority: frame.priority };
    return undefined;
  }

  private close({ kind, name, place, operands }: Frame): Syntax {
    switch (kind) {
      case "operator":
        return this.compound(name, operands, place);
      case "arguments":
        this.expect(")", "`,` or `)`");
        return this.compound(name, operands, place);
      case "braces":
        this.expect("}", "an operator or `}`");
        return structureSyntax(name, operands, place);
      case "vector":
        this.expect("}", "`,` or `}`");
        return nodeSyntax(name, operands, place); // of any length, since it becomes a tree
      case "brackets":
        this.expect(")", "an operator or `)`");
        return operands[0];
      case "elements":
        operands.push({ term: NIL, place: this.token.place, args: [] });
        this.expect("]", "`,`, `|` or `]`");
        return listSyntax(operands, place);
      case "tail":
        this.expect("]", "`]` after the tail of the list", false);
        return listSyntax(operands, place);
    }
  }

  private compound(name: string, operands: Syntax[], place: Place): Syntax {
    const key = this.dialect === "kl1" ? `${name}/${operands.length}` : "";
    if (key === "./2") return listSyntax(operands, place);
    if (key === "`/1") return operands[0];
    if (key === "``/1") return rewrite(operands[0], (part) => ({ ...part, quoted: true }));
    return structureSyntax(name, operands, place);
  }

  private variableNamed(name: string): Variable {
    if (name === "_") return variable();
    if (!this.variables.has(name)) this.variables.set(name, variable(name));
    return this.variables.get(name)!;
  }

  private limit(): number {
    return this.frames.at(-1)?.limit ?? TERM_PRIORITY;
  }

  private startsTerm(): boolean {
    const { kind, text } = this.token;
    return kind === "punctuation" ? "([{".includes(text) : kind !== "stop" && kind !== "end" && kind !== "mistake";
  }

  private infixAhead(): InfixOperator | undefined {
    return this.token.kind === "name" || this.at(",") || this.at("|") ? this.infix.get(this.token.text) : undefined;
  }

  /** True at the `=` of `- = X`, where the prefix operator before it must be a plain atom. */
  private onlyInfixAhead(): boolean {
    return this.infixAhead() !== undefined && !this.prefix.has(this.token.text) && this.token.followedBy !== "(";
  }

  private at(punctuation: string): boolean {
    return this.token.kind === "punctuation" && this.token.text === punctuation;
  }

  private accept(punctuation: string): boolean {
    const found = this.at(punctuation);
    if (found) this.advance();
    return found;
  }

  private expect(punctuation: string, expected: string, barMeansGuard = true): void {
    if (this.accept(punctuation)) return;
    throw barMeansGuard ? this.unexpectedAfterOperand(expected) : this.unexpected(expected);
  }

  private advance(): Token {
    const token = this.token;
    this.token = this.lexer.next();
    return token;
  }

  private unexpectedAfterOperand(expected: string): SourceError {
    const { kind, text, place } = this.token;
    if (this.at("|") && this.dialect === "fleng") {
      const advice = "if this is Flat GHC or KL1, name the file .ghc or .kl1; or else test with compute/4";
      return new SourceError(place, `FLENG has no guards (\`|\`); ${advice}`);
    }
    if (kind === "name" && this.infix.has(text)) {
      const advice = text === ":-" ? "is a full stop or a bracket missing before it?" : "add brackets";
      return new SourceError(place, `the priority of \`${text}\` does not fit here; ${advice}`);
    }
    return this.unexpected(expected);
  }

  private unexpected(expected: string): SourceError {
    if (this.token.kind === "mistake") return new SourceError(this.token.place, this.token.text);
    return new SourceError(this.token.place, `expected ${expected}, found ${describeToken(this.token)}`);
  }
}

function describeToken({ kind, text }: Token): string {
  if (kind === "end") return "the end of the text";
  if (kind === "stop") return "a full stop";
  if (kind === "string") return "a string";
  return `\`${kind === "quoted" ? spell(text) : text}\``;
}

function leaf(term: Term, place: Place): Operand {
  return { syntax: { term, place, args: [] }, priority: 0 };
}

function structureSyntax(name: string, args: Syntax[], place: Place): Syntax {
  if (args.length > MOST_ARITY) throw new SourceError(place, `a structure can have at most ${MOST_ARITY} arguments`);
  const terms = args.map((arg) => arg.term);
  return { term: structure(name, terms), place, args };
}

/** The last of the parts is the tail. */
function listSyntax(parts: Syntax[], place: Place): Syntax {
  const cells = parts.reduceRight((tail, head) => ({
    term: cons(head.term, tail.term),
    place: head.place,
    args: [head, tail],
  }));
  return { ...cells, place };
}
