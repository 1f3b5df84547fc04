/** An observer's view of the machine's memory: pages, queues and words. It costs no clocks and changes nothing. */
import type { Machine } from "../../engine/machine.js";
import { Area, Port } from "../../hardware/signals.js";
import { addressOf, iuOf, Tag, tagOf, Word } from "../../hardware/word.js";
import type { Image } from "../../toolchain/image.js";
import { Cell, Page, System } from "../../toolchain/runtime.js";

/** The memory is not as the firmware should have left it. */
export class HeapError extends Error {
  /** Pointers to the word that is wrong, and to the cell that points at its object. */
  constructor(
    message: string,
    readonly location?: number,
    readonly referrer?: number,
  ) {
    super(message);
  }
}

export interface PageInfo {
  readonly number: number;
  /** The address of its first word. */
  readonly base: number;
  readonly kind: Area;
  readonly count: number;
  /** The words allocated in it. */
  readonly fill: number;
  /** The words from its start among which those lie. Only a sweep makes this more than the fill. */
  readonly extent: number;
}

export function describeLocation(pointer: number): string {
  return `IU ${iuOf(pointer)}, address ${addressOf(pointer)}`;
}

export function hex(word: number): string {
  return `0x${(word >>> 0).toString(16).padStart(8, "0")}`;
}

const SYSTEM_NAMES = {
  [System.WalkLock]: "SYSTEM_WALK_LOCK",
  [System.MarkedWords]: "SYSTEM_MARKED_WORDS",
  [System.FreeList]: "SYSTEM_FREE_LIST",
  [System.PageTop]: "SYSTEM_PAGE_TOP",
  [System.ActiveHead]: "SYSTEM_ACTIVE_HEAD",
  [System.ActiveTail]: "SYSTEM_ACTIVE_TAIL",
  [System.Suspended]: "SYSTEM_SUSPENDED",
  [System.Answers]: "SYSTEM_ANSWERS",
} as const;

export class Heap {
  readonly pageWords: number;

  constructor(
    readonly machine: Machine,
    readonly image: Image,
  ) {
    this.pageWords = image.config["page.words"];
  }

  /** A system word's address in this image, which may be a snapshot's from a release that had it elsewhere. */
  system(word: keyof typeof SYSTEM_NAMES): number {
    return this.image.unired.constants.get(SYSTEM_NAMES[word])!;
  }

  words(iu: number): Int32Array {
    return this.machine.ius[iu].lmem.words;
  }

  /** A word of the object that a pointer names. */
  read(pointer: number, offset: number): number {
    const word = this.machine.ius[iuOf(pointer)]?.lmem.words[addressOf(pointer) + offset];
    if (word === undefined)
      throw new HeapError(`a pointer leads to ${describeLocation(pointer)}, which does not exist`);
    return word;
  }

  page(iu: number, number: number): PageInfo {
    const words = this.words(iu);
    const { ports } = this.machine.ius[iu].controls;
    const entry = this.image.map.pageTable + (number << Page.EntryBits);
    const base = number * this.pageWords;
    const kind: Area = words[entry + Page.Kind];
    const count = words[entry + Page.Count];
    if (this.image.collector.allocator === "pages") {
      const open = kind !== Area.None && ports[Port.AreaPage + kind] === entry;
      const fill = open ? ports[Port.AreaTop + kind] - base : words[entry + Page.Fill];
      return { number, base, kind, count, fill, extent: fill };
    }
    // Several areas may have a run open in the page, and its entry counts each whole.
    let fill = words[entry + Page.Fill];
    for (let area = Area.Heap; area < Area.Count; area++) {
      const unused = Math.max(0, ports[Port.AreaLimit + area] - ports[Port.AreaTop + area]);
      if (ports[Port.AreaPage + area] === entry) fill -= unused;
    }
    return { number, base, kind, count, fill, extent: kind === Area.Heap ? this.pageWords : fill };
  }

  /** The page that a pointer leads into, if that is a data page. */
  pageOf(pointer: number): PageInfo | undefined {
    const { firstPage, lms } = this.image.map;
    const number = Math.floor(addressOf(pointer) / this.pageWords);
    const exists = iuOf(pointer) < this.machine.ius.length && number >= firstPage && number < firstPage + lms;
    return exists ? this.page(iuOf(pointer), number) : undefined;
  }

  /** The pages that have been used since the last global collection. All others are free. */
  pages(iu: number): PageInfo[] {
    const { firstPage, lms } = this.image.map;
    const length = Math.min(lms, this.words(iu)[this.system(System.PageTop)] - firstPage);
    return Array.from({ length }, (_, index) => this.page(iu, firstPage + index));
  }

  /** The queue cells or records of a goal queue. The active queue's root is valid only in a collection. */
  queue(iu: number, root: System.ActiveHead | System.Suspended): number[] {
    const links = new Set<number>();
    for (let link = this.words(iu)[this.system(root)]; link !== 0; link = this.read(link, Cell.Next)) {
      if (tagOf(link) !== Tag.Link || (link & Word.CollectorBits) !== 0 || iuOf(link) !== iu || links.has(link)) {
        throw new HeapError(`a goal queue of IU ${iu} is broken at the link ${hex(link)}`);
      }
      links.add(link);
    }
    return [...links];
  }
}
