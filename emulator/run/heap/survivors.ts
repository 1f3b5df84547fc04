/** The words that a global collection must keep, as they are when it begins, and where sliding will put each. */
import { addressOf, hasLocation, iuOf, pointerWord, Tag, tagOf, Word } from "../../hardware/word.js";
import { userKey } from "../../language/origin.js";
import { Frame, Hook, Record, System } from "../../toolchain/runtime.js";
import { count } from "../text.js";
import type { Graph, Reached } from "./graph.js";
import type { Heap } from "./heap.js";
import { placeText, tagName, valueText } from "./word-text.js";

/** Of a longer path, this many steps are shown at each end. */
const PATH_END = 4;
const DEAD = -1;

const locationOf = (pointer: number): number => pointer & ~Word.LowBits;

export function cellAt(iu: number, address: number): number {
  return pointerWord(Tag.Integer, iu, address);
}

export class Survivors {
  /** The first data word, which is where the survivors go. */
  readonly base: number;
  /** Their locations: the root cells, and then the objects in the order in which the roots lead to them. */
  readonly cells: number[] = [];
  /** What each of those holds, once stale hooks are cut out. */
  readonly values: number[] = [];
  /** The cells that hold a stale hook. */
  readonly stale = new Set<number>();
  /** For each IU and each word of its pages in use, from `base` on: the survivors below it, or DEAD. */
  private readonly ranks: Int32Array[];
  private readonly objects: readonly Reached[];

  constructor(
    private readonly heap: Heap,
    graph: Graph,
  ) {
    const { image, machine, pageWords } = heap;
    this.base = image.map.firstPage * pageWords;
    this.objects = graph.reached;
    this.ranks = machine.ius.map(({ iu }) => new Int32Array(heap.pages(iu).length * pageWords).fill(DEAD));
    for (const { iu } of machine.ius) {
      for (let address = heap.system(System.Roots); address < image.map.pageTable; address++) this.add(iu, address);
    }
    for (const { pointer, size } of this.objects) {
      const [iu, first] = [iuOf(pointer), addressOf(pointer)];
      for (let address = first; address < first + size; address++) {
        if (!this.isLive(iu, address)) this.add(iu, address);
        this.ranks[iu][address - this.base] = 0;
      }
    }
    for (const ranks of this.ranks) {
      for (let at = 0, live = 0; at < ranks.length; at++) if (ranks[at] !== DEAD) ranks[at] = live++;
    }
  }

  isRoot(cell: number): boolean {
    return addressOf(cell) < this.base;
  }

  /** Of a data word. */
  isLive(iu: number, address: number): boolean {
    return this.ranks[iu][address - this.base] >= 0;
  }

  /** The end of an IU's pages in use. */
  top(iu: number): number {
    return this.base + this.ranks[iu].length;
  }

  /** A root cell stays where it is. */
  newPlace(pointer: number): number {
    if (this.isRoot(pointer)) return pointer;
    const iu = iuOf(pointer);
    return pointerWord(pointer & Word.LowBits, iu, this.base + this.ranks[iu][addressOf(pointer) - this.base]);
  }

  /** What a word is after the collection. */
  mended(value: number): number {
    return hasLocation(value) ? this.newPlace(value) : value;
  }

  /** The cell that points at this one's object. */
  referrer(cell: number): number | undefined {
    return this.objects.find((object) => this.holds(object, cell))?.from;
  }

  /** From a root to the cell. `.N` is an object's word N, and of a goal queue it shows only the last link. */
  path(last: number): string {
    const owners = new Map<number, Reached>();
    for (const object of this.objects) {
      for (let n = 0; n < object.size; n++) owners.set(locationOf(object.pointer) + (n << Word.LocationShift), object);
    }
    const trail: [Reached, number][] = [];
    let cell = locationOf(last);
    for (let inQueue = false; !this.isRoot(cell);) {
      const object = owners.get(cell)!;
      if (!inQueue) trail.push([object, addressOf(cell) - addressOf(object.pointer)]);
      inQueue = tagOf(object.pointer) === Tag.Link;
      cell = locationOf(object.from);
    }
    const step = ([{ pointer }, offset]: [Reached, number]): string =>
      `${this.kindOf(pointer)} ${placeText(pointer)}${tagOf(pointer) === Tag.Ref ? "" : `.${offset}`}`;
    const skipped = trail.reverse().splice(PATH_END, Math.max(0, trail.length - 2 * PATH_END)).length;
    const steps = trail.map(step);
    if (skipped > 0) steps.splice(PATH_END, 0, `(${count(skipped)} more)`);
    return [rootName(this.heap, cell), ...steps].join(" -> ");
  }

  private holds({ pointer, size }: Reached, cell: number): boolean {
    const offset = addressOf(cell) - addressOf(pointer);
    return iuOf(cell) === iuOf(pointer) && offset >= 0 && offset < size;
  }

  private kindOf(pointer: number): string {
    const word = (offset: number): number =>
      this.values[this.cells.indexOf(locationOf(pointer) + (offset << Word.LocationShift))];
    const tag = tagOf(pointer);
    if (tag === Tag.Struct) return valueText(this.heap.image, word(0));
    if (tag === Tag.Frame) return goalframeName(this.heap, word(Frame.Code));
    return tag === Tag.Ref ? "variable" : tagName(pointer);
  }

  private add(iu: number, address: number): void {
    const { heap } = this;
    const cell = cellAt(iu, address);
    let word = heap.words(iu)[address];
    while (tagOf(word) === Tag.Hook && heap.read(heap.read(word, Hook.Record), Record.Frame) === 0) {
      this.stale.add(cell);
      word = heap.read(word, Hook.Next);
    }
    this.cells.push(cell);
    this.values.push(word);
  }
}

export function rootName(heap: Heap, cell: number): string {
  const [iu, address] = [iuOf(cell), addressOf(cell)];
  const answer = iu === 0 ? heap.image.compilation.answers[address - heap.system(System.Answers)] : undefined;
  if (answer !== undefined) return `the query's ${answer}`;
  if (address === heap.system(System.Suspended)) return `IU ${iu}'s suspended goals`;
  return address === heap.system(System.ActiveHead) ? `IU ${iu}'s active goals` : `the root cell ${placeText(cell)}`;
}

/** By its code word. */
export function goalframeName({ image: { compilation, unired } }: Heap, code: number): string {
  const routine = compilation.routines.find(({ label }) => unired.labels.get(label) === addressOf(code));
  return routine ? `goalframe of ${userKey(routine.name, routine.arity)}` : "goalframe";
}
