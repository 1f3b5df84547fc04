/**
 * The heap verifier, which looks at the machine before and after each collection.
 *
 * Around a global collection the machine stands still, so everything is checked: the reachable graph, that nothing
 * else survives, every page count, and the collector bits. Around a local one, other IUs go on binding variables,
 * so the checks cover what that collector may touch: the IU's goal queues and goalframes. None of this depends on how
 * a collector works; what does is in phases.ts and cycles.ts. Its description says which checks apply.
 */
import { Stage } from "../../hardware/cycle.js";
import { Phase } from "../../hardware/host.js";
import { IuFault } from "../../hardware/iu.js";
import { Area, Port } from "../../hardware/signals.js";
import { addressOf, integerOf, isOpen, iuOf, pointerWord, Tag, tagOf, Word } from "../../hardware/word.js";
import { Cell, Frame, Page, System } from "../../toolchain/runtime.js";
import { Cycles } from "./cycles.js";
import { Graph } from "./graph.js";
import { describeLocation, type Heap, HeapError, hex, type PageInfo } from "./heap.js";
import { PhaseWatch } from "./phase-watch.js";
import { cellAt, goalframeName, rootName } from "./survivors.js";
import { placeText } from "./word-text.js";
import { debuggerAdvice, wrongWordError } from "./wrong-word.js";

const KIND_NAMES = ["free", "heap", "goalframe", "queue cell", "suspension"];

const STAGES: Readonly<Partial<Record<Phase, string>>> = {
  [Phase.Marking]: "marking",
  [Phase.PhaseOne]: "phase one",
  [Phase.PhaseTwo]: "phase two",
  [Phase.Abandoning]: "the undoing of a marking",
};

/** A goal, as a local collection finds it. */
interface Goal {
  readonly root: System.ActiveHead | System.Suspended;
  readonly link: number;
  readonly frame: number;
  readonly words: readonly number[];
}

const localStage = (iu: number): string => `a local collection on IU ${iu}`;

function firstDifference(before: readonly number[], after: readonly number[]): number | undefined {
  const index = after.findIndex((word, at) => word !== before[at]);
  if (index >= 0) return index;
  return before.length === after.length ? undefined : after.length - 1;
}

export class Verifier {
  private graphBefore: readonly number[] = [];
  private readonly goalsBefore: Goal[][] = [];
  /** For each IU, the end of the pages in use before the collection, which may hold bits that it left behind. */
  private readonly ends: number[] = [];

  private readonly watch: PhaseWatch | undefined;
  private readonly cycles: Cycles | undefined;

  /** Without `eachPhase` it looks only at the two ends of a collection. */
  constructor(
    private readonly heap: Heap,
    eachPhase = true,
  ) {
    const { verify } = heap.image.collector;
    this.cycles = verify.includes("cycles") ? new Cycles(heap) : undefined;
    this.watch = eachPhase && verify.includes("phases") ? new PhaseWatch(heap) : undefined;
  }

  beforeGlobal(): void {
    this.checking("before a global collection", () => {
      const graph = this.checkMachine(true);
      this.graphBefore = graph.words;
      this.watch?.beginGlobal(graph);
    });
  }

  /** The host is about to enter that phase. */
  entering(next: Phase): void {
    this.checking(`after ${STAGES[this.heap.machine.host.phase]}`, () => this.watch?.enter(next));
  }

  /** To be called now and then, to find a phase that hangs. */
  look(): void {
    const hang = this.watch?.findHang();
    if (hang) throw this.failure(`during ${this.stage(hang.iu)}`, hang.error);
  }

  /** What to add to the message of a fault that the hardware or the watchdog has found. */
  remark(fault: Error): string {
    const stage =
      fault instanceof HeapError ? undefined : this.stage(fault instanceof IuFault ? fault.where.iu : undefined);
    return stage === undefined ? "" : `\nThis happened during ${stage}, and all checks before that passed.`;
  }

  /** The part of a collection that the machine, or that IU, is in. */
  private stage(iu?: number): string | undefined {
    const { host, ius } = this.heap.machine;
    const collects = iu !== undefined && ius[iu].controls.ports[Port.Collecting] !== 0;
    return collects ? localStage(iu) : STAGES[host.phase];
  }

  /** `compacted` is false if the collection was abandoned. */
  afterGlobal(compacted: boolean): void {
    this.entering(Phase.Computing);
    this.checking("after a global collection", () => {
      const graph = this.checkMachine(true);
      const differs = firstDifference(this.graphBefore, graph.words);
      if (differs !== undefined) {
        const location = graph.locations[differs];
        throw new HeapError(`the reachable graph has changed, first at ${describeLocation(location)}`, location);
      }
      if (compacted && this.heap.image.collector.verify.includes("exact"))
        graph.liveWords.forEach((live, iu) => this.checkKept(iu, this.heap.pages(iu), live));
    });
  }

  /** A concurrent cycle is about to enter that stage. */
  cycle(stage: Stage): void {
    if (stage === Stage.None) return;
    const begins = stage === Stage.Marking;
    this.checking(begins ? "before a concurrent cycle" : "after marking", () => {
      const graph = this.checkMachine(true);
      if (begins) this.cycles?.begin(graph);
      else this.cycles?.marked(graph);
    });
  }

  /** When the machine has run out of goals. */
  atEnd(): void {
    this.checking("at the end of the run", () => {
      const graph = this.checkMachine(false);
      this.cycles?.checkSwept(graph);
    });
  }

  beforeLocal(iu: number): void {
    this.checking(`before ${localStage(iu)}`, () => (this.goalsBefore[iu] = this.checkGoalframes(iu).goals));
    this.watch?.beginLocal(iu);
  }

