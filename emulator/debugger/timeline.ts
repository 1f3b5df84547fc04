/** Moves a run to any clock. The machine is deterministic, so going back is a checkpoint and a replay. */
import type { Observer } from "../engine/observation/observer.js";
import type { Outcome } from "../run/outcome.js";
import type { Run } from "../run/run.js";
import { Activity } from "./activity.js";
import { type CheckpointLimits, Checkpoints } from "./checkpoints.js";

/** Work that may take long. It yields a few dozen times a second, so that its driver can attend to the user. */
export type Motion<Result> = Generator<void, Result, void>;

/** Carries a motion out without a break. */
export function complete<Result>(motion: Motion<Result>): Result {
  for (;;) {
    const step = motion.next();
    if (step.done) return step.value;
  }
}

export interface TimelineOptions extends CheckpointLimits {
  /** Between checkpoints: the clocks plus every IU's busy clocks. */
  readonly checkpointWork: number;
  /** Whether to keep an `Activity`, for which the run has to stop often. */
  readonly charted: boolean;
}

const LIMITS: CheckpointLimits = { mostCheckpoints: 200, mostBytes: 256 * 2 ** 20 };
const LEAST_CHECKPOINT_WORK = 1_000_000;
/** Taking a checkpoint may read every word of the state, so a large machine has them further apart. */
const WORDS_PER_WORK = 4;
/** A slice, and the distance before a target at which a checkpoint is left for the next short way back. */
const SLICES_PER_CHECKPOINT = 10;

export class Timeline {
  readonly checkpoints: Checkpoints;
  readonly activity: Activity | undefined;
  /** The first clock: 0, or that of the snapshot that the run came from. */
  readonly start: number;
  /** Known once the run has got there. */
  end: { readonly clock: number; readonly outcome: Outcome } | undefined;
  /** While set, motions give up at the end of their slice. */
  interrupted = false;
  /** Whether a fault has left the machine in the middle of a clock. */
  private torn = false;
  private readonly checkpointWork: number;
  private readonly slice: number;

  constructor(
    private readonly run: Run,
    options: Partial<TimelineOptions> = {},
  ) {
    const words = [...run.machine.state.arrays.values()].reduce((sum, { length }) => sum + length, 0);
    const usual = Math.max(LEAST_CHECKPOINT_WORK, words / WORDS_PER_WORK);
    const { checkpointWork = usual, charted, ...limits } = { ...LIMITS, ...options };
    const sliceWork = Math.min(checkpointWork, LEAST_CHECKPOINT_WORK) / SLICES_PER_CHECKPOINT;
    this.checkpointWork = checkpointWork;
    this.slice = Math.ceil(sliceWork / (run.machine.ius.length + 1));
    this.start = this.clock;
    this.activity = charted ? new Activity(run.machine) : undefined;
    this.checkpoints = new Checkpoints(limits);
    this.checkpoints.add({ ...run.capture(), work: this.work() });
    const outcome = run.advance(this.start);
    this.end = outcome && { clock: this.start, outcome };
  }

  get clock(): number {
    return this.run.machine.clock;
  }

  /** Runs on until the target, the end, an interruption, or an observer's pause. */
  *forward(target: number): Motion<void> {
    const { run } = this;
    const limit = Math.min(target, this.end?.clock ?? Infinity);
    while (this.clock < limit && !this.interrupted) {
      const outcome = run.advance(Math.min(limit, this.clock + this.slice, this.activity?.due ?? Infinity));
      this.activity?.note();
      if (outcome) {
        this.torn = outcome.status === "fault" && !this.end;
        this.end ??= { clock: this.clock, outcome };
        return;
      }
      if (this.work() - this.checkpoints.upTo(this.clock).work >= this.checkpointWork) this.checkpoint();
      if (run.machine.paused) return;
      if (this.clock < limit) yield;
    }
  }

  /** Goes to the target in either direction. With `everyClock`, it skips none on the way forward. */
  *seek(target: number, everyClock = false): Motion<void> {
    const nearest = this.checkpoints.upTo(target);
    if (target < this.clock || (!everyClock && nearest.clock > this.clock + this.slice)) this.run.restore(nearest);
    const near = target - this.slice;
    if (near - this.clock > this.slice) {
      yield* this.forward(near);
      if (this.clock === near && !this.torn) this.checkpoint();
    }
    yield* this.forward(target);
  }

  /** The motion, with those observers attached. */
  *observed(observers: readonly Observer[], motion: Motion<void>): Motion<void> {
    const detachers = observers.map((observer) => this.run.machine.observe(observer));
    try {
      yield* motion;
    } finally {
      for (const detach of detachers) detach();
    }
  }

  /** After a fault: puts the machine back to the start of the clock in which it happened. */
  mend(): boolean {
    if (!this.torn) return false;
    const { clock } = this;
    this.torn = false;
    this.run.restore(this.checkpoints.upTo(clock));
    this.run.advance(clock);
    return true;
  }

  private work(): number {
    return this.run.machine.ius.reduce((work, { busyClocks }) => work + busyClocks, this.clock);
  }

  private checkpoint(): void {
    const earlier = this.checkpoints.upTo(this.clock);
    if (earlier.clock < this.clock) this.checkpoints.add({ ...this.run.capture(earlier), work: this.work() });
  }
}
