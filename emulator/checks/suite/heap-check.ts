/**
 * Loads a planned heap straight into LMEM, has the firmware collect it, and compares what is left with the plan.
 * The verifier looks on too, but the judge here is the plan, which does not come from reading the machine.
 */
import assert from "node:assert/strict";
import type { HostListener } from "../../hardware/host.js";
import type { Machine } from "../../hardware/machine.js";
import { Area, Counter, Port } from "../../hardware/signals.js";
import { integerWord, isOpen, iuOf, tagOf } from "../../hardware/word.js";
import { Heap } from "../../run/heap/heap.js";
import { readStatistics } from "../../run/statistics.js";
import { Verifier } from "../../run/heap/verifier.js";
import { createMachine } from "../../run/machine.js";
import { Run } from "../../run/run.js";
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

function collect(bench: Bench, plan: HeapPlan, image: Image): { heap: Heap; start: Start; ending: string } {
  let rounds = countRounds(bench, image);
  const layout = new HeapLayout(plan, image);
  const loaded = new Set<number>();
  const load = (iu: number): void => {
    if (rounds === 1 && !loaded.has(iu)) layout.load(machine.ius[iu]);
    if (rounds === 1) loaded.add(iu);
  };
  let start: Start | undefined;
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
      for (const { iu } of machine.ius) load(iu);
      verifier.beforeGlobal();
      if (--rounds !== 0) return;
      const memories = machine.ius.map(({ lmem }) => lmem.words.slice());
      start = {
        ...readStatistics(heap, "finished").gc.global,
        memories,
        tableWords: counters(machine, Counter.TableWords),
      };
    },
  });
  const heap = new Heap(machine, image);
  const verifier = new Verifier(heap, !bench.endsOnly);
  const ending = runToEnd(bench, machine, image, verifier);
  assert(start, "the planned heap was not collected");
  return { heap, start, ending };
}

/** The words that the table may take: the reserve, and the pages above those in use, each less one entry. */
function tableRoom({ image: { map }, pageWords }: Heap, before: Int32Array): number {
  return map.reserveWords + (map.firstPage + map.lms - before[System.PageTop]) * (pageWords - Entry.Size);
}

/** Above the code, a collection may write only to the pages that were in use and to its table. */
function checkSpace(heap: Heap, iu: number, before: Int32Array, tableWords: number): void {
  const { reserve, reserveWords } = heap.image.map;
  assert(tableWords <= tableRoom(heap, before), `IU ${iu} has a table of ${tableWords} words, and no room for it`);
  const sparePages = Math.max(0, Math.ceil((tableWords - reserveWords) / (heap.pageWords - Entry.Size)));
  const [from, to] = [reserve - sparePages * heap.pageWords, reserve + Math.min(tableWords, reserveWords + 1)];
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

/** Gives whether the collection ran to its end. It may give up only if free memory cannot hold the entries. */
export function checkCollection(bench: Bench, plan: HeapPlan, settings: Settings): boolean {
  const image = bench.image(CARRIER, fitted({ ...settings, ius: plan.ius, "gc.every": 1 }));
  const { heap, start, ending } = collect(bench, plan, image);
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
  const kept = census.words.map((_, iu) => heap.pages(iu).reduce((sum, { fill }) => sum + fill, 0));
  assert.deepEqual(kept, census.words);
  kept.forEach((words, iu) => checkRoom(heap, iu, words));
  counters(heap.machine, Counter.TableWords).forEach((total, iu) => {
    const tableWords = total - start.tableWords[iu];
    assert(tableWords <= mostTableWords[iu], `IU ${iu} has more entries than objects that others point at`);
    checkSpace(heap, iu, start.memories[iu], tableWords);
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
