/** A machine that can be run: the hardware, with what ticks it and what watches it. */
import type { Ending, Host, HostListener } from "../hardware/host.js";
import { Iu, type IuLines, type IuPrograms } from "../hardware/iu.js";
import {
  Backplane,
  boot,
  type BootImage,
  decodePrograms,
  type MachineOptions,
  wireHost,
  wireLines,
} from "../hardware/machine.js";
import type { Network, NetworkPorts } from "../hardware/network/network.js";
import { MachineState, Region, type Storage } from "../hardware/state.js";
import { Unit } from "../hardware/wake-up.js";
import { ClockLoop } from "./clock-loop.js";
import { Monitor } from "./observation/monitor.js";
import type { Observer } from "./observation/observer.js";
import { IuTally, markOwners, Tally } from "./observation/tally.js";
import { IuRecorder, IuTap, Taps } from "./observation/taps.js";
import { Watch, WatchCell } from "./observation/watch.js";
import { ActiveSet } from "./scheduling/active-set.js";
import { IuScheduler, IuSchedule } from "./scheduling/iu-scheduler.js";
import { Lookahead } from "./scheduling/lookahead.js";
import { tickIu } from "./scheduling/tick-iu.js";
import { type IuSchedulers, UnitScheduler, SchedulerCell } from "./scheduling/unit-scheduler.js";

/** The order in which units are ticked, and whether sleeping ones are. All give the same states. */
export type Visiting = "awake" | "reversed" | "everything";

export interface EngineOptions extends MachineOptions {
  /** Whether the IUs write to `Machine.taps`. An observer must then empty those in each of its `clocked` calls. */
  readonly tapped?: boolean;
}

/** Does what `Machine.runPlainly` does. */
export type Runner = (limit: number, counting: boolean) => void;

/** A faster way to the same states. */
export interface Accelerator {
  /** Where the machine's arrays are to lie. */
  readonly storage: Storage;
  /** What the IUs are to lookahead a network through. PAN has the number 0, and DAAN 1. */
  portsOf(network: Network, number: number): NetworkPorts;
  attach(machine: Machine, loop: ClockLoop, programs: IuPrograms): Runner;
}

export class Machine {
  readonly state: MachineState;
  readonly ius: readonly Iu[];
  readonly pan: Network;
  readonly daan: Network;
  readonly host: Host;
  /** Whether an observer asked for a pause in the last clock of the last `run`. */
  paused = false;
  /** What has been counted for a profile: the sums, and each IU's part in making them. */
  readonly tally: Tally;
  readonly tallies: readonly IuTally[];
  readonly taps: Taps | undefined;
  readonly lookahead: Lookahead;
  /** For the IUs without their tallies, and with them. */
  private readonly schedulers: readonly [IuScheduler[], IuScheduler[]] = [[], []];
  private readonly marks: Int32Array;
  private readonly programs: IuPrograms;
  private readonly active: ActiveSet;
  private readonly loop: ClockLoop;
  private readonly monitor: Monitor;
  private readonly time: Float64Array;
  private readonly runner: Runner;

  constructor(
    options: EngineOptions,
    image: BootImage,
    listener: HostListener,
    private readonly visiting: Visiting = "awake",
    accelerator?: Accelerator,
  ) {
    const storage = accelerator?.storage;
    const state = (this.state = new MachineState(storage));
    // The emulator's own arrays, which no snapshot holds.
    const notes = new MachineState(storage);
    const programs = (this.programs = decodePrograms(image, options));
    storage?.begin(Region.Copied);
    const watchCells = notes.words("watch.cells", WatchCell.Count);
    const schedulerCells = notes.words("scheduler.cells", SchedulerCell.Count);
    const active = (this.active = new ActiveSet(notes, options.ius));
    ({ time: this.time, pan: this.pan, daan: this.daan } = new Backplane(state, options, active));
    storage?.begin(Region.Summed);
    this.tally = new Tally(notes, programs);
    storage?.begin(Region.Single);
    const lookahead = (this.lookahead = new Lookahead(programs.sparc));
    const watch = new Watch(watchCells, notes, programs, lookahead, options.ius);
    this.marks = notes.words("tally.marks", image.unired.words.length);
    const taps = (this.taps = options.tapped ? new Taps(notes, programs, watch) : undefined);
    const ius: Iu[] = (this.ius = []);
    const host = (this.host = wireHost(state, options, ius, active, listener));
    const [pan, daan] = [this.pan, this.daan].map((each, number) => accelerator?.portsOf(each, number) ?? each);
    const lines = watched(wireLines(this.time, pan, daan, host, ius), watch);
    const tallies: IuTally[] = (this.tallies = []);
    for (let iu = 0; iu < options.ius; iu++) {
      storage?.begin(Region.Single);
      const board = (ius[iu] = new Iu(state, iu, active, lines, programs, options));
      const schedule = new IuSchedule(notes, iu);
      boot(board, image);
      tallies.push(new IuTally(notes, board, programs, this.tally, this.marks, this.time));
      const recorder = taps && new IuRecorder(notes, board, taps, this.time);
      [board, tallies[iu]].forEach((inner, at) => {
        const ticker = recorder ? new IuTap(inner, recorder, programs, this.pan, this.daan) : inner;
        this.schedulers[at].push(new IuScheduler(board, ticker, schedule, lookahead));
      });
    }
    this.monitor = new Monitor(this.ius, this.active, watch, programs.unired);
    const scheduler = new UnitScheduler(schedulerCells, this.time, this.active, watch);
    const loop = new ClockLoop(this.time, this.active, scheduler, this.ius, this.pan, this.daan, host, watch);
    this.loop = loop;
    this.runner = accelerator?.attach(this, loop, programs) ?? this.runPlainly.bind(this);
  }

