/**
 * LMEM: an IU's local memory, and the arbiter of its three buses.
 *
 * Ports: the fetch bus (UNIRED's instructions), the read bus and the write bus. A unit claims what it needs and, if
 * the claim succeeds, completes the access in that clock. An atomic update claims both data buses.
 * Timing: each bus and each bank serves one access a clock. The loser of a conflict tries again in the next clock.
 * Chosen: banks interleaved by word; fixed priority, in the order in which the IU ticks its units; code is read-only.
 */
import { HardwareFault } from "./fault.js";
import { addMember } from "./network/bits.js";
import { Block, type MachineState } from "./state.js";

export const enum Bus {
  None = 0,
  /** Only UNIRED fetches, so that bus needs no arbitration: a fetch competes for its bank alone. */
  Fetch = None,
  Read = 1,
  Write = 2,
  Update = Read | Write,
}

export const enum Bit {
  /** The buses are taken: try again. */
  Busy = -1,
}

const enum Claim {
  FirstBank = 4,
  CachePort = FirstBank << 16,
}

export interface LmemOptions {
  readonly words: number;
  /** A power of two, at most 16. */
  readonly banks: number;
  readonly codeStart: number;
  readonly codeEnd: number;
}

export class Lmem {
  /** To be written only by this class. */
  readonly words: Int32Array;
  private readonly written: Int32Array;
  private readonly bankMask: number;
  private readonly codeStart: number;
  private readonly codeEnd: number;
  /** The buses and banks taken in this clock. It means nothing between clocks, so it is not state. */
  private claimed = 0;

  constructor(state: MachineState, name: string, options: LmemOptions) {
    this.words = state.words(name, options.words);
    this.written = state.writtenBlocks(name);
    this.bankMask = options.banks - 1;
    this.codeStart = options.codeStart;
    this.codeEnd = options.codeEnd;
  }

  /** Starts a clock with 0, when every bus and bank is free, or goes on with one from its `claims`. */
  tick(claims: number): void {
    this.claimed = claims;
  }

  get claims(): number {
    return this.claimed;
  }

  claim(bus: Bus, address: number): boolean {
    const wanted = bus | (Claim.FirstBank << (address & this.bankMask));
    if ((this.claimed & wanted) !== 0) return false;
    this.claimed |= wanted;
    return true;
  }

  /** The same for the NIPs' port of the cache of remote words, which this arbiter serves too. */
  claimCachePort(): boolean {
    if ((this.claimed & Claim.CachePort) !== 0) return false;
    this.claimed |= Claim.CachePort;
    return true;
  }

  /** Straight after the IU's tick: whether any of these buses was claimed in it. */
  taken(bus: Bus): boolean {
    return (this.claimed & bus) !== 0;
  }

  read(address: number): number {
    if (address >>> 0 >= this.words.length) throw this.fault("reads address", address, ", outside LMEM");
    return this.words[address];
  }

  write(address: number, value: number): void {
    if (address >>> 0 >= this.words.length) throw this.fault("writes address", address, ", outside LMEM");
    if (address < this.codeEnd && address >= this.codeStart) throw this.fault("writes code at", address, "");
    this.words[address] = value;
    addMember(this.written, address >> Block.Shift);
  }

  /** For the host, before the first clock. */
  load(words: Int32Array, address: number): void {
    this.words.set(words, address);
    const last = (address + words.length - 1) >> Block.Shift;
    for (let block = address >> Block.Shift; block <= last; block++) addMember(this.written, block);
  }

  /** The atomic updates: each gives the word's old value. */
  add(address: number, amount: number): number {
    const old = this.read(address);
    this.write(address, (old + amount) | 0);
    return old;
  }

  or(address: number, bits: number): number {
    const old = this.read(address);
    this.write(address, old | bits);
    return old;
  }

  /** A bit of the bitmap at `map`, which an update also sets. Gives what it was, or Bit.Busy. */
  bit(bus: Bus, map: number, index: number): number {
    const address = map + (index >> 5);
    if (!this.claim(bus, address)) return Bit.Busy;
    const old = bus === Bus.Update ? this.or(address, 1 << (index & 31)) : this.read(address);
    return (old >> (index & 31)) & 1;
  }

  compareAndSwap(address: number, expected: number, value: number): number {
    const old = this.read(address);
    if (old === expected) this.write(address, value);
    return old;
  }

  /** In place, the engine would make the address's text for every access that has two ways to fail. */
  private fault(action: string, address: number, remark: string): HardwareFault {
    return new HardwareFault(`${action} ${address}${remark}`);
  }
}
