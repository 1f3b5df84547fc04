/**
 * The reachable graph in a form that does not depend on addresses: objects are numbered in the order in which they
 * are found, so two heaps have equal graphs exactly if they hold the same objects with the same sharing.
 * Every pointer is checked on the way.
 */
import { Area } from "../../hardware/signals.js";
import { addressOf, arityOf, integerOf, iuOf, pointerWord, Tag, tagOf, Word } from "../../hardware/word.js";
import { Cell, Frame, Hook, Record, System } from "../../toolchain/runtime.js";
import { describeLocation, type Heap, HeapError, hex } from "./heap.js";

export interface Reached {
  readonly pointer: number;
  readonly size: number;
  /** The location of the first cell that was found to point at it. */
  readonly from: number;
}

export class Graph {
  /** All objects, with the queues' links and the hooks. Each comes after the one that leads to it. */
  readonly reached: Reached[] = [];
  /** The words of all objects, with each pointer as its tag and its target's number. */
  readonly words: number[] = [];
  /** For each of those, where it lies now. */
  readonly locations: number[] = [];
  /** For each IU, the words that are reachable. */
  readonly liveWords: number[];
  private readonly numbers = new Map<number, number>();
  private readonly objects: number[] = [];
  private readonly referrers: number[] = [];

  constructor(private readonly heap: Heap) {
    this.liveWords = heap.machine.ius.map(() => 0);
  }

  /** Adds the goals of a queue, given as its queue cells or records. */
  addQueue(links: readonly number[], root: System.ActiveHead | System.Suspended): void {
    const suspended = root === System.Suspended;
    links.forEach((link, index) => {
      if (suspended && this.heap.read(link, Record.Previous) !== (links[index - 1] ?? 0)) {
        throw new HeapError(`the suspension record at ${describeLocation(link)} does not point at the one before it`);
      }
      const from = links[index - 1] ?? pointerWord(Tag.Ref, iuOf(link), this.heap.system(root));
      this.place(link, suspended ? Record.Size : Cell.Size, [Area.Cells, Area.Suspensions], from);
      this.numbers.set(link, this.numbers.size);
      const frame = this.heap.read(link, Cell.Frame);
      if (tagOf(frame) !== Tag.Frame || iuOf(frame) !== iuOf(link) || this.numbers.has(frame)) {
        throw new HeapError(`the goal at ${describeLocation(link)} has no goalframe of its own`);
      }
      this.addWord(link, Cell.Frame);
    });
    this.push(links.length, 0);
  }

  /** Adds a cell that is a root. */
  addWord(pointer: number, offset: number): void {
    const location = pointer + (offset << Word.LocationShift);
    const word = this.heap.read(pointer, offset);
    if ((word & Word.CollectorBits) !== 0 || tagOf(word) === Tag.Entry) {
      throw new HeapError(`the collector has left ${hex(word)} in the word at ${describeLocation(location)}`, location);
    }
    const tag = tagOf(word);
    if (tag === Tag.Hook) return this.addHooks(word, location);
    if (tag !== Tag.Frame && tag !== Tag.Ref && tag !== Tag.List && tag !== Tag.Struct)
      return this.push(word, location);
    if (!this.numbers.has(word)) {
      this.numbers.set(word, this.numbers.size);
      this.objects.push(word);
      this.referrers.push(location);
    }
    this.push(this.numbers.get(word)! * (Word.LowBits + 1) + tag, location);
  }

  /** Adds all that the roots lead to. The queues of all IUs must have been added, since hooks name their records. */
  complete(): void {
    for (const [index, object] of this.objects.entries()) {
      const size = this.sizeOf(object);
      this.place(object, size, tagOf(object) === Tag.Frame ? [Area.Frames] : [], this.referrers[index]);
      for (let offset = 0; offset < size; offset++) this.addWord(object, offset);
    }
  }

  /** An unbound variable, as the goals that wait for it. A collection may drop stale hooks, so they do not count. */
  private addHooks(first: number, location: number): void {
    const chain = new Set<number>();
    let [hook, from] = [first, location];
    for (; tagOf(hook) === Tag.Hook && !chain.has(hook); hook = this.heap.read(hook, Hook.Next)) {
      chain.add(hook);
      const record = this.heap.read(hook, Hook.Record);
      if (this.heap.read(record, Record.Frame) === 0) continue;
      if (!this.numbers.has(record)) throw new HeapError(`the hook at ${describeLocation(hook)} has no suspended goal`);
      this.place(hook, Hook.Size, [Area.Suspensions], from);
      from = hook;
      this.push(this.numbers.get(record)! * (Word.LowBits + 1) + Tag.Hook, location);
    }
    if (tagOf(hook) !== Tag.Unbound)
      throw new HeapError(`the hooks of the variable at ${describeLocation(location)} do not end`);
    this.push(Tag.Unbound, location);
  }

  private sizeOf(object: number): number {
    const tag = tagOf(object);
    if (tag === Tag.Ref) return 1;
    if (tag === Tag.List) return 2;
    const first = this.heap.read(object, 0);
    if (tag === Tag.Struct && tagOf(first) === Tag.Functor) return 1 + arityOf(first);
    if (tag === Tag.Frame && tagOf(first) === Tag.Integer && integerOf(first) >= Frame.Arguments)
      return integerOf(first);
    throw new HeapError(`the object at ${describeLocation(object)} starts with ${hex(first)}, which gives no size`);
  }

  /** An object lies in allocated words, of its own kind of page or of the heap, where survivors go. */
  private place(object: number, size: number, kinds: readonly Area[], from: number): void {
    for (const pointer of [object, object + ((size - 1) << Word.LocationShift)]) {
      const page = this.heap.pageOf(pointer);
      if (
        !page ||
        addressOf(pointer) >= page.base + page.extent ||
        (page.kind !== Area.Heap && !kinds.includes(page.kind))
      ) {
        throw new HeapError(`a pointer leads to ${describeLocation(object)}, where no such object is allocated`, from);
      }
    }
    this.liveWords[iuOf(object)] += size;
    this.reached.push({ pointer: object, size, from });
  }

  private push(word: number, location: number): void {
    this.words.push(word);
    this.locations.push(location);
  }
}
