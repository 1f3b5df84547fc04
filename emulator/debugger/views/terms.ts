/** Terms and goals at any clock. An unbound variable is named by its place: `_2_9000` lies at address 9000 of IU 2. */
import { Phase } from "../../hardware/host.js";
import { Counter } from "../../hardware/signals.js";
import { addressOf, iuOf, pointerWord, Tag, tagOf, Word } from "../../hardware/word.js";
import { printTerm } from "../../language/printer.js";
import { type Term, type Variable, variable } from "../../language/term.js";
import { Entry, System } from "../../toolchain/runtime.js";
import { Heap, HeapError } from "../../run/heap/heap.js";
import { TermReader } from "../../run/heap/terms.js";
import type { EnteredGoal } from "../entered-goals.js";
import { DebuggerError } from "../errors.js";
import type { Location, Scene } from "../scene.js";
import { reversedCells } from "./words.js";

const TERM_LENGTH = 1000;
/** No chain of variables is longer than the memory, unless it is broken. */
const LONGEST_CHAIN = 2 ** 26;
const LONGEST_WATCHED_CHAIN = 16;

/** The heap as it would be without the marking that is under way. */
class UnmarkedHeap extends Heap {
  private readonly reversed = new Map<number, Set<number>>();

  constructor(private readonly scene: Scene) {
    super(scene.machine, scene.image);
  }

  override read(pointer: number, offset: number): number {
    const word = super.read(pointer, offset);
    if (this.machine.host.phase <= Phase.Stopping) return word;
    const iu = iuOf(pointer);
    if (!this.reversed.has(iu)) this.reversed.set(iu, reversedCells(this.scene, iu));
    if (word & Word.Flag || this.reversed.get(iu)!.has(addressOf(pointer) + offset)) {
      throw new HeapError("marking has reversed one of its pointers");
    }
    return (tagOf(word) === Tag.Entry ? super.read(word, Entry.Target) : word) & ~Word.CollectorBits;
  }
}

/** A term as text, or the reason why it cannot be read in this clock. */
export type TermView = { readonly text: string } | { readonly problem: string };

export function variableLocation(name: string): Location | undefined {
  const [, iu, address] = /^_(\d+)_(\d+)$/.exec(name) ?? [];
  return address === undefined ? undefined : { iu: Number(iu), address: Number(address) };
}

/** Until the query's own goal has run, its variables do not exist. */
function answerRoot({ heap, machine }: Scene, index: number): number | undefined {
  const address = heap.system(System.Answers) + index;
  const begun = machine.host.ending !== undefined || machine.ius[0].controls.counters[Counter.Reductions] > 0;
  return heap.words(0)[address] !== 0 || begun ? address : undefined;
}

/** Outside a collection: whether the query's variable has a value other than a variable. */
export function isAnswerBound(scene: Scene, index: number): boolean {
  const root = answerRoot(scene, index);
  let word = root === undefined ? Tag.Unbound : scene.heap.words(0)[root];
  for (let links = 0; tagOf(word) === Tag.Ref && links < LONGEST_CHAIN; links++) {
    word = scene.machine.ius[iuOf(word)]?.lmem.words[addressOf(word)] ?? Tag.Unbound;
  }
  return tagOf(word) !== Tag.Unbound && tagOf(word) !== Tag.Hook;
}

/** The words that `isAnswerBound` depends on, if the variable has a word yet and they are few. */
export function answerChain(scene: Scene, index: number): Location[] | undefined {
  const root = answerRoot(scene, index);
  if (root === undefined) return undefined;
  const chain = [{ iu: 0, address: root }];
  for (const { iu, address } of chain) {
    const word = scene.machine.ius[iu]?.lmem.words[address] ?? Tag.Unbound;
    if (tagOf(word) !== Tag.Ref) break;
    if (chain.push({ iu: iuOf(word), address: addressOf(word) }) > LONGEST_WATCHED_CHAIN) return undefined;
  }
  return chain;
}

/** Reads for one clock only. */
export class Terms {
  readonly heap: Heap;

  constructor(
    private readonly scene: Scene,
    private readonly maxLength = TERM_LENGTH,
  ) {
    this.heap = new UnmarkedHeap(scene);
  }

  /** The term that a word stands for. */
  ofWord(word: number): TermView {
    return this.view((reader) => reader.term(word & ~Word.CollectorBits));
  }

  /** The term that a word of memory holds; for an unbound variable, itself. */
  at(location: Location): TermView {
    return this.view((reader) => reader.term(reference(location)));
  }

  /** A variable of the query. */
  answer(name: string): TermView {
    const unknown = variable(name);
    return this.filledIn(unknown, new Map([[name, unknown]]));
  }

  goal(frame: number, maxLength?: number): TermView {
    return this.view((reader) => reader.goal(frame & ~Word.CollectorBits), undefined, maxLength);
  }

  entered({ routine, words }: EnteredGoal, maxLength?: number): TermView {
    return this.view((reader) => reader.call(routine, words), undefined, maxLength);
  }

  /** The word for a variable of the query, or for one that is named by its place. It is Unbound until it exists. */
  wordOf(name: string): number | undefined {
    const { scene } = this;
    const index = scene.image.compilation.answers.indexOf(name);
    const root = index < 0 ? undefined : answerRoot(scene, index);
    const location = root === undefined ? variableLocation(name) : { iu: 0, address: root };
    if (location && !scene.contains(location)) throw new DebuggerError(`${name} lies outside the memory`);
    return location ? reference(location) : index < 0 ? undefined : Tag.Unbound;
  }

  /** A term with the values of its variables filled in. `other` gives the words for those that `wordOf` lacks, and `resolve` the rest. */
  filledIn(
    term: Term,
    variables: ReadonlyMap<string, Variable>,
    other?: (name: string) => number,
    resolve?: (variable: Variable) => Term,
  ): TermView {
    const values = new Map<Variable, Term>();
    const read = (reader: TermReader): Term => {
      for (const [name, unknown] of variables) {
        const word = this.wordOf(name) ?? other?.(name);
        if (word === undefined) throw new DebuggerError(`the query has no variable ${name}`);
        if (word !== Tag.Unbound) values.set(unknown, reader.term(word));
      }
      return term;
    };
    return this.view(read, (each) => values.get(each) ?? resolve?.(each) ?? each);
  }

  private view(
    read: (reader: TermReader) => Term,
    resolve?: (variable: Variable) => Term,
    maxLength = this.maxLength,
  ): TermView {
    if (this.scene.moving) return { problem: this.scene.moving };
    try {
      const reader = new TermReader(this.heap, (pointer) => `_${iuOf(pointer)}_${addressOf(pointer)}`);
      return {
        text: printTerm(read(reader), {
          quoted: true,
          ghc: this.scene.image.ghc,
          kl1: this.scene.image.kl1,
          maxLength,
          resolve,
        }),
      };
    } catch (error) {
      if (!(error instanceof HeapError)) throw error;
      return { problem: error.message };
    }
  }
}

function reference({ iu, address }: Location): number {
  return pointerWord(Tag.Ref, iu, address);
}
