/** What a network knows of each master's request: where it wants to go, and whether it has had to wait. */
import type { MachineState } from "../state.js";

export interface PathListener {
  /** A request has won its output in the last stage, and crossed that link. */
  pathComplete(master: number, slave: number): void;
}

/** A request's passage through one switch unit. It has no output while it asks for one. */
export interface Hop {
  readonly stage: number;
  readonly row: number;
  readonly input: number;
  readonly output: number | undefined;
}

export interface Path {
  /** A port, or `LEAST_LOADED`. */
  readonly destination: number;
  readonly hops: readonly Hop[];
  /** Whether it has lost an arbitration at its last hop. */
  readonly blocked: boolean;
}

const enum Total {
  /** Paths requested and not yet freed to their end. */
  Paths,
  /** Requests that have lost an arbitration at the unit where they are now. */
  Stalled,
  Count,
}

const enum Blocking {
  Requests,
  Clocks,
  Count,
}

const enum History {
  NeverStalled,
  StalledNow,
  StalledBefore,
}

export class Requests {
  /** By master. */
  readonly destination: Int32Array;
  private readonly history: Int32Array;
  private readonly totals: Int32Array;
  private readonly blocking: Float64Array;

  constructor(state: MachineState, name: string, attached: number) {
    this.destination = state.words(`${name}.destination`, attached);
    this.history = state.words(`${name}.history`, attached);
    this.totals = state.words(`${name}.totals`, Total.Count);
    this.blocking = state.counters(`${name}.blocking`, Blocking.Count);
  }

  /** Whether any part of a path is requested or held. */
  get inUse(): boolean {
    return this.totals[Total.Paths] !== 0;
  }

  get blocked(): number {
    return this.blocking[Blocking.Requests];
  }

  get blockedClocks(): number {
    return this.blocking[Blocking.Clocks];
  }

  isStalled(master: number): boolean {
    return this.history[master] === History.StalledNow;
  }

  begin(master: number, destination: number): void {
    this.destination[master] = destination;
    this.history[master] = History.NeverStalled;
    this.totals[Total.Paths]++;
  }

  /** It has lost an arbitration. */
  stall(master: number): void {
    const history: History = this.history[master];
    if (history === History.StalledNow) return;
    if (history === History.NeverStalled) this.blocking[Blocking.Requests]++;
    this.history[master] = History.StalledNow;
    this.totals[Total.Stalled]++;
  }

  /** It has won one. */
  advance(master: number): void {
    if (!this.isStalled(master)) return;
    this.history[master] = History.StalledBefore;
    this.totals[Total.Stalled]--;
  }

  /** Some path has been freed to its end. */
  end(): void {
    this.totals[Total.Paths]--;
  }

  tick(): void {
    this.blocking[Blocking.Clocks] += this.totals[Total.Stalled];
  }
}
