/**
 * The allocation registers, which UNIRED's contexts and the slave NIPs share.
 *
 * Ports: for each area, the next free word and the end of the page that the SPARC has opened for it, and the address
 * of that page's reference count. The SPARC sets all three; choosing and reclaiming pages is its firmware's work.
 * Timing: an allocation is one atomic LMEM update. It moves the top and, in an SRO area, adds the number of new
 * objects to the page's count, so a count is never zero while an object is being built.
 * Chosen: all of it.
 */
import { HardwareFault } from "./fault.js";
import { Bus, type Lmem } from "./lmem.js";
import { Area, Port } from "./signals.js";
import type { MachineState } from "./state.js";
import { pointerWord, Tag } from "./word.js";

export const enum Allocation {
  /** The open page is too full, or the area is closed. */
  NoRoom = 0,
  /** The buses are taken: try again. */
  Busy = -1,
}

export const ALLOCATOR_BUS = Bus.Update;

export class Allocator {
  /** What each area has handed out. */
  readonly objects: Float64Array;
  readonly words: Float64Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly iu: number,
    private readonly lmem: Lmem,
    private readonly ports: Int32Array,
  ) {
    this.objects = state.counters(`${name}.objects`, Area.Count);
    this.words = state.counters(`${name}.words`, Area.Count);
  }

  /** A Link pointer to `words` new words that hold `objects` objects, or an Allocation. */
  allocate(area: Area, words: number, objects: number): number {
    if (area === Area.None || area >= Area.Count || words <= 0) {
      throw new HardwareFault(`allocates ${words} words in area ${area}`);
    }
    const top = this.ports[Port.AreaTop + area];
    const count = this.ports[Port.AreaPage + area];
    if (!this.lmem.claim(ALLOCATOR_BUS, count)) return Allocation.Busy;
    if (top + words > this.ports[Port.AreaLimit + area]) return Allocation.NoRoom;
    if (area !== Area.Heap) this.lmem.add(count, objects);
    this.take(area, words, objects);
    return pointerWord(Tag.Link, this.iu, top);
  }

  /** The same in the heap, which has no count: the one access makes the first word a variable. Gives a Ref to it. */
  allocateWithVariable(words: number, objects: number): number {
    if (words === 0) throw new HardwareFault("allocates 0 words in the heap");
    const top = this.ports[Port.AreaTop + Area.Heap];
    if (!this.lmem.claim(ALLOCATOR_BUS, top)) return Allocation.Busy;
    if (top + words > this.ports[Port.AreaLimit + Area.Heap]) return Allocation.NoRoom;
    this.lmem.write(top, Tag.Unbound);
    this.take(Area.Heap, words, objects);
    return pointerWord(Tag.Ref, this.iu, top);
  }

  private take(area: Area, words: number, objects: number): void {
    this.ports[Port.AreaTop + area] += words;
    this.objects[area] += objects;
    this.words[area] += words;
  }
}
