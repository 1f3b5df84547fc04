/**
 * The debugger's core. It does no I/O and knows no commands: a front end calls a motion, drives it, and then asks the
 * functions in views/ about `scene`. Only one motion may be under way at a time.
 */
import type { Observer } from "../hardware/observation/observer.js";
import type { Outcome } from "../run/outcome.js";
import type { Run } from "../run/run.js";
import { encodeSnapshot } from "../run/snapshot/snapshot.js";
import { hashState } from "../run/state-copy.js";
import { WARM_UP_CLOCKS } from "../run/witnesses.js";
import { Breakpoints, type Hit } from "./breakpoints.js";
import { type ClockRecord, HISTORY_CLOCKS, Recorder } from "./recorder.js";
import { Scene, type Unit } from "./scene.js";
import { complete, type Motion, Timeline, type TimelineOptions } from "./timeline.js";

export interface DebuggerOptions extends Partial<TimelineOptions> {
  /** No motion goes beyond this clock. */
  readonly maxClocks?: number;
}

/** Why a motion has stopped. It has `arrived` if it did all that was asked. */
export interface Stop {
  readonly reason: "arrived" | "breakpoint" | "interrupted" | "start" | "end" | "clock-limit";
  readonly hits: readonly Hit[];
}

/** A recorder that has run this long has a full and exact history. */
const LEAD_CLOCKS = HISTORY_CLOCKS + WARM_UP_CLOCKS;
/** Steps of up to this many instructions or reductions are recorded on the way; others are replayed if need be. */
const MOST_RECORDED_STEPS = 16;

export class Debugger {
  readonly scene: Scene;
  readonly timeline: Timeline;
  readonly breakpoints: Breakpoints;
  /** The IU and the processor in hand. A breakpoint or a step by reduction moves them to where it stopped. */
  iu = 0;
  unit: Unit = { processor: "unired" };
  private readonly maxClocks: number;
  private recorder: Recorder | undefined;

  constructor(
    readonly run: Run,
    { maxClocks = Infinity, ...options }: DebuggerOptions = {},
  ) {
    this.maxClocks = maxClocks;
    this.scene = new Scene(run);
    this.timeline = new Timeline(run, options);
    this.breakpoints = new Breakpoints(this.scene);
  }

  get clock(): number {
    return this.timeline.clock;
  }

  /** How the run has ended, if it stands at its end. After a fault that is the start of the faulty clock. */
  get outcome(): Outcome | undefined {
    const { end } = this.timeline;
    return end?.clock === this.clock ? end.outcome : undefined;
  }

  /** Takes an IU in hand. A context means little on another IU or much later, so UNIRED as a whole replaces it. */
  select(iu: number): void {
    this.focus(iu, this.unit.processor === "unired" ? { processor: "unired" } : this.unit);
  }

  hash(): string {
    return hashState(this.run.machine);
  }

  snapshot(): Uint8Array {
    return encodeSnapshot(this.run);
  }

  /** Makes the motion that is under way stop soon. */
  interrupt(): void {
    this.timeline.interrupted = true;
  }

  /** The last clocks of the IU in hand, oldest first. They are replayed if they were not recorded. */
  history(): readonly ClockRecord[] {
    const { clock, recorder, timeline } = this;
    const from = Math.max(timeline.start, clock - LEAD_CLOCKS);
    if (recorder?.iu !== this.iu || recorder.since > from) {
      timeline.interrupted = false;
      complete(this.approach(from, clock));
    }
    return this.recorder!.records;
  }

  /** Goes to a clock in either direction, past any breakpoint. */
  *goto(clock: number): Motion<Stop> {
    const { timeline } = this;
    timeline.interrupted = false;
    const target = Math.max(timeline.start, Math.min(clock, this.maxClocks, timeline.end?.clock ?? Infinity));
    const from = Math.max(timeline.start, target - LEAD_CLOCKS);
    if (this.clock >= from && this.clock <= target) yield* this.recorded(timeline.forward(target));
    else yield* this.approach(from, target);
    return this.stop(this.clock === clock, [], clock < timeline.start);
  }

  /** Runs until a breakpoint, or until the clock reaches `limit`. There, `history` needs no replay. */
  *continue(limit = Infinity): Motion<Stop> {
    this.select(this.iu);
    const from = limit - LEAD_CLOCKS;
    if (this.clock < from) {
      const stop = yield* this.runUntil({}, () => this.clock >= from, false, from);
      if (stop.reason !== "arrived") return stop;
    }
    return yield* this.runUntil({}, () => this.clock >= limit, true, limit);
  }

