/**
 * Counts what `IuProbe` would report, for a profile. It keeps all in arrays and calls no observer, so it is translated
 * with the hardware. A wait is counted when it ends, or by `settle`, so a sleeping processor costs nothing.
 */
import { type Iu, type IuPrograms, Lane, type Processor, type Ticker } from "../../hardware/iu.js";
import type { MicroProgram } from "../../hardware/micro/decoder.js";
import { Op, Slot } from "../../hardware/micro/isa.js";
import type { Nip } from "../../hardware/nip.js";
import { Counter } from "../../hardware/signals.js";
import type { SparcProgram } from "../../hardware/sparc/program.js";
import { type Sparc, tickSparc } from "../../hardware/sparc/sparc.js";
import type { MachineState } from "../../hardware/state.js";
import { Contexts } from "../../hardware/unired/contexts.js";
import { Stall } from "./observer.js";
import { type PipelineListener, PipelineProbe } from "./pipeline-probe.js";

/** For an instruction: how often it was executed, and the other clocks that it cost. */
export const enum Cost {
  Executions,
  Delays,
  Count,
}

/** For an account. Number 0 takes the clocks that are no goal's. */
export const enum Charge {
  Clocks,
  Stalls,
  Reductions,
  Count,
}

/** A task, and a UNIRED instruction, have an account's number above a bit that says that the task ends. */
const enum Mark {
  AccountShift = 1,
  Ends = (1 << AccountShift) - 1,
}

/** The sums over all IUs. */
export class Tally {
  /** By the index of an instruction. */
  readonly costs: Record<Processor, Float64Array>;
  readonly stalls: Float64Array;
  readonly accounts: Float64Array;

  constructor(notes: MachineState, programs: IuPrograms) {
    const costs = (processor: Processor): Float64Array =>
      notes.counters(`tally.${processor}`, programs[processor].words.length * Cost.Count);
    this.costs = { unired: costs("unired"), sparc: costs("sparc"), nip: costs("nip") };
    this.stalls = notes.counters("tally.stalls", Stall.Count);
    this.accounts = notes.counters("tally.accounts", (programs.unired.words.length + 1) * Charge.Count);
  }

  clear(): void {
    for (const counts of [...Object.values(this.costs), this.stalls, this.accounts]) counts.fill(0);
  }
}

/** Fills `marks`, by the index of a UNIRED instruction. An owner is an account's number, or 0 if it tells of none. */
export function markOwners(marks: Int32Array, { slots, origin }: MicroProgram, owners: readonly number[]): void {
  owners.forEach((owner, index) => {
    const op: Op = slots[(origin + index) * Slot.Count + Slot.Op];
    marks[index] = (owner << Mark.AccountShift) | (op === Op.Next ? Mark.Ends : 0);
  });
}

export class SparcTally {
  /** The index in `costs` of the last instruction, which owns the clocks that follow its first. */
  private readonly last: Int32Array;

  constructor(
    notes: MachineState,
    iu: number,
    private readonly sparc: Sparc,
    private readonly program: SparcProgram,
    private readonly costs: Float64Array,
  ) {
    this.last = notes.words(`iu${iu}.tally.sparc`, 1);
  }

  start(): void {
    this.last[0] = this.costOf(this.sparc.pc);
  }

  tick(): boolean {
    return tickSparc(this.sparc, this);
  }

  hold(clocks: number): void {
    this.sparc.hold(clocks);
    this.costs[this.last[0] + Cost.Delays] += clocks;
  }

  issue(pc: number, nextPc: number): boolean {
    const { sparc } = this;
    const before = sparc.instructions;
    if (!sparc.issue(pc, nextPc)) return false;
    const at = (this.last[0] = this.costOf(pc));
    if (sparc.instructions === before) this.costs[at + Cost.Delays]++;
    else this.costs[at + Cost.Executions]++;
    return true;
  }

  private costOf(pc: number): number {
    return Math.min(this.program.indexOf(pc) * Cost.Count, this.costs.length - Cost.Count);
  }
}

const enum Cell {
  NipPc,
  /** 1 for a NIP that is in the middle of a command. */
  NipBusy = NipPc + Lane.Count,
  Task = NipBusy + Lane.Count,
  Count = Task + Contexts.Most,
}

const enum Reading {
  Reductions,
  /** The first clock that has not been counted. */
  UniredSince,
  NipSince,
  NipInstructions = NipSince + Lane.Count,
  /** A context's clocks and stalls are kept here until it is known whose they are. */
  Clocks = NipInstructions + Lane.Count,
  Stalls = Clocks + Contexts.Most,
  Count = Stalls + Contexts.Most,
}

export class IuTally implements PipelineListener, Ticker {
  readonly sparc: SparcTally;
  readonly unired = this;
  private readonly program: MicroProgram;
  private readonly pipeline: PipelineProbe;
  private readonly nips: readonly Nip[];
  private readonly cells: Int32Array;
  private readonly readings: Float64Array;

  constructor(
    notes: MachineState,
    private readonly board: Iu,
    programs: IuPrograms,
    private readonly tally: Tally,
    private readonly marks: Int32Array,
    private readonly time: Float64Array,
  ) {
    this.program = programs.unired;
    this.nips = board.nips;
    this.sparc = new SparcTally(notes, board.iu, board.sparc, programs.sparc, tally.costs.sparc);
    this.cells = notes.words(`iu${board.iu}.tally.cells`, Cell.Count);
    this.readings = notes.counters(`iu${board.iu}.tally.readings`, Reading.Count);
    this.pipeline = new PipelineProbe(board, board.unired, this.program, this, notes);
  }

