/**
 * Copies of a machine's state, for checkpoints, snapshots and the hash. A copy keeps only the blocks that are not all
 * zero, and shares those that have not changed with an earlier copy. Changes are found by comparing. The blocks of
 * LMEM that have never been written are passed over, except by the hash, which so shows whether that is right.
 */
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Machine } from "../engine/machine.js";
import { addMember, hasMember } from "../hardware/network/bits.js";
import { Block } from "../hardware/state.js";

export const BLOCK_WORDS = Block.Words;
const HASH_BYTES = 16;

export interface ArrayCopy {
  /** In 32-bit words; a counter takes two. */
  readonly length: number;
  /** Nobody may change a block. The last may be short. */
  readonly blocks: readonly (Int32Array | undefined)[];
}

/** By the names in `MachineState`. */
export type StateCopy = ReadonlyMap<string, ArrayCopy>;

export function stateWords({ state }: Machine): Map<string, Int32Array> {
  const words = new Map<string, Int32Array>();
  for (const [name, { buffer, byteOffset, byteLength }] of state.arrays) {
    words.set(name, new Int32Array(buffer, byteOffset, byteLength / 4));
  }
  return words;
}

export function bytesOf(words: Int32Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

/** Unrolled, because most of a full machine's 64M words go through here. */
function isZero(words: Int32Array, from: number, to: number): boolean {
  let at = from;
  for (; at + 8 <= to; at += 8) {
    const low = words[at] | words[at + 1] | words[at + 2] | words[at + 3];
    if ((low | words[at + 4] | words[at + 5] | words[at + 6] | words[at + 7]) !== 0) return false;
  }
  for (; at < to; at++) if (words[at] !== 0) return false;
  return true;
}

export function holdsBlock(words: Int32Array, from: number, block: Int32Array): boolean {
  for (let at = 0; at < block.length; at++) if (words[from + at] !== block[at]) return false;
  return true;
}

export function copyState(machine: Machine, earlier?: StateCopy): StateCopy {
  const copy = new Map<string, ArrayCopy>();
  for (const [name, words] of stateWords(machine)) {
    const before = earlier?.get(name)?.blocks;
    const written = machine.state.written.get(name);
    const blocks: (Int32Array | undefined)[] = [];
    for (let from = 0; from < words.length; from += BLOCK_WORDS) {
      const to = Math.min(from + BLOCK_WORDS, words.length);
      const old = before?.[blocks.length];
      if (written && !hasMember(written, blocks.length)) blocks.push(undefined);
      else if (old && holdsBlock(words, from, old)) blocks.push(old);
      else blocks.push(isZero(words, from, to) ? undefined : words.slice(from, to));
    }
    copy.set(name, { length: words.length, blocks });
  }
  return copy;
}

/** Arrays that the copy lacks, and the ends of those that it has shorter, stay as they are. */
export function restoreState(machine: Machine, copy: StateCopy): void {
  const arrays = stateWords(machine);
  for (const [name, { length, blocks }] of copy) {
    const words = arrays.get(name)!;
    const written = machine.state.written.get(name);
    for (let from = 0; from < length; from += BLOCK_WORDS) {
      const to = Math.min(from + BLOCK_WORDS, length);
      const index = from / BLOCK_WORDS;
      const block = blocks[index];
      if (block && written) addMember(written, index);
      if (block) words.set(block, from);
      else if ((!written || hasMember(written, index)) && !isZero(words, from, to)) words.fill(0, from, to);
    }
  }
  machine.stateReplaced();
}

/** The start of a SHA-256 over every array's name and its non-zero blocks, in hexadecimal. */
export function hashState(machine: Machine): string {
  const hash = sha256.create();
  for (const [name, words] of stateWords(machine)) {
    hash.update(utf8ToBytes(`${name} ${words.length}\n`));
    for (let from = 0; from < words.length; from += BLOCK_WORDS) {
      const to = Math.min(from + BLOCK_WORDS, words.length);
      if (!isZero(words, from, to)) hash.update(bytesOf(Int32Array.of(from))).update(bytesOf(words.subarray(from, to)));
    }
  }
  return bytesToHex(hash.digest().subarray(0, HASH_BYTES));
}
