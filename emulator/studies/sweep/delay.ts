/**
 * Measures the paper's average delay period (section 9.2): the clocks from the release of an SRO object until its
 * page's count has freed it. An object has no time stamp, but the sum of the delays in a page is the integral over
 * time of its dead objects, which are those allocated less its count.
 */
import type { Observer } from "../../engine/observation/observer.js";
import { Area, Counter, Port } from "../../hardware/signals.js";
import type { Heap } from "../../run/heap/heap.js";
import { Page } from "../../toolchain/runtime.js";
import { HostTotal } from "../../hardware/host.js";

const SRO_AREAS = [Area.Frames, Area.Cells, Area.Suspensions];
/** The integral is taken in steps of this many clocks, less than the shortest reduction. */
const STEP = 8;

export interface Delay {
  /** The objects that page counts have freed, and their mean delay in clocks. */
  readonly objects: number;
  readonly meanClocks: number;
}

interface PageHistory {
  allocated: number;
  deadClocks: number;
}

/** What was last seen of one IU. Its pages go by the address of their entry in the page table. */
interface Seen {
  readonly pages: Map<number, PageHistory>;
  readonly objects: Float64Array;
  reclaimed: number;
}

export class DelayMeter implements Observer {
  private readonly seen: Seen[];
  private objects = 0;
  private clocks = 0;

  constructor(private readonly heap: Heap) {
    this.seen = heap.machine.ius.map(() => ({ pages: new Map(), objects: new Float64Array(Area.Count), reclaimed: 0 }));
  }

  clocked(): void {
    const { ius, clock } = this.heap.machine;
    for (const { iu, allocator, controls, lmem } of ius) {
      const seen = this.seen[iu];
      for (const area of SRO_AREAS) {
        const added = allocator.objects[area] - seen.objects[area];
        if (added === 0) continue;
        const entry = controls.ports[Port.AreaPage + area];
        const page = seen.pages.get(entry) ?? { allocated: 0, deadClocks: 0 };
        seen.pages.set(entry, page);
        page.allocated += added;
        seen.objects[area] += added;
      }
      if (clock % STEP === 0) {
        for (const [entry, page] of seen.pages)
          page.deadClocks += STEP * (page.allocated - lmem.words[entry + Page.Count]);
      }
      if (controls.counters[Counter.RealtimeWords] === seen.reclaimed) continue;
      seen.reclaimed = controls.counters[Counter.RealtimeWords];
      for (const [entry, { allocated, deadClocks }] of seen.pages) {
        if (lmem.words[entry + Page.Count] !== 0) continue;
        this.objects += allocated;
        this.clocks += deadClocks;
        seen.pages.delete(entry);
      }
    }
  }

  /** Nothing if another collector has run, since that moves objects between pages. */
  delay(): Delay | undefined {
    const { totals } = this.heap.machine.host;
    if (this.objects === 0 || totals[HostTotal.LocalRuns] + totals[HostTotal.GlobalRuns] > 0) return undefined;
    return { objects: this.objects, meanClocks: this.clocks / this.objects };
  }
}
