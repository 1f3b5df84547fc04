/**
 * Ticks one IU for the scheduler, a unit at a time, and lets its SPARC fall behind. Within its lookahead nothing can tell whether
 * a SPARC has ticked, so those ticks are deferred and then made together. It is never ahead, so nothing is ever undone.
 */
import { Unit } from "../../hardware/wake-up.js";
import type { Iu, Lane, Ticker } from "../../hardware/iu.js";
import type { MachineState } from "../../hardware/state.js";
import { pcOf, Kind, type Lookahead, Row, Way } from "./lookahead.js";

export const enum Deferral {
  /** The most ticks that a SPARC is behind. */
  Most = 30,
}

const enum Cell {
  /** The ticks that are deferred, and the scheduler's turn of the first. */
  Deferred,
  DeferredSince,
  /** The index of the instruction whose whole lookahead is deferred, or else that of no instruction. */
  Start,
  /** What has been claimed of LMEM in this clock. */
  Claims,
  Count,
}

/** What an IU's two schedulers, with the tally and without, have in common. */
export class IuSchedule {
  readonly cells: Int32Array;
  /** The first clock of the IU's present spell of work, or -1. */
  readonly busySince: Float64Array;

  constructor(notes: MachineState, iu: number) {
    this.cells = notes.words(`iu${iu}.schedule`, Cell.Count);
    this.busySince = notes.counters(`iu${iu}.busySince`, 1).fill(-1);
  }
}

export class IuScheduler {
  private readonly cells: Int32Array;
  private readonly busySince: Float64Array;

  constructor(
    readonly board: Iu,
    readonly ticker: Ticker,
    schedule: IuSchedule,
    private readonly lookahead: Lookahead,
  ) {
    this.cells = schedule.cells;
    this.busySince = schedule.busySince;
    this.clearDeferred();
  }

  /** Comes before a processor's tick. `later` is not 0 if another of the IU's has ticked in this clock. */
  open(later: number): void {
    const claims = this.cells[Cell.Claims];
    this.board.lmem.tick(later !== 0 ? claims : 0);
  }

  /** Comes after it, if another may follow. */
  close(): void {
    this.cells[Cell.Claims] = this.board.lmem.claims;
  }

  tickNip(lane: Lane): boolean {
    try {
      return this.ticker.tickNip(lane);
    } catch (error) {
      throw this.board.blame(Unit.PanSlave << lane, error);
    }
  }

  tickUnired(): boolean {
    try {
      return this.ticker.unired.tick();
    } catch (error) {
      throw this.board.blame(Unit.Unired, error);
    }
  }

  /** Makes the ticks that were deferred, and this clock's. */
  tickSparc(): boolean {
    try {
      if (this.board.sparcSpeed > 1) return this.board.tickSparc(this.ticker.sparc);
      return this.tickFrom(this.cells[Cell.Start]);
    } catch (error) {
      throw this.board.blame(Unit.Sparc, error);
    }
  }

  /** Defers the ticks from that turn on, and gives their number. If it is `cautious`, only those of the wait. */
  defer(turn: number, cautious: number): number {
    const { cells, lookahead } = this;
    // The lookahead takes a SPARC's clock for one of the machine.
    if (this.board.sparcSpeed > 1) return 0;
    const { pc, nextPc, wait } = this.board.sparc;
    const index = lookahead.indexOf(pc);
    const whole = (wait + lookahead.clocks[index]) | 0;
    const irregular = ((nextPc - pc) ^ 4) | (whole > Deferral.Most ? 1 : 0) | cautious;
    const least = Math.min(wait, Deferral.Most);
    const nowhere = lookahead.instructions;
    cells[Cell.Start] = irregular === 0 ? index : nowhere;
    cells[Cell.DeferredSince] = turn;
    return (cells[Cell.Deferred] = irregular === 0 ? whole : least);
  }

  /** The IU has begun or ceased to work, with that clock. */
  changeWork(clock: number): void {
    const since = this.busySince[0];
    if (since >= 0) this.board.addBusyClocks(clock - since);
    this.busySince[0] = since >= 0 ? -1 : clock;
  }

  /** Brings the IU up to the start of that clock and turn. */
  settle(clock: number, turn: number): void {
    const { cells } = this;
    const deferred = Math.min(cells[Cell.Deferred], (turn - cells[Cell.DeferredSince]) | 0);
    if (cells[Cell.Deferred] > 0 && deferred > 0) this.tickSingly(deferred);
    this.clearDeferred();
    if (this.busySince[0] >= 0) this.changeWork(Math.max(clock, this.busySince[0]));
  }

  private clearDeferred(): void {
    this.cells[Cell.Deferred] = 0;
    this.cells[Cell.Start] = this.lookahead.instructions;
  }

  private tickSingly(ticks: number): boolean {
    for (let left = ticks; ;) {
      const worked = this.ticker.sparc.tick();
      if (--left === 0) return worked;
    }
  }

  /** This is translated for each instruction, and then has no decoding left in it. */
  private tickFrom(index: number): boolean {
    const deferred = this.cells[Cell.Deferred];
    this.clearDeferred();
    if (index === this.lookahead.instructions || this.lookahead.goesSingly(index))
      return this.tickSingly((deferred + 1) | 0);
    const pc = pcOf(index);
    this.ticker.sparc.hold(this.board.sparc.wait);
    return this.follow(pc, pc + 4, this.lookahead.clocks[index]);
  }

  /** Issues an instruction, and makes `left` more ticks. */
  private follow(pc: number, nextPc: number, left: number): boolean {
    const { rows } = this.lookahead;
    const { sparc } = this.board;
    const worked = this.ticker.sparc.issue(pc, nextPc);
    if (left === 0) return worked;
    const row = this.lookahead.indexOf(pc) * Row.Size;
    const kind: Kind = rows[row + Row.Kind];
    const way = row + Row.Ways;
    if (kind === Kind.Plain) return this.pass(rows[way + Way.Clocks], nextPc, nextPc + 4, left);
    if (kind === Kind.Jump || ((sparc.pc ^ rows[way + Way.Pc]) | (sparc.nextPc ^ rows[way + Way.NextPc])) === 0) {
      return this.take(way, left);
    }
    return this.take(way + Way.Size, left);
  }

  private take(way: number, left: number): boolean {
    const { rows } = this.lookahead;
    return this.pass(rows[way + Way.Clocks], rows[way + Way.Pc], rows[way + Way.NextPc], left);
  }

  /** The rest of an instruction of so many clocks, and what follows it. */
  private pass(clocks: number, pc: number, nextPc: number, left: number): boolean {
    if (clocks > 1) this.ticker.sparc.hold(Math.min(clocks - 1, left));
    return left < clocks || this.follow(pc, nextPc, left - clocks);
  }
}
