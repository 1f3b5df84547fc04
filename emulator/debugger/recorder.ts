/** Remembers what one IU's processors did in the last clocks. */
import type { Processor } from "../hardware/iu.js";
import type { Machine } from "../engine/machine.js";
import type { Observer, Stall } from "../engine/observation/observer.js";
import { Contexts, Latch, PipelineStage } from "../hardware/unired/contexts.js";
import { STALL_NAMES, type StallName } from "../observe/stalls.js";

export const HISTORY_CLOCKS = 64;

export interface InPipeline {
  readonly context: number;
  readonly pc: number;
}

/** A clock that a processor spent on an instruction. */
export interface Work {
  readonly processor: Processor;
  readonly lane: number;
  readonly pc: number;
  /** Whether the instruction took effect in this clock. */
  readonly executed: boolean;
  /** Why not, on UNIRED. */
  readonly stall?: StallName;
}

export interface ClockRecord {
  readonly clock: number;
  /** What each of UNIRED's stages held. */
  readonly stages: Readonly<Record<"fetch" | "decode" | "execute" | "memory", InPipeline | undefined>>;
  /** A bit for each context, at the end of the clock. A context in neither has no task. */
  readonly ready: number;
  readonly waiting: number;
  /** In the order in which the processors tick. */
  readonly work: readonly Work[];
  /** For every IU of the machine, whether it worked in this clock. */
  readonly busy: readonly boolean[];
}

export function inPipeline(latch: number): InPipeline | undefined {
  return latch === Latch.Empty ? undefined : { context: latch & Contexts.Mask, pc: latch >> Contexts.Bits };
}

export class Recorder implements Observer {
  readonly ius: readonly number[];
  readonly since: number;
  /** Oldest first. */
  readonly records: ClockRecord[] = [];
  readonly detach: () => void;
  private latches: number[];
  private busyClocks: number[];
  private work: Work[] = [];

  constructor(
    private readonly machine: Machine,
    readonly iu: number,
  ) {
    this.ius = [iu];
    this.since = machine.clock;
    this.latches = this.readLatches();
    this.busyClocks = this.readBusyClocks();
    this.detach = machine.observe(this);
  }

  executed(_iu: number, processor: Processor, pc: number, lane: number): void {
    this.work.push({ processor, lane, pc, executed: true });
  }

  held(_iu: number, processor: Processor, pc: number, lane: number): void {
    this.work.push({ processor, lane, pc, executed: false });
  }

  stalled(_iu: number, cause: Stall, pc: number, lane: number): void {
    this.work.push({ processor: "unired", lane, pc, executed: false, stall: STALL_NAMES[cause] });
  }

  clocked(): void {
    const { machine, records, work } = this;
    const { ready, waiting } = machine.ius[this.iu].unired;
    const before = this.latches;
    const after = (this.latches = this.readLatches());
    const [decode, execute, memory] = before.map(inPipeline);
    const fetch = after[0] === before[0] ? undefined : inPipeline(after[0]);
    const busy = machine.ius.map(({ iu, busyClocks }) => busyClocks !== this.busyClocks[iu]);
    this.busyClocks = this.readBusyClocks();
    records.push({ clock: machine.clock - 1, stages: { fetch, decode, execute, memory }, ready, waiting, work, busy });
    if (records.length > HISTORY_CLOCKS) records.shift();
    this.work = [];
  }

  private readBusyClocks(): number[] {
    return this.machine.ius.map(({ busyClocks }) => busyClocks);
  }

  private readLatches(): number[] {
    const { unired } = this.machine.ius[this.iu];
    return [
      unired.latch(PipelineStage.Decode),
      unired.latch(PipelineStage.Execute),
      unired.latch(PipelineStage.Memory),
    ];
  }
}
