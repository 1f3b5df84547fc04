import { Lexer, type Token } from "./lexer.js";
import { ARGUMENT_PRIORITY, INFIX, type InfixOperator, PREFIX, TERM_PRIORITY } from "./operators.js";
import { type Place, type Source, SourceError } from "./source.js";
import { spell } from "./spelling.js";
import { atom, cons, integer, MAX_INTEGER, MIN_INTEGER, NIL, structure, variable } from "./term.js";
import type { Term, Variable } from "./term.js";

/** A term with the place where it starts, and the same for each of its arguments. */
export interface Syntax {
  readonly term: Term;
  readonly place: Place;
  readonly args: readonly Syntax[];
}

/** A whole clause or query. */
export interface Sentence extends Syntax {
  /** The variables other than `_`, by name, in order of appearance. */
  readonly variables: ReadonlyMap<string, Variable>;
}

/** Reads terms that each end with a full stop. */
export function readSentences(source: Source): Sentence[] {
  const parser = new Parser(source);
  const sentences: Sentence[] = [];
  while (!parser.atEnd()) {
    sentences.push(parser.sentence());
    parser.expectStop();
  }
  return sentences;
}

/** Reads a source that holds one term, whose full stop is optional. */
export function readTerm(source: Source): Sentence {
  const parser = new Parser(source);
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
  readonly kind: "operator" | "arguments" | "elements" | "tail" | "brackets" | "braces";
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
  private token: Token;

  constructor(source: Source) {
    this.lexer = new Lexer(source);
    this.token = this.lexer.next();
  }

  sentence(): Sentence {
    this.variables = new Map();
    let operand: Operand | undefined;
    for (;;) {
      while (!operand) operand = this.beginOperand();
      const infix = this.infixAhead();
      if (infix && infix.priority <= this.limit() && operand.priority <= infix.left) {
        const { syntax } = operand;
        const name = this.advance().text;
        const { priority, right: limit } = infix;
        this.frames.push({ kind: "operator", name, place: syntax.place, operands: [syntax], limit, priority });
        operand = undefined;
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

  expectEnd(): void {
    if (!this.atEnd()) throw this.unexpected("nothing after the full stop");
  }

  /** Reads an operand that is complete in itself, or opens a frame and returns nothing. */
  private beginOperand(): Operand | undefined {
    if (!this.startsTerm()) throw this.unexpected("a term");
    const token = this.advance();
    switch (token.kind) {
      case "integer":
        return integerOperand(Number(token.text), token.place);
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
    return this.accept("}") ? leaf(atom("{}"), place) : this.open("braces", "{}", place, TERM_PRIORITY);
  }

  private beginNamed({ kind, text, place, followedBy }: Token): Operand | undefined {
    if (followedBy === "(") {
      this.advance();
      return this.open("arguments", text, place, ARGUMENT_PRIORITY);
    }
    if (kind === "quoted") return leaf(atom(text), place);
    if (text === "-" && /\d/.test(followedBy)) return integerOperand(-Number(this.advance().text), place);
    const prefix = PREFIX.get(text);
    if (!prefix || !this.startsTerm() || this.onlyInfixAhead()) return leaf(atom(text), place);
    // `X = \+ a` and `2 ** -Y` have one reading, so a prefix operator may yield to the priority around it.
    const limit = this.limit();
    return this.open("operator", text, place, Math.min(prefix.right, limit), Math.min(prefix.priority, limit));
  }

  private open(kind: Frame["kind"], name: string, place: Place, limit: number, priority = 0): undefined {
    this.frames.push({ kind, name, place, operands: [], limit, priority });
    return undefined;
  }

  /** Gives the innermost frame an operand. Returns the finished construct, or nothing if it takes another. */
  private supply(operand: Syntax): Operand | undefined {
    const frame = this.frames.pop()!;
    frame.operands.push(operand);
    const takesMore = frame.kind === "arguments" || frame.kind === "elements";
    if (takesMore && this.accept(",")) this.frames.push(frame);
    else if (frame.kind === "elements" && this.accept("|")) this.frames.push({ ...frame, kind: "tail" });
    else return { syntax: this.close(frame), priority: frame.priority };
    return undefined;
  }

  private close({ kind, name, place, operands }: Frame): Syntax {
    switch (kind) {
      case "operator":
        return structureSyntax(name, operands, place);
      case "arguments":
        this.expect(")", "`,` or `)`");
        return structureSyntax(name, operands, place);
      case "braces":
        this.expect("}", "an operator or `}`");
        return structureSyntax(name, operands, place);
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
    return kind === "punctuation" ? "([{".includes(text) : kind !== "stop" && kind !== "end";
  }

  private infixAhead(): InfixOperator | undefined {
    return this.token.kind === "name" || this.at(",") ? INFIX.get(this.token.text) : undefined;
  }

  /** True at the `=` of `- = X`, where the prefix operator before it must be a plain atom. */
  private onlyInfixAhead(): boolean {
    return this.infixAhead() !== undefined && !PREFIX.has(this.token.text) && this.token.followedBy !== "(";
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
    if (this.at("|")) {
      return new SourceError(place, "FLENG has no guards (`|`); test with compute/4 and match its result in a head");
    }
    if (kind === "name" && INFIX.has(text)) {
      const advice = text === ":-" ? "is a full stop or a bracket missing before it?" : "add brackets";
      return new SourceError(place, `the priority of \`${text}\` does not fit here; ${advice}`);
    }
    return this.unexpected(expected);
  }

  private unexpected(expected: string): SourceError {
    return new SourceError(this.token.place, `expected ${expected}, found ${describeToken(this.token)}`);
  }
}

function describeToken({ kind, text }: Token): string {
  if (kind === "end") return "the end of the text";
  if (kind === "stop") return "a full stop";
  return `\`${kind === "quoted" ? spell(text) : text}\``;
}

function leaf(term: Term, place: Place): Operand {
  return { syntax: { term, place, args: [] }, priority: 0 };
}

function integerOperand(value: number, place: Place): Operand {
  if (value < MIN_INTEGER || value > MAX_INTEGER) {
    throw new SourceError(place, `this integer is outside the 28-bit range, ${MIN_INTEGER} to ${MAX_INTEGER}`);
  }
  return leaf(integer(value), place);
}

function structureSyntax(name: string, args: Syntax[], place: Place): Syntax {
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
