/** Keeps a machine's observers, and a probe on each IU that one of them wants to hear of. */
import { type ActiveSet, Group } from "../scheduling/active-set.js";
import type { Iu } from "../../hardware/iu.js";
import type { MicroProgram } from "../../hardware/micro/decoder.js";
import { tickIu } from "../scheduling/tick-iu.js";
import type { IuSchedulers } from "../scheduling/unit-scheduler.js";
import { IuProbe } from "./iu-probe.js";
import type { Observer } from "./observer.js";
import type { Watch } from "./watch.js";

/**
 * Once a clock has had to be observed, so are the next few, since changing over takes as long as they do. While cues keep
 * coming up straight afterwards, ever more are.
 */
const LEAST_OBSERVED_CLOCKS = 16;
const MOST_OBSERVED_CLOCKS = 4096;

export class Monitor {
  /** Whether an observer wants the tallies to count. */
  counting = false;
  private observers: readonly Observer[] = [];
  private probes: (IuProbe | undefined)[] = [];
  /** Whether every observer has cues, and whether they have missed clocks. */
  private cued = false;
  private behind = false;
  private clocksToObserve = 0;
  /** The last stretch of observed clocks: its length, and the clock after it. */
  private observed = { clocks: 0, end: -Infinity };

  constructor(
    private readonly ius: readonly Iu[],
    private readonly active: ActiveSet,
    private readonly watch: Watch,
    private readonly program: MicroProgram,
  ) {}

  get observing(): boolean {
    return this.observers.length > 0;
  }

  add(observer: Observer): () => void {
    this.catchUp();
    this.connect([...this.observers, observer]);
    return () => this.connect(this.observers.filter((other) => other !== observer));
  }

  /** Drops what the probes remember of earlier clocks. */
  forget(): void {
    this.probes = [];
    this.connect(this.observers);
  }

  /** True if the observers can do without the next clocks. The watch is then armed with their cues. */
  skip(clock: number): boolean {
    if (this.cued && --this.clocksToObserve < 0) {
      const cues = this.observers.map((observer) => observer.cues!());
      if (cues.every((each) => each !== undefined) && this.watch.arm(cues, this.ius)) return (this.behind = true);
      const { clocks, end } = this.observed;
      const soon = Math.abs(clock - end) <= 2 * LEAST_OBSERVED_CLOCKS;
      this.clocksToObserve = soon ? Math.min(2 * clocks, MOST_OBSERVED_CLOCKS) : LEAST_OBSERVED_CLOCKS;
      this.observed = { clocks: this.clocksToObserve, end: clock + this.clocksToObserve };
    }
    this.catchUp();
    return false;
  }

  tickIus(schedulers: IuSchedulers): void {
    const { probes, active } = this;
    for (let iu = 0, awake = 0; iu < schedulers.length; iu++, awake >>= 1) {
      if (iu % Group.Size === 0) awake = active.anyAwake(iu >> Group.Shift);
      const { board, ticker } = schedulers[iu];
      const probe = probes[iu];
      if (probe) probe.tick((awake & 1) !== 0, ticker);
      else if (awake & 1) tickIu(board, active, 0, ticker);
    }
  }

  /** True if an observer asks for a pause. */
  clocked(): boolean {
    let pause = false;
    for (const observer of this.observers) if (observer.clocked?.()) pause = true;
    return pause;
  }

  private catchUp(): void {
    if (!this.behind) return;
    this.behind = false;
    this.forget();
    for (const observer of this.observers) observer.skipped?.();
  }

  private connect(observers: readonly Observer[]): void {
    this.observers = observers;
    this.cued = observers.every(({ cues }) => cues);
    this.counting = observers.some(({ counts }) => counts);
    const listening = observers.filter(
      ({ executed, reduced, held, stalled }) => executed ?? reduced ?? held ?? stalled,
    );
    this.probes = this.ius.map((board, iu) => {
      const interested = listening.filter(({ ius }) => ius?.includes(iu) ?? true);
      if (interested.length === 0) return undefined;
      const probe = this.probes[iu] ?? new IuProbe(board, this.active, this.program);
      probe.observers = interested;
      return probe;
    });
  }
}