  /** The clocks that have passed. */
  get clock(): number {
    return this.time[0];
  }

  /** Runs until the clock reaches `limit` or an observer asks for a pause, or gives the reason why the run has ended. */
  run(limit: number): Ending | undefined {
    const { host } = this;
    this.paused = false;
    if (host.ending) return host.ending;
    if (this.monitor.observing) this.runObserved(limit);
    else if (this.visiting === "awake") this.runner(limit, false);
    else this.runBackwards(limit, this.visiting === "everything");
    return host.ending;
  }

  /**
   * Ends a clock that was left when the listener's `read` threw. Only the host's part of it remains, and the call that
   * is still to be served rules out silence.
   */
  finishClock(): void {
    this.host.tick(this.clock - 1, false);
    this.paused = this.monitor.observing && this.monitor.clocked();
  }

  /** For an accelerator: the plain path, without observers but for the watch, and with the tallies if it is `counting`. */
  runPlainly(limit: number, counting: boolean): void {
    this.settled(counting, () => this.loop.run(limit, this.schedulersOf(counting)));
  }

  /** Does something that leaves the scheduler unsettled, and then settles it, also after a fault. */
  settled<T>(counting: boolean, clocks: () => T): T {
    try {
      return clocks();
    } finally {
      this.loop.scheduler.settle(this.schedulersOf(counting));
    }
  }

  schedulersOf(counting: boolean): IuSchedulers {
    return this.schedulers[Number(counting)];
  }

  /** Shows the observer every clock from now on, until the function that this returns is called. */
  observe(observer: Observer): () => void {
    return this.monitor.add(observer);
  }

  /** Clears the tally. `owners` has an account's number, or 0, for each UNIRED instruction. */
  startTally(owners: readonly number[]): void {
    this.tally.clear();
    markOwners(this.marks, this.programs.unired, owners);
    for (const tally of this.tallies) tally.start();
  }

  /** To be called after the arrays in `state` have been given other contents. */
  stateReplaced(): void {
    this.active.wakeAll();
    this.monitor.forget();
  }

  private runBackwards(limit: number, everything: boolean): void {
    while (this.time[0] < limit) {
      for (let iu = this.ius.length - 1; iu >= 0; iu--) tickIu(this.ius[iu], this.active, everything ? Unit.All : 0);
      if (!this.loop.endClock([], everything, false)) return;
    }
  }

  private runObserved(limit: number): void {
    const { time, monitor, loop } = this;
    let running = true;
    while (running && time[0] < limit) {
      if (monitor.skip(time[0])) {
        try {
          this.runner(limit, monitor.counting);
        } finally {
          loop.watch.disarm();
        }
        running = !this.host.ending;
      } else {
        monitor.tickIus(this.schedulersOf(monitor.counting));
        running = loop.endClock([], false, false);
      }
      if ((this.paused = monitor.clocked())) break;
    }
  }
}

/** The watch trips where a local collection begins or ends. */
function watched(lines: IuLines, watch: Watch): IuLines {
  return {
    ...lines,
    collecting(iu, on) {
      watch.trip();
      lines.collecting(iu, on);
    },
  };
}
