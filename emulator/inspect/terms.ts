/** Reads terms and goals out of the machine's memory, for printing. Sharing and cycles are kept. */
import { addressOf, arityOf, atomOf, integerOf, isOpen, nameOf, Tag, tagOf } from "../hardware/word.js";
import { atom, cons, integer, NIL, structure, type Term, variable } from "../language/term.js";
import { Frame } from "../toolchain/runtime.js";
import { describeLocation, type Heap, HeapError, hex } from "./heap.js";

/** Unbound variables are numbered over all that one reader reads. It must not outlive the clock it was made in. */
export class TermReader {
  private readonly seen = new Map<number, Term>();
  /** Compound terms whose arguments are still to be read, with the pointer and offset of their first. */
  private readonly unread: [Term[], number, number][] = [];
  private variables = 0;

  /** `nameVariable` names an unbound variable by the pointer to it, in place of a number. */
  constructor(
    private readonly heap: Heap,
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

  goal(frame: number): Term {
    const { heap } = this;
    const { compilation, unired } = heap.image;
    const code = addressOf(heap.read(frame, Frame.Code));
    const routine = compilation.routines.find(({ label }) => unired.labels.get(label) === code);
    if (!routine) throw new HeapError(`the goalframe at ${describeLocation(frame)} names no predicate`);
    const args = Array.from({ length: routine.arity }, (_, index) => {
      const word = heap.read(frame, Frame.Arguments + index);
      return word === Tag.Unbound ? variable("_") : this.term(word);
    });
    return args.length > 0 ? structure(routine.name, args) : atom(routine.name);
  }

  private dereference(start: number): number {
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
