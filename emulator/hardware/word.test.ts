import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as words from "./word.js";
import { Tag, Word } from "./word.js";

const SEEDED = { seed: 64 };
const POINTER_TAGS = [Tag.Frame, Tag.Ref, Tag.List, Tag.Struct, Tag.Link, Tag.Hook, Tag.Entry];
const TAGS = [...POINTER_TAGS, Tag.Integer, Tag.Atom, Tag.Functor, Tag.Unbound];
const collectorBits = fc.constantFrom(0, Word.Mark, Word.Flag, Word.CollectorBits);

describe("a word", () => {
  it("holds any 28-bit integer, whatever the collector's bits", () => {
    const property = fc.property(fc.integer({ min: -(2 ** 27), max: 2 ** 27 - 1 }), collectorBits, (value, bits) => {
      const word = words.integerWord(value) | bits;
      expect([words.tagOf(word), words.integerOf(word), words.hasLocation(word)]).toEqual([Tag.Integer, value, false]);
      expect(words.isOpen(word)).toBe(false);
    });
    fc.assert(property, SEEDED);
  });

  it("points at any word of any IU, whatever the collector's bits", () => {
    const parts = fc.tuple(fc.constantFrom(...POINTER_TAGS), fc.nat(63), fc.nat(2 ** 20 - 1));
    const property = fc.property(parts, collectorBits, (given, bits) => {
      const word = words.pointerWord(...given) | bits;
      expect([words.tagOf(word), words.iuOf(word), words.addressOf(word)]).toEqual(given);
    });
    fc.assert(property, SEEDED);
  });

  it("holds a functor's name and arity", () => {
    const property = fc.property(fc.nat(2 ** 14 - 1), fc.nat(2 ** 12 - 1), (name, arity) => {
      const word = words.functorWord(name, arity);
      expect([words.tagOf(word), words.nameOf(word), words.arityOf(word)]).toEqual([Tag.Functor, name, arity]);
    });
    fc.assert(property, SEEDED);
  });

  it.each([0, 1, 2 ** 26 - 1])("holds atom %i", (index) => {
    const word = words.atomWord(index);
    expect([words.tagOf(word), words.atomOf(word)]).toEqual([Tag.Atom, index]);
  });

  it("has a location only under a pointer's tag", () => {
    expect(TAGS.filter(words.hasLocation)).toEqual(POINTER_TAGS);
  });

  it("is open only as an unbound variable, hooked or not", () => {
    expect(TAGS.filter(words.isOpen)).toEqual([Tag.Hook, Tag.Unbound]);
  });
});
