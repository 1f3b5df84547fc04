/**
 * The 32-bit word, defined here once: the firmware sees these enums as constants.
 *
 *   31     26 25               6 5   4  3    2   1   0
 *  |   IU    |     address      |minor|flag|mark|major|   a pointer; IU and address together are its location
 *  |           28-bit integer         |flag|mark| 0 0 |   an integer
 *
 * Documented: two bits of each word belong to the collector, and a pointer names any word of any IU.
 * Chosen: the positions. An integer is its value times 16, so the SPARC's overflow flag checks its range.
 */

export const enum Word {
  LocationShift = 6,
  AddressBits = 20,
  AddressMask = (1 << AddressBits) - 1,
  IuShift = LocationShift + AddressBits,
  MostIus = 1 << (32 - IuShift),
  IntegerShift = 4,
  /** The word belongs to a live object. */
  Mark = 1 << 2,
  /** While marking, a reversed pointer in its object's first cell; while compacting, a link of a Morris chain. */
  Flag = 1 << 3,
  CollectorBits = Mark | Flag,
  MajorBits = 3,
  TagBits = 0x33,
  /** Everything but the location. */
  LowBits = (1 << LocationShift) - 1,
  /** A functor's location field holds its arity, and above that the number of its name. */
  ArityBits = 12,
  NameShift = LocationShift + ArityBits,
}

/** Tags with minor bits 0 become SPARC byte addresses by one shift, so they go to what the SPARC manages. */
export const enum Tag {
  Integer = 0x00,
  /** Points at a goalframe. */
  Frame = 0x01,
  /** Points at a variable. */
  Ref = 0x11,
  List = 0x21,
  Struct = 0x31,
  /** Points at a queue cell or a suspension record. */
  Link = 0x02,
  /** An unbound variable that goals wait for: points at its first hook. */
  Hook = 0x12,
  /** Points at a Remote-Mark entry; exists only during a global collection. */
  Entry = 0x22,
  Atom = 0x03,
  /** The first word of a structure. */
  Functor = 0x13,
  /** An unbound variable that no goal waits for. */
  Unbound = 0x23,
}

export function tagOf(word: number): Tag {
  return (word & Word.MajorBits) === 0 ? Tag.Integer : word & Word.TagBits;
}

export function addressOf(word: number): number {
  return (word >>> Word.LocationShift) & Word.AddressMask;
}

export function iuOf(word: number): number {
  return word >>> Word.IuShift;
}

export function pointerWord(tag: Tag, iu: number, address: number): number {
  return (iu << Word.IuShift) | (address << Word.LocationShift) | tag;
}

/** Whether the word's location is a place in some IU's memory. */
export function hasLocation(word: number): boolean {
  return ((word + 1) & 2) !== 0; // major tags 1 and 2
}

/** Whether the word is the content of an unbound variable. */
export function isOpen(word: number): boolean {
  const tag = word & Word.TagBits;
  return tag === Tag.Unbound || tag === Tag.Hook;
}

export function integerWord(value: number): number {
  return value << Word.IntegerShift;
}

export function integerOf(word: number): number {
  return word >> Word.IntegerShift;
}

export function atomWord(index: number): number {
  return (index << Word.LocationShift) | Tag.Atom;
}

export function atomOf(word: number): number {
  return word >>> Word.LocationShift;
}

export function functorWord(name: number, arity: number): number {
  return (name << Word.NameShift) | (arity << Word.LocationShift) | Tag.Functor;
}

export function nameOf(functor: number): number {
  return functor >>> Word.NameShift;
}

export function arityOf(functor: number): number {
  return (functor >>> Word.LocationShift) & ((1 << Word.ArityBits) - 1);
}
