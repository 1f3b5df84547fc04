/**
 * The host's record of a concurrent collector's cycle, which goes on while the machine computes.
 *
 * Ports: from each IU, a status line that is high while it holds a weight. An IU holds one while it has something to
 * mark or to sweep, so a stage has ended when the last line falls.
 * Chosen: all of it. PIE64 had no such collector, and the paper's never uses this.
 */
import type { MachineState } from "./state.js";

export const enum Stage {
  None,
  Marking,
  Sweeping,
}

const enum Cell {
  Stage,
  Wanted,
  Brief,
  Weighted,
  Due,
  BeganAt,
  Forced,
  Count,
}

export class Cycle {
  private readonly cells: Float64Array;

  constructor(state: MachineState) {
    this.cells = state.counters("host.cycle", Cell.Count);
    this.cells[Cell.Due] = Infinity;
  }

  get stage(): Stage {
    return this.cells[Cell.Stage];
  }

  /** Whether an IU has asked for the next cycle. */
  get wanted(): boolean {
    return this.cells[Cell.Wanted] !== 0;
  }

  /** Whether the stop that the host has called is one of a cycle's two. */
  get brief(): boolean {
    return this.cells[Cell.Brief] !== 0;
  }

  /** When the host acts on the fall of the last line. */
  get due(): number {
    return this.cells[Cell.Due];
  }

  get beganAt(): number {
    return this.cells[Cell.BeganAt];
  }

  get forced(): boolean {
    return this.cells[Cell.Forced] !== 0;
  }

  want(wanted: boolean): void {
    this.cells[Cell.Wanted] = Number(wanted);
  }

  setBrief(brief: boolean): void {
    this.cells[Cell.Brief] = Number(brief);
  }

  /** A line has changed. If it was the last to fall, the host acts in the clock `due`. */
  weighted(on: boolean, due: number): void {
    this.cells[Cell.Weighted] += on ? 1 : -1;
    if (this.cells[Cell.Weighted] === 0) this.cells[Cell.Due] = due;
  }

  /** Whether the stage has ended by this clock. It says so once. */
  stageEnds(clock: number): boolean {
    if (clock < this.due) return false;
    this.cells[Cell.Due] = Infinity;
    return this.cells[Cell.Weighted] === 0;
  }

  begin(clock: number, forced: boolean): void {
    this.cells[Cell.BeganAt] = clock;
    this.cells[Cell.Forced] = Number(forced);
  }

  enter(stage: Stage): void {
    this.cells[Cell.Stage] = stage;
  }
}
