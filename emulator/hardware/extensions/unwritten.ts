/**
 * Part of the cache's extension: the heap words of this IU that may be yet to be written, and so must not go into a line.
 *
 * They are the rest of the open page, what each context has allocated in its present reduction, and all that a slave
 * NIP has allocated for other IUs since the last global collection. Each is one range, with its own comparator.
 */
import { Area, Port } from "../signals.js";
import type { MachineState } from "../state.js";

const enum Range {
  From,
  /** 0 for an empty range. */
  To,
  Size,
}

export class Unwritten {
  /** The number of the slave NIPs' range. A context's is its own. */
  readonly foreign: number;
  private readonly ranges: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    contexts: number,
    private readonly ports: Int32Array,
  ) {
    this.foreign = contexts;
    this.ranges = state.words(name, (contexts + 1) * Range.Size);
  }

  add(range: number, address: number, words: number): void {
    const { ranges } = this;
    const at = range * Range.Size;
    ranges[at + Range.From] = ranges[at + Range.To] === 0 ? address : Math.min(ranges[at + Range.From], address);
    ranges[at + Range.To] = Math.max(ranges[at + Range.To], (address + words) | 0);
  }

  /** All of the range has been written. */
  release(range: number): void {
    this.ranges[range * Range.Size + Range.To] = 0;
  }

  has(address: number): boolean {
    const { ranges, ports } = this;
    if (address >= ports[Port.AreaTop + Area.Heap] && address < ports[Port.AreaLimit + Area.Heap]) return true;
    for (let at = 0; at < ranges.length; at += Range.Size) {
      if (address < ranges[at + Range.To] && address >= ranges[at + Range.From]) return true;
    }
    return false;
  }
}
