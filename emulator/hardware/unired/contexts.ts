/** UNIRED's contexts, and the latches that carry their instructions from stage to stage. */
import type { Board } from "../board.js";
import { HardwareFault } from "../fault.js";
import { Bus } from "../lmem.js";
import type { MicroProgram } from "../micro/decoder.js";
import { lowestBit } from "../network/bits.js";
import type { MachineState } from "../state.js";

export const enum Contexts {
  Bits = 3,
  Most = 1 << Bits,
  Mask = Most - 1,
}

export const enum Register {
  Argument = 1,
  SecondArgument,
  /** The address that `execute` last jumped to and, above it, how many more may follow. */
  Goal = 29,
  /** A context's registers start at its number shifted by this. */
  Shift = 5,
}

/** The stages that hold an instruction between clocks. */
export const enum PipelineStage {
  Decode,
  Execute,
  Memory,
}

/** A stage's latch holds an instruction's address and, below it, its context. No code lies at address 0. */
export const enum Latch {
  Empty = 0,
}

/** They follow the latches. */
const enum Cell {
  /** A bit for each context that may be fetched for. */
  Ready = PipelineStage.Memory + 1,
  /** A bit for each context without a task. A context that is neither ready nor free waits for a reply. */
  Free,
  LastFetched,
  /** For each context: where it fetches next, and the register that its reply goes to (0 for none). */
  Pc,
  ReplyTo = Pc + Contexts.Most,
  Count = ReplyTo + Contexts.Most,
}

/** Where the registers of a latch's context start. */
export function baseOf(latch: number): number {
  return (latch & Contexts.Mask) << Register.Shift;
}

export class ContextFile {
  readonly registers: Int32Array;
  /** By `PipelineStage`. */
  readonly latches: Int32Array;
  /** The contexts redirected in this clock: their new address reaches the fetch stage in the next. */
  redirected = 0;
  private readonly cells: Int32Array;
  private readonly all: number;

  /** Every context starts at the program's first instruction. */
  constructor(
    state: MachineState,
    name: string,
    private readonly program: MicroProgram,
    count: number,
  ) {
    this.all = (1 << count) - 1;
    this.latches = this.cells = state.words(`${name}.pipeline`, Cell.Count);
    this.registers = state.words(`${name}.registers`, count << Register.Shift);
    this.cells[Cell.Ready] = this.all;
    this.cells.fill(program.origin, Cell.Pc, Cell.Pc + count);
  }

  /** A bit for each context that may be fetched for. */
  get ready(): number {
    return this.cells[Cell.Ready];
  }

  /** For each that has no task. */
  get free(): number {
    return this.cells[Cell.Free];
  }

  /** For each that has one. */
  get busy(): number {
    return this.all & ~this.free;
  }

  /** Where the context fetches next. One that waits for a reply stands just after the instruction that asked. */
  nextFetch(context: number): number {
    return this.cells[Cell.Pc + context];
  }

  /** The fetch stage: gives the latch of the next ready context's instruction. */
  fetch(board: Board): number {
    const { lmem, branchTargets } = board;
    const { cells } = this;
    const ready = cells[Cell.Ready] & ~this.redirected;
    if (ready === 0) return Latch.Empty;
    const later = ready & (-2 << cells[Cell.LastFetched]);
    const context = lowestBit(later !== 0 ? later : ready);
    const pc = cells[Cell.Pc + context];
    if (!lmem.claim(Bus.Fetch, pc)) return Latch.Empty;
    cells[Cell.LastFetched] = context;
    cells[Cell.Pc + context] = branchTargets ? branchTargets.guess(pc) : pc + 1;
    return (pc << Contexts.Bits) | context;
  }

  /** The address of the instruction that follows the context's in the execute stage. */
  following(context: number): number {
    const decoding = this.latches[PipelineStage.Decode];
    const own = decoding !== Latch.Empty && (decoding & Contexts.Mask) === context;
    return own ? decoding >> Contexts.Bits : this.nextFetch(context);
  }

  /** Gives the context a new address, and discards its instruction in the decode stage. */
  redirect(context: number, pc: number): void {
    if (pc < this.program.origin || pc > this.program.end) throw new HardwareFault(`jumps to ${pc}, outside the code`);
    const decoding = this.latches[PipelineStage.Decode];
    this.latches[PipelineStage.Decode] = (decoding & Contexts.Mask) === context ? Latch.Empty : decoding;
    this.cells[Cell.Pc + context] = pc;
    this.redirected |= 1 << context;
  }

  /** The same from the memory stage, which discards the execute stage's instruction too. */
  replay(context: number, pc: number): void {
    const { latches } = this;
    if ((latches[PipelineStage.Execute] & Contexts.Mask) === context) latches[PipelineStage.Execute] = Latch.Empty;
    this.redirect(context, pc);
  }

  /** Gives the lowest free context a task. */
  start(pc: number, argument: number): void {
    const { cells } = this;
    const context = lowestBit(cells[Cell.Free]);
    cells[Cell.Free] ^= 1 << context;
    cells[Cell.Ready] |= 1 << context;
    this.registers[(context << Register.Shift) + Register.Argument] = argument;
    this.redirect(context, pc);
  }

  end(context: number, pc: number): void {
    this.redirect(context, pc);
    this.cells[Cell.Ready] &= ~(1 << context);
    this.cells[Cell.Free] |= 1 << context;
  }

  /** Takes the context out of the pipeline until a reply comes for that register. */
  suspend(context: number, pc: number, register: number): void {
    this.replay(context, pc);
    this.cells[Cell.Ready] &= ~(1 << context);
    this.cells[Cell.ReplyTo + context] = register;
  }

  resume(context: number, value: number): void {
    const { cells } = this;
    if (((cells[Cell.Ready] | cells[Cell.Free]) >> context) & 1) {
      throw new HardwareFault(`a reply came for context ${context}, which does not wait for one`);
    }
    const register = cells[Cell.ReplyTo + context];
    if (register !== 0) this.registers[(context << Register.Shift) + register] = value;
    cells[Cell.Ready] |= 1 << context;
  }
}
