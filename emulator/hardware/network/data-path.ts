/**
 * The words of all circuits in one direction: a delay line and a receive FIFO for each receiving port.
 *
 * Ports: `send` at the far end of a receiver's circuit; `hasWord` and `receive` at the receiver.
 *
 * Timing: a word sent in clock t can be received in t + latency. A word received in t makes room in t + 1.
 *
 * Chosen: the sender counts its words against the FIFO, so none is ever dropped or held up on the way. A word's slot
 * is thus certain when it is sent: it goes there at once, and a strobe that crosses the delay line makes it visible.
 */
import type { MachineState } from "../state.js";
import { addMember, lowestBit, maskWords } from "./bits.js";
import { DelayLine } from "./delay-line.js";

export interface NetworkListener {
  wakeMaster(port: number): void;
  wakeSlave(port: number): void;
}

export interface DataPathOptions {
  /** The kind of end that receives. */
  towards: "master" | "slave";
  ports: number;
  latency: number;
  window: number;
  /** By receiver: the port at the other end of its circuit, or a negative number. */
  senders: Int32Array;
}

// A receiver's registers. The four counts wrap at 32 bits. Within a clock neither end reads what the other writes.
const SENT = 0;
const ARRIVED = 1;
const TAKEN = 2;
/** `TAKEN` as the sender knows it. */
const CREDITED = 3;
const FIFO = 4;

export class DataPath {
  private readonly towardsSlave: boolean;
  private readonly window: number;
  private readonly senders: Int32Array;
  /** The FIFO is rounded up to a power of two, so that the counts can wrap. */
  private readonly slotMask: number;
  private readonly stride: number;
  private readonly registers: Int32Array;
  private readonly strobes: DelayLine;
  /** The receivers that have taken a word in this clock. */
  private readonly creditDue: Int32Array;
  private readonly delivered: Float64Array;

  constructor(
    state: MachineState,
    name: string,
    options: DataPathOptions,
    private readonly listener: NetworkListener,
  ) {
    const slots = 1 << (32 - Math.clz32(options.window - 1));
    this.towardsSlave = options.towards === "slave";
    this.window = options.window;
    this.senders = options.senders;
    this.slotMask = slots - 1;
    this.stride = FIFO + slots;
    this.registers = state.words(`${name}.registers`, options.ports * this.stride);
    this.strobes = new DelayLine(state, `${name}.strobes`, options.ports, options.latency);
    this.creditDue = state.words(`${name}.creditDue`, maskWords(options.ports));
    this.delivered = state.counters(`${name}.delivered`, 1);
  }

  /** Returns false, changing nothing, if the window is full. */
  send(receiver: number, word: number): boolean {
    const { registers } = this;
    const base = receiver * this.stride;
    const sent = registers[base + SENT];
    if (!this.hasRoom(receiver)) return false;
    registers[base + FIFO + (sent & this.slotMask)] = word;
    registers[base + SENT] = sent + 1;
    this.strobes.raise(receiver);
    return true;
  }

  hasRoom(receiver: number): boolean {
    const base = receiver * this.stride;
    return ((this.registers[base + SENT] - this.registers[base + CREDITED]) | 0) !== this.window;
  }

  sentThisClock(receiver: number): boolean {
    return this.strobes.raisedThisClock(receiver);
  }

  hasWord(receiver: number): boolean {
    const base = receiver * this.stride;
    return this.registers[base + ARRIVED] !== this.registers[base + TAKEN];
  }

  /** The receiver must have a word. */
  receive(receiver: number): number {
    const { registers } = this;
    const base = receiver * this.stride;
    const taken = registers[base + TAKEN];
    registers[base + TAKEN] = taken + 1;
    addMember(this.creditDue, receiver);
    return registers[base + FIFO + (taken & this.slotMask)];
  }

  /** The words ever sent to a receiver, modulo 2³². */
  sent(receiver: number): number {
    return this.registers[receiver * this.stride + SENT];
  }

  /** The words ever taken by a receiver, modulo 2³². */
  taken(receiver: number): number {
    return this.registers[receiver * this.stride + TAKEN];
  }

  /** The words that have arrived at any receiver. */
  get words(): number {
    return this.delivered[0];
  }

  tick(): void {
    const { creditDue } = this;
    for (let word = 0; word < creditDue.length; word++) {
      for (let due = this.strobes.shift(word); due !== 0; due &= due - 1) this.arrive(32 * word + lowestBit(due));
      for (let due = creditDue[word]; due !== 0; due &= due - 1) this.credit(32 * word + lowestBit(due));
      creditDue[word] = 0;
    }
  }

  private arrive(receiver: number): void {
    this.registers[receiver * this.stride + ARRIVED]++;
    this.delivered[0]++;
    if (this.towardsSlave) this.listener.wakeSlave(receiver);
    else this.listener.wakeMaster(receiver);
  }

  private credit(receiver: number): void {
    const { registers } = this;
    const base = receiver * this.stride;
    const wasFull = !this.hasRoom(receiver);
    registers[base + CREDITED] = registers[base + TAKEN];
    if (!wasFull) return;
    const sender = this.senders[receiver];
    if (sender < 0) return;
    if (this.towardsSlave) this.listener.wakeMaster(sender);
    else this.listener.wakeSlave(sender);
  }
}
