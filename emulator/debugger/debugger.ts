/**
 * The debugger's core. It does no I/O and knows no commands: a front end calls a motion, drives it, and then asks the
 * functions in views/ about `scene`. Only one motion may be under way at a time.
 */
import type { Observer } from "../engine/observation/observer.js";
import type { CommitRecord } from "../observe/goals/history.js";
import type { Outcome } from "../run/outcome.js";
import type { Run } from "../run/run.js";
import { encodeSnapshot } from "../run/snapshot/snapshot.js";
import { hashState } from "../run/state-copy.js";
import { WARM_UP_CLOCKS } from "../run/witnesses.js";
import { Breakpoints, type Hit } from "./breakpoints.js";
import { CallTracker } from "./calls.js";
import { DeadlockNames } from "./deadlock-names.js";
import { DebuggerError } from "./errors.js";
import { Lineage } from "./goals/lineage.js";
import { type ClockRecord, HISTORY_CLOCKS, Recorder } from "./recorder.js";
import { searchBack } from "./rewind.js";
import { type Location, Scene, type Unit, unitName } from "./scene.js";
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

/** A search for what is likely to be recent starts with this many clocks. */
const NEAR_CLOCKS = 512;

/** Makes the observer that notes each step of a motion backwards. */
type Counter = (note: (iu: number, unit: Unit) => void) => Observer;

/** The end of a clock with hits, or with a step. */
interface Moment {
  readonly clock: number;
  hits: Hit[];
  readonly iu?: number;
  readonly unit?: Unit;
}

export class Debugger {
  readonly scene: Scene;
  readonly timeline: Timeline;
  readonly breakpoints: Breakpoints;
  readonly lineage: Lineage;
  /** The IU and the processor in hand. A breakpoint or a step by reduction moves them to where it stopped. */
  iu = 0;
  unit: Unit = { processor: "unired" };
  /** Those of the last stop. */
  hits: readonly Hit[] = [];
  /** Known once the run has got to a deadlock. */
  deadlock: DeadlockNames | undefined;
  readonly maxClocks: number;
  private recorder: Recorder | undefined;

