/** The variables that a deadlock's report has named. They keep their places back to the last global collection. */
import { HostTotal, Phase } from "../hardware/host.js";
import { Area } from "../hardware/signals.js";
import { addressOf, isOpen } from "../hardware/word.js";
import { findDeadlock } from "../run/deadlock.js";
import { DebuggerError } from "./errors.js";
import type { Scene } from "./scene.js";

/** It is made at the deadlock. */
export class DeadlockNames {
  readonly pointers: ReadonlyMap<string, number>;
  private readonly collections: number;

  constructor(private readonly scene: Scene) {
    this.pointers = findDeadlock(scene.heap)!.variables;
    this.collections = scene.machine.host.totals[HostTotal.GlobalRuns];
  }

  /** What the variable holds in this clock: 0 before it is made, and nothing while it lies elsewhere. */
  content(pointer: number): number | undefined {
    const { heap, machine } = this.scene;
    const { phase, totals } = machine.host;
    if (totals[HostTotal.GlobalRuns] !== this.collections || phase > Phase.Stopping) return undefined;
    const [word, page] = [heap.read(pointer, 0), heap.pageOf(pointer)];
    return page?.kind === Area.Heap && addressOf(pointer) < page.base + page.fill && isOpen(word) ? word : 0;
  }

  pointerNow(name: string): number | undefined {
    const pointer = this.pointers.get(name);
    const content = pointer === undefined ? undefined : this.content(pointer);
    if (pointer === undefined || content) return pointer;
    const reason = content === 0 ? "has not been made yet" : "is known only from the last global collection on";
    throw new DebuggerError(`the deadlock's ${name} ${reason}`);
  }
}
