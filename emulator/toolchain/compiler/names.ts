/** The numbers that stand for atoms and functors in words. */
import { atomWord, functorWord, integerWord, Word } from "../../hardware/word.js";
import { type Place, SourceError } from "../../language/source.js";
import type { Atom, Integer } from "../../language/term.js";
import { FIXED_ATOMS } from "../runtime.js";

const MOST_FUNCTOR_NAMES = 2 ** (32 - Word.NameShift);

class NameTable {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  number(name: string): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.names.push(name) - 1);
    return this.numbers.get(name)!;
  }
}

export class Names {
  private readonly atomTable = new NameTable();
  private readonly functorTable: NameTable;

  /**
   * A program that turns functors into atoms, or compares names, gives all of its names here. Both tables are then
   * one, in alphabetical order.
   */
  constructor(shared?: readonly string[]) {
    this.functorTable = shared ? this.atomTable : new NameTable();
    for (const name of [...FIXED_ATOMS, ...[...new Set(shared)].sort()]) this.atomTable.number(name);
  }

  get atoms(): readonly string[] {
    return this.atomTable.names;
  }

  get functors(): readonly string[] {
    return this.functorTable.names;
  }

  atom(name: string): number {
    return atomWord(this.atomTable.number(name));
  }

  constant(term: Integer | Atom): number {
    return term.kind === "integer" ? integerWord(term.value) : this.atom(term.name);
  }

  functor(name: string, arity: number, place: Place): number {
    const number = this.functorTable.number(name);
    if (number >= MOST_FUNCTOR_NAMES) {
      throw new SourceError(place, `a program's structures can have at most ${MOST_FUNCTOR_NAMES} different names`);
    }
    return functorWord(number, arity);
  }
}
