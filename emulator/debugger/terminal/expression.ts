/** Reads an expression: C's operators, over numbers, registers, addresses, variables and terms. */
import { readTerm } from "../../language/reader.js";
import { SourceError } from "../../language/source.js";
import type { Term } from "../../language/term.js";
import { DebuggerError } from "../errors.js";

export type Expression =
  | { readonly kind: "number"; readonly value: number }
  /** `$a0`, `%g2`, `$arg1`, `2:9000` or `Xs`, as written. */
  | { readonly kind: "register" | "location" | "variable"; readonly text: string }
  | { readonly kind: "pattern"; readonly term: Term }
  /** One operand is a prefix operator or a function. */
  | { readonly kind: "operation"; readonly operator: string; readonly operands: readonly Expression[] };

/** From the loosest to the tightest. Unlike in C, comparisons are looser than the operators on bits. */
const LEVELS = [
  ["||"],
  ["&&"],
  ["==", "!=", "<", ">", "<=", ">="],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const SPELLINGS: Readonly<Record<string, string>> = {
  "=": "==",
  "=:=": "==",
  "=\\=": "!=",
  "\\=": "!=",
  "=<": "<=",
  mod: "%",
};
const MOST_CHARACTERS = 1000;

const OPERATOR = /^(?:=:=|=\\=|\\=|=<|[=!<>]=|<<|>>|&&|\|\||mod\b|[-+*/%&|^<>=])/;
const PREFIX = /^(?:[-*!~]|(?:int|iu|address|var)(?=\())/;
const LEAVES = {
  location: /^\d+:(?:0x[\da-f]+|\d+)/i,
  register: /^(?:\$(?:[a-z][\w-]*\.)?%?|%)\w+/,
  variable: /^[\p{Lu}_][\p{L}\p{N}_]*/u,
} as const;
const NUMBER = /^(?:0x[\da-f]+|\d{1,3}(?:[,_]\d{3})+|\d+)/i;
/** The pieces of a term, as far as they matter for finding its end. */
const PIECE = /^(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[\p{L}\p{N}_]+|.)/su;

class Parser {
  private rest: string;

  constructor(private readonly text: string) {
    this.rest = text.trim();
  }

  whole(): Expression {
    const expression = this.level(0);
    if (this.rest !== "") this.fail();
    return expression;
  }

  private level(index: number): Expression {
    if (index === LEVELS.length) return this.operand();
    for (let left = this.level(index + 1); ;) {
      const [written = ""] = OPERATOR.exec(this.rest) ?? [];
      const operator = SPELLINGS[written] ?? written;
      if (!LEVELS[index].includes(operator)) return left;
      this.take(OPERATOR);
      left = { kind: "operation", operator, operands: [left, this.level(index + 1)] };
    }
  }

  private operand(): Expression {
    const operator = this.take(PREFIX);
    if (operator) return { kind: "operation", operator, operands: [this.operand()] };
    if (this.take(/^\(/)) {
      const inner = this.level(0);
      return this.take(/^\)/) ? inner : this.fail();
    }
    for (const kind of ["location", "register", "variable"] as const) {
      const text = this.take(LEAVES[kind]);
      if (text) return { kind, text };
    }
    const number = this.take(NUMBER);
    return number ? { kind: "number", value: Number(number.replace(/[,_]/g, "")) } : this.pattern();
  }

  private pattern(): Expression {
    if (!/^[\p{L}'"[{]/u.test(this.rest)) this.fail();
    let [text, depth] = ["", 0];
    do {
      const [piece] = PIECE.exec(this.rest.slice(text.length)) ?? this.fail();
      text += piece;
      depth += Number(/^[([{]$/.test(piece)) - Number(/^[)\]}]$/.test(piece));
    } while (depth > 0 || this.rest[text.length] === "(");
    try {
      const { term } = readTerm({ name: "expression", text });
      this.rest = this.rest.slice(text.length).trimStart();
      return { kind: "pattern", term };
    } catch (error) {
      throw error instanceof SourceError ? new DebuggerError(`${text} is no term: ${error.reason}`) : error;
    }
  }

  private take(token: RegExp): string | undefined {
    const [text] = token.exec(this.rest) ?? [];
    if (text !== undefined) this.rest = this.rest.slice(text.length).trimStart();
    return text;
  }

  private fail(): never {
    throw new DebuggerError(
      `cannot read ${this.text}: ${this.rest === "" ? "it ends too soon" : `unexpected ${this.rest}`}`,
    );
  }
}

export function parseExpression(text: string): Expression {
  if (text.length > MOST_CHARACTERS) throw new DebuggerError(`an expression has at most ${MOST_CHARACTERS} characters`);
  return new Parser(text).whole();
}
