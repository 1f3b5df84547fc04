/**
 * The heap verifier, which looks at the machine before and after each collection.
 *
 * Around a global collection the machine stands still, so everything is checked: the reachable graph, that nothing
 * else survives, every page count, and the collector bits. Around a local one, other IUs go on binding variables,
 * so the checks cover what that collector may touch: the IU's goal queues and goalframes.
 */
import { Area } from "../../hardware/signals.js";
import { addressOf, integerOf, isOpen, pointerWord, Tag, tagOf, Word } from "../../hardware/word.js";
import { Cell, Frame, System } from "../../toolchain/runtime.js";
import { Graph } from "./graph.js";
import { describeLocation, type Heap, HeapError, hex, type PageInfo } from "./heap.js";

const KIND_NAMES = ["free", "heap", "goalframe", "queue cell", "suspension"];

/** A heap error, with the moment at which it showed. */
function checking(moment: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof HeapError ? new HeapError(`verification failed ${moment}: ${error.message}`) : error;
  }
}

function firstDifference(before: readonly number[], after: readonly number[]): number | undefined {
  const index = after.findIndex((word, at) => word !== before[at]);
  if (index >= 0) return index;
  return before.length === after.length ? undefined : after.length - 1;
}

export class Verifier {
  private graphBefore: readonly number[] = [];
  private readonly goalsBefore: number[][] = [];
  /** For each IU, the end of the pages in use before the collection, which may hold bits that it left behind. */
  private readonly ends: number[] = [];

  constructor(private readonly heap: Heap) {}

  beforeGlobal(): void {
    checking("before a global collection", () => (this.graphBefore = this.checkMachine(true).words));
  }

  /** `compacted` is false if the collection was abandoned. */
  afterGlobal(compacted: boolean): void {
    checking("after a global collection", () => {
      const graph = this.checkMachine(true);
      const differs = firstDifference(this.graphBefore, graph.words);
      if (differs !== undefined) {
        throw new HeapError(`the reachable graph has changed, first at ${describeLocation(graph.locations[differs])}`);
      }
      if (compacted) graph.liveWords.forEach((live, iu) => this.checkKept(iu, this.heap.pages(iu), live));
    });
  }

  /** When the machine has run out of goals. */
  atEnd(): void {
    checking("at the end of the run", () => this.checkMachine(false));
  }

  beforeLocal(iu: number): void {
    checking(`before a local collection on IU ${iu}`, () => (this.goalsBefore[iu] = this.checkGoalframes(iu).words));
  }

  afterLocal(iu: number): void {
    checking(`after a local collection on IU ${iu}`, () => {
      const { words, inFramePages } = this.checkGoalframes(iu);
      if (firstDifference(this.goalsBefore[iu], words) !== undefined) throw new HeapError("the goals have changed");
      const pages = this.heap.pages(iu).filter(({ kind }) => kind === Area.Frames);
      this.checkKept(iu, pages, inFramePages);
    });
  }

  private checkMachine(withActiveGoals: boolean): Graph {
    const { heap } = this;
    const graph = new Graph(heap);
    for (const { iu } of heap.machine.ius) {
      const active = withActiveGoals ? heap.queue(iu, System.ActiveHead) : [];
      const suspended = heap.queue(iu, System.Suspended);
      if (withActiveGoals && heap.words(iu)[heap.system(System.ActiveTail)] !== (active.at(-1) ?? 0)) {
        throw new HeapError(`the tail of IU ${iu}'s active goal queue is not its last cell`);
      }
      this.checkBits(iu);
      graph.addQueue(active, System.ActiveHead);
      graph.addQueue(suspended, System.Suspended);
      const links = [...active, ...suspended];
      const frames = links.map((link) => heap.read(link, Cell.Frame));
      this.checkCounts(iu, [Area.Frames, Area.Cells, Area.Suspensions], [...links, ...frames]);
    }
    const answers = pointerWord(Tag.Ref, 0, heap.system(System.Answers));
    heap.image.compilation.answers.forEach((_, index) => graph.addWord(answers, index));
    graph.complete();
    return graph;
  }

  /** The words of an IU's goalframes in queue order, and how many of them lie in goalframe pages. */
  private checkGoalframes(iu: number): { words: number[]; inFramePages: number } {
    const { heap } = this;
    this.checkBits(iu);
    const links = [...heap.queue(iu, System.ActiveHead), ...heap.queue(iu, System.Suspended)];
    const frames = links.map((link) => heap.read(link, Cell.Frame));
    if (new Set(frames).size !== frames.length) throw new HeapError("two goals share a goalframe");
    const words: number[] = [];
    let inFramePages = 0;
    for (const frame of frames) {
      const page = tagOf(frame) === Tag.Frame ? heap.pageOf(frame) : undefined;
      const length = page ? integerOf(heap.read(frame, Frame.Length)) : 0;
      const counted = page?.kind === Area.Frames;
      const placed = counted ? addressOf(frame) + length <= page.base + page.fill : page?.kind === Area.Heap;
      if (!placed || length < Frame.Arguments)
        throw new HeapError(`a goal's pointer ${hex(frame)} leads to no goalframe`);
      for (let offset = 0; offset < length; offset++) words.push(heap.read(frame, offset));
      if (counted) inFramePages += length;
    }
    this.checkCounts(iu, [Area.Frames], frames);
    return { words, inFramePages };
  }

  private checkKept(iu: number, pages: readonly PageInfo[], live: number): void {
    const kept = pages.reduce((sum, { fill }) => sum + fill, 0);
    if (kept !== live) throw new HeapError(`IU ${iu} has kept ${kept} words, and ${live} are reachable`);
  }

  /** Each page of those kinds counts its objects: the given ones, and its hooks that have not fired. */
  private checkCounts(iu: number, kinds: readonly Area[], objects: readonly number[]): void {
    const { heap } = this;
    const found = new Map<number, number>();
    for (const object of objects) {
      const page = Math.floor(addressOf(object) / heap.pageWords);
      found.set(page, (found.get(page) ?? 0) + 1);
    }
    for (const { number, base, kind, count, fill } of heap.pages(iu)) {
      const counted = kind !== Area.None && kind !== Area.Heap;
      if (counted && !kinds.includes(kind)) continue;
      const hooks =
        kind === Area.Suspensions
          ? heap
              .words(iu)
              .subarray(base, base + fill)
              .filter(isOpen).length
          : 0;
      const expected = counted ? (found.get(number) ?? 0) + hooks : 0;
      if (count !== expected) {
        throw new HeapError(`${KIND_NAMES[kind]} page ${number} of IU ${iu} has the count ${count}, not ${expected}`);
      }
    }
  }

  private checkBits(iu: number): void {
    const { heap } = this;
    const { firstPage, pageTable } = heap.image.map;
    const words = heap.words(iu);
    this.ends[iu] = Math.max(this.ends[iu] ?? 0, (firstPage + heap.pages(iu).length) * heap.pageWords);
    for (const [from, to] of [
      [heap.system(System.Roots), pageTable],
      [firstPage * heap.pageWords, this.ends[iu]],
    ]) {
      for (let address = from; address < to; address++) {
        if ((words[address] & Word.CollectorBits) === 0) continue;
        throw new HeapError(`a collector bit is set in ${hex(words[address])} at IU ${iu}, address ${address}`);
      }
    }
  }
}
