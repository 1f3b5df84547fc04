/** A word, decoded for a reader. */
import * as bits from "../../hardware/word.js";
import { Tag, Word } from "../../hardware/word.js";
import { printTerm } from "../../language/printer.js";
import { atom } from "../../language/term.js";
import type { Image } from "../../toolchain/image.js";

const TAG_NAMES: Readonly<Record<Tag, string>> = {
  [Tag.Integer]: "integer",
  [Tag.Frame]: "goalframe",
  [Tag.Ref]: "ref",
  [Tag.List]: "list",
  [Tag.Struct]: "struct",
  [Tag.Link]: "link",
  [Tag.Hook]: "hook",
  [Tag.Entry]: "entry",
  [Tag.Atom]: "atom",
  [Tag.Functor]: "functor",
  [Tag.Unbound]: "unbound",
};

export function tagName(word: number): string {
  return TAG_NAMES[bits.tagOf(word)] ?? "no tag";
}

/** `IU:ADDRESS`, as the debugger reads it. */
export function placeText(pointer: number): string {
  return `${bits.iuOf(pointer)}:${bits.addressOf(pointer)}`;
}

/** The integer, the name or the location. */
export function valueText({ compilation: { atoms, functors } }: Image, word: number): string {
  const name = (names: readonly string[], number: number): string =>
    number < names.length ? printTerm(atom(names[number]), { quoted: true }) : `#${number}`;
  const tag = bits.tagOf(word);
  if (tag === Tag.Integer) return String(bits.integerOf(word));
  if (tag === Tag.Atom) return name(atoms, bits.atomOf(word));
  if (tag === Tag.Functor) return `${name(functors, bits.nameOf(word))}/${bits.arityOf(word)}`;
  return bits.hasLocation(word) ? placeText(word) : "";
}

export function describeWord(image: Image, word: number): string {
  const set = [word & Word.Mark ? "marked" : [], word & Word.Flag ? "flagged" : []].flat();
  return [`${tagName(word)} ${valueText(image, word)}`.trimEnd(), ...set].join(", ");
}
