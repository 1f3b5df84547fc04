/** The states from which the debugger replays, in bounded memory: close together near the present, sparse far from it. */
import type { RunState } from "../run/run.js";

export interface CheckpointLimits {
  readonly mostCheckpoints: number;
  readonly mostBytes: number;
}

export interface Checkpoint extends RunState {
  /** The emulator's effort from clock 0 to here, which is what a replay costs. */
  readonly work: number;
}

/** What the engine spends on a typed array, and on a reference to one, besides the content. */
const BLOCK_OVERHEAD = 200;
const REFERENCE_BYTES = 8;

export class Checkpoints {
  /** In the order of their clocks. The first is the start of the run, and stays. */
  private readonly list: Checkpoint[] = [];
  /** How many checkpoints share each block. */
  private readonly users = new Map<Int32Array, number>();
  private held = 0;

  constructor(private readonly limits: CheckpointLimits) {}

  get bytes(): number {
    return this.held;
  }

  get count(): number {
    return this.list.length;
  }

  /** The last one that is not after the clock. */
  upTo(clock: number): Checkpoint {
    return this.list.findLast((checkpoint) => checkpoint.clock <= clock) ?? this.list[0];
  }

  /** The new one is never dropped to make room, so the first and the newest together may exceed the limit. */
  add(checkpoint: Checkpoint): void {
    const { list, limits } = this;
    list.splice(list.findLastIndex(({ clock }) => clock < checkpoint.clock) + 1, 0, checkpoint);
    this.account(checkpoint, 1);
    while (list.length > 2 && (list.length > limits.mostCheckpoints || this.held > limits.mostBytes)) {
      this.account(list.splice(this.leastUseful(checkpoint), 1)[0], -1);
    }
  }

  /** The one whose loss leaves the smallest gap for its distance from the present. */
  private leastUseful(present: Checkpoint): number {
    const { list } = this;
    const losses = list.map((checkpoint, index) => {
      if (index === 0 || checkpoint === present) return Infinity;
      const gap = (list[index + 1] ?? checkpoint).work - list[index - 1].work;
      return gap / Math.abs(checkpoint.work - present.work);
    });
    return losses.indexOf(Math.min(...losses));
  }

  private account({ state }: Checkpoint, change: 1 | -1): void {
    for (const { blocks } of state.values()) {
      this.held += change * (BLOCK_OVERHEAD + REFERENCE_BYTES * blocks.length);
      for (const block of blocks) {
        if (!block) continue;
        const before = this.users.get(block) ?? 0;
        if (before + change === 0) this.users.delete(block);
        else this.users.set(block, before + change);
        if (before === 0 || before + change === 0) this.held += change * (BLOCK_OVERHEAD + block.byteLength);
      }
    }
  }
}
