/**
 * An extension that PIE64 did not have: a direct-mapped cache of other IUs' words, with a valid bit for each.
 *
 * Ports: one for UNIRED's memory stage, and one that the NIPs share, through which their microcode fills it. The SPARC
 * clears a line by writing its number to Port.CacheLine. The host has a line that turns it off during collections.
 * Timing: each port serves one access a clock, so a hit costs what a read of LMEM does.
 * Terms never change once they are whole, and nor does a bound variable, so there is no coherence protocol.
 */
import { HardwareFault } from "../fault.js";
import type { Lmem } from "../lmem.js";
import type { MachineState } from "../state.js";
import { iuOf, isOpen, Tag, Word } from "../word.js";
import { peek } from "./ideal-read.js";

export interface CacheOptions {
  /** Both are powers of two. */
  readonly words: number;
  readonly lineWords: number;
  /** Whether it stays on during a concurrent collector's cycle. */
  readonly inCycles: boolean;
  /** For the verifier: a hit that differs from its owner's memory is a fault. */
  readonly checked: boolean;
}

export const enum CacheTotal {
  Hits,
  Misses,
  /** Words entered. */
  Fills,
  /** Lines that the SPARC has cleared. */
  Clears,
  Count,
}

/** What a lookup gives for a word that is not there. An unbound variable is never kept. */
export const enum Cached {
  Miss = Tag.Unbound,
}

const enum Line {
  /** The location of its first word, over the words in a line. */
  Tag,
  Valid,
  Size,
}

/** Only these lead to words that are written once. Goalframes, queue cells and hooks are overwritten, moved and reused. */
export function leadsToTerm(pointer: number): boolean {
  const tag: Tag = pointer & Word.TagBits;
  return tag === Tag.List || tag === Tag.Ref || tag === Tag.Struct;
}

export class RemoteCache {
  readonly totals: Float64Array;
  readonly lineWords: number;
  readonly lineCount: number;
  private readonly lineShift: number;
  /** All IUs fill the same addresses first, so each IU's lines start elsewhere. */
  private readonly stagger: number;
  private readonly lines: Int32Array;
  private readonly words: Int32Array;
  private readonly off: Int32Array;

  /** `owners` is for the check alone. */
  constructor(
    state: MachineState,
    name: string,
    private readonly options: CacheOptions,
    private readonly owners: readonly { readonly lmem: Lmem }[],
  ) {
    this.lineWords = options.lineWords;
    this.lineCount = options.words / options.lineWords;
    this.lineShift = Word.LocationShift + Math.log2(options.lineWords);
    this.stagger = Math.floor(this.lineCount * 0.618) | 1;
    this.off = state.words(`${name}.off`, 1);
    this.totals = state.counters(`${name}.totals`, CacheTotal.Count);
    this.lines = state.words(`${name}.lines`, this.lineCount * Line.Size);
    this.words = state.words(`${name}.words`, options.words);
  }

  get on(): boolean {
    return this.off[0] === 0;
  }

  /** The host's line. While it is low nothing hits, and nothing is entered. */
  turn(on: boolean): void {
    this.off[0] = on ? 0 : 1;
  }

  lookUp(pointer: number): number {
    const line = this.lineOf(pointer);
    const offset = this.offsetOf(pointer);
    const present = this.lines[line * Line.Size + Line.Tag] === pointer >>> this.lineShift;
    if (!present || ((this.lines[line * Line.Size + Line.Valid] >> offset) & 1) === 0 || !this.on) return Cached.Miss;
    const word = this.words[line * this.lineWords + offset];
    if (this.options.checked && word !== peek(this.owners, pointer)) throw staleHit(pointer);
    return word;
  }

  /** Enters a word, unless it is the content of an unbound variable. It displaces any other line. */
  keep(pointer: number, word: number): void {
    if (isOpen(word) || !this.on) return;
    const { lines } = this;
    const line = this.lineOf(pointer);
    const tag = pointer >>> this.lineShift;
    const others = lines[line * Line.Size + Line.Tag] === tag ? lines[line * Line.Size + Line.Valid] : 0;
    lines[line * Line.Size + Line.Tag] = tag;
    lines[line * Line.Size + Line.Valid] = others | (1 << this.offsetOf(pointer));
    this.words[line * this.lineWords + this.offsetOf(pointer)] = word;
    this.totals[CacheTotal.Fills]++;
  }

  /** UNIRED writes that word, of a term which it is building in another IU. */
  drop(pointer: number): void {
    const at = this.lineOf(pointer) * Line.Size;
    if (this.lines[at + Line.Tag] !== pointer >>> this.lineShift) return;
    this.lines[at + Line.Valid] &= ~(1 << this.offsetOf(pointer));
  }

  clear(line: number): void {
    if (line >>> 0 >= this.lineCount) throw new HardwareFault(`clears line ${line}, which the cache does not have`);
    this.lines[line * Line.Size + Line.Valid] = 0;
    this.totals[CacheTotal.Clears]++;
  }

  /** The word so many after the pointer's, going round within its line. */
  within(pointer: number, words: number): number {
    const mask = (this.lineWords - 1) << Word.LocationShift;
    return (pointer & ~mask) | ((pointer + (words << Word.LocationShift)) & mask);
  }

  /** For observers: each line that holds anything, with undefined for a word that it lacks. */
  contents(): { line: number; pointer: number; words: (number | undefined)[] }[] {
    return Array.from({ length: this.lineCount }, (_, line) => line).flatMap((line) => {
      const [tag, valid] = this.lines.subarray(line * Line.Size);
      const held = this.words.subarray(line * this.lineWords, (line + 1) * this.lineWords);
      const words = Array.from(held, (word, offset) => ((valid >> offset) & 1 ? word : undefined));
      return valid === 0 ? [] : [{ line, pointer: tag << this.lineShift, words }];
    });
  }

  private lineOf(pointer: number): number {
    return ((pointer >>> this.lineShift) + iuOf(pointer) * this.stagger) & (this.lineCount - 1);
  }

  private offsetOf(pointer: number): number {
    return (pointer >>> Word.LocationShift) & (this.lineWords - 1);
  }
}

/** @public The accelerator finds a message's function only if it is exported. */
export function staleHit(pointer: number): HardwareFault {
  const address = (pointer >>> Word.LocationShift) & Word.AddressMask;
  return new HardwareFault(`finds a stale copy of word ${address} of IU ${iuOf(pointer)} in its cache`);
}
