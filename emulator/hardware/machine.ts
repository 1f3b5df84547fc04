/**
 * PIE64: the IUs, PAN, DAAN and the host on one clock. This file only wires them together and ticks them.
 *
 * In a clock the IUs tick first, then the networks, then the host. IUs meet only through those two, so the order
 * among IUs cannot matter.
 */
import { Alarm, NetworkAlarm, Unit } from "./alarm.js";
import { type Ending, Host, type HostListener, type HostWiring } from "./host.js";
import { Iu, IuFault, type IuOptions, type IuPrograms } from "./iu.js";
import { MicroProgram } from "./micro/decoder.js";
import { NIP_SET, UNIRED_SET } from "./micro/isa.js";
import { Network } from "./network/network.js";
import type { SwitchFactory } from "./network/switch-unit.js";
import { Monitor } from "./observation/monitor.js";
import type { Observer } from "./observation/observer.js";
import { SparcProgram } from "./sparc/program.js";
import type { SparcTiming } from "./sparc/timing.js";
import { MachineState, type Storage } from "./state.js";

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

/** Ticks the machine until its clock reaches `limit` or the run ends. */
export type Runner = (limit: number) => void;

/** A faster way to the same states. */
export interface Accelerator {
  /** Where the machine's arrays are to lie. */
  readonly storage: Storage | undefined;
  /** Gives a runner that does what the machine's method `plain` does. */
  attach(machine: Machine, programs: IuPrograms, plain: Runner): Runner;
}

export class Machine {
  readonly state: MachineState;
  readonly ius: readonly Iu[];
  readonly pan: Network;
  readonly daan: Network;
  readonly host: Host;
  /** Whether an observer asked for a pause in the last clock of the last `run`. */
  paused = false;
  private readonly alarm: Alarm;
  private readonly monitor: Monitor;
  private readonly time: Float64Array;
  private readonly accelerated: Runner | undefined;

  constructor(
    options: MachineOptions,
    image: BootImage,
    listener: HostListener,
    private readonly visiting: Visiting = "awake",
    accelerator?: Accelerator,
  ) {
    const state = (this.state = new MachineState(accelerator?.storage));
    this.time = state.counters("clock", 1);
    this.alarm = new Alarm(state, options.ius);
    this.pan = this.network("pan", options, Unit.PanMaster, Unit.PanSlave);
    this.daan = this.network("daan", options, Unit.DaanMaster, Unit.DaanSlave);
    const hostOptions = { ...options, latency: options.hostLatency };
    const host = (this.host = new Host(state, hostOptions, this.hostWiring(), listener));
    const lines: ConstructorParameters<typeof Iu>[3] = {
      pan: this.pan,
      daan: this.daan,
      call: (iu, code, a, b) => host.call(this.clock, iu, code, a, b),
      serving: (iu) => host.serving(iu),
      answer: (iu) => host.answer(iu),
      weighted: (on) => host.weighted(this.clock, on),
      collecting: (iu, on) => host.collecting(this.clock, iu, on),
    };
    const programs = {
      unired: new MicroProgram(UNIRED_SET, image.unired.origin, image.unired.words),
      nip: new MicroProgram(NIP_SET, 0, image.nip.words),
      sparc: new SparcProgram(image.sparc.words, options.sparcTiming),
    };
    this.ius = Array.from({ length: options.ius }, (_, iu) => new Iu(state, iu, this.alarm, lines, programs, options));
    this.monitor = new Monitor(this.ius, this.alarm, state, programs.unired);
    for (const { lmem } of this.ius) {
      lmem.words.set(image.data);
      lmem.words.set(image.unired.words, image.unired.origin);
    }
    this.accelerated = accelerator?.attach(this, programs, this.runAwake);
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
    else if (this.accelerated) this.accelerated(limit);
    else if (this.visiting === "awake") this.runAwake(limit);
    else this.runBackwards(limit, this.visiting === "everything");
    return host.ending;
  }

  /** Shows the observer every clock from now on, until the function that this returns is called. */
  observe(observer: Observer): () => void {
    return this.monitor.add(observer);
  }

  /** To be called after the arrays in `state` have been given other contents. */
  stateReplaced(): void {
    this.alarm.wakeAll();
    this.monitor.forget();
  }

  private runAwake(limit: number): void {
    while (this.time[0] < limit) {
      this.tickAwake();
      if (!this.endClock(false)) return;
    }
  }

  private runBackwards(limit: number, everything: boolean): void {
    while (this.time[0] < limit) {
      this.tickBackwards(everything ? Unit.All : 0);
      if (!this.endClock(everything)) return;
    }
  }

  private runObserved(limit: number): void {
    const { time, monitor } = this;
    let running = true;
    while (running && time[0] < limit) {
      if (monitor.probing) monitor.tickIus();
      else this.tickAwake();
      running = this.endClock(false);
      if ((this.paused = monitor.clocked())) break;
    }
  }

  /** What follows the IUs' ticks. False once the run has ended. */
  private endClock(everything: boolean): boolean {
    const { pan, daan, host } = this;
    if (everything || !pan.quiet) pan.tick();
    if (everything || !daan.quiet) daan.tick();
    const clock = this.time[0]++;
    const silent = this.alarm.silent && pan.quiet && daan.quiet;
    if (silent && host.listening) this.checkFinished();
    return everything || silent || clock >= host.due ? host.tick(clock, silent) : true;
  }

  private tickAwake(): void {
    const awake = this.alarm.ius;
    for (let half = 0; half < 2; half++) {
      for (let bits = awake[half]; bits !== 0; bits &= bits - 1) {
        this.ius[32 * half + 31 - Math.clz32(bits & -bits)].tick(0);
      }
    }
  }

  private tickBackwards(anyway: number): void {
    for (let iu = this.ius.length - 1; iu >= 0; iu--) {
      if ((this.alarm.units[iu] | anyway) !== 0) this.ius[iu].tick(anyway);
    }
  }

  private checkFinished(): void {
    for (const iu of this.ius) {
      const stuck = iu.unfinished();
      if (stuck) throw new IuFault(stuck, "waits for an answer that nobody is going to give");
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
