/**
 * A SPARC V7 integer unit: the manager of an IU.
 *
 * Ports: `tick`, once a clock, and a `SparcBus` to LMEM and the devices.
 * Timing: an instruction takes effect in its first clock and then occupies the rest of its `SparcTiming`.
 * Chosen: reset starts at `SPARC_MEMORY_BASE`, in supervisor mode with traps disabled. Error mode is a
 * `HardwareFault`. Address spaces 8 to 11 are all the one address space, and there is no other.
 * Not modelled: interrupts, floating point, caches, and the interlock between a load and the use of its result.
 */
import { HardwareFault } from "../fault.js";
import type { MachineState } from "../state.js";
import { addFlags, Flag, logicFlags, subtractFlags, tagFlags } from "./conditions.js";
import { asiOf, Op } from "./instructions.js";
import { hex, Outcome, SPARC_MEMORY_BASE, type SparcBus, SparcMemory } from "./memory.js";
import { Decoded, type SparcProgram } from "./program.js";
import { Slot, SparcRegisters } from "./registers.js";
import { Trap, trapName } from "./traps.js";

export interface SparcOptions {
  readonly windows: number;
  /** The private RAM, which follows the code. */
  readonly dataWords: number;
}

const FIRST_ASI = 8;
const LAST_ASI = 11;

export class Sparc {
  private readonly registers: SparcRegisters;
  private readonly memory: SparcMemory;
  private readonly slots: Int32Array;
  private readonly completed: Float64Array;
  private readonly decoded: Int32Array;

  constructor(
    state: MachineState,
    private readonly name: string,
    private readonly program: SparcProgram,
    bus: SparcBus,
    options: SparcOptions,
  ) {
    this.registers = new SparcRegisters(state, name, options.windows, SPARC_MEMORY_BASE);
    this.slots = this.registers.slots;
    this.memory = new SparcMemory(name, this.slots, program.words, state.words(`${name}.data`, options.dataWords), bus);
    this.completed = state.counters(`${name}.instructions`, 1);
    this.decoded = program.decoded;
  }

  /** The address of the next instruction to take effect. */
  get pc(): number {
    return this.slots[Slot.Pc];
  }

  /** That of the one after it. */
  get nextPc(): number {
    return this.slots[Slot.NextPc];
  }

  /** Those completed: not the annulled ones, nor those that trapped. */
  get instructions(): number {
    return this.completed[0];
  }

  /** How many of the next clocks belong to an instruction that has taken effect. */
  get wait(): number {
    return this.slots[Slot.Wait];
  }

  /** Register 0 to 31 of the current window, signed. */
  register(n: number): number {
    return this.slots[n & 31];
  }

  /** One clock. Returns false if the bus answered Sleep, and then no state has changed. */
  tick(): boolean {
    return tickSparc(this, this);
  }

  /** So many clocks of the `wait`. */
  hold(clocks: number): void {
    this.slots[Slot.Wait] -= clocks;
  }

