/** Reads terms and goals out of the machine's memory, for printing. Sharing and cycles are kept. */
import { addressOf, arityOf, atomOf, integerOf, isOpen, nameOf, Tag, tagOf } from "../../hardware/word.js";
import { presentGoal } from "../../language/ghc/presentation.js";
import { LIBRARY, originOf } from "../../language/origin.js";
import { printTerm } from "../../language/printer.js";
import { atom, cons, integer, NIL, structure, type Term, variable } from "../../language/term.js";
import type { Routine } from "../../toolchain/compiler/routine.js";
import type { Image } from "../../toolchain/image.js";
import { Frame } from "../../toolchain/runtime.js";
import { describeLocation, type Heap, HeapError, hex } from "./heap.js";

const GOAL_LENGTH = 200;

const ROUTINES = new WeakMap<Image, Map<number | undefined, Routine>>();

/** The predicate or primitive whose code starts at that address. */
export function routineAt(image: Image, pc: number): Routine | undefined {
  const { compilation, unired } = image;
  if (!ROUTINES.has(image)) {
    ROUTINES.set(image, new Map(compilation.routines.map((each) => [unired.labels.get(each.label), each])));
  }
  return ROUTINES.get(image)!.get(pc);
}

export function showGoal(reader: TermReader, frame: number): string {
  const { ghc, kl1 } = reader.heap.image;
  return printTerm(reader.goal(frame), { quoted: true, ghc, kl1, maxLength: GOAL_LENGTH });
}

/** ` (file:line)` for the code of a goal, with the predicate if the goal does not show it; empty if there is none. */
export function showPlace(reader: TermReader, frame: number): string {
  const { name, place, caller } = reader.routine(frame);
  if (!place || caller === LIBRARY) return "";
  const owner = caller !== undefined && originOf(name)?.part !== "clauses" ? `in ${caller}, ` : "";
  return ` (${owner}${place.source.name}:${place.line})`;
}

/** Unbound variables are numbered over all that one reader reads. It must not outlive the clock it was made in. */
export class TermReader {
  private readonly seen = new Map<number, Term>();
  /** Compound terms whose arguments are still to be read, with the pointer and offset of their first. */
  private readonly unread: [Term[], number, number][] = [];
  private variables = 0;

  /** `nameVariable` names an unbound variable by the pointer to it, in place of a number. */
  constructor(
    readonly heap: Heap,
    private readonly nameVariable?: (pointer: number) => string,
  ) {}

  term(word: number): Term {
    const term = this.node(word);
    for (let next = this.unread.pop(); next; next = this.unread.pop()) {
      const [args, pointer, first] = next;
      for (let index = 0; index < args.length; index++) args[index] = this.node(this.heap.read(pointer, first + index));
    }
    return term;
  }

  routine(frame: number): Routine {
    const routine = routineAt(this.heap.image, addressOf(this.heap.read(frame, Frame.Code)));
    if (!routine) throw new HeapError(`the goalframe at ${describeLocation(frame)} names no predicate`);
    return routine;
  }

  goal(frame: number): Term {
    const routine = this.routine(frame);
    const words = Array.from({ length: routine.arity }, (_, index) => this.heap.read(frame, Frame.Arguments + index));
    return this.call(routine, words);
  }

  /** A goal of a GHC program is shown as the user wrote it, not as it was translated. */
  call(routine: Routine, words: readonly number[]): Term {
    const args = words.map((word) => (word === Tag.Unbound ? variable("_") : this.term(word)));
    return presentGoal(routine.name, args, routine.caller !== undefined);
  }

  dereference(start: number): number {
    const chain = new Set<number>();
    let word = start;
    while (tagOf(word) === Tag.Ref && !isOpen(this.heap.read(word, 0))) {
      if (chain.has(word)) throw new HeapError(`the variable at ${describeLocation(word)} is bound to itself`);
      chain.add(word);
      word = this.heap.read(word, 0);
    }
    return word;
  }

  private node(start: number): Term {
    const word = tagOf(start) === Tag.Ref ? this.dereference(start) : start;
    if (tagOf(word) === Tag.Integer) return integer(integerOf(word));
    const term = this.seen.get(word) ?? this.create(word);
    this.seen.set(word, term);
    return term;
  }

  private create(word: number): Term {
    const { atoms, functors } = this.heap.image.compilation;
    const tag = tagOf(word);
    if (tag === Tag.Atom && atomOf(word) < atoms.length) return atom(atoms[atomOf(word)]);
    if (tag === Tag.Ref) return variable(this.nameVariable?.(word) ?? `_${++this.variables}`);
    if (tag === Tag.List) {
      const cell = cons(NIL, NIL);
      this.unread.push([cell.args, word, 0]);
      return cell;
    }
    const functor = tag === Tag.Struct ? this.heap.read(word, 0) : 0;
    if (tagOf(functor) !== Tag.Functor || nameOf(functor) >= functors.length) {
      throw new HeapError(`the word ${hex(word)} stands where a term should, and is none`);
    }
    const term = structure(functors[nameOf(functor)], new Array<Term>(arityOf(functor)).fill(NIL));
    this.unread.push([term.args, word, 1]);
    return term;
  }
}
