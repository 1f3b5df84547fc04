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

const AREAS = [Area.Heap, Area.Frames, Area.Cells, Area.Suspensions];

export interface PageView {
  readonly number: number;
  readonly base: number;
  /** That of its area, or else "free", or what the collector keeps it for. */
  readonly kind: string;
  /** Whether it belongs to an area. */
  readonly used: boolean;
  /** The live objects of an SRO page. */
  readonly count: number;
  readonly fill: number;
  /** The words from its start among which those lie. */
  readonly extent: number;
  /** Whether the allocator is filling it. */
  readonly open: boolean;
  /** Its marked words. */
  readonly marked: number;
}

export interface PagesView {
  readonly iu: number;
  readonly pageWords: number;
  /** The data pages that there are. */
  readonly total: number;
  /** Those that have been used since the last global collection. The others are free. */
  readonly pages: readonly PageView[];
  /** Counted from the first data page, those that goals may use now; and what the others are. */
  readonly usable: { readonly from: number; readonly to: number; readonly others: string };
}

/**
 * A page in `cells` equal parts, each with the highest state among its words: 0 unallocated, 1 allocated, 2 marked or
 * 3 flagged. A flagged word is a reversed pointer or a link of a Morris chain.
 */
export function pageCells({ heap, collector, image }: Scene, iu: number, page: PageView, cells: number): Uint8Array {
  const { base, extent, marked } = page;
  const words = heap.words(iu).subarray(base, base + heap.pageWords);
  const states = new Uint8Array(cells);
  words.forEach((word, offset) => {
    const cell = Math.floor((offset * cells) / words.length);
    const isMarked =
      marked > 0 && (offset < extent || image.collector.spaces === 1) && collector.isMarked(iu, base + offset);
    states[cell] = Math.max(states[cell], word & Word.Flag ? 3 : isMarked ? 2 : offset < extent ? 1 : 0);
  });
  return states;
}

export function usedPages({ heap }: Scene, iu: number): number {
  return heap.pages(iu).filter(({ kind }) => kind !== Area.None).length;
}

export function usableRange({ image, collector }: Scene, iu: number): PagesView["usable"] {
  const from = collector.spaceInUse(iu) * collector.usablePages;
  return { from, to: from + collector.usablePages, others: image.collector.spaces > 1 ? "other space" : "collector's" };
}

/** It also has the pages up to the address `through`, and those that a copy has reached. */
export function pagesView(scene: Scene, iu: number, through = 0): PagesView {
  const { heap, machine, image, collector } = scene;
  const { pageWords } = heap;
  const { firstPage, lms } = image.map;
  const { ports } = machine.ius[iu].controls;
  const usable = usableRange(scene, iu);
  const copyTop = collector.copyTop(iu) ?? 0;
  const last = Math.max(copyTop - 1, collector.spaceOf(through) === undefined ? 0 : through);
  const length = Math.min(lms, Math.max(heap.pages(iu).length, Math.floor(last / pageWords) + 1 - firstPage));
  const pages = Array.from({ length }, (_, index): PageView => {
    const { number, base, kind, count, fill, extent } = heap.page(iu, firstPage + index);
    const used = kind !== Area.None;
    const kept = !used && (index < usable.from || index >= usable.to);
    const copied = kept ? Math.max(0, Math.min(pageWords, copyTop - base)) : 0;
    let marked = 0;
    // Forwarding addresses outlive their collection, until they are overwritten.
    const end = base + (image.collector.spaces > 1 ? (used && scene.copying ? extent : 0) : pageWords);
    for (let at = base; at < end; at++) if (collector.isMarked(iu, at)) marked++;
    const open = used && ports[Port.AreaLimit + kind] === base + pageWords;
    const filling = AREAS.find((area) => ports[Port.AreaLimit + area] === base + pageWords);
    const allocated = filling === undefined ? pageWords : ports[Port.AreaTop + filling] - base;
    // The SPARC opens a page with several stores, between which the allocator's top is still the last page's.
    const sound = (words: number): number => (!used || words < 0 || words > pageWords ? copied : words);
    const name = kept ? usable.others : (PAGE_KINDS[kind] ?? `area ${kind}`);
    return {
      number,
      base,
      kind: name,
      used,
      count,
      fill: sound(fill),
      extent: sound(Math.min(extent, allocated)),
      open,
      marked,
    };
  });
  return { iu, pageWords, total: lms, pages, usable };
}