  /**
   * A clock with no `wait`. The operands are what `this.pc` and `this.nextPc` give, which a translation may know. It is
   * one switch in one function, since a call for each instruction would cost more than most of them do.
   */
  issue(pc: number, nextPc: number): boolean {
    const { slots: r, decoded } = this;
    const at = (pc - SPARC_MEMORY_BASE) | 0;
    if (at < 0 || at >= decoded.length) return this.abandon(Trap.InstructionAccess);

    const operation = decoded[at + Decoded.Operation];
    const registers = decoded[at + Decoded.Registers];
    const rd = registers & 31;
    const rs1 = (registers >> 8) & 31;
    const rs2 = registers >> 16;
    const a = rs1 === 0 ? 0 : r[rs1];
    const b = rs2 === 0 ? decoded[at + Decoded.Immediate] : r[rs2];
    let wait = decoded[at + Decoded.Wait];
    let next = nextPc;
    let afterNext = (next + 4) | 0;
    let outcome: Outcome | Trap = Outcome.Done;

    const op: Op = operation & 255;
    // prettier-ignore
    switch (op) {
      case Op.Add: r[rd] = a + b; break;
      case Op.Sub: r[rd] = a - b; break;
      case Op.AddX: r[rd] = a + b + (r[Slot.Icc] & Flag.Carry); break;
      case Op.SubX: r[rd] = a - b - (r[Slot.Icc] & Flag.Carry); break;
      case Op.And: r[rd] = a & b; break;
      case Op.AndN: r[rd] = a & ~b; break;
      case Op.Or: r[rd] = a | b; break;
      case Op.OrN: r[rd] = a | ~b; break;
      case Op.Xor: r[rd] = a ^ b; break;
      case Op.XNor: r[rd] = a ^ ~b; break;
      case Op.Sll: r[rd] = a << b; break;
      case Op.Srl: r[rd] = a >>> b; break;
      case Op.Sra: r[rd] = a >> b; break;
      case Op.SetHi: r[rd] = b; break;

      case Op.AddCc: r[Slot.Icc] = addFlags(a, b, (r[rd] = (a + b) | 0)); break;
      case Op.SubCc: r[Slot.Icc] = subtractFlags(a, b, (r[rd] = (a - b) | 0)); break;
      case Op.AddXCc: r[Slot.Icc] = addFlags(a, b, (r[rd] = (a + b + (r[Slot.Icc] & Flag.Carry)) | 0)); break;
      case Op.SubXCc: r[Slot.Icc] = subtractFlags(a, b, (r[rd] = (a - b - (r[Slot.Icc] & Flag.Carry)) | 0)); break;
      case Op.AndCc: r[Slot.Icc] = logicFlags((r[rd] = a & b)); break;
      case Op.AndNCc: r[Slot.Icc] = logicFlags((r[rd] = a & ~b)); break;
      case Op.OrCc: r[Slot.Icc] = logicFlags((r[rd] = a | b)); break;
      case Op.OrNCc: r[Slot.Icc] = logicFlags((r[rd] = a | ~b)); break;
      case Op.XorCc: r[Slot.Icc] = logicFlags((r[rd] = a ^ b)); break;
      case Op.XNorCc: r[Slot.Icc] = logicFlags((r[rd] = a ^ ~b)); break;
      case Op.MulSCc: this.multiplyStep(a, b, rd); break;
      case Op.TAddCc: case Op.TAddCcTv: case Op.TSubCc: case Op.TSubCcTv:
        outcome = this.tagged(op, a, b, rd);
        break;

      case Op.Branch: {
        // A choice between two names is translated without a jump, which the host's processor would guess wrongly.
        const target = (pc + b) | 0;
        afterNext = holds(operation, r[Slot.Icc]) ? target : afterNext;
        break;
      }
      case Op.BranchAnnul:
        if (holds(operation, r[Slot.Icc])) {
          afterNext = (pc + b) | 0;
        } else {
          next = afterNext;
          afterNext = (next + 4) | 0;
          wait += this.program.timing.annulled;
        }
        break;
      case Op.BranchAlwaysAnnul:
        next = (pc + b) | 0;
        afterNext = (next + 4) | 0;
        wait += this.program.timing.annulled;
        break;
      case Op.Call:
        r[Slot.O7] = pc;
        afterNext = (pc + b) | 0;
        break;
      case Op.Jmpl:
        afterNext = (a + b) | 0;
        if ((afterNext & 3) === 0) r[rd] = pc;
        else outcome = Trap.NotAligned;
        break;
      case Op.Rett:
        afterNext = (a + b) | 0;
        outcome = this.registers.leaveTrap(afterNext);
        break;
      case Op.Ticc:
        if (holds(operation, r[Slot.Icc])) outcome = Trap.Software + ((a + b) & 127);
        break;
      case Op.Save:
        if (this.registers.stepWindow(-1)) r[rd] = a + b;
        else outcome = Trap.WindowOverflow;
        break;
      case Op.Restore:
        if (this.registers.stepWindow(1)) r[rd] = a + b;
        else outcome = Trap.WindowUnderflow;
        break;

      case Op.Ld: outcome = this.memory.load((a + b) | 0, rd); break;
      case Op.St: outcome = this.memory.store((a + b) | 0, rd); break;
      case Op.Ldsb: case Op.Ldub: case Op.Ldsh: case Op.Lduh: case Op.Ldd:
      case Op.Stb: case Op.Sth: case Op.Std: case Op.Ldstub: case Op.Swap:
        outcome = this.memory.access(op, (a + b) | 0, rd);
        break;
      case Op.Alternate:
        outcome = this.alternate(operation >> 8, asiOf(this.program.words[at >> 2]), (a + b) | 0, rd);
        break;

      case Op.RdY: r[rd] = r[Slot.Y]; break;
      case Op.WrY: r[Slot.Y] = a ^ b; break;
      case Op.RdPsr: case Op.RdWim: case Op.RdTbr: case Op.WrPsr: case Op.WrWim: case Op.WrTbr:
        outcome = this.registers.control(op, rd, a ^ b);
        break;
      case Op.Flush: break;
      case Op.Illegal: outcome = Trap.IllegalInstruction; break;
      case Op.FloatingPoint: outcome = Trap.FloatingPointDisabled; break;
      case Op.Coprocessor: outcome = Trap.CoprocessorDisabled; break;
    }
    if (outcome !== Outcome.Done) return this.abandon(outcome);

    if (rd === 0) r[0] = 0;
    r[Slot.Pc] = next;
    r[Slot.NextPc] = afterNext;
    r[Slot.Wait] = wait;
    this.completed[0]++;
    return true;
  }

