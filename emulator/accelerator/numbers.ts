/**
 * JavaScript's arithmetic in WebAssembly. A number comes with bounds, which tell where 32-bit instructions give the
 * same result as JavaScript's floats. Operations on constants are done at once. A boolean is 0 or 1.
 */
import { lowestBit } from "../hardware/network/bits.js";
import { Untranslatable } from "./definitions.js";
import { type Code, float, integer, TRUNCATE, Wasm } from "./wasm.js";

const LEAST = -(2 ** 31);
const MOST = 2 ** 31 - 1;
const MOST_UNSIGNED = 2 ** 32 - 1;

/** Both codes are free of effects, and give the same whenever they are run. */
export class Quantity {
  /** Whether the value is `low`, read in that way. */
  readonly signed: boolean;
  readonly unsigned: boolean;
  readonly whole: boolean;
  /** Whether the codes only read locals, so that repeating them costs nothing. */
  held: boolean;
  /** The same value as another plus a constant, if it was made so. */
  sum: { readonly of: Quantity; readonly plus: number } | undefined = undefined;

  constructor(
    /** Gives `value | 0`. */
    readonly low: Code,
    /** Gives the value as a float, if that cannot be had from `low`. */
    private readonly full: Code | undefined,
    /** The bounds are infinite if the value may have a fraction. */
    readonly least: number,
    readonly most: number,
    readonly constant?: number,
  ) {
    this.signed = least >= LEAST && most <= MOST;
    this.unsigned = least >= 0 && most <= MOST_UNSIGNED;
    this.whole = least >= Number.MIN_SAFE_INTEGER && most <= Number.MAX_SAFE_INTEGER;
    this.held = constant !== undefined;
  }

  get exact(): Code {
    if (this.constant !== undefined) return float(this.constant);
    if (this.signed) return [this.low, Wasm.FromSigned];
    return this.unsigned ? [this.low, Wasm.FromUnsigned] : this.full!;
  }

  /** Gives an integer that is zero if the value is. */
  get truth(): Code {
    return this.signed || this.unsigned ? this.low : [this.exact, float(0), Wasm.NotEqualFloat];
  }
}

function makeConstant(value: number): Quantity {
  const whole = Number.isSafeInteger(value);
  return new Quantity(integer(value), undefined, whole ? value : -Infinity, whole ? value : Infinity, value);
}

/** Shared, since most of the time of a translation goes into collecting its garbage. */
const SMALL_CONSTANTS: Quantity[] = [];

export function constant(value: number): Quantity {
  return value === (value & 1023) ? (SMALL_CONSTANTS[value] ??= makeConstant(value & 1023)) : makeConstant(value);
}

/** A quantity that lies in locals. */
export function held(low: Code, full: Code | undefined, least: number, most: number): Quantity {
  const quantity = new Quantity(low, full, least, most);
  quantity.held = true;
  return quantity;
}

export function word(code: Code, least = LEAST, most = MOST): Quantity {
  return least === most ? constant(least) : new Quantity(code, undefined, least, most);
}

export function real(code: Code): Quantity {
  return new Quantity([code, TRUNCATE, Wasm.LowHalf], code, -Infinity, Infinity);
}

export function select(test: Quantity, yes: Quantity, no: Quantity): Quantity {
  if (test.constant !== undefined) return test.constant ? yes : no;
  if (yes.constant === 1 && no.constant === 0 && test.least === 0 && test.most === 1) return test;
  const either = (one: Code, other: Code): Code => [one, other, test.truth, Wasm.Select];
  const [least, most] = [Math.min(yes.least, no.least), Math.max(yes.most, no.most)];
  return new Quantity(either(yes.low, no.low), either(yes.exact, no.exact), least, most);
}

type Operation = (a: Quantity, b: Quantity) => Quantity;
type Fold = (a: number, b: number) => number | boolean;

function arithmetic(fold: (a: number, b: number) => number, low: Wasm, full: Wasm, neutral: number): [Fold, Operation] {
  const operation: Operation = (a, b) => {
    if (b.constant === neutral) return a;
    if (a.constant === neutral && low !== Wasm.Subtract) return b;
    const corners = [fold(a.least, b.least), fold(a.least, b.most), fold(a.most, b.least), fold(a.most, b.most)];
    const exact = [a.exact, b.exact, full];
    const result = new Quantity([a.low, b.low, low], exact, Math.min(...corners), Math.max(...corners));
    if (!a.whole || !b.whole || !result.whole) return real(exact);
    if (low === Wasm.Add && b.constant !== undefined) result.sum = { of: a, plus: b.constant };
    if (low === Wasm.Add && a.constant !== undefined) result.sum = { of: b, plus: a.constant };
    return result;
  };
  return [fold, operation];
}

function comparison(fold: Fold, signed: Wasm, unsigned: Wasm, full: Wasm): [Fold, Operation] {
  const operation: Operation = (a, b) => {
    if (a.most < b.least || a.least > b.most) return constant(Number(fold(a.least, b.least)));
    if (a.signed && b.signed) return word([a.low, b.low, signed], 0, 1);
    return word(a.unsigned && b.unsigned ? [a.low, b.low, unsigned] : [a.exact, b.exact, full], 0, 1);
  };
  return [fold, operation];
}

