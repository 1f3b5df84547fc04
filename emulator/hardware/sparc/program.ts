/**
 * The SPARC's code, decoded once and shared by every IU. No ports; it holds each instruction's clocks.
 *
 * Chosen: code is read-only, which is what lets one decoded copy serve all.
 */
import { CONDITIONS, truthTable } from "./conditions.js";
import {
  conditionOf,
  disp22Of,
  disp30Of,
  IMMEDIATE_BIT,
  instructionOf,
  Op,
  opOfUnknown,
  rdOf,
  rs1Of,
  rs2Of,
  simm13Of,
} from "./instructions.js";
import { SPARC_MEMORY_BASE } from "./memory.js";
import type { SparcTiming } from "./timing.js";

/** The entries of a decoded instruction. There are four, so its byte offset in the code is also its index. */
export const enum Decoded {
  /** The `Op` in the low byte, then a condition's truth table or the `Op` behind `Op.Alternate`. */
  Operation,
  /** `rd`, `rs1` and `rs2`, a byte each from the low end. */
  Registers,
  /** Zero if `rs2` is used, and otherwise `rs2` is %g0. */
  Immediate,
  /** The clocks after the first. */
  Wait,
  Size,
}

const TRUTH_TABLES = CONDITIONS.map((_, condition) => truthTable(condition));
const MAX_CLOCKS = 1 << 20;

export class SparcProgram {
  readonly words: Int32Array;
  readonly decoded: Int32Array;

  constructor(
    words: Int32Array,
    readonly timing: SparcTiming,
  ) {
    for (const [name, clocks] of Object.entries(timing)) {
      const least = name === "annulled" ? 0 : 1;
      if (Number.isInteger(clocks) && clocks >= least && clocks <= MAX_CLOCKS) continue;
      throw new RangeError(`SPARC timing ${name} is ${clocks}, not a whole number from ${least} to ${MAX_CLOCKS}`);
    }
    this.words = words.slice();
    this.decoded = new Int32Array(words.length * Decoded.Size);
    words.forEach((word, index) => this.decode(word, index * Decoded.Size));
  }

  /** The index of the instruction at that address, or the number of instructions if there is none. */
  indexOf(pc: number): number {
    return Math.min((pc - SPARC_MEMORY_BASE) >>> 2, this.words.length);
  }

  private decode(word: number, at: number): void {
    const instruction = instructionOf(word);
    if (!instruction) {
      this.decoded[at + Decoded.Operation] = opOfUnknown(word);
      return;
    }
    const { op, operands, timing } = instruction;
    let operation: number = op;
    if (operands.includes("[address] asi")) operation = Op.Alternate | (op << 8);
    if (operands.includes("label22") || op === Op.Ticc) operation |= TRUTH_TABLES[conditionOf(word)] << 8;

    let rs2 = 0;
    let immediate = 0;
    if (operands.includes("label22")) immediate = disp22Of(word);
    else if (operands.includes("label30")) immediate = disp30Of(word);
    else if (operands.includes("const22")) immediate = word << 10;
    else if ((word & IMMEDIATE_BIT) !== 0) immediate = simm13Of(word);
    else rs2 = rs2Of(word);

    this.decoded[at + Decoded.Operation] = operation;
    this.decoded[at + Decoded.Registers] = rdOf(word) | (rs1Of(word) << 8) | (rs2 << 16);
    this.decoded[at + Decoded.Immediate] = immediate;
    this.decoded[at + Decoded.Wait] = this.timing[timing] - 1;
  }
}