  /** Ends the clock of an instruction that has changed nothing. */
  private abandon(reason: Outcome | Trap): boolean {
    if (reason === Outcome.Retry) return true;
    if (reason === Outcome.Sleep) return false;
    if (!this.registers.trapsEnabled) {
      throw new HardwareFault(`${this.name}: ${trapName(reason)} at pc ${hex(this.pc)}, with traps disabled`);
    }
    this.registers.enterTrap(reason);
    this.slots[Slot.Wait] = this.program.timing.trap - 1;
    return true;
  }

  private multiplyStep(partial: number, multiplicand: number, rd: number): void {
    const r = this.slots;
    // The true sign of the last step's sum, had it 33 bits, is N xor V.
    const sign = ((r[Slot.Icc] >> 3) ^ (r[Slot.Icc] >> 1)) << 31;
    const a = sign | (partial >>> 1);
    const b = (r[Slot.Y] & 1) !== 0 ? multiplicand : 0;
    const sum = (a + b) | 0;
    r[rd] = sum;
    r[Slot.Icc] = addFlags(a, b, sum);
    r[Slot.Y] = (partial << 31) | (r[Slot.Y] >>> 1);
  }

  private tagged(op: Op, a: number, b: number, rd: number): Trap {
    const adds = op === Op.TAddCc || op === Op.TAddCcTv;
    const result = (adds ? a + b : a - b) | 0;
    const icc = (adds ? addFlags(a, b, result) : subtractFlags(a, b, result)) | tagFlags(a, b);
    if ((icc & Flag.Overflow) !== 0 && (op === Op.TAddCcTv || op === Op.TSubCcTv)) return Trap.TagOverflow;
    this.slots[rd] = result;
    this.slots[Slot.Icc] = icc;
    return Trap.None;
  }

  private alternate(op: Op, asi: number, address: number, rd: number): Outcome | Trap {
    if (!this.registers.supervisor) return Trap.PrivilegedInstruction;
    return asi < FIRST_ASI || asi > LAST_ASI ? Trap.DataAccess : this.memory.access(op, address, rd);
  }
}

/** A clock issues an instruction, or is part of the last one's wait. `steps` is the SPARC, or passes them on to it. */
export function tickSparc(sparc: Sparc, steps: Pick<Sparc, "issue" | "hold">): boolean {
  if (sparc.wait === 0) return steps.issue(sparc.pc, sparc.nextPc);
  steps.hold(1);
  return true;
}

function holds(operation: number, icc: number): boolean {
  return ((operation >> (8 + icc)) & 1) !== 0;
}
