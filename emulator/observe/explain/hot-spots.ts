/** Knows which clause has built each word of the heap, and counts the reads that come from other IUs. */
import { Op, Slot } from "../../hardware/micro/isa.js";
import { Area, Nip } from "../../hardware/signals.js";
import { addressOf, iuOf, pointerWord, Tag, tagOf } from "../../hardware/word.js";
import { Graph, type Reached } from "../../run/heap/graph.js";
import { System } from "../../toolchain/runtime.js";
import type { GoalFollower } from "../goals/follower.js";
import type { TapListener, TapReader, Task } from "../tap-reader.js";
import type { HotSpot } from "./explanation.js";

const MOST_SPOTS = 20;
const MOST_READERS = 3;

/** A word's label has its builder's number plus one, above a bit that says that it has been read from afar. */
const enum Label {
  ClauseShift = 1,
  Read = (1 << ClauseShift) - 1,
}

interface Tally {
  readonly iu: number;
  readonly clause: number;
  reads: number;
  words: number;
  readonly readers: Map<number, number>;
}

export class HotSpots implements TapListener {
  /** Of terms, by UNIRED. */
  reads = 0;
  /** By IU and address. The host gives memory only to the parts that are written. */
  private readonly labels: Int32Array[];
  /** By IU and builder. */
  private readonly tallies: Map<number, Tally>[];

  constructor(
    private readonly reader: TapReader,
    private readonly follower: GoalFollower,
  ) {
    const { ius } = reader.run.machine;
    this.labels = ius.map(({ lmem }) => new Int32Array(lmem.words.length));
    this.tallies = ius.map(() => new Map());
    if (ius.length === 1) return;
    reader.listen(this);
    // An allocation's result is there by the next instruction.
    for (const pc of [...reader.find(Op.Allocate, Area.Heap), ...reader.find(Op.Ask, Nip.Allocate)]) {
      reader.at(pc + 1, [reader.slot(pc, Slot.D), reader.slot(pc, Slot.A)], (task, block, words) => {
        if (tagOf(block) === Tag.Link) this.built(task, block, words);
      });
    }
    for (const pc of reader.addresses.filter((each) => reader.slot(each, Slot.Op) === Op.New)) {
      const words = reader.slot(pc, Slot.Immediate);
      reader.at(pc + 1, [reader.slot(pc, Slot.D)], (task, block) => this.built(task, block, words));
    }
  }

  read(task: Task, pointer: number): void {
    const tag = tagOf(pointer);
    if (tag !== Tag.Ref && tag !== Tag.List && tag !== Tag.Struct) return;
    this.reads++;
    const [iu, address] = [iuOf(pointer), addressOf(pointer)];
    const label = this.labels[iu]?.[address] ?? 0;
    const clause = (label >> Label.ClauseShift) - 1;
    if (clause < 0) return;
    this.labels[iu][address] |= Label.Read;
    let tally = this.tallies[iu].get(clause);
    if (!tally) this.tallies[iu].set(clause, (tally = { iu, clause, reads: 0, words: 0, readers: new Map() }));
    tally.reads++;
    if (!(label & Label.Read)) tally.words++;
    const reader = this.follower.clauseOf(task);
    if (reader !== undefined) tally.readers.set(reader, (tally.readers.get(reader) ?? 0) + 1);
  }

  /** A collection keeps the graph as it is, so a walk finds the objects in the same order afterwards. */
  collects(iu: number | undefined): (() => void) | undefined {
    if (iu !== undefined) return undefined;
    const kept: number[] = [];
    const eachWord = (visit: (labels: Int32Array, address: number, index: number) => void): void => {
      let index = 0;
      for (const { pointer, size } of this.liveObjects()) {
        for (let offset = 0; offset < size; offset++)
          visit(this.labels[iuOf(pointer)], addressOf(pointer) + offset, index++);
      }
    };
    eachWord((labels, address) => kept.push(labels[address]));
    return () => eachWord((labels, address, index) => (labels[address] = kept[index]));
  }

  hottest(): HotSpot[] {
    const { names } = this.follower.clauses;
    const tallies = this.tallies.flatMap((each) => [...each.values()]).sort((a, b) => b.reads - a.reads);
    return tallies.slice(0, MOST_SPOTS).map(({ iu, clause, reads, words, readers }) => ({
      iu,
      share: reads / this.reads,
      ...names[clause],
      reads,
      words,
      readers: [...readers]
        .sort((a, b) => b[1] - a[1])
        .slice(0, MOST_READERS)
        .map(([reader, count]) => ({ ...names[reader], share: count / reads })),
    }));
  }

  private built(task: Task, block: number, words: number): void {
    const labels = this.labels[iuOf(block)];
    const label = ((this.follower.clauseOf(task) ?? -1) + 1) << Label.ClauseShift;
    for (let address = addressOf(block), end = address + words; address < end; address++) labels[address] = label;
  }

  private liveObjects(): Reached[] {
    const { heap, image } = this.reader.run;
    const graph = new Graph(heap);
    for (const iu of this.labels.keys()) {
      for (const root of [System.ActiveHead, System.Suspended] as const) graph.addQueue(heap.queue(iu, root), root);
    }
    const answers = pointerWord(Tag.Ref, 0, heap.system(System.Answers));
    for (const index of image.compilation.answers.keys()) graph.addWord(answers, index);
    graph.complete();
    return graph.reached;
  }
}
