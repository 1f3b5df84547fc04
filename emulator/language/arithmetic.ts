import { atom, type Atom, integer, isCompound, MAX_INTEGER, MIN_INTEGER, sameFunctor, type Term } from "./term.js";

/** A mistake that stops a running program. Whoever runs the goal adds it to the message. */
export class RunTimeError extends Error {}

/** Shifting further changes nothing: every bit of a 28-bit integer is gone by then. */
const LONGEST_SHIFT = 28;

const ON_INTEGERS = new Map<string, (x: number, y: number) => number | boolean>([
  ["+", (x, y) => x + y],
  ["-", (x, y) => x - y],
  ["*", (x, y) => x * y],
  ["/", (x, y) => Math.trunc(x / divisor(y))],
  ["mod", (x, y) => x % divisor(y)],
  ["and", (x, y) => x & y],
  ["or", (x, y) => x | y],
  ["xor", (x, y) => x ^ y],
  ["<<", (x, y) => x * 2 ** shiftCount(y)],
  [">>", (x, y) => x >> shiftCount(y)],
  ["<", (x, y) => x < y],
  [">", (x, y) => x > y],
  ["=<", (x, y) => x <= y],
  [">=", (x, y) => x >= y],
  ["=:=", (x, y) => x === y],
  ["=\\=", (x, y) => x !== y],
]);

/** The result of compute/4. No argument may be a variable. */
export function compute(operation: Term, x: Term, y: Term, wraps = false): Term {
  const name = operation.kind === "atom" ? operation.name : "";
  if (name === "sametype") return truth(x.kind === y.kind);
  if (name === "=") {
    if (isCompound(x) || isCompound(y)) throw new RunTimeError("wrong type (an integer or an atom is needed)");
    return truth(sameFunctor(x, y));
  }
  const apply = ON_INTEGERS.get(name);
  if (!apply) throw new RunTimeError("unknown operation");
  if (x.kind !== "integer" || y.kind !== "integer") throw new RunTimeError("wrong type (an integer is needed)");
  const result = apply(x.value, y.value);
  if (typeof result === "boolean") return truth(result);
  if (result >= MIN_INTEGER && result <= MAX_INTEGER) return integer(result);
  if (!wraps) throw new RunTimeError("integer overflow");
  const low = name === "*" ? Math.imul(x.value, y.value) : result;
  return integer((low << (32 - LONGEST_SHIFT)) >> (32 - LONGEST_SHIFT));
}

export function truth(holds: boolean): Atom {
  return atom(holds ? "true" : "false");
}

function divisor(value: number): number {
  if (value === 0) throw new RunTimeError("division by zero");
  return value;
}

function shiftCount(value: number): number {
  if (value < 0) throw new RunTimeError("negative shift count");
  return Math.min(value, LONGEST_SHIFT);
}
