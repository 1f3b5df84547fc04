/** PIE64: the IUs, PAN, DAAN and the host on one clock. This file wires them together, and clockwork.ts ticks them. */
import { Alarm, NetworkAlarm, Unit } from "./alarm.js";
import { Clockwork } from "./clockwork.js";
import { type Ending, Host, type HostListener, type HostWiring } from "./host.js";
import { Iu, type IuOptions, type IuPrograms } from "./iu.js";
import { MicroProgram } from "./micro/decoder.js";
import { NIP_SET, UNIRED_SET } from "./micro/isa.js";
import { Network, type NetworkPorts } from "./network/network.js";
import type { SwitchFactory } from "./network/switch-unit.js";
import { Monitor } from "./observation/monitor.js";
import type { Observer } from "./observation/observer.js";
import { IuTally, markOwners, Tally } from "./observation/tally.js";
import { Watch, WatchCell } from "./observation/watch.js";
import { Driver, Ledger } from "./scheduling/driver.js";
import { Reach } from "./scheduling/reach.js";
import { type Drivers, Rota, RotaCell } from "./scheduling/rota.js";
import { SparcProgram } from "./sparc/program.js";
import type { SparcTiming } from "./sparc/timing.js";
import { MachineState, Region, type Storage } from "./state.js";

export interface MachineOptions extends IuOptions {
  readonly ius: number;
  readonly sparcTiming: SparcTiming;
  readonly networkStages: number;
  readonly networkWindow: number;
  readonly switchUnit?: SwitchFactory;
  readonly hostLatency: number;
  readonly collectEvery: number;
  readonly stopAtFailure?: boolean;
}

/** The bits that the host loads into every IU. */
export interface BootImage {
  /** LMEM from address 0. */
  readonly data: Int32Array;
  /** UNIRED's code, which lies in LMEM too. */
  readonly unired: { readonly origin: number; readonly words: Int32Array };
  readonly nip: { readonly words: Int32Array };
  readonly sparc: { readonly words: Int32Array };
}

/** The order in which units are ticked, and whether sleeping ones are. All give the same states. */
export type Visiting = "awake" | "reversed" | "everything";

/** Does what `Machine.runPlainly` does. */
export type Runner = (limit: number, counting: boolean) => void;

/** A faster way to the same states. */
export interface Accelerator {
  /** Where the machine's arrays are to lie. */
  readonly storage: Storage;
  /** What the IUs are to reach a network through. PAN has the number 0, and DAAN 1. */
  portsOf(network: Network, number: number): NetworkPorts;
  attach(machine: Machine, clockwork: Clockwork, programs: IuPrograms): Runner;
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
  readonly reach: Reach;
  /** For the IUs without their tallies, and with them. */
  private readonly drivers: readonly [Driver[], Driver[]] = [[], []];
  private readonly marks: Int32Array;
  private readonly programs: IuPrograms;
  private readonly alarm: Alarm;
  private readonly clockwork: Clockwork;
  private readonly monitor: Monitor;
  private readonly time: Float64Array;
  private readonly runner: Runner;

