/**
 * Loads a planned heap straight into LMEM, has the firmware collect it, and compares what is left with the plan.
 * The verifier looks on too, but the judge here is the plan, which does not come from reading the machine.
 */
import assert from "node:assert/strict";
import { Stage } from "../../hardware/cycle.js";
import type { HostListener } from "../../hardware/host.js";
import type { Machine } from "../../engine/machine.js";
import { Area, Counter, Port } from "../../hardware/signals.js";
import { addressOf, integerWord, isOpen, iuOf, pointerWord, Tag, tagOf } from "../../hardware/word.js";
import { Graph } from "../../run/heap/graph.js";
import { Heap, type PageInfo } from "../../run/heap/heap.js";
import { readStatistics } from "../../run/statistics.js";
import { Verifier } from "../../run/heap/verifier.js";
import { createMachine } from "../../run/machine.js";
import { Run } from "../../run/run.js";
import { usablePages } from "../../toolchain/collectors/collector.js";
import type { Image } from "../../toolchain/image.js";
import { Entry, Frame, Hook, Record, System } from "../../toolchain/runtime.js";
import type { Bench } from "./bench.js";
import { awaitedBy, headerOf, HeapLayout, TAGS } from "./heap-layout.js";
import { type Field, type HeapPlan, ROOTS, type Thing } from "./heap-plans.js";
import { fitted, type Settings } from "./machines.js";

const ANSWERS = Array.from({ length: ROOTS }, (_, index) => `R${index}`).join(", ");
/** With a collection forced after every goal, the last one finds no goal at all. The heap is loaded for that one. */
const CARRIER = { text: `keep(${ANSWERS}).`, goal: `keep(${ANSWERS})` };

const LOOK_EVERY = 16_384;

const DEAF: HostListener = { print() {}, failed() {}, localCollection() {}, globalCollection() {} };

/** Follows the plan and the memory side by side, from the roots. */
class Census {
  /** For each IU, the words that should survive, and the objects that other IUs point at. */
  readonly words: number[];
  readonly exported: Set<Thing>[];
  references = 0;
  remoteReferences = 0;
  private readonly pointers = new Map<Thing, number>();

  constructor(
    private readonly heap: Heap,
    plan: HeapPlan,
  ) {
    this.words = Array<number>(plan.ius).fill(0);
    this.exported = this.words.map(() => new Set());
    plan.roots.forEach((root, index) => this.meet(root, 0, heap.words(0)[System.Answers + index]));
    for (let iu = 0; iu < plan.ius; iu++) {
      const goals = plan.goals.filter((goal) => goal.iu === iu && !goal.woken).reverse();
      const records = heap.queue(iu, System.Suspended);
      assert(records.length === goals.length, `IU ${iu} has ${records.length} goals, not ${goals.length}`);
      goals.forEach((goal, index) => {
        this.words[iu] += Record.Size + Frame.Arguments + goal.fields.length + Hook.Size * awaitedBy(goal).length;
        this.meetAll(goal.fields, heap.read(records[index], Record.Frame), Frame.Arguments);
      });
    }
    for (const [thing, pointer] of this.pointers) {
      const header = headerOf(thing);
      header.forEach((word, offset) => assert(heap.read(pointer, offset) === word, "a functor has changed"));
      this.words[thing.iu] += header.length + thing.fields.length;
      this.meetAll(thing.fields, pointer, header.length);
    }
    assert(new Set(this.pointers.values()).size === this.pointers.size, "two objects have become one");
  }

  private meetAll(fields: readonly Field[], pointer: number, first: number): void {
    fields.forEach((field, index) => this.meet(field, iuOf(pointer), this.heap.read(pointer, first + index)));
  }

  private meet(field: Field, from: number, word: number): void {
    if (field === "unbound") return assert(isOpen(word), "an unbound variable has been bound");
    if (typeof field === "number") return assert(word === integerWord(field), `the integer ${field} has changed`);
    assert(tagOf(word) === TAGS[field.kind] && iuOf(word) === field.iu, `a pointer to a ${field.kind} has changed`);
    assert(word === (this.pointers.get(field) ?? word), `a ${field.kind} has become two`);
    this.pointers.set(field, word);
    this.references++;
    if (from === field.iu) return;
    this.remoteReferences++;
    this.exported[field.iu].add(field);
  }
}

