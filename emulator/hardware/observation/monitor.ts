/** Keeps a machine's observers, and a probe on each IU that one of them wants to hear of. */
import type { Alarm } from "../alarm.js";
import type { Iu } from "../iu.js";
import type { MicroProgram } from "../micro/decoder.js";
import type { MachineState } from "../state.js";
import { IuProbe } from "./iu-probe.js";
import type { Observer } from "./observer.js";

export class Monitor {
  /** Whether any IU has a probe. */
  probing = false;
  private observers: readonly Observer[] = [];
  private probes: (IuProbe | undefined)[] = [];

  constructor(
    private readonly ius: readonly Iu[],
    private readonly alarm: Alarm,
    private readonly state: MachineState,
    private readonly program: MicroProgram,
  ) {}

  get active(): boolean {
    return this.observers.length > 0;
  }

  add(observer: Observer): () => void {
    this.connect([...this.observers, observer]);
    return () => this.connect(this.observers.filter((other) => other !== observer));
  }

  /** Drops what the probes remember of earlier clocks. */
  forget(): void {
    this.probes = [];
    this.connect(this.observers);
  }

  tickIus(): void {
    const { ius, probes } = this;
    const { units } = this.alarm;
    for (let iu = 0; iu < ius.length; iu++) {
      const probe = probes[iu];
      if (probe) probe.tick(units[iu] !== 0);
      else if (units[iu] !== 0) ius[iu].tick(0);
    }
  }

  /** True if an observer asks for a pause. */
  clocked(): boolean {
    let pause = false;
    for (const observer of this.observers) if (observer.clocked?.()) pause = true;
    return pause;
  }

  private connect(observers: readonly Observer[]): void {
    this.observers = observers;
    const listening = observers.filter(
      ({ executed, reduced, held, stalled }) => executed ?? reduced ?? held ?? stalled,
    );
    this.probes = this.ius.map((board, iu) => {
      const interested = listening.filter(({ ius }) => ius?.includes(iu) ?? true);
      if (interested.length === 0) return undefined;
      const probe = this.probes[iu] ?? new IuProbe(board, this.state, this.program);
      probe.observers = interested;
      return probe;
    });
    this.probing = this.probes.some((probe) => probe !== undefined);
  }
}
