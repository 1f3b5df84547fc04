/** One WebAssembly memory for all of a machine's arrays, so that plain and translated code work on the same state. */
import { Region, type Storage } from "../hardware/state.js";
import { Untranslatable } from "./definitions.js";

export interface Memory {
  readonly buffer: ArrayBuffer;
}

export type Entries = Readonly<Record<string, (operand: number) => void>>;

/** The part of the WebAssembly API that is used here. TypeScript declares it only along with the DOM. */
interface Api {
  Memory: new (size: { initial: number; maximum: number; shared: boolean }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Entries };
}

export function webAssembly(): Api {
  return (globalThis as unknown as { WebAssembly: Api }).WebAssembly;
}

/** `own` is how far a thread's own arrays lie from the machine's. `call` is the way to JavaScript. */
export function instantiate(module: object, memory: Memory, own: number, call: (action: number) => number): Entries {
  return new (webAssembly().Instance)(module, { host: { memory, own, call } }).exports;
}

/** No array lies below this offset. The wires do, and the numbers that are passed to JavaScript. */
export const FLOOR = 1024;
export const WIRES_AT = 0;
export const NUMBERS_AT = 512;
export const MOST_NUMBERS = 64;

/** Two cache lines, since a processor may fetch them in pairs. */
export const LINE_BYTES = 128;

const PAGE_BYTES = 1 << 16;
/** Arrays of this size lie apart from the small ones, which then share few pages and cache lines. */
const LARGE_BYTES = 1 << 16;
/** The gap between large arrays. Without it, the same address of every LMEM would fall into the same cache set. */
const STAGGER_BYTES = 17 * 64;

export function wholeLines(bytes: number): number {
  return LINE_BYTES * Math.ceil(bytes / LINE_BYTES);
}

export class Arena implements Storage {
  readonly buffer: ArrayBuffer;
  /** Where each region begins. All that is below `Region.Single` is a thread's own. */
  readonly starts: number[] = [];
  private region = Region.Single;
  private bottom = FLOOR;
  private top: number;

  private constructor(
    readonly memory: Memory,
    readonly shared: boolean,
  ) {
    this.buffer = memory.buffer;
    this.top = this.buffer.byteLength;
  }

  /** Undefined where there is no WebAssembly, or too little address space. Untouched pages take no memory. */
  static reserve(bytes: number, shared = false): Arena | undefined {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    try {
      return new Arena(new (webAssembly().Memory)({ initial: pages, maximum: pages, shared }), shared);
    } catch {
      return undefined;
    }
  }

  /** The offset that the next claim gets. */
  get free(): number {
    return this.bottom;
  }

  begin(region: Region): void {
    this.region = region;
    this.bottom = wholeLines(this.bottom);
    this.starts[region] ??= this.bottom;
  }

  take(bytes: number): number | undefined {
    if (bytes < LARGE_BYTES || this.region !== Region.Single) return this.fromBottom(bytes);
    const size = 8 * Math.ceil(bytes / 8) + STAGGER_BYTES;
    return this.bottom + size > this.top ? undefined : (this.top -= size);
  }

  /** The offset of so many zeroed bytes, for those who cannot do without. One claim lies straight after the last. */
  claim(bytes: number): number {
    const offset = this.fromBottom(bytes);
    if (offset === undefined) throw new Untranslatable("a machine that fills its arena");
    return offset;
  }

  /** The same, with cache lines of their own. */
  claimLines(bytes: number): number {
    const offset = LINE_BYTES * Math.floor((this.top - bytes) / LINE_BYTES);
    if (offset < this.bottom) throw new Untranslatable("a machine that fills its arena");
    return (this.top = offset);
  }

  /** Whether each thread has its own of what lies here. */
  isOwn(offset: number): boolean {
    return this.shared && offset < this.starts[Region.Single];
  }

  private fromBottom(bytes: number): number | undefined {
    const size = 8 * Math.ceil(bytes / 8);
    return this.bottom + size > this.top ? undefined : (this.bottom += size) - size;
  }
}
