/**
 * What the paper's global collector must have made of every word at the end of each phase (its sections 8.1 to 8.3).
 * It knows the states between the phases, and not how the firmware gets there or where it keeps its table.
 */
import { Phase } from "../../hardware/host.js";
import { Area } from "../../hardware/signals.js";
import { addressOf, hasLocation, iuOf, Tag, tagOf, Word } from "../../hardware/word.js";
import { Entry, Page, System } from "../../toolchain/runtime.js";
import { counted } from "../text.js";
import type { Graph } from "./graph.js";
import type { Heap, HeapError, PageInfo } from "./heap.js";
import { cellAt, Survivors } from "./survivors.js";
import { placeText } from "./word-text.js";
import { type WrongWord, wrongWordError } from "./wrong-word.js";

/** `cell` is the survivor that it concerns, if any. */
type Report = (problem: string, location: number, expected: number | string, cell?: number) => void;

export interface Findings {
  /** It changes whenever a word becomes right or wrong. */
  readonly signature: number;
  /** About the wrong word that is nearest to a root. */
  error(): HeapError;
}

const UNMARKED = "a reachable word is not marked";
const THREADED = "a Morris chain is left threaded";

/** One collection. It is made as marking begins. */
export class Phases {
  private readonly survivors: Survivors;
  private readonly pages: PageInfo[][];
  private readonly liveWords: readonly number[];
  /** For each IU, what UNIRED marks: all but the goal queues, and the root cells too. */
  private readonly uniredWords: number[];
  /** By survivor: the entry that marking has put in its cell, or 0. */
  private readonly entries: Int32Array;

  constructor(
    private readonly heap: Heap,
    graph: Graph,
  ) {
    this.survivors = new Survivors(heap, graph);
    this.pages = heap.machine.ius.map(({ iu }) => heap.pages(iu));
    this.liveWords = graph.liveWords;
    this.uniredWords = graph.liveWords.map((live) => live + heap.image.map.roots);
    for (const { pointer, size } of graph.reached)
      if (tagOf(pointer) === Tag.Link) this.uniredWords[iuOf(pointer)] -= size;
    this.entries = new Int32Array(this.survivors.cells.length);
  }

  /** Nothing if all is as it must be at the end of the phase. The phases must be asked for in their order. */
  inspect(phase: Phase): Findings | undefined {
    let first: Parameters<Report> | undefined;
    let [wrong, signature] = [0, 0];
    const report: Report = (...finding) => {
      // A chain explains all the pointers that are on it.
      if (!first || (finding[0] === THREADED && first[0] !== THREADED)) first = finding;
      wrong++;
      signature = (signature + Math.imul(finding[1], finding[1] >>> Word.LocationShift) + 1) | 0;
    };
    if (phase === Phase.Marking) this.marking(report);
    if (phase === Phase.PhaseOne) this.phaseOne(report);
    if (phase === Phase.PhaseTwo) this.phaseTwo(report);
    return first && { signature, error: () => wrongWordError(this.heap, this.account(first!, wrong - 1)) };
  }

  private account([what, location, expected, cell]: Parameters<Report>, others: number): WrongWord {
    const problem = others > 0 ? `${what} (and ${counted(others, "other word")} went wrong)` : what;
    if (cell === undefined) return { problem, location, expected };
    const referrer = what === UNMARKED ? this.survivors.referrer(cell) : undefined;
    return { problem, location, expected, before: cell, path: this.survivors.path(cell), referrer };
  }

  /** Exactly the survivors are marked, each remote pointer has become an entry, and nothing else has changed. */
  private marking(report: Report): void {
    const { heap, entries } = this;
    const { cells, values, stale } = this.survivors;
    cells.forEach((cell, index) => {
      const [value, found] = [values[index], heap.read(cell, 0)];
      const isRemote = hasLocation(value) && iuOf(value) !== iuOf(cell);
      const marked = value | Word.Mark;
      // Behind a stale hook in another IU, a local pointer gets an entry too.
      const isEntry = (found & Word.LowBits) === (Tag.Entry | Word.Mark) && hasLocation(value);
      entries[index] = isEntry ? found : 0;
      if (isEntry) return this.checkEntry(report, cell, found, value);
      if (found === marked && !isRemote) return;
      const expected = isRemote ? `an entry of IU ${iuOf(value)} for ${placeText(value)}, marked` : marked;
      const problem = (): string => {
        if ((found & Word.Mark) === 0) return UNMARKED;
        if (found === marked) return "a remote pointer has no Remote-Mark entry";
        if (stale.has(cell) && tagOf(found) === Tag.Hook) return "a stale hook is left in its chain";
        const leadsBack = found & Word.Flag || (hasLocation(value) && !isRemote && tagOf(found) === tagOf(value));
        return leadsBack ? "a pointer is left reversed, or leads elsewhere" : "a reachable word has changed";
      };
      report(problem(), cell, expected, cell);
    });
    this.checkRest(report);
    const counter = heap.system(System.MarkedWords);
    this.uniredWords.forEach((words, iu) => {
      const expected = words << Word.LocationShift;
      if (heap.words(iu)[counter] === expected) return;
      const problem = `SYSTEM_MARKED_WORDS does not count the ${counted(words, "word")} that UNIRED has to mark`;
      report(problem, cellAt(iu, counter), expected);
    });
  }