  afterLocal(iu: number): void {
    this.checking(`after ${localStage(iu)}`, () => {
      const before = this.goalsBefore[iu];
      for (const goal of before) this.checkGoal(goal);
      const { goals, inFramePages } = this.checkGoalframes(iu);
      const [old, now] = [before, goals].map((each) => each.map(({ link }) => link));
      if (firstDifference(old, now) !== undefined) throw new HeapError("the goal queues have changed");
      const pages = this.heap.pages(iu).filter(({ kind }) => kind === Area.Frames);
      this.checkKept(iu, pages, inFramePages);
      this.watch?.endLocal(iu);
    });
  }

  private checking(moment: string, check: () => void): void {
    try {
      check();
    } catch (error) {
      throw error instanceof HeapError ? this.failure(moment, error) : error;
    }
  }

  private failure(moment: string, error: HeapError): HeapError {
    const lines = [`verification failed ${moment}: ${error.message}`, ...debuggerAdvice(this.heap, error)];
    return new HeapError(lines.join("\n"));
  }

  /** Its link leads to the words that it led to before. */
  private checkGoal({ root, link, frame, words }: Goal): void {
    const { heap } = this;
    const at = (pointer: number, offset: number): number => cellAt(iuOf(pointer), addressOf(pointer) + offset);
    const path = (): string =>
      `${rootName(heap, cellAt(iuOf(link), heap.system(root)))} -> link ${placeText(link)}.${Cell.Frame}`;
    const moved = heap.read(link, Cell.Frame);
    if ((moved & Word.LowBits) !== Tag.Frame || iuOf(moved) !== iuOf(link) || !heap.pageOf(moved)) {
      const problem = moved === words[Frame.Length] ? "a pointer is left reversed" : "a goal has lost its goalframe";
      const [location, expected] = [at(link, Cell.Frame), `a pointer to the goalframe that lay at ${placeText(frame)}`];
      throw wrongWordError(heap, { problem, location, before: location, expected, path: path() });
    }
    const offset = words.findIndex((word, index) => heap.read(moved, index) !== word);
    if (offset < 0) return;
    throw wrongWordError(heap, {
      problem: "a goalframe has changed",
      location: at(moved, offset),
      before: at(frame, offset),
      expected: words[offset],
      path: `${path()} -> ${goalframeName(heap, words[Frame.Code])} ${placeText(frame)}.${offset}`,
      referrer: at(link, Cell.Frame),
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

  /** An IU's goals in queue order, and how many of their words lie in goalframe pages. */
  private checkGoalframes(iu: number): { goals: Goal[]; inFramePages: number } {
    const { heap } = this;
    this.checkBits(iu);
    const roots = [System.ActiveHead, System.Suspended] as const;
    const links = roots.flatMap((root) => heap.queue(iu, root).map((link) => ({ root, link })));
    const frames = links.map(({ link }) => heap.read(link, Cell.Frame));
    if (new Set(frames).size !== frames.length) throw new HeapError("two goals share a goalframe");
    const goals: Goal[] = [];
    let inFramePages = 0;
    for (const [index, frame] of frames.entries()) {
      const page = tagOf(frame) === Tag.Frame ? heap.pageOf(frame) : undefined;
      const length = page ? integerOf(heap.read(frame, Frame.Length)) : 0;
      const counted = page?.kind === Area.Frames;
      const placed = counted ? addressOf(frame) + length <= page.base + page.fill : page?.kind === Area.Heap;
      if (!placed || length < Frame.Arguments)
        throw new HeapError(`a goal's pointer ${hex(frame)} leads to no goalframe`);
      goals.push({ ...links[index], frame, words: Array.from({ length }, (_, offset) => heap.read(frame, offset)) });
      if (counted) inFramePages += length;
    }
    this.checkCounts(iu, [Area.Frames], frames);
    return { goals, inFramePages };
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
      // In a swept page, allocation adds to a count that means nothing.
      if (counted ? !kinds.includes(kind) : kind === Area.Heap && heap.image.collector.allocator === "runs") continue;
      const hooks =
        kind === Area.Suspensions
          ? heap
              .words(iu)
              .subarray(base, base + fill)
              .filter(isOpen).length
          : 0;
      const expected = counted ? (found.get(number) ?? 0) + hooks : 0;
      if (count !== expected) {
        const location = cellAt(iu, heap.image.map.pageTable + (number << Page.EntryBits) + Page.Count);
        throw new HeapError(
          `${KIND_NAMES[kind]} page ${number} of IU ${iu} has the count ${count}, not ${expected}`,
          location,
        );
      }
    }
  }

  /** A collector that slides reads every word of a page, and so must leave its bits in none. */
  private checkBits(iu: number): void {
    const { heap } = this;
    if (!heap.image.collector.verify.includes("clean-bits")) return;
    const { firstPage, pageTable } = heap.image.map;
    const words = heap.words(iu);
    this.ends[iu] = Math.max(this.ends[iu] ?? 0, (firstPage + heap.pages(iu).length) * heap.pageWords);
    for (const [from, to] of [
      [heap.system(System.Roots), pageTable],
      [firstPage * heap.pageWords, this.ends[iu]],
    ]) {
      for (let address = from; address < to; address++) {
        if ((words[address] & Word.CollectorBits) === 0) continue;
        throw new HeapError(
          `a collector bit is set in ${hex(words[address])} at IU ${iu}, address ${address}`,
          cellAt(iu, address),
        );
      }
    }
  }
}