  constructor(
    options: MachineOptions,
    image: BootImage,
    listener: HostListener,
    private readonly visiting: Visiting = "awake",
    accelerator?: Accelerator,
  ) {
    const storage = accelerator?.storage;
    const state = (this.state = new MachineState(storage));
    // The emulator's own arrays, which no snapshot holds.
    const notes = new MachineState(storage);
    const programs = (this.programs = {
      unired: new MicroProgram(UNIRED_SET, image.unired.origin, image.unired.words),
      nip: new MicroProgram(NIP_SET, 0, image.nip.words),
      sparc: new SparcProgram(image.sparc.words, options.sparcTiming),
    });
    storage?.begin(Region.Copied);
    const watchCells = notes.words("watch.cells", WatchCell.Count);
    const rotaCells = notes.words("rota.cells", RotaCell.Count);
    this.time = state.counters("clock", 1);
    this.alarm = new Alarm(state, options.ius);
    this.pan = this.network("pan", options, Unit.PanMaster, Unit.PanSlave);
    this.daan = this.network("daan", options, Unit.DaanMaster, Unit.DaanSlave);
    storage?.begin(Region.Summed);
    this.tally = new Tally(notes, programs);
    storage?.begin(Region.Single);
    const reach = (this.reach = new Reach(programs.sparc));
    const watch = new Watch(watchCells, notes, programs, reach, options.ius);
    this.marks = notes.words("tally.marks", image.unired.words.length);
    const hostOptions = { ...options, latency: options.hostLatency };
    const host = (this.host = new Host(state, hostOptions, this.hostWiring(), listener));
    const lines: ConstructorParameters<typeof Iu>[3] = {
      pan: accelerator?.portsOf(this.pan, 0) ?? this.pan,
      daan: accelerator?.portsOf(this.daan, 1) ?? this.daan,
      call: (iu, code, a, b) => host.call(this.clock, iu, code, a, b),
      registers: host,
      weighted: (on) => host.weighted(this.clock, on),
      collecting: (iu, on) => {
        watch.trip();
        host.collecting(this.clock, iu, on);
      },
    };
    const tallies: IuTally[] = (this.tallies = []);
    this.ius = Array.from({ length: options.ius }, (_, iu) => {
      storage?.begin(Region.Single);
      const board = new Iu(state, iu, this.alarm, lines, programs, options);
      const ledger = new Ledger(notes, iu);
      tallies.push(new IuTally(notes, board, programs.unired, this.tally, this.marks, this.time));
      [board, tallies[iu]].forEach((ticker, at) => this.drivers[at].push(new Driver(board, ticker, ledger, reach)));
      return board;
    });
    this.monitor = new Monitor(this.ius, this.alarm, watch, programs.unired);
    for (const { lmem } of this.ius) {
      lmem.load(image.data, 0);
      lmem.load(image.unired.words, image.unired.origin);
    }
    const rota = new Rota(rotaCells, this.time, this.alarm, watch);
    const clockwork = new Clockwork(this.time, this.alarm, rota, this.ius, this.pan, this.daan, host, watch);
    this.clockwork = clockwork;
    this.runner = accelerator?.attach(this, clockwork, programs) ?? this.runPlainly.bind(this);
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
    if (this.monitor.active) this.runObserved(limit);
    else if (this.visiting === "awake") this.runner(limit, false);
    else this.runBackwards(limit, this.visiting === "everything");
    return host.ending;
  }

  /** For an accelerator: the plain path, without observers but for the watch, and with the tallies if it is `counting`. */
  runPlainly(limit: number, counting: boolean): void {
    this.settled(counting, () => this.clockwork.run(limit, this.driversOf(counting)));
  }

  /** Does something that leaves the rota unsettled, and then settles it, also after a fault. */
  settled<T>(counting: boolean, clocks: () => T): T {
    try {
      return clocks();
    } finally {
      this.clockwork.rota.settle(this.driversOf(counting));
    }
  }

  driversOf(counting: boolean): Drivers {
    return this.drivers[Number(counting)];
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
    this.alarm.wakeAll();
    this.monitor.forget();
  }

  private runBackwards(limit: number, everything: boolean): void {
    while (this.time[0] < limit) {
      this.tickBackwards(everything ? Unit.All : 0);
      if (!this.clockwork.endClock([], everything)) return;
    }
  }

  private runObserved(limit: number): void {
    const { time, monitor, clockwork } = this;
    let running = true;
    while (running && time[0] < limit) {
      if (monitor.skip(time[0])) {
        try {
          this.runner(limit, monitor.counting);
        } finally {
          clockwork.watch.disarm();
        }
        running = !this.host.ending;
      } else {
        monitor.tickIus(this.driversOf(monitor.counting));
        running = clockwork.endClock([], false);
      }
      if ((this.paused = monitor.clocked())) break;
    }
  }

  private tickBackwards(anyway: number): void {
    for (let iu = this.ius.length - 1; iu >= 0; iu--) {
      if ((this.alarm.unitsOf(iu) | anyway) !== 0) this.ius[iu].tick(anyway);
    }
  }

  private network(name: string, options: MachineOptions, master: Unit, slave: Unit): Network {
    const { networkStages: stages, ius: attached, networkWindow: window, switchUnit } = options;
    const shape = { stages, attached, window, switchUnit };
    return new Network(this.state, name, shape, new NetworkAlarm(this.alarm, master, slave));
  }

  private hostWiring(): HostWiring {
    return {
      broadcast: (event) => this.ius.forEach(({ controls }) => controls.raise(event)),
      acknowledge: (iu) => this.alarm.wake(iu, Unit.Sparc),
      tasks: () => this.ius.reduce((sum, { tasksDone }) => sum + tasksDone, 0),
    };
  }
}
