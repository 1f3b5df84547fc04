/** A collector's marks and forwarding addresses, read from where its description says that they are. */
import { Stage } from "../../hardware/cycle.js";
import { HostTotal, Phase } from "../../hardware/host.js";
import { Area } from "../../hardware/signals.js";
import { addressOf, hasLocation, iuOf, Word } from "../../hardware/word.js";
import { usablePages } from "../../toolchain/collectors/collector.js";
import type { Heap } from "./heap.js";

/** A word of a bitmap has a bit for each of 2 to this power. */
export const MAP_BITS = 5;

export class CollectorState {
  readonly usablePages: number;

  constructor(private readonly heap: Heap) {
    this.usablePages = usablePages(heap.image);
  }

  /** The collections so far that have stopped the machine. Only they move the heap's objects. */
  get epoch(): number {
    const { totals } = this.heap.machine.host;
    return totals[HostTotal.GlobalRuns] - totals[HostTotal.Cycles];
  }

  /** Whether marks are in a bitmap now, and not in the words. */
  get marksInBitmap(): boolean {
    return this.heap.image.collector.cycle !== undefined && this.heap.machine.host.cycle.stage !== Stage.None;
  }

  isMarked(iu: number, address: number): boolean {
    const words = this.heap.words(iu);
    if (!this.marksInBitmap) return (words[address] & Word.Mark) !== 0;
    if (this.spaceOf(address) !== 0) return false;
    const bitmap = this.addressIn(iu, this.heap.image.collector.cycle!.bitmap);
    return ((words[bitmap + (address >> MAP_BITS)] >> address) & 1) !== 0;
  }

  /** Which of the collector's spaces an address lies in, if any. */
  spaceOf(address: number): number | undefined {
    const { image, pageWords } = this.heap;
    const space = Math.floor((address / pageWords - image.map.firstPage) / this.usablePages);
    return space >= 0 && space < image.collector.spaces ? space : undefined;
  }

  /** The space whose pages goals have. */
  spaceInUse(iu: number): number {
    const page = this.heap.pages(iu).find(({ kind }) => kind !== Area.None);
    return (page && this.spaceOf(page.base)) ?? this.epoch % this.heap.image.collector.spaces;
  }

  /** The address of the copy, if the word is the forwarding address of an object that has been copied. */
  forwardingAddress(iu: number, address: number): number | undefined {
    if (this.heap.image.collector.forwarding !== "first-word") return undefined;
    const word = this.heap.words(iu)[address];
    // An object is claimed by its mark before it is given the address.
    if (!(word & Word.Mark) || !hasLocation(word) || iuOf(word) !== iu) return undefined;
    const space = this.spaceOf(address);
    return space !== undefined && this.spaceOf(addressOf(word)) === 1 - space ? addressOf(word) : undefined;
  }

  /** While objects are being copied, the end of those that are whole. */
  copyTop(iu: number): number | undefined {
    const { copyTop } = this.heap.image.collector;
    return copyTop && this.heap.machine.host.phase === Phase.Marking ? this.addressIn(iu, copyTop) : undefined;
  }

  private addressIn(iu: number, constant: string): number {
    return addressOf(this.heap.words(iu)[this.heap.image.sparc.constants.get(constant)!]);
  }
}
