/**
 * Ticks one IU for the rota, a unit at a time, and lets its SPARC fall behind. Within its reach nothing can tell whether
 * a SPARC has ticked, so those ticks are put off and then made together. It is never ahead, so nothing is ever undone.
 */
import { Unit } from "../alarm.js";
import type { Iu, Lane, Ticker } from "../iu.js";
import type { MachineState } from "../state.js";
import { addressOf, Kind, type Reach, Row, Way } from "./reach.js";

export const enum Owed {
  /** The most ticks that a SPARC is behind. */
  Most = 30,
}

const enum Cell {
  /** The ticks that are put off, and the rota's turn of the first. */
  Owed,
  OwedSince,
  /** The index of the instruction whose whole reach is put off, or else that of no instruction. */
  Start,
  /** What has been claimed of LMEM in this clock. */
  Claims,
  Count,
}

/** What an IU's drivers have in common. */
export class Ledger {
  readonly cells: Int32Array;
  /** The first clock of the IU's present spell of work, or -1. */
  readonly busySince: Float64Array;

  constructor(notes: MachineState, iu: number) {
    this.cells = notes.words(`iu${iu}.ledger`, Cell.Count);
    this.busySince = notes.counters(`iu${iu}.busySince`, 1).fill(-1);
  }
}

export class Driver {
  private readonly cells: Int32Array;
  private readonly busySince: Float64Array;

  constructor(
    readonly board: Iu,
    readonly ticker: Ticker,
    ledger: Ledger,
    private readonly reach: Reach,
  ) {
    this.cells = ledger.cells;
    this.busySince = ledger.busySince;
    this.oweNothing();
  }

  tickLatches(): void {
    try {
      this.board.tickLatches();
    } catch (error) {
      throw this.board.blame(Unit.Latches, error);
    }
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

  /** Makes the ticks that were put off, and this clock's. */
  tickSparc(): boolean {
    try {
      return this.tickFrom(this.cells[Cell.Start]);
    } catch (error) {
      throw this.board.blame(Unit.Sparc, error);
    }
  }

  /** Puts off the ticks from that turn on, and gives their number. If it is `cautious`, only those of the wait. */
  putOff(turn: number, cautious: number): number {
    const { cells, reach } = this;
    const { pc, nextPc, wait } = this.board.sparc;
    const index = reach.indexOf(pc);
    const whole = (wait + reach.clocks[index]) | 0;
    const irregular = ((nextPc - pc) ^ 4) | (whole > Owed.Most ? 1 : 0) | cautious;
    const least = Math.min(wait, Owed.Most);
    const nowhere = reach.instructions;
    cells[Cell.Start] = irregular === 0 ? index : nowhere;
    cells[Cell.OwedSince] = turn;
    return (cells[Cell.Owed] = irregular === 0 ? whole : least);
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
    const owed = Math.min(cells[Cell.Owed], (turn - cells[Cell.OwedSince]) | 0);
    if (cells[Cell.Owed] > 0 && owed > 0) this.tickSingly(owed);
    this.oweNothing();
    if (this.busySince[0] >= 0) this.changeWork(Math.max(clock, this.busySince[0]));
  }

  private oweNothing(): void {
    this.cells[Cell.Owed] = 0;
    this.cells[Cell.Start] = this.reach.instructions;
  }

  private tickSingly(ticks: number): boolean {
    for (let left = ticks; ;) {
      const worked = this.ticker.sparc.tick();
      if (--left === 0) return worked;
    }
  }

  /** This is translated for each instruction, and then has no decoding left in it. */
  private tickFrom(index: number): boolean {
    const owed = this.cells[Cell.Owed];
    this.oweNothing();
    if (index === this.reach.instructions || this.reach.goesSingly(index)) return this.tickSingly((owed + 1) | 0);
    const pc = addressOf(index);
    this.ticker.sparc.hold(this.board.sparc.wait);
    return this.follow(pc, pc + 4, this.reach.clocks[index]);
  }

  /** Issues an instruction, and makes `left` more ticks. */
  private follow(pc: number, nextPc: number, left: number): boolean {
    const { rows } = this.reach;
    const { sparc } = this.board;
    const worked = this.ticker.sparc.issue(pc, nextPc);
    if (left === 0) return worked;
    const row = this.reach.indexOf(pc) * Row.Size;
    const kind: Kind = rows[row + Row.Kind];
    const way = row + Row.Ways;
    if (kind === Kind.Plain) return this.pass(rows[way + Way.Clocks], nextPc, nextPc + 4, left);
    if (kind === Kind.Jump || ((sparc.pc ^ rows[way + Way.Pc]) | (sparc.nextPc ^ rows[way + Way.NextPc])) === 0) {
      return this.take(way, left);
    }
    return this.take(way + Way.Size, left);
  }

  private take(way: number, left: number): boolean {
    const { rows } = this.reach;
    return this.pass(rows[way + Way.Clocks], rows[way + Way.Pc], rows[way + Way.NextPc], left);
  }

  /** The rest of an instruction of so many clocks, and what follows it. */
  private pass(clocks: number, pc: number, nextPc: number, left: number): boolean {
    if (clocks > 1) this.ticker.sparc.hold(Math.min(clocks - 1, left));
    return left < clocks || this.follow(pc, nextPc, left - clocks);
  }
}
