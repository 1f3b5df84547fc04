// How names are spelt. The lexer and the printer share this, so that what is printed reads back.

import { bytesOfText } from "./bytes.js";

const NAME_REST = String.raw`[\p{L}\p{M}\p{N}_]*`;
const SYMBOL = String.raw`[-+*/\\^<>=~:.?@#&$]`;

export const VARIABLE_NAME = new RegExp(String.raw`[\p{Lu}\p{Lt}_]${NAME_REST}`, "uy");

/** Letters of scripts without case start atoms. A comment ends a run of symbols. */
export const ATOM_NAME = new RegExp(String.raw`[\p{Ll}\p{Lm}\p{Lo}]${NAME_REST}|(?:(?!/\*)${SYMBOL})+|[!;]`, "uy");

const ONE_SYMBOL = new RegExp(`^${SYMBOL}$`);

/** The character that each letter or sign stands for after a backslash. */
export const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    a: "\x07",
    b: "\b",
    e: "\x1b",
    f: "\f",
    n: "\n",
    r: "\r",
    s: " ",
    t: "\t",
    v: "\v",
    "\\": "\\",
    "'": "'",
    '"': '"',
    "`": "`",
  }),
);

const ESCAPE_LETTERS = new Map([...ESCAPES].map(([letter, character]) => [character, letter]));
const NEEDS_ESCAPE = /[\\'\p{Cc}\p{Zl}\p{Zp}]/gu;

export function isSymbol(character: string): boolean {
  return ONE_SYMBOL.test(character);
}

/** The name as the source would have it, in quotes only if it needs them. KL1 doubles a quote. */
export function spell(name: string, kl1 = false): string {
  ATOM_NAME.lastIndex = 0;
  if (name !== "." && ATOM_NAME.exec(name)?.[0] === name) return name;
  return `'${name.replace(NEEDS_ESCAPE, (character) => (kl1 && character === "'" ? "''" : escapeCharacter(character)))}'`;
}

/** KL1's escapes are C's, and stand for bytes. */
export function spellString(text: string, kl1 = false): string {
  const octal = (character: string): string =>
    [...bytesOfText(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  const escape = (character: string): string =>
    kl1 && !'\\"\n'.includes(character) ? octal(character) : escapeCharacter(character);
  return `"${text.replace(/[\\"\p{Cc}\p{Zl}\p{Zp}]/gu, escape)}"`;
}

function escapeCharacter(character: string): string {
  return `\\${ESCAPE_LETTERS.get(character) ?? `x${character.charCodeAt(0).toString(16)}\\`}`;
}
