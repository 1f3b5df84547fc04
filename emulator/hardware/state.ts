import { maskWords } from "./network/bits.js";

/** What becomes of an array while threads share a run. A machine makes its arrays in this order. */
export const enum Region {
  /** Each thread has a copy. */
  Copied,
  /** Counters, of which each thread has its own until they are added up. */
  Summed,
  /** There is only one. */
  Single,
}

/** The unit in which the writing of a large array is noted, and in which copies of the state are kept. */
export const enum Block {
  Shift = 10,
  Words = 1 << Shift,
}

/** One buffer for many arrays. */
export interface Storage {
  readonly buffer: ArrayBuffer;
  /** The offset of so many zeroed bytes, if there is room. */
  take(bytes: number): number | undefined;
  /** The next arrays are of that region, and share no cache line with the earlier ones. */
  begin(region: Region): void;
}

/**
 * The register of all machine state. A component keeps nothing that changes outside the arrays it gets from here,
 * so two machines with equal arrays are in the same state.
 */
export class MachineState {
  readonly arrays = new Map<string, Int32Array | Float64Array>();
  /** For some of them: a bit for each block that may not be all zero. The rest need not be read. This is no state. */
  readonly written = new Map<string, Int32Array>();

  /** Without a storage, each array has a buffer of its own. */
  constructor(private readonly storage?: Storage) {}

  /** Zeroed 32-bit words. */
  words(name: string, length: number): Int32Array {
    return this.add(name, new Int32Array(...this.space(4 * length), length));
  }

  /** Zeroed counters, for values that outgrow 32 bits. */
  counters(name: string, length: number): Float64Array {
    return this.add(name, new Float64Array(...this.space(8 * length), length));
  }

  /** An entry of `written` for those words. Whoever writes them must keep it up. */
  writtenBlocks(name: string): Int32Array {
    const length = maskWords(Math.ceil(this.arrays.get(name)!.length / Block.Words));
    const mask = new Int32Array(...this.space(4 * length), length);
    this.written.set(name, mask);
    return mask;
  }

  private space(bytes: number): [buffer: ArrayBuffer, offset: number] {
    const offset = this.storage?.take(bytes);
    return offset === undefined ? [new ArrayBuffer(bytes), 0] : [this.storage!.buffer, offset];
  }

  private add<T extends Int32Array | Float64Array>(name: string, array: T): T {
    if (this.arrays.has(name)) throw new Error(`two components call their state ${name}`);
    this.arrays.set(name, array);
    return array;
  }
}