  constructor(
    readonly run: Run,
    { maxClocks = Infinity, ...options }: DebuggerOptions = {},
  ) {
    this.maxClocks = maxClocks;
    this.scene = new Scene(run);
    this.timeline = new Timeline(run, options);
    this.breakpoints = new Breakpoints(this.scene);
    this.lineage = new Lineage(run, this.scene, this.timeline);
    if (this.outcome?.status === "deadlock") this.deadlock = new DeadlockNames(this.scene);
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

  /** What a processor is in the middle of. It replays ever more of the past, until that holds the task's start. */
  calls(unit: Required<Unit>, iu = this.iu): CallTracker {
    const { clock, timeline } = this;
    timeline.interrupted = false;
    this.stopRecording();
    for (let clocks = NEAR_CLOCKS; ; clocks *= 16) {
      complete(timeline.seek(Math.max(timeline.start, clock - clocks)));
      const tracker = new CallTracker(this.scene, iu, unit);
      complete(timeline.observed([tracker], timeline.forward(clock)));
      if (tracker.complete || clock - clocks <= timeline.start) return tracker;
    }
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

  /** Goes to the end of the clock of a commit, and takes its context in hand. */
  visit({ clock, iu, context }: CommitRecord): Motion<Stop> {
    this.focus(iu, { processor: "unired", lane: context });
    return this.goto(clock + 1);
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

  /**
   * Runs until the unit, on the IU in hand, has executed that many instructions, or until a breakpoint. If it is to
   * `stay`, the first context or NIP that executes one is meant, and other processors' breakpoints do not count.
   */
  *stepInstructions(unit: Unit, count: number, stay = false): Motion<Stop> {
    let left = count;
    this.unit = unit;
    const counter: Observer = {
      ius: [this.iu],
      executed: (_iu, processor, _pc, lane) => {
        if (!this.isInHand({ processor, lane })) return;
        if (stay) this.unit = { processor, lane };
        left--;
      },
      clocked: () => left <= 0,
    };
    return yield* this.runUntil(counter, () => left <= 0, count <= MOST_RECORDED_STEPS, Infinity, stay);
  }

  /** Runs until the unit has returned from its routine or ended its task or, with `beyond`, got past its instruction. */
  *finish(unit: Required<Unit>, beyond = false): Motion<Stop> {
    const tracker = this.calls(unit);
    const [
      {
        pc: from,
        calls: { length: depth },
        tasksEnded,
      },
      code,
    ] = [tracker, this.scene.code[unit.processor]];
    if (from === undefined) throw new DebuggerError(`${unitName(unit)} of IU ${this.iu} is in no task`);
    const done = (): boolean => {
      const { pc = from, calls } = tracker;
      const isPast = beyond && calls.length === depth && pc > from && code.place(pc)?.line !== code.place(from)?.line;
      return isPast || calls.length < depth || tracker.tasksEnded > tasksEnded;
    };
    this.unit = unit;
    return yield* this.runUntil(
      { ius: tracker.ius, executed: tracker.executed.bind(tracker), clocked: done },
      done,
      false,
      Infinity,
      true,
    );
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

  /** Goes back to the last earlier clock at which `continue` would stop. */
  reverseContinue(): Motion<Stop> {
    return this.backUntil(undefined, 0);
  }

  /** Goes back to where the unit had executed that many instructions fewer. It stays as `stepInstructions` does. */
  reverseInstructions(unit: Unit, count: number): Motion<Stop> {
    const { iu } = this;
    this.unit = unit;
    const counter: Counter = (note) => ({
      ius: [iu],
      executed: (_iu, processor, _pc, lane) => this.isInHand({ processor, lane }) && note(iu, { processor, lane }),
    });
    return this.backUntil(counter, count, true);
  }

  /** Goes back to an earlier commit, on one IU or on any. */
  reverseReductions(count: number, only?: number): Motion<Stop> {
    const counter: Counter = (note) => ({
      ius: only === undefined ? undefined : [only],
      reduced: (iu, _pc, lane) => note(iu, { processor: "unired", lane }),
    });
    return this.backUntil(counter, count);
  }

  /** Goes to the end of the last clock, up to `to`, that has changed the word. If none has, it gives nothing. */
  *lastChange(location: Location, to: number): Motion<{ stop: Stop; before?: number }> {
    const { timeline, clock } = this;
    const words = this.scene.heap.words(location.iu);
    timeline.interrupted = false;
    this.stopRecording();
    const observers = (note: (change: { clock: number; before: number }) => void): Observer[] => {
      let before = words[location.address];
      const clocked = (): void => {
        if (words[location.address] !== before) note({ clock: this.clock, before });
        before = words[location.address];
      };
      return [{ clocked }];
    };
    const change = yield* searchBack(timeline, { to, near: NEAR_CLOCKS, observers, accept: () => true });
    if (timeline.interrupted) return { stop: this.stop(false, []) };
    if (change) this.select(location.iu);
    return { stop: yield* this.goto(change?.clock ?? clock), before: change?.before };
  }

  private *backUntil(counter: Counter | undefined, count: number, stay = false): Motion<Stop> {
    const { timeline, breakpoints } = this;
    timeline.interrupted = false;
    this.stopRecording();
    let left = count;
    const last = yield* searchBack<Moment>(timeline, {
      to: counter || breakpoints.list.some(({ enabled }) => enabled) ? this.clock - 1 : timeline.start,
      near: counter && NEAR_CLOCKS,
      observers: (note) => [
        ...(counter ? [counter((iu, unit) => note({ clock: this.clock + 1, hits: [], iu, unit }))] : []),
        ...breakpoints.observers((hits) => Boolean(void note({ clock: this.clock, hits }))),
      ],
      accept: (moment) => {
        moment.hits = this.admit(moment.hits, stay);
        return moment.unit ? --left === 0 : moment.hits.length > 0;
      },
    });
    if (timeline.interrupted) return this.stop(false, []);
    if (last?.unit) this.focus(last.iu!, last.unit);
    const stop = yield* this.goto(last?.clock ?? -1);
    return last && stop.reason === "arrived" ? this.stop(true, last.hits, false, stay) : stop;
  }

  private *runUntil(
    counter: Observer,
    done: () => boolean,
    record: boolean,
    limit = Infinity,
    stay = false,
  ): Motion<Stop> {
    const { timeline } = this;
    timeline.interrupted = false;
    let hits: Hit[] = [];
    const observers = this.breakpoints.observers((found) => (hits = this.admit(found, stay)).length > 0);
    if (counter.clocked) observers.push(counter);
    const motion = timeline.observed(observers, timeline.forward(Math.min(limit, this.maxClocks)));
    if (!record) this.stopRecording();
    yield* record ? this.recorded(motion) : motion;
    return this.stop(done(), hits, false, stay);
  }

  private isInHand({ processor, lane }: Unit): boolean {
    return processor === this.unit.processor && (this.unit.lane ?? lane) === lane;
  }

  private admit(hits: readonly Hit[], stay: boolean): Hit[] {
    return this.breakpoints.admit(
      hits.filter(({ iu, unit }) => !stay || !unit || (iu === this.iu && this.isInHand(unit))),
    );
  }

  /** Goes to `from` at full speed, and from there to the target with the recorder on. */
  private *approach(from: number, target: number): Motion<void> {
    this.stopRecording();
    yield* this.timeline.seek(from, this.breakpoints.tracking);
    yield* this.recorded(this.timeline.forward(target));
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

  private stop(arrived: boolean, hits: readonly Hit[], backwards = false, stay = false): Stop {
    const { timeline } = this;
    if (timeline.mend()) this.stopRecording();
    this.hits = hits;
    if (this.outcome?.status === "deadlock") this.deadlock ??= new DeadlockNames(this.scene);
    if (hits.length > 0) {
      for (const { breakpoint } of hits) if (breakpoint.temporary) this.breakpoints.remove(breakpoint.id);
      const { iu, unit, location } = hits.find(({ iu }) => iu === this.iu) ?? hits[0];
      if (!stay) this.focus(iu ?? location?.iu ?? this.iu, unit);
      return { reason: "breakpoint", hits };
    }
    if (arrived) return { reason: "arrived", hits };
    if (backwards && this.clock === timeline.start) return { reason: "start", hits };
    if (this.outcome) return { reason: "end", hits };
    return { reason: this.clock >= this.maxClocks ? "clock-limit" : "interrupted", hits };
  }
}
