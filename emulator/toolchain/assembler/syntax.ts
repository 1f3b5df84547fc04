import { Mistake } from "./line.js";

const SYMBOL = /^(?:[A-Za-z_$]|\.[\w.$])[\w.$]*$/;
const CHARACTER = /'\\?.'?/y;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", 0: "\0" };

export function isSymbol(text: string): boolean {
  return SYMBOL.test(text);
}

/** The character that a backslash and `letter` stand for. */
export function escaped(letter: string): string {
  return ESCAPES[letter] ?? letter;
}

/** The index after the string or character literal that opens at `start`. */
export function endOfQuoted(text: string, start: number): number {
  if (text[start] === "'") {
    CHARACTER.lastIndex = start;
    return CHARACTER.test(text) ? CHARACTER.lastIndex : text.length;
  }
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === "\\") at++;
  }
  throw new Mistake("the string does not end");
}

/** The contents of a string literal; any other text unchanged. */
export function unquoted(text: string): string {
  return text[0] === '"' && endOfQuoted(text, 0) === text.length ? text.slice(1, -1) : text;
}

/** Splits at the commas that are outside brackets and quotes. */
export function splitOperands(text: string): string[] {
  if (text === "") return [];
  const operands: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "(" || character === "[") depth++;
    else if (character === ")" || character === "]") depth--;
    else if (character === '"' || character === "'") at = endOfQuoted(text, at) - 1;
    else if (character === "," && depth === 0) {
      operands.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  if (depth !== 0) throw new Mistake("the brackets do not match");
  operands.push(text.slice(start).trim());
  return operands;
}

export function expectOperands(directive: string, operands: readonly string[], count: number): void {
  if (operands.length === count) return;
  throw new Mistake(`${directive} takes ${count} operand${count === 1 ? "" : "s"}, not ${operands.length}`);
}