function runToEnd(bench: Bench, machine: Machine, image: Image, verifier: Verifier): string {
  bench.attach?.(machine, image);
  try {
    for (; machine.clock < bench.mostClocks; verifier.look()) {
      const ending = machine.run(machine.clock + LOOK_EVERY);
      if (ending) return ending.kind;
    }
  } catch (error) {
    assert.fail(`fault at clock ${machine.clock}: ${(error as Error).message}${verifier.remark(error as Error)}`);
  }
  assert.fail(`the collection has not ended after ${bench.mostClocks} clocks`);
}

/** The global collections of a run of the carrier alone. */
function countRounds(bench: Bench, image: Image): number {
  const run = new Run(image, { verify: bench.endsOnly ? "ends" : true, print() {} });
  bench.attach?.(run.machine, image);
  const outcome = run.advance(bench.mostClocks);
  assert(outcome?.status === "finished", outcome?.message ?? "the carrier does not end");
  return run.statistics(outcome.status).gc.global.runs;
}

function counters(machine: Machine, counter: Counter): number[] {
  return machine.ius.map(({ controls }) => controls.counters[counter]);
}

/** What the machine was like when the planned heap's global collection began. */
interface Start {
  readonly memories: Int32Array[];
  readonly tableWords: number[];
  readonly references: number;
  readonly remoteReferences: number;
}

interface Collected {
  readonly heap: Heap;
  readonly layout: HeapLayout;
  readonly start: Start;
  readonly ending: string;
}

function collect(bench: Bench, plan: HeapPlan, image: Image): Collected {
  const concurrent = image.collector.cycle !== undefined;
  let rounds = concurrent ? 1 : countRounds(bench, image);
  // A collector with two spaces has changed them in each round before.
  const inUpperSpace = image.collector.spaces === 2 && rounds % 2 === 0;
  const layout = new HeapLayout(plan, image, image.map.firstPage + (inUpperSpace ? usablePages(image) : 0));
  const loaded = new Set<number>();
  const load = (iu: number): void => {
    if (rounds === 1 && !loaded.has(iu)) layout.load(machine.ius[iu]);
    if (rounds === 1) loaded.add(iu);
  };
  let start: Start | undefined;
  const begin = (verify: () => void): void => {
    for (const { iu } of machine.ius) load(iu);
    verify();
    if (--rounds !== 0) return;
    const memories = machine.ius.map(({ lmem }) => lmem.words.slice());
    const tableWords = counters(machine, Counter.TableWords);
    start = { ...readStatistics(heap, "finished").gc.global, memories, tableWords };
  };
  const machine = createMachine(image, {
    ...DEAF,
    localCollection(iu, begins) {
      load(iu);
      if (begins) verifier.beforeLocal(iu);
      else verifier.afterLocal(iu);
    },
    entering: (phase) => verifier.entering(phase),
    globalCollection(begins) {
      if (!begins) return verifier.afterGlobal(heap.machine.ius.every(({ iu }) => !heap.words(iu)[System.TableFull]));
      begin(() => verifier.beforeGlobal());
    },
    cycle(stage) {
      if (stage === Stage.Marking) begin(() => verifier.cycle(stage));
      else verifier.cycle(stage);
    },
  });
  // Goals run on through a forced cycle. So one is asked for, and begins when the host first looks: at the carrier's end.
  machine.host.cycle.want(concurrent);
  const heap = new Heap(machine, image);
  const verifier = new Verifier(heap, !bench.endsOnly);
  const ending = runToEnd(bench, machine, image, verifier);
  assert(start, "the planned heap was not collected");
  return { heap, layout, start, ending };
}

/** The words that the table may take: the reserve, and the pages above those in use, each less one entry. */
function tableRoom({ image, pageWords }: Heap, before: Int32Array): number {
  const sparePages = image.map.firstPage + usablePages(image) - before[System.PageTop];
  return image.map.reserveWords + sparePages * (pageWords - Entry.Size);
}

/** Above the code, a collection may write only to the pages that were in use, to those of its own, and to its table. */
function checkSpace(heap: Heap, iu: number, before: Int32Array, tableWords: number): void {
  const { firstPage, reserve, reserveWords } = heap.image.map;
  assert(tableWords <= tableRoom(heap, before), `IU ${iu} has a table of ${tableWords} words, and no room for it`);
  const sparePages = Math.max(0, Math.ceil((tableWords - reserveWords) / (heap.pageWords - Entry.Size)));
  const from = (firstPage + usablePages(heap.image) - sparePages) * heap.pageWords;
  const to = reserve + Math.min(tableWords, reserveWords + 1);
  const words = heap.words(iu);
  for (let address = before[System.PageTop] * heap.pageWords; address < words.length; address++) {
    if (words[address] === before[address] || (address >= from && address < to)) continue;
    assert.fail(`the collector has written to address ${address} of IU ${iu}, which is not its own`);
  }
}

