import { Mistake } from "./line.js";
import { escaped } from "./syntax.js";

/** Gives the value of a symbol, of `.`, or of a local label reference such as `1b`. */
export type Lookup = (name: string) => number;

interface Operator {
  readonly rank: number;
  readonly apply: (left: bigint, right: bigint) => bigint;
}

const MAX_NESTING = 100;

const truth = (holds: boolean): bigint => (holds ? -1n : 0n);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Mistake("division by zero");
  return value;
}

function shiftCount(value: bigint): bigint {
  if (value < 0n || value > 63n) throw new Mistake(`shift count ${value} is outside 0 to 63`);
  return value;
}

/** The ranks are those of GNU as, not of C: shifts bind like `*`, and bit operators bind tighter than `+`. */
const OPERATORS = new Map<string, Operator>([
  ["*", { rank: 6, apply: (a, b) => a * b }],
  ["/", { rank: 6, apply: (a, b) => a / divisor(b) }],
  ["%", { rank: 6, apply: (a, b) => a % divisor(b) }],
  ["<<", { rank: 6, apply: (a, b) => a << shiftCount(b) }],
  [">>", { rank: 6, apply: (a, b) => BigInt.asUintN(64, a) >> shiftCount(b) }],
  ["|", { rank: 5, apply: (a, b) => a | b }],
  ["&", { rank: 5, apply: (a, b) => a & b }],
  ["^", { rank: 5, apply: (a, b) => a ^ b }],
  ["!", { rank: 5, apply: (a, b) => a | ~b }],
  ["+", { rank: 4, apply: (a, b) => a + b }],
  ["-", { rank: 4, apply: (a, b) => a - b }],
  ["==", { rank: 3, apply: (a, b) => truth(a === b) }],
  ["!=", { rank: 3, apply: (a, b) => truth(a !== b) }],
  ["<>", { rank: 3, apply: (a, b) => truth(a !== b) }],
  ["<", { rank: 3, apply: (a, b) => truth(a < b) }],
  ["<=", { rank: 3, apply: (a, b) => truth(a <= b) }],
  [">", { rank: 3, apply: (a, b) => truth(a > b) }],
  [">=", { rank: 3, apply: (a, b) => truth(a >= b) }],
  ["&&", { rank: 2, apply: (a, b) => BigInt(a !== 0n && b !== 0n) }],
  ["||", { rank: 1, apply: (a, b) => BigInt(a !== 0n || b !== 0n) }],
]);

const TOKEN = /\s*([\w.$]+|'\\?.'?|<<|>>|[<>=!]=|<>|&&|\|\||\S|$)/uy;
const SHORT_DECIMAL = /^(?:0|-?[1-9]\d{0,8})$/;
const NAME = /^(?:[A-Za-z_.$][\w.$]*|\d+[bf])$/;

/**
 * Computes in 64 bits, as GNU as does. The result is a signed or an unsigned 32-bit number.
 */
export function evaluate(text: string, lookup: Lookup): number {
  // Nearly every operand of compiled code is one of these two.
  if (SHORT_DECIMAL.test(text)) return Number(text);
  if (NAME.test(text)) return lookup(text);

  const value = Number(new Parser(text, lookup).whole());
  if (value >= 2 ** 32 || value < -(2 ** 32)) throw new Mistake(`${text} does not fit in 32 bits`, text);
  // The complement of an unsigned word lies below the signed range.
  return value < -(2 ** 31) ? value + 2 ** 32 : value;
}

class Parser {
  private token = "";
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly lookup: Lookup,
  ) {
    this.take();
  }

  whole(): bigint {
    const value = this.binary(0, 0);
    if (this.token !== "") throw this.unexpected(this.token, "an operator");
    return value;
  }

  private take(): string {
    const taken = this.token;
    TOKEN.lastIndex = this.at;
    this.token = TOKEN.exec(this.text)![1];
    this.at = TOKEN.lastIndex;
    return taken;
  }

  private binary(aboveRank: number, depth: number): bigint {
    let value = this.unary(depth);
    for (;;) {
      const operator = OPERATORS.get(this.token);
      if (!operator || operator.rank <= aboveRank) return value;
      this.take();
      value = BigInt.asIntN(64, operator.apply(value, this.binary(operator.rank, depth + 1)));
    }
  }

  private unary(depth: number): bigint {
    if (depth > MAX_NESTING) throw new Mistake("the expression nests too deeply");
    const token = this.take();
    switch (token) {
      case "+":
        return this.unary(depth + 1);
      case "-":
        return -this.unary(depth + 1);
      case "~":
        return ~this.unary(depth + 1);
      case "!":
        return BigInt(this.unary(depth + 1) === 0n);
      case "(": {
        const value = this.binary(0, depth + 1);
        if (this.token !== ")") throw this.unexpected(this.token, '")"');
        this.take();
        return value;
      }
    }
    if (NAME.test(token)) return BigInt(this.lookup(token));
    if (/^\d/.test(token)) return numberOf(token);
    if (/^'./.test(token)) return characterOf(token);
    throw this.unexpected(token, "a value");
  }

  private unexpected(token: string, wanted: string): Mistake {
    const found = token === "" ? "the end" : `"${token}"`;
    return new Mistake(`expected ${wanted} in "${this.text}", found ${found}`, this.text);
  }
}

function numberOf(token: string): bigint {
  const octal = /^0[0-7]+$/.test(token);
  if (!octal && !/^(?:0x[\da-f]+|0b[01]+|0|[1-9]\d*)$/i.test(token)) {
    throw new Mistake(`${token} is not a number`, token);
  }
  const value = BigInt(octal ? `0o${token}` : token);
  if (value >> 64n !== 0n) throw new Mistake(`${token} does not fit in 64 bits`, token);
  return BigInt.asIntN(64, value);
}

function characterOf(token: string): bigint {
  const [, first, second] = token;
  return BigInt((first === "\\" && second !== undefined ? escaped(second) : first).codePointAt(0)!);
}
