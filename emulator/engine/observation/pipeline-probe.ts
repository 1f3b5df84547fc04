/**
 * Accounts for each clock of one UNIRED by what its execute stage did: an instruction, a stall, or nothing for lack
 * of a task. A bubble is made in an earlier stage, so its cause travels with it until it gets there.
 */
import { Unit } from "../../hardware/wake-up.js";
import type { Board } from "../../hardware/board.js";
import type { MicroProgram } from "../../hardware/micro/decoder.js";
import { Op, Slot, UNIRED_BUSES } from "../../hardware/micro/isa.js";
import { lowestBit } from "../../hardware/network/bits.js";
import { Nip } from "../../hardware/signals.js";
import { MachineState } from "../../hardware/state.js";
import { Contexts, Latch, PipelineStage } from "../../hardware/unired/contexts.js";
import { NoCommand } from "../../hardware/unired/memory-stage.js";
import type { Unired } from "../../hardware/unired/unired.js";
import { Stall } from "./observer.js";

/** A bubble is a `Stall` and, above it, the latch of the instruction that is to blame. */
const enum Bubble {
  Idle = -1,
  CauseBits = 4,
  CauseMask = (1 << CauseBits) - 1,
}

function bubble(cause: Stall, latch: number): number {
  return (latch << Bubble.CauseBits) | cause;
}

function isOf(latch: number, context: number): boolean {
  return latch !== Latch.Empty && (latch & Contexts.Mask) === context;
}

export interface PipelineListener {
  executed(pc: number, context: number): void;
  stalled(cause: Stall, pc: number, context: number, clocks: number): void;
}

const enum Cell {
  /** The latches before the tick. */
  Decode,
  Execute,
  Memory,
  /** What those stages hold when they hold no instruction. */
  DecodeBubble,
  ExecuteBubble,
  Count,
}

export class PipelineProbe {
  private readonly cells: Int32Array;
  /** UNIRED's count before the tick. */
  private readonly instructions: Float64Array;

  constructor(
    private readonly board: Board,
    private readonly unired: Unired,
    private readonly program: MicroProgram,
    private readonly listener: PipelineListener,
    notes = new MachineState(),
  ) {
    this.cells = notes.words(`iu${board.iu}.probe.cells`, Cell.Count);
    this.instructions = notes.counters(`iu${board.iu}.probe.instructions`, 1);
    this.start();
  }

  /** The state does not say where the bubbles now in the pipeline came from. Most come from branches. */
  start(): void {
    const { ready, instructions } = this.unired;
    const cause = instructions === 0 ? Stall.TaskSwitch : Stall.Branch;
    const found = ready === 0 ? this.starvation() : bubble(cause, this.nextOf(lowestBit(ready)));
    this.cells[Cell.DecodeBubble] = this.cells[Cell.ExecuteBubble] = found;
  }

  before(): void {
    const { unired, cells } = this;
    cells[Cell.Decode] = unired.latch(PipelineStage.Decode);
    cells[Cell.Execute] = unired.latch(PipelineStage.Execute);
    cells[Cell.Memory] = unired.latch(PipelineStage.Memory);
    this.instructions[0] = unired.instructions;
  }

  after(): void {
    const { unired, cells } = this;
    const decode = cells[Cell.Decode];
    const execute = cells[Cell.Execute];
    const memory = cells[Cell.Memory];
    if ((unired.latch(PipelineStage.Memory) === memory ? memory : Latch.Empty) !== Latch.Empty) {
      return this.report(bubble(this.blockage(memory), memory), 1);
    }
    if (this.hasExecuted) {
      this.listener.executed(execute >> Contexts.Bits, execute & Contexts.Mask);
    } else {
      this.report(execute === Latch.Empty ? cells[Cell.ExecuteBubble] : this.redirection(execute & Contexts.Mask), 1);
    }

    const decoding = unired.latch(PipelineStage.Decode);
    if (decode === Latch.Empty) {
      cells[Cell.ExecuteBubble] = cells[Cell.DecodeBubble];
    } else if (unired.latch(PipelineStage.Execute) === Latch.Empty) {
      const waits = decoding === decode;
      cells[Cell.ExecuteBubble] = waits ? bubble(Stall.Interlock, decode) : this.redirection(decode & Contexts.Mask);
    }
    if (decoding === Latch.Empty) cells[Cell.DecodeBubble] = this.missedFetch();
  }