/** What is free of the last page of survivors is not lost: allocation goes on there. */
function checkRoom({ machine, pageWords }: Heap, iu: number, kept: number): void {
  const { ports } = machine.ius[iu].controls;
  const room = ports[Port.AreaLimit + Area.Heap] - ports[Port.AreaTop + Area.Heap];
  assert(kept % pageWords === 0 || room === pageWords - (kept % pageWords), `IU ${iu} has closed its last page`);
}

/** A sweep keeps the lines that have a reachable word, and never counts more of a page than was in use. */
function checkLines({ heap, layout }: Collected): void {
  const graph = new Graph(heap);
  for (const { iu } of heap.machine.ius) graph.addQueue(heap.queue(iu, System.Suspended), System.Suspended);
  for (let root = 0; root < ROOTS; root++) graph.addWord(pointerWord(Tag.Ref, 0, System.Answers), root);
  graph.complete();
  const lineWords = heap.image.sparc.constants.get("LINE_WORDS")!;
  const lines = heap.machine.ius.map(() => new Set<number>());
  for (const { pointer, size } of graph.reached) {
    for (let n = 0; n < size; n++) lines[iuOf(pointer)].add(Math.floor((addressOf(pointer) + n) / lineWords));
  }
  lines.forEach((own, iu) => {
    const pages = heap.pages(iu);
    const linesOf = ({ base }: PageInfo): number =>
      [...own].filter((line) => line * lineWords >= base && line * lineWords < base + heap.pageWords).length;
    const kept = layout.fills(iu).map((fill, index) => Math.min(fill, lineWords * linesOf(pages[index])));
    assert.deepEqual(
      pages.slice(0, kept.length).map(({ fill }) => fill),
      kept,
    );
  });
}

/** Gives whether the collection ran to its end. It may give up only if free memory cannot hold the entries. */
export function checkCollection(bench: Bench, plan: HeapPlan, settings: Settings): boolean {
  // A cycle opens two pages as it begins, and the SPARC does not know that the loaded heap has taken any.
  const cycles = bench.collector.cycle
    ? { lms: (settings.lms as number) + 2, "gc.startPercent": 0, "gc.every": 0 }
    : {};
  const image = bench.image(CARRIER, fitted({ ...settings, ius: plan.ius, "gc.every": 1, ...cycles }));
  const collected = collect(bench, plan, image);
  const { heap, start, ending } = collected;
  const census = new Census(heap, plan);
  const hooks = plan.goals.flatMap((goal) => (goal.woken ? [] : awaitedBy(goal))).length;
  const mostTableWords = census.exported.map(({ size }) => Entry.Size * (size + hooks));
  if (ending === "table-full") {
    const rooms = start.memories.map((before) => tableRoom(heap, before));
    assert(
      mostTableWords.some((words, iu) => words > rooms[iu]),
      "the collection gives up, although its entries fit",
    );
    start.memories.forEach((before, iu) => checkSpace(heap, iu, before, rooms[iu]));
    return false;
  }
  assert(ending === "silence", `the run ends with ${ending}`);
  if (image.collector.cycle) {
    checkLines(collected);
    return true;
  }
  const kept = census.words.map((_, iu) => heap.pages(iu).reduce((sum, { fill }) => sum + fill, 0));
  assert.deepEqual(kept, census.words);
  kept.forEach((words, iu) => checkRoom(heap, iu, words));
  counters(heap.machine, Counter.TableWords).forEach((total, iu) => {
    const tableWords = total - start.tableWords[iu];
    assert(tableWords <= mostTableWords[iu], `IU ${iu} has more entries than objects that others point at`);
    if (image.collector.forwarding === "threaded") checkSpace(heap, iu, start.memories[iu], tableWords);
  });
  if (plan.goals.length === 0) {
    const { references, remoteReferences } = readStatistics(heap, "finished").gc.global;
    assert.deepEqual(
      [references - start.references, remoteReferences - start.remoteReferences],
      [census.references, census.remoteReferences],
    );
  }
  return true;
}