  /** Runs until the unit, on the IU in hand, has executed that many instructions, or until a breakpoint. */
  *stepInstructions(unit: Unit, count: number): Motion<Stop> {
    let left = count;
    const counter: Observer = {
      ius: [this.iu],
      executed: (_iu, processor, _pc, lane) => {
        if (processor === unit.processor && (unit.lane ?? lane) === lane) left--;
      },
      clocked: () => left <= 0,
    };
    this.unit = unit;
    return yield* this.runUntil(counter, () => left <= 0, count <= MOST_RECORDED_STEPS);
  }

  /** Runs until that many reductions have committed, on one IU or on any, or until a breakpoint. */
  *stepReductions(count: number, only?: number): Motion<Stop> {
    let left = count;
    const counter: Observer = {
      ius: only === undefined ? undefined : [only],
      reduced: (iu, _pc, lane) => {
        if (--left === 0) this.focus(iu, { processor: "unired", lane });
      },
      clocked: () => left <= 0,
    };
    return yield* this.runUntil(counter, () => left <= 0, count <= MOST_RECORDED_STEPS);
  }

  /** Goes back to the last earlier clock at which `continue` would stop, searching from checkpoint to checkpoint. */
  *reverseContinue(): Motion<Stop> {
    const { timeline, breakpoints } = this;
    timeline.interrupted = false;
    let last: { clock: number; hits: Hit[] } | undefined;
    const note = (hits: Hit[]): boolean => {
      last = { clock: this.clock, hits };
      return false;
    };
    for (let to = this.clock - 1; !last && to > timeline.start && breakpoints.list.length > 0;) {
      const from = timeline.checkpoints.upTo(to - 1).clock;
      this.stopRecording();
      yield* timeline.seek(from);
      yield* this.observed(breakpoints.observers(note), timeline.forward(to));
      yield;
      if (timeline.interrupted) return this.stop(false, []);
      to = from;
    }
    const stop = yield* this.goto(last?.clock ?? -1);
    return last && stop.reason === "arrived" ? this.stop(true, last.hits) : stop;
  }

  private *runUntil(counter: Observer, done: () => boolean, record: boolean, limit = Infinity): Motion<Stop> {
    const { timeline } = this;
    timeline.interrupted = false;
    let hits: Hit[] = [];
    const observers = this.breakpoints.observers((found) => (hits = found).length > 0);
    if (counter.clocked) observers.push(counter);
    const motion = this.observed(observers, timeline.forward(Math.min(limit, this.maxClocks)));
    if (!record) this.stopRecording();
    yield* record ? this.recorded(motion) : motion;
    return this.stop(done(), hits);
  }

  /** Goes to `from` at full speed, and from there to the target with the recorder on. */
  private *approach(from: number, target: number): Motion<void> {
    this.stopRecording();
    yield* this.timeline.seek(from, this.breakpoints.tracking);
    yield* this.recorded(this.timeline.forward(target));
  }

  private *observed(observers: readonly Observer[], motion: Motion<void>): Motion<void> {
    const detachers = observers.map((observer) => this.run.machine.observe(observer));
    try {
      yield* motion;
    } finally {
      for (const detach of detachers) detach();
    }
  }

  /** The recorder stays on afterwards, so that single steps add to its history. */
  private *recorded(motion: Motion<void>): Motion<void> {
    if (this.recorder?.iu !== this.iu) {
      this.stopRecording();
      this.recorder = new Recorder(this.run.machine, this.iu);
    }
    yield* motion;
  }

  private stopRecording(): void {
    this.recorder?.detach();
    this.recorder = undefined;
  }

  private focus(iu: number, unit = this.unit): void {
    this.iu = iu;
    this.unit = unit;
  }

  private stop(arrived: boolean, hits: readonly Hit[], backwards = false): Stop {
    const { timeline } = this;
    if (timeline.mend()) this.stopRecording();
    if (hits.length > 0) {
      const { iu, unit, location } = hits.find(({ iu }) => iu === this.iu) ?? hits[0];
      this.focus(iu ?? location?.iu ?? this.iu, unit);
      return { reason: "breakpoint", hits };
    }
    if (arrived) return { reason: "arrived", hits };
    if (backwards && this.clock === timeline.start) return { reason: "start", hits };
    if (this.outcome) return { reason: "end", hits };
    return { reason: this.clock >= this.maxClocks ? "clock-limit" : "interrupted", hits };
  }
}
