/**
 * What can be seen of a running machine: see `Machine.observe`. This folder is the emulator's logic analyser.
 * It works out what happened by comparing a unit before and after its tick, so the units hold no hooks.
 */
import type { Processor } from "../../hardware/iu.js";

/** Why UNIRED executes no instruction in a clock, although it has a task. */
export const enum Stall {
  /** The instruction before it has yet to give its result in the memory stage. */
  Interlock,
  /** The pipeline refills after a taken branch, a jump or a call. */
  Branch,
  /** It refills after a task has started or ended. */
  TaskSwitch,
  /** `deref` found a further variable, and is issued again. */
  Dereference,
  /** The fetch lost its bank to a data access. */
  FetchBank,
  /** The memory stage lost a data bus, or its bank, to the SPARC or a NIP. */
  Bus,
  Bank,
  /** The memory stage lost the command bus, or found the queue full. */
  CommandBus,
  InboxFull,
  NipFull,
  /** A context has left the pipeline to wait for a reply, and no other fills the gap. */
  NipReply,
  SparcReply,
  Count,
}

/** What an observer must not miss. The end of a clock in which the host acts, or a local collection begins, always is. */
export interface Cues {
  /** The clocks in which these instructions are executed, on these IUs or else on any. */
  readonly sites?: readonly { readonly processor: Processor; readonly pc: number }[];
  readonly ius?: readonly number[];
  /** The end of a clock that changes one of these words. */
  readonly words?: readonly { readonly iu: number; readonly address: number }[];
}

/**
 * An observer may read the machine and must not change it. A `lane` is UNIRED's context, a NIP's index in `Iu.nips`,
 * or 0 for the SPARC. All methods but `clocked` are called just after the IU's tick, while `Machine.clock` still is
 * the number of that clock.
 */
export interface Observer {
  /** The IUs that those methods hear of; all by default. */
  readonly ius?: readonly number[];
  /** An instruction has taken effect. On UNIRED it has passed the execute stage, and a memory access is yet to come. */
  executed?(iu: number, processor: Processor, pc: number, lane: number): void;
  /** The UNIRED instruction just executed has counted a reduction. */
  reduced?(iu: number, pc: number, context: number): void;
  /** The SPARC or a NIP has spent a clock on an instruction besides that one: a later clock of it, or a wait. */
  held?(iu: number, processor: Processor, pc: number, lane: number): void;
  /** UNIRED has lost a clock, because of the instruction at `pc`. */
  stalled?(iu: number, cause: Stall, pc: number, context: number): void;
  /** The whole machine has ended a clock. True makes `Machine.run` return early. */
  clocked?(): boolean | void;
  /**
   * If every observer gives cues, the machine runs at full speed until one comes up. They hear nothing of those clocks
   * but the end of the last, and are then asked again.
   */
  cues?(): Cues | undefined;
  /** Before it hears of an instruction again, after such clocks. */
  skipped?(): void;
  /** Whether the machine's tally is to count the clocks that it is attached for. */
  readonly counts?: boolean;
}
