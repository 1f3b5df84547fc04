/**
 * A one-bit signal for each port, delayed by a fixed number of ticks.
 *
 * Ports: `raise` at the near end, `shift` at the far end.
 *
 * Timing: a signal raised in a clock leaves at the `length`th tick from then. The line is a shift register of port
 * masks, so a signal costs nothing while it travels.
 */
import type { MachineState } from "../state.js";
import { addMember, hasMember, maskWords } from "./bits.js";

export class DelayLine {
  /** The words in a mask of ports. */
  readonly words: number;
  private readonly masks: Int32Array;

  constructor(state: MachineState, name: string, ports: number, length: number) {
    this.words = maskWords(ports);
    this.masks = state.words(name, this.words * length);
  }

  raise(port: number): void {
    addMember(this.masks, port);
  }

  /** As if it had been raised so many ticks ago. */
  raiseEarlier(port: number, ticks: number): void {
    addMember(this.masks, port + 32 * this.words * ticks);
  }

  raisedThisClock(port: number): boolean {
    return hasMember(this.masks, port);
  }

  /** Ticks the 32 ports of one word of the mask. Returns those whose signal leaves the line. */
  shift(word: number): number {
    const { masks, words } = this;
    let moving = 0;
    for (let index = word; index < masks.length; index += words) {
      const next = masks[index];
      masks[index] = moving;
      moving = next;
    }
    return moving;
  }
}
