/**
 * The watchdog ends a run whose hardware or firmware has stopped getting anywhere. It is an observer, and costs no
 * clocks. A program that loops for ever is not its business: that keeps reducing goals.
 */
import { HostTotal, Phase } from "../hardware/host.js";
import type { Iu } from "../hardware/iu.js";
import { Area, Counter } from "../hardware/signals.js";
import { sparcTiming } from "../toolchain/config.js";
import { System } from "../toolchain/runtime.js";
import type { Heap } from "./heap/heap.js";
import { count } from "./text.js";
import { describeWaits, instructionCounts } from "./waits.js";

/** It looks at the machine in every clock that is a multiple of this. */
const PERIOD = 16_384;

/**
 * The longest honest stretch without progress is a collection, or a walk over a term. Both take time in proportion to
 * the words in use. The allowance is many times what a word costs when every pointer leads to one IU.
 */
const CLOCKS_A_WORD = 500;
const SPARC_INSTRUCTIONS_A_WORD = 100;
const LEAST_WORDS = 200;

/** Global collections in a row, forced or not, between which no goal has got anywhere. */
const MOST_VAIN_COLLECTIONS = 64;

interface Reading {
  readonly instructions: readonly number[];
  /** Rises with every reduction and new goal. A forced collection counts too, since the user asked for it. */
  readonly achieved: number;
  readonly tasks: number;
  readonly collections: number;
  readonly computing: boolean;
}

export class Watchdog {
  private last: Reading | undefined;
  private mostAchieved = 0;
  private mostTasks = 0;
  /** The last looks that found an instruction executed, and progress made. */
  private executedAt = 0;
  private progressedAt = 0;
  /** The most that have been in use since then. */
  private words = 0;
  /** At the last global collection that followed some progress: its clock, the work done, and the goals left. */
  private useful = { clock: 0, work: -1, goals: Infinity };
  private vainCollections = 0;

  constructor(private readonly heap: Heap) {}

  /** The next clock at which to call `look`. */
  get due(): number {
    return (Math.floor(this.heap.machine.clock / PERIOD) + 1) * PERIOD;
  }

  /** The machine has stopped for a global collection. A primitive that finishes shows only in the number of goals. */
  collectionBegins(): void {
    const { heap, useful } = this;
    const work = this.sum(
      ({ controls: { counters }, allocator }) =>
        counters[Counter.Reductions] + counters[Counter.Suspensions] + allocator.objects[Area.Frames],
    );
    const queued = ({ iu }: Iu): number =>
      heap.queue(iu, System.ActiveHead).length + heap.queue(iu, System.Suspended).length;
    const goals = work === useful.work ? this.sum(queued) : Infinity;
    if (work === useful.work && goals >= useful.goals) this.vainCollections++;
    else [this.useful, this.vainCollections] = [{ clock: heap.machine.clock, work, goals }, 0];
  }

  /** If the machine has hung, says so, and who waits for what. */
  look(): string | undefined {
    const { machine, image } = this.heap;
    const { clock } = machine;
    if (this.vainCollections >= MOST_VAIN_COLLECTIONS) {
      const span = `${count(this.vainCollections)} global collections and ${count(clock - this.useful.clock)} clocks`;
      return `the machine has hung: no goal has been reduced for ${span}, as it only collects`;
    }
    const [last, now] = [this.last, this.read()];
    const { mostTasks } = this;
    this.last = now;
    this.mostTasks = last ? Math.max(mostTasks, now.tasks) : now.tasks; // the count dips while a goal is being placed
    if (!last || now.instructions.some((total, unit) => total !== last.instructions[unit])) this.executedAt = clock;
    // Tasks are goals only outside a collection, and a goal that runs between collections may have been given back.
    const goalsRun = last?.computing && now.computing && now.collections === last.collections && now.tasks > mostTasks;
    if (!last || goalsRun || now.achieved > this.mostAchieved) {
      [this.progressedAt, this.mostAchieved, this.words] = [clock, now.achieved, 0];
      return undefined;
    }
    const report = (what: string, since: number): string =>
      [
        `the machine has hung: ${what} for ${count(clock - since)} clocks`,
        ...describeWaits(this.heap, last.instructions),
      ].join("\n");
    const latency = image.config["host.latency"];
    if (clock - this.executedAt > 2 * latency) return report("no instruction has been executed", this.executedAt);
    this.words = Math.max(
      this.words,
      this.sum((iu) => this.wordsInUse(iu)),
    );
    const slowest = Math.max(...Object.values(sparcTiming(image.config)));
    const patience = (LEAST_WORDS + this.words) * (CLOCKS_A_WORD + SPARC_INSTRUCTIONS_A_WORD * slowest + latency);
    return clock - this.progressedAt > patience ? report("no goal has been reduced", this.progressedAt) : undefined;
  }

  private read(): Reading {
    const { machine } = this.heap;
    const { totals, phase } = machine.host;
    const achieved = ({ controls: { counters }, allocator }: Iu): number =>
      counters[Counter.Reductions] + allocator.objects[Area.Frames] - counters[Counter.GoalsSent];
    return {
      instructions: ([] as number[]).concat(...machine.ius.map(instructionCounts)), // flatMap is far slower
      achieved: this.sum(achieved) + totals[HostTotal.ForcedRuns],
      tasks: this.sum(({ tasksDone }) => tasksDone),
      collections: totals[HostTotal.LocalRuns] + totals[HostTotal.GlobalRuns],
      computing: phase === Phase.Computing || phase === Phase.Stopping,
    };
  }

  /** Wrong firmware may have left anything in the page table. A long walk has the reserve to fill as well. */
  private wordsInUse({ iu }: Iu): number {
    const { heap } = this;
    const filled = heap.pages(iu).reduce((sum, { fill }) => sum + 1 + Math.max(0, Math.min(fill, heap.pageWords)), 0);
    return filled + (heap.words(iu)[heap.system(System.WalkLock)] === 0 ? 0 : heap.image.map.reserveWords);
  }

  private sum(value: (iu: Iu) => number): number {
    return this.heap.machine.ius.reduce((total, iu) => total + value(iu), 0);
  }
}