  /** It must count every clock from now on, once and in order. */
  start(): void {
    const { board, cells, readings } = this;
    cells.fill(0);
    this.sparc.start();
    readings.fill(0)[Reading.Reductions] = board.controls.counters[Counter.Reductions];
    readings[Reading.UniredSince] = this.time[0];
    this.nips.forEach((nip, lane) => this.noteNip(nip, lane, this.time[0]));
    this.pipeline.start();
  }

  /** Counts the waits that are under way, up to that clock. Gives what each context has yet to charge, and to whom. */
  settle(clock: number): { account: number; clocks: number; stalls: number }[] {
    const { cells, readings } = this;
    this.waitUnired(clock);
    for (let lane = 0; lane < Lane.Count; lane++) this.waitNip(lane, clock);
    return Array.from({ length: Contexts.Most }, (_, context) => ({
      account: cells[Cell.Task + context] >> Mark.AccountShift,
      clocks: readings[Reading.Clocks + context],
      stalls: readings[Reading.Stalls + context],
    }));
  }

  tickNip(lane: Lane): boolean {
    if (!this.board.tickNip(lane)) return false;
    this.countNip(lane);
    return true;
  }

  /** UNIRED's. */
  tick(): boolean {
    const { pipeline, readings } = this;
    const now = this.time[0];
    pipeline.before();
    if (!this.board.unired.tick()) {
      if (readings[Reading.UniredSince] === now) pipeline.fallAsleep();
      return false;
    }
    this.waitUnired(now);
    pipeline.after();
    readings[Reading.UniredSince] = now + 1;
    return true;
  }

  executed(pc: number, context: number): void {
    const { cells, readings, tally } = this;
    const index = pc - this.program.origin;
    const mark = this.marks[index];
    const task = cells[Cell.Task + context];
    const change = mark ^ task;
    if (((mark === 0 ? 0 : change) | (task & Mark.Ends)) !== 0) this.turn(context, mark);
    tally.costs.unired[index * Cost.Count + Cost.Executions]++;
    readings[Reading.Clocks + context]++;
    const reductions = this.board.controls.counters[Counter.Reductions];
    if (reductions === readings[Reading.Reductions]) return;
    readings[Reading.Reductions] = reductions;
    tally.accounts[(cells[Cell.Task + context] >> Mark.AccountShift) * Charge.Count + Charge.Reductions]++;
  }

  stalled(cause: Stall, pc: number, context: number, clocks: number): void {
    const { readings, tally, marks } = this;
    const index = (pc - this.program.origin) | 0;
    const last = marks.length - 1;
    const charged = index >>> 0 > last ? last : index;
    tally.stalls[cause] += clocks;
    tally.costs.unired[charged * Cost.Count + Cost.Delays] += clocks;
    // The instruction to blame may be one that was only fetched, so it says nothing about whose goal this is.
    if (cause === Stall.TaskSwitch && (index !== charged || (marks[charged] & Mark.Ends) === 0)) this.turn(context, 0);
    readings[Reading.Clocks + context] += clocks;
    readings[Reading.Stalls + context] += clocks;
  }

  /** The context has got to an instruction with this mark. */
  private turn(context: number, mark: number): void {
    const { cells, readings } = this;
    const task = cells[Cell.Task + context];
    const owner = mark >> Mark.AccountShift;
    const ended = (task & Mark.Ends) !== 0;
    const account = task >> Mark.AccountShift;
    if (ended || (account !== 0 && owner !== 0 && owner !== account)) {
      this.tally.accounts[account * Charge.Count + Charge.Clocks] += readings[Reading.Clocks + context];
      this.tally.accounts[account * Charge.Count + Charge.Stalls] += readings[Reading.Stalls + context];
      readings[Reading.Clocks + context] = readings[Reading.Stalls + context] = 0;
    }
    cells[Cell.Task + context] = ended || owner !== 0 ? mark : task | mark;
  }

  private waitUnired(clock: number): void {
    const clocks = clock - this.readings[Reading.UniredSince];
    if (clocks <= 0) return;
    this.pipeline.sleep(clocks);
    this.readings[Reading.UniredSince] = clock;
  }

  private countNip(lane: number): void {
    const nip = this.nips[lane];
    if (nip.instructions === this.readings[Reading.NipInstructions + lane]) return;
    this.waitNip(lane, this.time[0]);
    this.tally.costs.nip[this.cells[Cell.NipPc + lane] * Cost.Count + Cost.Executions]++;
    this.noteNip(nip, lane, this.time[0] + 1);
  }

  private waitNip(lane: number, clock: number): void {
    const { cells, readings } = this;
    const costs = this.tally.costs.nip;
    const at = Math.min(cells[Cell.NipPc + lane] * Cost.Count, costs.length - Cost.Count);
    const since = readings[Reading.NipSince + lane];
    if (clock < since) return;
    costs[at + Cost.Delays] += (clock - since) * cells[Cell.NipBusy + lane];
    readings[Reading.NipSince + lane] = clock;
  }

  private noteNip(nip: Nip, lane: number, since: number): void {
    this.cells[Cell.NipPc + lane] = nip.pc;
    this.cells[Cell.NipBusy + lane] = nip.idle ? 0 : 1;
    this.readings[Reading.NipInstructions + lane] = nip.instructions;
    this.readings[Reading.NipSince + lane] = since;
  }
}
