/** One WebAssembly memory for all of a machine's arrays, so that plain and translated code work on the same state. */
import { Untranslatable } from "./definitions.js";

/** The part of the WebAssembly API that is used here. TypeScript declares it only along with the DOM. */
interface Api {
  Memory: new (size: { initial: number; maximum: number }) => { readonly buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: { run(limit: number): void } };
}

export function webAssembly(): Api {
  return (globalThis as unknown as { WebAssembly: Api }).WebAssembly;
}

/** No array lies below this offset. */
export const FLOOR = 1024;

const PAGE_BYTES = 1 << 16;
/** Arrays of this size lie apart from the small ones, which then share few pages and cache lines. */
const LARGE_BYTES = 1 << 16;
/** The gap between large arrays. Without it, the same address of every LMEM would fall into the same cache set. */
const STAGGER_BYTES = 17 * 64;

export class Arena {
  readonly buffer: ArrayBuffer;
  private bottom = FLOOR;
  private top: number;

  private constructor(readonly memory: { readonly buffer: ArrayBuffer }) {
    this.buffer = memory.buffer;
    this.top = this.buffer.byteLength;
  }

  /** Undefined where there is no WebAssembly, or too little address space. Untouched pages take no memory. */
  static reserve(bytes: number): Arena | undefined {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    try {
      return new Arena(new (webAssembly().Memory)({ initial: pages, maximum: pages }));
    } catch {
      return undefined;
    }
  }

  /** The offset of so many zeroed bytes, if there is room. */
  take(bytes: number): number | undefined {
    const large = bytes >= LARGE_BYTES;
    const size = 8 * Math.ceil(bytes / 8) + (large ? STAGGER_BYTES : 0);
    if (this.bottom + size > this.top) return undefined;
    return large ? (this.top -= size) : (this.bottom += size) - size;
  }

  /** The same for the translator, which cannot do without. */
  claim(bytes: number): number {
    const offset = this.take(bytes);
    if (offset === undefined) throw new Untranslatable("a machine that fills its arena");
    return offset;
  }
}
