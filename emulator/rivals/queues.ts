/** The simulator's two containers. */

export class Queue<T> {
  private items: T[] = [];
  private head = 0;

  get length(): number {
    return this.items.length - this.head;
  }

  get first(): T {
    return this.items[this.head];
  }

  push(item: T): void {
    this.items.push(item);
  }

  shift(): T {
    const item = this.items[this.head++];
    if (2 * this.head >= this.items.length) [this.items, this.head] = [this.items.slice(this.head), 0];
    return item;
  }
}

/** Tasks by clock. Those of one clock run in the order in which they were added. */
export class Agenda {
  private readonly tasks = new Map<number, (() => void)[]>();
  /** A binary heap. */
  private readonly clocks: number[] = [];

  get next(): number {
    return this.clocks[0] ?? Infinity;
  }

  add(clock: number, task: () => void): void {
    const { clocks, tasks } = this;
    if (tasks.get(clock)?.push(task)) return;
    tasks.set(clock, [task]);
    let place = clocks.length;
    for (; place > 0 && clocks[(place - 1) >> 1] > clock; place = (place - 1) >> 1) {
      clocks[place] = clocks[(place - 1) >> 1];
    }
    clocks[place] = clock;
  }

  /** Runs the tasks of the next clock, and those that they add to it. */
  runNext(): void {
    const { clocks, tasks, next } = this;
    for (const task of tasks.get(next)!) task();
    tasks.delete(next);
    const last = clocks.pop()!;
    if (clocks.length === 0) return;
    let place = 0;
    for (let child = 1; child < clocks.length; place = child, child = 2 * child + 1) {
      if (clocks[child + 1] < clocks[child]) child++;
      if (clocks[child] >= last) break;
      clocks[place] = clocks[child];
    }
    clocks[place] = last;
  }
}
