/**
 * The units of an IU, and the strobe by which one that waits is told that it has work. It changes no state of the machine.
 */

/** A bit each, in the order in which they tick. */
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

export interface WakeUp {
  wake(iu: number, unit: Unit): void;
}

/** Wakes the NIPs at the ends of one network. */
export class NetworkWakeUp {
  constructor(
    private readonly wakeUp: WakeUp,
    private readonly master: Unit,
    private readonly slave: Unit,
  ) {}

  wakeMaster(port: number): void {
    this.wakeUp.wake(port, this.master);
  }

  wakeSlave(port: number): void {
    this.wakeUp.wake(port, this.slave);
  }
}
