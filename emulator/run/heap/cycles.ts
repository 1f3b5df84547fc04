/**
 * The verifier's check "cycles", at the two stops of each cycle. Marking must have blackened all
 * that is reachable at the second, and no garbage of the first. The sweep's free runs must hold nothing reachable.
 */
import { Area, Port } from "../../hardware/signals.js";
import { addressOf, iuOf, Tag, tagOf } from "../../hardware/word.js";
import { Hook, Record } from "../../toolchain/runtime.js";
import { MAP_BITS } from "./collector-state.js";
import type { Graph } from "./graph.js";
import { type Heap, HeapError } from "./heap.js";
import { cellAt, Survivors } from "./survivors.js";
import { placeText } from "./word-text.js";

const enum Use {
  Garbage,
  Reachable,
  /** A stale hook or its record, which marking may keep. */
  Stale,
  Free,
}

export class Cycles {
  /** By IU and address, as the cycle began. Nothing if a resumed run has missed that. */
  private atStart: Uint8Array[] | undefined;

  constructor(private readonly heap: Heap) {}

  begin(graph: Graph): void {
    this.atStart = this.checkSwept(graph);
    const { heap } = this;
    for (const location of graph.locations.filter((each) => each !== 0)) {
      for (let hook = heap.read(location, 0); tagOf(hook) === Tag.Hook; hook = heap.read(hook, Hook.Next)) {
        const [uses, record] = [this.atStart[iuOf(hook)], addressOf(heap.read(hook, Hook.Record))];
        uses
          .fill(Use.Stale, addressOf(hook), addressOf(hook) + Hook.Size)
          .fill(Use.Stale, record, record + Record.Size);
      }
    }
  }

  marked(graph: Graph): void {
    const { heap, atStart } = this;
    this.checkClear("GREY_MAP");
    for (const { pointer, size } of graph.reached) {
      const iu = iuOf(pointer);
      for (let address = addressOf(pointer); address < addressOf(pointer) + size; address++) {
        if (this.isBlack(iu, address)) continue;
        const cell = cellAt(iu, address);
        const path = new Survivors(heap, graph).path(cell);
        throw new HeapError(`the reachable word at ${placeText(cell)} is white\n  path  ${path}`, cell);
      }
    }
    atStart?.forEach((uses, iu) => {
      const address = uses.findIndex((use, at) => use === Use.Garbage && this.isBlack(iu, at));
      if (address >= 0) throw new HeapError(`the garbage at ${placeText(cellAt(iu, address))} is black`);
    });
  }

  /** Between cycles. Gives what each word up to the end of the pages in use is. */
  checkSwept(graph: Graph): Uint8Array[] {
    const { heap } = this;
    this.checkClear("BLACK_MAP");
    const uses = heap.machine.ius.map(({ iu }) => this.freeWords(iu));
    for (const { pointer, size } of graph.reached) {
      const words = uses[iuOf(pointer)].subarray(addressOf(pointer), addressOf(pointer) + size);
      if (words.includes(Use.Free))
        throw new HeapError(`the reachable object at ${placeText(pointer)} is free`, pointer);
      words.fill(Use.Reachable);
    }
    uses.forEach((words, iu) => {
      for (const { number, base, fill } of heap.pages(iu)) {
        const share = (use: Use): number => words.subarray(base, base + heap.pageWords).filter((w) => w === use).length;
        if (fill >= share(Use.Reachable) && fill <= heap.pageWords - share(Use.Free)) continue;
        if (fill > 0 && share(Use.Free) === heap.pageWords) continue; // its count is 0, and it is about to be freed
        throw new HeapError(`page ${number} of IU ${iu} has the fill ${fill}, which its objects and runs belie`);
      }
    });
    return uses;
  }

  private freeWords(iu: number): Uint8Array {
    const { heap } = this;
    const words = heap.words(iu);
    const pages = heap.pages(iu);
    const first = heap.image.map.firstPage * heap.pageWords;
    const uses = new Uint8Array(first + pages.length * heap.pageWords).fill(Use.Free, 0, first);
    const release = (from: number, to: number): void => {
      if (to <= from || to > uses.length || uses.subarray(from, to).includes(Use.Free)) {
        throw new HeapError(`IU ${iu} has a free run from ${from} to ${to}, which is none or is free twice`);
      }
      uses.fill(Use.Free, from, to);
    };
    const { ports } = heap.machine.ius[iu].controls;
    for (let area = Area.Heap; area < Area.Count; area++) {
      const [top, limit] = [ports[Port.AreaTop + area], ports[Port.AreaLimit + area]];
      if (top < limit) release(top, limit);
    }
    let listed = 0;
    for (let list = 0; list < 2 * this.constant("LISTS"); list++) {
      for (let run = addressOf(words[this.constant("SWEPT_RUNS") + list]); run !== 0; run = addressOf(words[run])) {
        const end = addressOf(words[run + this.constant("RUN_END")]);
        release(run, end);
        listed += end - run;
      }
    }
    const counted = words[this.constant("RUN_WORDS")];
    if (counted !== listed) throw new HeapError(`IU ${iu} counts ${counted} words in free runs, and lists ${listed}`);
    for (const { base, kind, count } of pages) {
      if (kind === Area.None || (kind !== Area.Heap && count === 0)) uses.fill(Use.Free, base, base + heap.pageWords);
    }
    return uses;
  }

  private isBlack(iu: number, address: number): boolean {
    const words = this.heap.words(iu);
    const map = addressOf(words[this.constant("BLACK_MAP")]);
    return ((words[map + (address >> MAP_BITS)] >> address) & 1) !== 0;
  }

  private checkClear(name: "BLACK_MAP" | "GREY_MAP"): void {
    const { heap } = this;
    for (const { iu } of heap.machine.ius) {
      const words = heap.words(iu);
      const start = addressOf(words[this.constant(name)]) + ((heap.image.map.firstPage * heap.pageWords) >> MAP_BITS);
      const at = words.subarray(start, start + this.constant("MAP_SIZE")).findIndex((word) => word !== 0);
      if (at >= 0) throw new HeapError(`a bit of IU ${iu}'s ${name} is still set`, cellAt(iu, start + at));
    }
  }

  private constant(name: string): number {
    const value = this.heap.image.sparc.constants.get(name);
    if (value === undefined) throw new HeapError(`the check "cycles" needs the collector to define ${name}`);
    return value;
  }
}
