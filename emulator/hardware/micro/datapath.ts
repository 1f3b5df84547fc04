/** The tagged ALU and branch unit that UNIRED and the NIP have in common. Both are combinational. */
import { hasLocation, iuOf, Tag, Word } from "../word.js";
import { CLASSES, noCase, Op } from "./isa.js";

/**
 * For each value of a word's low bits, a bit for each class that the word is in.
 * @public The accelerator finds a table only if it is exported.
 */
export const CLASS_BITS = Int32Array.from({ length: Word.LowBits + 1 }, (_, low) =>
  CLASSES.reduce((bits, { has }, index) => (has(low) ? bits | (1 << index) : bits), 0),
);

/** A word that is no pointer, such as register 0, addresses the local memory. */
export function isRemote(word: number, iu: number): boolean {
  return iuOf(word) !== iu && hasLocation(word);
}

export function isLocalVariable(word: number, iu: number): boolean {
  return (word & Word.TagBits) === Tag.Ref && !isRemote(word, iu);
}

/** The result of an instruction of `Path.Alu`. */
export function calculate(op: Op, a: number, b: number, immediate: number, tag: number): number {
  switch (op) {
    case Op.Add:
      return (a + b) | 0;
    case Op.Sub:
      return (a - b) | 0;
    case Op.And:
      return a & b;
    case Op.Or:
      return a | b;
    case Op.Xor:
      return a ^ b;
    case Op.AddImmediate:
      return (a + immediate) | 0;
    case Op.AndImmediate:
      return a & immediate;
    case Op.OrImmediate:
      return a | immediate;
    case Op.ShiftLeft:
      return a << immediate;
    case Op.ShiftRight:
      return (a >>> immediate) | 0;
    case Op.Set:
      return immediate;
    case Op.SetHigh:
      return immediate << 16;
    case Op.Address:
      return immediate << Word.LocationShift;
    case Op.Lea:
      return (a + (immediate << Word.LocationShift)) | 0;
    case Op.Point:
      return ((a + (immediate << Word.LocationShift)) & ~Word.LowBits) | tag;
    case Op.Splice:
      return (a & ~Word.LowBits) | (b & Word.LowBits);
    default:
      throw noCase(op);
  }
}

/** Whether an instruction of `Path.Branch` is taken. */
export function isTaken(op: Op, a: number, b: number, wordClass: number, iu: number): boolean {
  switch (op) {
    case Op.BranchEqual:
      return a === b;
    case Op.BranchNotEqual:
      return a !== b;
    case Op.BranchLess:
      return a < b;
    case Op.BranchNotLess:
      return a >= b;
    case Op.BranchBelow:
      return a >>> Word.LocationShift < b >>> Word.LocationShift;
    case Op.BranchNotBelow:
      return a >>> Word.LocationShift >= b >>> Word.LocationShift;
    case Op.BranchIs:
      return ((CLASS_BITS[a & Word.LowBits] >> wordClass) & 1) !== 0;
    case Op.BranchNot:
      return ((CLASS_BITS[a & Word.LowBits] >> wordClass) & 1) === 0;
    case Op.BranchLocal:
      return !isRemote(a, iu);
    case Op.BranchRemote:
      return isRemote(a, iu);
    default:
      throw noCase(op);
  }
}