/** The bounds of `value | 0`. */
function narrowed(a: Quantity): Quantity {
  return a.signed ? a : word(a.low);
}

function and(a: Quantity, b: Quantity): Quantity {
  const masks = [a, b].map(narrowed).filter(({ least }) => least >= 0);
  const code = [a.low, b.low, Wasm.And];
  return masks.length === 0 ? word(code) : word(code, 0, Math.min(...masks.map(({ most }) => most)));
}

function merge(opcode: Wasm): Operation {
  return (a, b) => {
    if (a.constant === 0 || b.constant === 0) return narrowed(a.constant === 0 ? b : a);
    const code = [a.low, b.low, opcode];
    if (!a.signed || !b.signed || a.least < 0 || b.least < 0) return word(code);
    return word(code, 0, 2 ** (32 - Math.clz32(a.most | b.most)) - 1);
  };
}

function shiftLeft(a: Quantity, b: Quantity): Quantity {
  const code = [a.low, b.low, Wasm.ShiftLeft];
  const factor = 2 ** ((b.constant ?? 31) & 31);
  return a.least >= 0 && a.most * factor <= MOST ? word(code, 0, a.most * factor) : word(code);
}

function shiftRight(a: Quantity, b: Quantity): Quantity {
  const code = [a.low, b.low, Wasm.ShiftRight];
  const { least, most } = narrowed(a);
  return b.constant === undefined ? word(code) : word(code, least >> b.constant, most >> b.constant);
}

function remainder(a: Quantity, b: Quantity): Quantity {
  if (!a.whole || !b.signed || b.least <= 0) throw new Untranslatable("% needs a divisor that is known to be positive");
  return word([a.exact, TRUNCATE, b.exact, TRUNCATE, Wasm.RemainderLong, Wasm.LowHalf], -b.most, b.most);
}

const OPERATORS: Readonly<Record<string, [Fold, Operation] | undefined>> = {
  "+": arithmetic((a, b) => a + b, Wasm.Add, Wasm.AddFloat, 0),
  "-": arithmetic((a, b) => a - b, Wasm.Subtract, Wasm.SubtractFloat, 0),
  "*": arithmetic((a, b) => a * b, Wasm.Multiply, Wasm.MultiplyFloat, 1),
  "%": [(a, b) => a % b, remainder],
  "&": [(a, b) => a & b, and],
  "|": [(a, b) => a | b, merge(Wasm.Or)],
  "^": [(a, b) => a ^ b, merge(Wasm.Xor)],
  "<<": [(a, b) => a << b, shiftLeft],
  ">>": [(a, b) => a >> b, shiftRight],
  ">>>": [(a, b) => a >>> b, (a, b) => word([a.low, b.low, Wasm.ShiftRightUnsigned], 0, -1 >>> (b.constant ?? 0))],
  "===": comparison((a, b) => a === b, Wasm.Equal, Wasm.Equal, Wasm.EqualFloat),
  "!==": comparison((a, b) => a !== b, Wasm.NotEqual, Wasm.NotEqual, Wasm.NotEqualFloat),
  "<": comparison((a, b) => a < b, Wasm.Less, Wasm.LessUnsigned, Wasm.LessFloat),
  ">": comparison((a, b) => a > b, Wasm.Greater, Wasm.GreaterUnsigned, Wasm.GreaterFloat),
  "<=": comparison((a, b) => a <= b, Wasm.AtMost, Wasm.AtMostUnsigned, Wasm.AtMostFloat),
  ">=": comparison((a, b) => a >= b, Wasm.AtLeast, Wasm.AtLeastUnsigned, Wasm.AtLeastFloat),
};

export function binary(operator: string, a: Quantity, b: Quantity): Quantity {
  const entry = OPERATORS[operator];
  if (!entry) throw new Untranslatable(`the operator ${operator}`);
  if (a.constant === undefined || b.constant === undefined) return entry[1](a, b);
  return constant(Number(entry[0](a.constant, b.constant)));
}

export function unary(operator: string, a: Quantity): Quantity {
  if (operator === "-") return binary("-", constant(0), a);
  if (operator === "~") return binary("^", a, constant(-1));
  if (operator !== "!") throw new Untranslatable(`the operator ${operator}`);
  return a.constant === undefined ? word([a.truth, Wasm.IsZero], 0, 1) : constant(Number(!a.constant));
}

function leadingZeros(a: Quantity): Quantity {
  return a.constant === undefined ? word([a.low, Wasm.LeadingZeros], 0, 32) : constant(Math.clz32(a.constant));
}

function trailingZeros(a: Quantity): Quantity {
  return a.constant === undefined ? word([a.low, Wasm.TrailingZeros], 0, 31) : constant(lowestBit(a.constant));
}

/** The functions that WebAssembly has instructions for. */
export const MATH = new Map<unknown, (...operands: Quantity[]) => Quantity>([
  [Math.clz32, leadingZeros],
  [lowestBit, trailingZeros],
  [Math.min, (...operands) => operands.reduce((a, b) => select(binary("<", a, b), a, b))],
  [Math.max, (...operands) => operands.reduce((a, b) => select(binary(">", a, b), a, b))],
]);
