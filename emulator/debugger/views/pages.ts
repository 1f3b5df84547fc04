/** An IU's page map. */
import { Area, Port } from "../../hardware/signals.js";
import { Word } from "../../hardware/word.js";
import type { Scene } from "../scene.js";

export const PAGE_KINDS: Readonly<Record<number, string>> = {
  [Area.None]: "free",
  [Area.Heap]: "heap",
  [Area.Frames]: "goalframe",
  [Area.Cells]: "queue cell",
  [Area.Suspensions]: "suspension",
};

export interface PageView {
  readonly number: number;
  readonly base: number;
  readonly kind: string;
  /** The live objects of an SRO page. */
  readonly count: number;
  readonly fill: number;
  /** Whether the allocator is filling it. */
  readonly open: boolean;
  /** Its words with the mark bit. */
  readonly marked: number;
}

export interface PagesView {
  readonly iu: number;
  readonly pageWords: number;
  /** The data pages that there are. */
  readonly total: number;
  /** Those that have been used since the last global collection. The others are free. */
  readonly pages: readonly PageView[];
}

/**
 * A page in `cells` equal parts, each with the highest state among its words: 0 unallocated, 1 allocated, 2 marked or
 * 3 flagged. A flagged word is a reversed pointer or a link of a Morris chain.
 */
export function pageCells({ heap }: Scene, iu: number, { base, fill }: PageView, cells: number): Uint8Array {
  const words = heap.words(iu).subarray(base, base + heap.pageWords);
  const states = new Uint8Array(cells);
  words.forEach((word, offset) => {
    const cell = Math.floor((offset * cells) / words.length);
    states[cell] = Math.max(states[cell], word & Word.Flag ? 3 : word & Word.Mark ? 2 : offset < fill ? 1 : 0);
  });
  return states;
}

export function usedPages({ heap }: Scene, iu: number): number {
  return heap.pages(iu).filter(({ kind }) => kind !== Area.None).length;
}

export function pagesView({ heap, machine, image }: Scene, iu: number): PagesView {
  const { ports } = machine.ius[iu].controls;
  const words = heap.words(iu);
  const pages = heap.pages(iu).map(({ number, base, kind, count, fill }): PageView => {
    const free = kind === Area.None;
    let marked = 0;
    for (let at = base; at < base + heap.pageWords; at++) if (words[at] & Word.Mark) marked++;
    const open = !free && ports[Port.AreaLimit + kind] === base + heap.pageWords;
    // The SPARC opens a page with several stores, between which the allocator's top is still the last page's.
    const filled = free || fill < 0 || fill > heap.pageWords ? 0 : fill;
    return { number, base, kind: PAGE_KINDS[kind] ?? `area ${kind}`, count, fill: filled, open, marked };
  });
  return { iu, pageWords: heap.pageWords, total: image.map.lms, pages };
}
