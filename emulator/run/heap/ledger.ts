/** Checks a collection's bookkeeping on one IU: the words that it says it has reclaimed, and the list of free pages. */
import { Area, Counter } from "../../hardware/signals.js";
import { Page, System } from "../../toolchain/runtime.js";
import { counted } from "../text.js";
import { type Heap, HeapError } from "./heap.js";
import { cellAt } from "./survivors.js";

type Kind = "local" | "global";

const COUNTERS = { local: Counter.LocalWords, global: Counter.GlobalWords } as const;
const WORD_BYTES = 4;

export class Ledger {
  /** By IU: the words in use plus those counted as reclaimed, which a collection must not change. */
  private readonly balances: number[] = [];

  constructor(private readonly heap: Heap) {}

  open(iu: number, kind: Kind): void {
    this.balances[iu] = this.balance(iu, kind);
  }

  close(iu: number, kind: Kind): void {
    const excess = this.balance(iu, kind) - this.balances[iu];
    if (excess !== 0) {
      const words = `${counted(Math.abs(excess), "word")} ${excess > 0 ? "more" : "fewer"}`;
      throw new HeapError(`IU ${iu} has counted ${words} as reclaimed than its pages have lost`);
    }
    this.checkFreeList(iu);
  }

  /** During a local collection, other IUs go on allocating in all but the goalframe pages. */
  private balance(iu: number, kind: Kind): number {
    const pages = this.heap
      .pages(iu)
      .filter((page) => (kind === "local" ? page.kind === Area.Frames : page.kind !== Area.None));
    return pages.reduce((sum, { fill }) => sum + fill, this.heap.machine.ius[iu].controls.counters[COUNTERS[kind]]);
  }

  /** It links the free pages below the top, by the byte addresses of their entries. */
  private checkFreeList(iu: number): void {
    const { heap } = this;
    const entryOf = (page: number): number => heap.image.map.pageTable + (page << Page.EntryBits);
    const free = heap.pages(iu).filter(({ kind }) => kind === Area.None);
    const unlisted = new Map(free.map(({ number }) => [WORD_BYTES * entryOf(number), number]));
    let address = heap.system(System.FreeList);
    for (let link = heap.words(iu)[address]; link !== 0; link = heap.words(iu)[address]) {
      if (!unlisted.delete(link)) {
        throw new HeapError(
          `IU ${iu}'s list of free pages has one twice, or one that is not free`,
          cellAt(iu, address),
        );
      }
      address = link / WORD_BYTES + Page.Next;
    }
    for (const page of unlisted.values()) {
      throw new HeapError(
        `page ${page} of IU ${iu} is free, and not in the list`,
        cellAt(iu, entryOf(page) + Page.Kind),
      );
    }
  }
}