  /** In place of `after`, for a clock in which UNIRED had nothing to do. */
  slept(): void {
    this.fallAsleep();
    this.sleep(1);
  }

  /** The two halves of that. The cause stays the same for as long as UNIRED sleeps. */
  fallAsleep(): void {
    this.cells[Cell.DecodeBubble] = this.cells[Cell.ExecuteBubble] = this.starvation();
  }

  sleep(clocks: number): void {
    this.report(this.cells[Cell.ExecuteBubble], clocks);
  }

  private get hasExecuted(): boolean {
    return this.unired.instructions !== this.instructions[0];
  }

  private report(found: number, clocks: number): void {
    if (found === Bubble.Idle) return;
    const latch = found >> Bubble.CauseBits;
    this.listener.stalled(found & Bubble.CauseMask, latch >> Contexts.Bits, latch & Contexts.Mask, clocks);
  }

  private missedFetch(): number {
    const { ready, justRedirected } = this.unired;
    const fetchable = ready & ~justRedirected;
    if (fetchable !== 0) return bubble(Stall.FetchBank, this.nextOf(lowestBit(fetchable)));
    return ready !== 0 ? this.redirection(lowestBit(ready)) : this.starvation();
  }

  /** With no context ready. */
  private starvation(): number {
    const { waiting } = this.unired;
    return waiting === 0 ? Bubble.Idle : this.reply(lowestBit(waiting));
  }

  private reply(context: number): number {
    const latch = this.nextOf(context) - (1 << Contexts.Bits);
    const toSparc = this.slot(latch, Slot.Op) === Op.Ask && this.slot(latch, Slot.Immediate) < Nip.First;
    return bubble(toSparc ? Stall.SparcReply : Stall.NipReply, latch);
  }

  /** Why a context was given a new address in this clock. */
  private redirection(context: number): number {
    const execute = this.cells[Cell.Execute];
    const memory = this.cells[Cell.Memory];
    if ((this.unired.waiting >> context) & 1) return this.reply(context);
    if (isOf(execute, context) && this.hasExecuted) {
      const op: Op = this.slot(execute, Slot.Op);
      return bubble(op === Op.Next ? Stall.TaskSwitch : Stall.Branch, execute);
    }
    if (!isOf(memory, context)) return bubble(Stall.TaskSwitch, this.nextOf(context));
    return bubble(this.slot(memory, Slot.Op) === Op.Dereference ? Stall.Dereference : Stall.Branch, memory);
  }

  /** Why the memory stage could not finish. UNIRED ticks last, so the buses and queues are as it found them. */
  private blockage(latch: number): Stall {
    const { commands, lmem } = this.board;
    const op: Op = this.slot(latch, Slot.Op);
    const command = this.unired.memory.commandOf(op, latch);
    if (command === NoCommand.Needed) return lmem.taken(UNIRED_BUSES[op]) ? Stall.Bus : Stall.Bank;
    const queue = commands.queueFor(command);
    if (!queue.full) return Stall.CommandBus;
    return queue.reader === Unit.Sparc ? Stall.InboxFull : Stall.NipFull;
  }

  private nextOf(context: number): number {
    return (this.unired.nextFetch(context) << Contexts.Bits) | context;
  }

  private slot(latch: number, slot: Slot): number {
    return this.program.slots[(latch >> Contexts.Bits) * Slot.Count + slot];
  }
}
