/** The heap of a real run at the start of a global collection, as a graph for the models. */
import { Phase } from "../hardware/host.js";
import { Area } from "../hardware/signals.js";
import { addressOf, arityOf, integerOf, iuOf, pointerWord, Tag, tagOf, Word } from "../hardware/word.js";
import type { Heap } from "../run/heap/heap.js";
import { Run } from "../run/run.js";
import type { Image } from "../toolchain/image.js";
import { Cell, Entry, Hook, Record, System } from "../toolchain/runtime.js";
import { NIL } from "./model.js";
import type { HeapGraph } from "./simulation.js";

/** What the firmware did with the heap. Its clocks are counted. */
export interface FirmwareFigures {
  readonly remoteMarks: number;
  readonly entries: number;
  readonly reclaimed: number;
  readonly clocks: number;
}

export interface MachineHeap {
  readonly graph: HeapGraph;
  readonly firmware: FirmwareFigures;
}

/** Dead words to which nothing points have no known bounds. They are cut into objects of at most this size. */
const DEBRIS_WORDS = 4;
const SLICE = 1000;

interface Found {
  readonly location: number;
  readonly words: number;
  readonly pointers: number[];
}

const locationOf = (pointer: number): number => pointer >>> Word.LocationShift;
const isData = (word: number): boolean => [Tag.Ref, Tag.List, Tag.Struct].includes(tagOf(word));

class HeapReader {
  private readonly found = new Map<number, Found>();
  private readonly claimed = new Set<number>();

  constructor(private readonly heap: Heap) {}

  read(): HeapGraph {
    const { heap, found } = this;
    const roots = heap.machine.ius.map(({ iu }) => this.rootsOf(iu));
    for (const root of roots.flat()) this.claim(root, this.sizeOf(root));
    for (const object of found.values()) {
      object.pointers.push(...this.cells(object).flatMap((word) => this.follow(word)));
      for (const pointer of object.pointers) this.claim(pointer, this.sizeOf(pointer));
    }
    this.addGarbage();
    const objects = [...found.values()].sort((a, b) => a.location - b.location);
    const indices = new Map(objects.map(({ location }, index) => [location, index]));
    const index = (pointer: number): number => indices.get(locationOf(pointer)) ?? NIL;
    return {
      objects: objects.map(({ location, words, pointers }) => ({
        node: location >>> Word.AddressBits,
        words,
        fields: pointers.map(index),
      })),
      roots: roots.map((pointers) => pointers.map(index)),
    };
  }

  /** The cells and records of both goal queues, and on IU 0 the query's variables. */
  private rootsOf(iu: number): number[] {
    const { heap } = this;
    const cells = heap.queue(iu, System.ActiveHead);
    const records = heap.queue(iu, System.Suspended);
    for (const cell of cells) this.claim(cell, Cell.Size);
    for (const record of records) this.claim(record, Record.Size);
    const first = heap.system(System.Answers);
    const answers = iu === 0 ? heap.words(0).slice(first, first + heap.image.compilation.answers.length) : [];
    return [...cells, ...records, ...[...answers].filter(isData)];
  }

  /** The pointer that marking would follow from a live cell, if any. It cuts stale hooks out of their chains. */
  private follow(word: number): number[] {
    const { heap } = this;
    while (tagOf(word) === Tag.Hook && heap.read(heap.read(word, Hook.Record), Record.Frame) === 0) {
      word = heap.read(word, Hook.Next);
    }
    return isData(word) || tagOf(word) === Tag.Frame || tagOf(word) === Tag.Hook ? [word] : [];
  }

  /** Only pointers into heap pages are kept: the other pages that garbage points into may have been reused. */
  private addGarbage(): void {
    const { heap, found, claimed } = this;
    const live = found.size;
    const dead = heap.machine.ius
      .flatMap(({ iu }) => heap.pages(iu).map(({ base, fill }) => ({ first: pointerWord(Tag.Ref, iu, base), fill })))
      .flatMap(({ first, fill }) => Array.from({ length: fill }, (_, n) => first + (n << Word.LocationShift)))
      .filter((cell) => !claimed.has(locationOf(cell)));
    const leadsToData = (word: number): boolean => {
      const page = isData(word) ? heap.pageOf(word) : undefined;
      return page?.kind === Area.Heap && addressOf(word) + this.sizeOf(word) <= page.base + page.fill;
    };
    for (const word of dead.map((cell) => heap.read(cell, 0)).filter(leadsToData)) this.claim(word, this.sizeOf(word));
    dead.forEach((cell, index) => {
      const continues = (words: number): boolean =>
        dead[index + words] === cell + (words << Word.LocationShift) && !claimed.has(locationOf(cell) + words);
      let words = 1;
      while (words < DEBRIS_WORDS && continues(words)) words++;
      this.claim(cell, words);
    });
    for (const object of [...found.values()].slice(live))
      object.pointers.push(...this.cells(object).filter(leadsToData));
  }

  private cells({ location, words }: Found): number[] {
    return Array.from({ length: words }, (_, offset) => this.heap.read(location << Word.LocationShift, offset));
  }

  /** Makes an object of the words, unless one of them belongs to an object already. */
  private claim(pointer: number, words: number): void {
    const location = locationOf(pointer);
    for (let offset = 0; offset < words; offset++) if (this.claimed.has(location + offset)) return;
    for (let offset = 0; offset < words; offset++) this.claimed.add(location + offset);
    this.found.set(location, { location, words, pointers: [] });
  }

  private sizeOf(pointer: number): number {
    const first = this.heap.words(iuOf(pointer))[addressOf(pointer)];
    if (tagOf(pointer) === Tag.Struct) return 1 + arityOf(first);
    if (tagOf(pointer) === Tag.Frame) return integerOf(first);
    return tagOf(pointer) === Tag.Ref ? 1 : Cell.Size;
  }
}

/** The tables are read from memory, since the firmware counts their words only after the collection's end. */
function figuresOf(run: Run): FirmwareFigures {
  const { heap, machine, image } = run;
  const { remoteReferences, words, clocks } = run.statistics("finished").gc.global;
  const tables = machine.ius.map(({ iu }) => addressOf(heap.words(iu)[System.EntryTop]) - image.map.reserve);
  const entries = tables.reduce((sum, table) => sum + table, 0) / Entry.Size;
  return { remoteMarks: remoteReferences, entries, reclaimed: words, clocks };
}

/** Runs the program to the end of its first global collection. Gives nothing if it completes none in that many clocks. */
export function takeHeap(image: Image, mostClocks: number): MachineHeap | undefined {
  let graph: HeapGraph;
  let taken: MachineHeap | undefined;
  const run: Run = new Run(image, {
    print() {},
    log({ event, stage }) {
      if (event !== "global collection" || taken) return;
      if (stage === "begins") graph = new HeapReader(run.heap).read();
      else if (run.machine.host.phase !== Phase.Abandoning) taken = { graph, firmware: figuresOf(run) };
    },
  });
  while (!taken && run.machine.clock < mostClocks && !run.advance(run.machine.clock + SLICE));
  return taken;
}
