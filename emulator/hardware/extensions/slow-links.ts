/**
 * An extension that PIE64 did not have: links that take more than one clock. They are pipelined, so each still takes a
 * new signal in every clock. These are their request, release and load lines; words are delayed in data-path.ts.
 */
import type { MachineState } from "../state.js";
import { DelayLine } from "../network/delay-line.js";

/** By the switch output that drives a link. An output has one circuit, so its link has one request on it at most. */
export class SlowLinks {
  readonly requests: DelayLine;
  readonly releases: DelayLine;
  /** Whose request it is. */
  readonly masters: Int32Array;

  constructor(state: MachineState, name: string, outputs: number, clocks: number) {
    this.requests = new DelayLine(state, `${name}.linkRequests`, outputs, clocks);
    this.releases = new DelayLine(state, `${name}.linkReleases`, outputs, clocks);
    this.masters = state.words(`${name}.linkMasters`, outputs);
  }
}

/** A shift register for each load value, in an array of so many planes. Values enter at the last and are read at the first. */
export class SlowLoads {
  /** The ticks until the last change has come through. */
  private readonly moving: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly loads: Int32Array,
    readonly plane: number,
    private readonly clocks: number,
  ) {
    this.moving = state.words(`${name}.linkLoads`, 1);
  }

  get settled(): boolean {
    return this.moving[0] === 0;
  }

  changed(): void {
    this.moving[0] = this.clocks;
  }

  /** A port sets its load before the tick, and so a plane ahead of the units, which set theirs in it. */
  setPort(index: number, load: number): void {
    this.loads[index] = this.loads[index - this.plane] = load;
    this.changed();
  }

  /** Ends a tick. Gives whether a value has arrived that differs from the last. */
  shift(): boolean {
    const { loads, plane } = this;
    if (this.settled) return false;
    this.moving[0]--;
    let arrived = 0;
    for (let at = 0; at < plane; at++) arrived |= loads[at] ^ loads[at + plane];
    for (let at = 0; at < plane * this.clocks; at++) loads[at] = loads[at + plane];
    return arrived !== 0;
  }
}
