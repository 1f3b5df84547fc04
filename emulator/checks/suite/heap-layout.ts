/** Gives a planned heap its addresses and its words, as the firmware would have left them. */
import assert from "node:assert/strict";
import type { Iu } from "../../hardware/iu.js";
import { Area, Port } from "../../hardware/signals.js";
import { addressOf, functorWord, integerWord, iuOf, pointerWord, Tag, Word } from "../../hardware/word.js";
import { usablePages } from "../../toolchain/collectors/collector.js";
import type { Image } from "../../toolchain/image.js";
import { Frame, Hook, Page, Record, System } from "../../toolchain/runtime.js";
import { type Field, type HeapPlan, ROOTS, type Sleeper, type Thing } from "./heap-plans.js";

export const TAGS = { variable: Tag.Ref, list: Tag.List, structure: Tag.Struct } as const;

/** The words before a thing's fields. */
export function headerOf({ kind, fields }: Thing): number[] {
  return kind === "structure" ? [functorWord(0, fields.length)] : [];
}

export function awaitedBy({ fields }: Sleeper): Thing[] {
  return [...new Set(fields)].filter((field) => typeof field === "object" && field.fields[0] === "unbound") as Thing[];
}

interface PlannedPage {
  readonly kind: Area;
  count: number;
  fill: number;
}

/** One IU's data pages. */
interface Memory {
  readonly pages: PlannedPage[];
  readonly words: Int32Array;
  /** The first suspension record. */
  suspended: number;
}

export class HeapLayout {
  private readonly memories: Memory[];
  private readonly pointers = new Map<Thing, number>();
  private readonly pageWords: number;
  /** The address of its first page. */
  private readonly base: number;

  constructor(
    private readonly plan: HeapPlan,
    private readonly image: Image,
    private readonly firstPage: number,
  ) {
    this.pageWords = image.config["page.words"];
    this.base = firstPage * this.pageWords;
    const size = usablePages(image) * this.pageWords;
    this.memories = Array.from({ length: plan.ius }, () => ({ pages: [], words: new Int32Array(size), suspended: 0 }));
    const { things, goals } = plan;
    const frames: number[] = [];
    // Things and goalframes take turns, so that the kinds of page are mixed.
    for (let index = 0; index < Math.max(things.length, goals.length); index++) {
      if (index < things.length) this.placeThing(things[index]);
      if (index < goals.length) frames.push(this.placeFrame(goals[index]));
    }
    for (const thing of things) this.write(this.wordOf(thing), 0, ...headerOf(thing), ...this.wordsOf(thing.fields));
    goals.forEach((goal, index) => this.addGoal(goal, frames[index]));
  }

  /** Replaces all that the IU holds. It must have no goal, and be about to collect. */
  load({ iu, lmem: { words }, controls: { ports } }: Iu): void {
    const { firstPage, image } = this;
    const { pageTable } = image.map;
    const { pages, suspended } = this.memories[iu];
    assert(words[System.ActiveHead] === 0, "a goal is still active where the heap is to be loaded");
    for (const port of [Port.AreaLimit, Port.AreaPage]) ports.fill(0, port, port + Area.Count);
    const entryOf = (index: number): number => pageTable + ((firstPage + index) << Page.EntryBits);
    words.fill(0, entryOf(0), entryOf(usablePages(image)));
    pages.forEach(({ kind, count, fill }, index) => {
      words[entryOf(index) + Page.Kind] = kind;
      words[entryOf(index) + Page.Count] = count;
      words[entryOf(index) + Page.Fill] = fill;
    });
    words.set(this.memories[iu].words, this.base);
    words[System.PageTop] = firstPage + pages.length;
    words[System.FreeList] = 0;
    words[System.Suspended] = suspended;
    if (iu === 0) words.fill(0, System.Answers, System.Answers + ROOTS);
    if (iu === 0) words.set(this.wordsOf(this.plan.roots), System.Answers);
  }

  /** The fill of each of an IU's pages. */
  fills(iu: number): number[] {
    return this.memories[iu].pages.map(({ fill }) => fill);
  }

  private placeThing(thing: Thing): void {
    const size = headerOf(thing).length + thing.fields.length;
    this.pointers.set(thing, this.allocate(thing.iu, Area.Heap, TAGS[thing.kind], size, 0));
  }

  private placeFrame({ iu, fields, woken }: Sleeper): number {
    return this.allocate(iu, Area.Frames, Tag.Frame, Frame.Arguments + fields.length, woken ? 0 : 1);
  }

  private addGoal(goal: Sleeper, frame: number): void {
    const { iu, fields, woken } = goal;
    const memory = this.memories[iu];
    this.write(frame, Frame.Length, integerWord(Frame.Arguments + fields.length));
    this.write(frame, Frame.Arguments, ...this.wordsOf(fields));
    const awaited = awaitedBy(goal);
    const size = Record.Size + awaited.length * Hook.Size;
    const record = this.allocate(iu, Area.Suspensions, Tag.Link, size, awaited.length + (woken ? 0 : 1));
    if (!woken) {
      this.write(record, Record.Frame, frame);
      this.write(record, Record.Next, memory.suspended);
      if (memory.suspended !== 0) this.write(memory.suspended, Record.Previous, record);
      memory.suspended = record;
    }
    awaited.forEach((thing, index) => {
      const variable = this.wordOf(thing);
      const hook = (record & ~Word.LowBits) + ((Record.Size + index * Hook.Size) << Word.LocationShift) + Tag.Hook;
      this.write(hook, Hook.Next, this.memories[thing.iu].words[addressOf(variable) - this.base]);
      this.write(hook, Hook.Record, record);
      this.write(variable, 0, hook);
    });
  }

  private allocate(iu: number, kind: Area, tag: Tag, size: number, counted: number): number {
    const { pages } = this.memories[iu];
    let index = pages.findLastIndex((page) => page.kind === kind);
    if (index < 0 || pages[index].fill + size > this.pageWords) index = pages.push({ kind, count: 0, fill: 0 }) - 1;
    assert(pages.length <= usablePages(this.image), "the planned heap does not fit");
    const address = this.base + index * this.pageWords + pages[index].fill;
    pages[index].fill += size;
    pages[index].count += counted;
    return pointerWord(tag, iu, address);
  }

  private write(pointer: number, offset: number, ...words: number[]): void {
    this.memories[iuOf(pointer)].words.set(words, addressOf(pointer) + offset - this.base);
  }

  private wordOf(field: Field): number {
    if (typeof field === "object") return this.pointers.get(field)!;
    return field === "unbound" ? Tag.Unbound : integerWord(field);
  }

  private wordsOf(fields: readonly Field[]): number[] {
    return fields.map((field) => this.wordOf(field));
  }
}
