/**
 * What a seed changes in a network, so that repeated runs sample a chaotic machine. This is no part of PIE64.
 *
 * Each arbiter starts its rotation elsewhere. One acknowledgement in eight comes a clock early and one a clock late, so
 * their mean time stays as it is.
 */
import type { MachineState } from "../state.js";

const WARM_UP = 16;

export class Perturbation {
  private readonly bits: Int32Array;

  constructor(state: MachineState, name: string, seed: number) {
    const mixed = [...name].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 0x9e3779b1), seed);
    this.bits = state.words(`${name}.random`, 1).fill(mixed || 1);
    for (let draws = 0; draws < WARM_UP; draws++) this.draw();
  }

  /** 32 bits, by Marsaglia's xorshift. */
  draw(): number {
    let x = this.bits[0];
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    return (this.bits[0] = x);
  }

  /** -1, 0 or 1. */
  jitter(): number {
    const eighth = this.draw() >>> 29;
    return eighth === 0 ? -1 : eighth === 1 ? 1 : 0;
  }
}
