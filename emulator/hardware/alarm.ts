import type { MachineState } from "./state.js";

/** The parts of an IU that can sleep, a bit each. */
export const enum Unit {
  /** The command bus and the event lines. */
  Latches = 1,
  PanSlave = 2,
  DaanSlave = 4,
  PanMaster = 8,
  DaanMaster = 16,
  Nips = PanSlave | DaanSlave | PanMaster | DaanMaster,
  Sparc = 32,
  Unired = 64,
  All = 127,
}

/**
 * Who is awake. This is the emulator's bookkeeping and no part of PIE64: a unit sleeps only when ticking it would
 * change nothing, and whatever ends that wakes it.
 */
export class Alarm {
  /** For each IU, the units that are awake. */
  readonly units: Int32Array;
  /** A bit for each IU that has a unit awake. */
  readonly ius: Int32Array;

  constructor(state: MachineState, ius: number) {
    this.units = state.words("alarm.units", ius);
    this.ius = state.words("alarm.ius", 2);
  }

  wake(iu: number, unit: Unit): void {
    this.units[iu] |= unit;
    this.ius[iu >> 5] |= 1 << iu;
  }

  /** For a machine whose state has been replaced. Waking a unit needlessly changes nothing. */
  wakeAll(): void {
    for (let iu = 0; iu < this.units.length; iu++) this.wake(iu, Unit.All);
  }

  /** Records which of an IU's units are awake after its tick. */
  settle(iu: number, units: number): void {
    this.units[iu] = units;
    if (units === 0) this.ius[iu >> 5] &= ~(1 << iu);
  }

  get silent(): boolean {
    return (this.ius[0] | this.ius[1]) === 0;
  }
}

/** Wakes the NIPs at the ends of one network. */
export class NetworkAlarm {
  constructor(
    private readonly alarm: Alarm,
    private readonly master: Unit,
    private readonly slave: Unit,
  ) {}

  wakeMaster(port: number): void {
    this.alarm.wake(port, this.master);
  }

  wakeSlave(port: number): void {
    this.alarm.wake(port, this.slave);
  }
}