  private checkEntry(report: Report, cell: number, entry: number, target: number): void {
    const { heap } = this;
    const { reserve, reserveWords } = heap.image.map;
    const [iu, address] = [iuOf(target), addressOf(entry)];
    const inReserve = address >= reserve && address + Entry.Size <= reserve + reserveWords;
    const isSafe = heap.pageOf(entry)?.kind === Area.None && address >= this.survivors.base + this.liveWords[iu];
    if (iuOf(entry) !== iu || !(inReserve || isSafe)) {
      const expected = `an entry in IU ${iu}'s reserve, or in a free page that no survivor will reach`;
      report("a remote pointer's entry lies in the wrong place", cell, expected, cell);
    } else if (heap.read(entry, Entry.Target) !== target) {
      report(`the Remote-Mark entry for the pointer at ${placeText(cell)} has the wrong target`, entry, target, cell);
    }
  }

  /** No chain is left, and the roots, the entries and the pointers that lead down hold their targets' new addresses. */
  private phaseOne(report: Report): void {
    const { heap, survivors, entries } = this;
    survivors.cells.forEach((cell, index) => {
      const [value, entry, found] = [survivors.values[index], entries[index], heap.read(cell, 0)];
      const isDue = !entry && hasLocation(value) && (survivors.isRoot(cell) || addressOf(value) <= addressOf(cell));
      const expected = entry || (isDue ? survivors.mended(value) : value) | Word.Mark;
      if (found !== expected) {
        const own = isDue ? "a pointer that leads down lacks its target's new address" : "a reachable word has changed";
        report(found & Word.Flag ? THREADED : own, cell, expected, cell);
      } else if (entry && (heap.read(entry, Entry.Target) & ~Word.Mark) !== survivors.mended(value)) {
        const problem = `the Remote-Mark entry for the pointer at ${placeText(cell)} lacks its target's new address`;
        report(problem, entry, survivors.mended(value), cell);
      }
    });
    this.checkRest(report);
  }

  /** Every survivor is in its new place, with its final value. */
  private phaseTwo(report: Report): void {
    const { heap, survivors, entries } = this;
    survivors.cells.forEach((cell, index) => {
      const [place, expected] = [survivors.newPlace(cell), survivors.mended(survivors.values[index])];
      const found = heap.read(place, 0);
      if (found === expected) return;
      const problem = (): string => {
        if ((found & ~Word.CollectorBits) === expected) return "a collector bit is set";
        if (entries[index]) return "a remote pointer is not restored";
        return hasLocation(expected) ? "a pointer lacks its target's new address" : "a word is not in its new place";
      };
      report(problem(), place, expected, cell);
    });
    const { bucketBase, buckets } = heap.image.map;
    for (const { iu } of heap.machine.ius) {
      const used = heap
        .words(iu)
        .subarray(bucketBase, bucketBase + buckets)
        .findIndex(Boolean);
      if (used >= 0) report("a hash bucket still leads into the Remote-Mark table", cellAt(iu, bucketBase + used), 0);
    }
  }

  /** What the next scan reads besides the survivors: the garbage, and each page's fill. */
  private checkRest(report: Report): void {
    const { heap, survivors } = this;
    const entries = new Set<number>();
    for (const entry of this.entries) if (entry && heap.pageOf(entry)) entries.add(entry & ~Word.LowBits);
    this.pages.forEach((pages, iu) => {
      const words = heap.words(iu);
      for (let address = survivors.base, top = survivors.top(iu); address < top; address++) {
        if ((words[address] & Word.CollectorBits) === 0 || survivors.isLive(iu, address)) continue;
        if (entries.has(cellAt(iu, address))) continue;
        report("a word that no root leads to is marked", cellAt(iu, address), "no collector bit");
      }
      for (const { number, kind, fill } of pages) {
        const address = heap.image.map.pageTable + (number << Page.EntryBits) + Page.Fill;
        if (kind === Area.None || words[address] === fill) continue;
        report(`the page table does not say that page ${number} holds ${fill} words`, cellAt(iu, address), fill);
      }
    });
  }
}
