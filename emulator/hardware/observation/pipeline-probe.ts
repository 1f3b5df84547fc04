/**
 * Accounts for each clock of one UNIRED by what its execute stage did: an instruction, a stall, or nothing for lack
 * of a task. A bubble is made in an earlier stage, so its cause travels with it until it gets there.
 */
import type { Board } from "../board.js";
import { Bus } from "../lmem.js";
import { isRemote } from "../micro/datapath.js";
import type { MicroProgram } from "../micro/decoder.js";
import { isPrimitive, Op, Slot } from "../micro/isa.js";
import { Nip } from "../signals.js";
import { Contexts, Latch, Stage, type Unired } from "../unired.js";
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

function lowestContext(contexts: number): number {
  return 31 - Math.clz32(contexts & -contexts);
}

export interface PipelineListener {
  executed(pc: number, context: number): void;
  stalled(cause: Stall, pc: number, context: number): void;
}

export class PipelineProbe {
  private decode = 0;
  private execute = 0;
  private memory = 0;
  private instructions = 0;
  /** What those stages hold when they hold no instruction. */
  private decodeBubble: number;
  private executeBubble: number;

  constructor(
    private readonly board: Board,
    private readonly unired: Unired,
    private readonly program: MicroProgram,
    private readonly listener: PipelineListener,
  ) {
    // The state does not say where the bubbles now in the pipeline came from. Most come from branches.
    const { ready } = unired;
    const cause = unired.instructions === 0 ? Stall.TaskSwitch : Stall.Branch;
    this.decodeBubble = ready === 0 ? this.starvation() : bubble(cause, this.nextOf(lowestContext(ready)));
    this.executeBubble = this.decodeBubble;
  }

  before(): void {
    const { unired } = this;
    this.decode = unired.latch(Stage.Decode);
    this.execute = unired.latch(Stage.Execute);
    this.memory = unired.latch(Stage.Memory);
    this.instructions = unired.instructions;
  }

  after(): void {
    const { unired, decode, execute, memory } = this;
    if (memory !== Latch.Empty && unired.latch(Stage.Memory) === memory) {
      return this.report(bubble(this.blockage(memory), memory));
    }
    if (unired.instructions !== this.instructions) {
      this.listener.executed(execute >> Contexts.Bits, execute & Contexts.Mask);
    } else {
      this.report(execute === Latch.Empty ? this.executeBubble : this.redirection(execute & Contexts.Mask));
    }

    const decoding = unired.latch(Stage.Decode);
    if (decode === Latch.Empty) this.executeBubble = this.decodeBubble;
    else if (decoding === decode) this.executeBubble = bubble(Stall.Interlock, decode);
    else if (unired.latch(Stage.Execute) === Latch.Empty) this.executeBubble = this.redirection(decode & Contexts.Mask);
    if (decoding === Latch.Empty) this.decodeBubble = this.missedFetch();
  }

  /** In place of `after`, for a clock in which UNIRED had nothing to do. */
  slept(): void {
    this.decodeBubble = this.executeBubble = this.starvation();
    this.report(this.executeBubble);
  }

  private report(found: number): void {
    if (found === Bubble.Idle) return;
    const latch = found >> Bubble.CauseBits;
    this.listener.stalled(found & Bubble.CauseMask, latch >> Contexts.Bits, latch & Contexts.Mask);
  }

  private missedFetch(): number {
    const { ready, justRedirected } = this.unired;
    const fetchable = ready & ~justRedirected;
    if (fetchable !== 0) return bubble(Stall.FetchBank, this.nextOf(lowestContext(fetchable)));
    return ready !== 0 ? this.redirection(lowestContext(ready)) : this.starvation();
  }

  /** With no context ready. */
  private starvation(): number {
    const { waiting } = this.unired;
    return waiting === 0 ? Bubble.Idle : this.reply(lowestContext(waiting));
  }

  private reply(context: number): number {
    const latch = this.nextOf(context) - (1 << Contexts.Bits);
    const toSparc = this.slot(latch, Slot.Op) === Op.Ask && this.slot(latch, Slot.Immediate) < Nip.First;
    return bubble(toSparc ? Stall.SparcReply : Stall.NipReply, latch);
  }

  /** Why a context was given a new address in this clock. */
  private redirection(context: number): number {
    const { unired, execute, memory } = this;
    if ((unired.waiting >> context) & 1) return this.reply(context);
    const own = (latch: number): boolean => latch !== Latch.Empty && (latch & Contexts.Mask) === context;
    if (own(execute) && unired.instructions !== this.instructions) {
      const op: Op = this.slot(execute, Slot.Op);
      return bubble(op === Op.Next ? Stall.TaskSwitch : Stall.Branch, execute);
    }
    if (!own(memory)) return bubble(Stall.TaskSwitch, this.nextOf(context));
    return bubble(this.slot(memory, Slot.Op) === Op.Dereference ? Stall.Dereference : Stall.Branch, memory);
  }

  /** Why the memory stage could not finish. UNIRED ticks last, so the buses and queues are as it found them. */
  private blockage(latch: number): Stall {
    const { commands, lmem, iu } = this.board;
    const op: Op = this.slot(latch, Slot.Op);
    const follows = op === Op.Dereference || op === Op.Expect;
    const base = this.unired.register(latch & Contexts.Mask, this.slot(latch, follows ? Slot.D : Slot.A));
    const writes = op === Op.Store || op === Op.Descend || op === Op.Put;
    const bus = writes
      ? Bus.Write
      : op === Op.Load || op === Op.Scan || op === Op.GetBit || follows
        ? Bus.Read
        : Bus.Update;
    const sends = op === Op.Post || op === Op.Ask;
    if (!sends && (bus === Bus.Update || isPrimitive(op) || !isRemote(base, iu)))
      return lmem.taken(bus) ? Stall.Bus : Stall.Bank;
    const queue = commands.queueFor(sends ? this.slot(latch, Slot.Immediate) : Nip.Read);
    if (!queue.full) return Stall.CommandBus;
    return queue === commands.inbox ? Stall.InboxFull : Stall.NipFull;
  }

  private nextOf(context: number): number {
    return (this.unired.nextFetch(context) << Contexts.Bits) | context;
  }

  private slot(latch: number, slot: Slot): number {
    return this.program.slots[(latch >> Contexts.Bits) * Slot.Count + slot];
  }
}
