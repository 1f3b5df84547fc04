/**
 * An IU's control registers: the ports that every processor of the IU can read and write (see Port).
 *
 * Ports: the networks' load lines, the SPARC's event lines, the allocation registers and the performance counters.
 * Timing: an access takes no bus. The SPARC sees an event from the next clock on, until it has read it.
 * Chosen: all of it.
 */
import type { RemoteCache } from "./extensions/remote-cache.js";
import { HardwareFault } from "./fault.js";
import { MAX_LOAD, type NetworkPorts } from "./network/network.js";
import { Counter, type Event, LoadTie, Port } from "./signals.js";
import type { MachineState } from "./state.js";
import { Unit, type WakeUp } from "./wake-up.js";
import { Word } from "./word.js";

export const enum NoEvent {
  Raised = -1,
}

export interface ControlLines {
  readonly pan: NetworkPorts;
  readonly daan: NetworkPorts;
  /** The status line that is high during a local collection. */
  collecting(iu: number, on: boolean): void;
  /** The one that is high while the IU holds a weight. */
  weighted(on: boolean): void;
}

export class Controls {
  /** The plain registers, by port. The event lines lie at Port.Signal. */
  readonly ports: Int32Array;
  readonly counters: Float64Array;
  /** The events raised in this clock. */
  private readonly rising: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly iu: number,
    private readonly wakeUp: WakeUp,
    private readonly lines: ControlLines,
    private readonly cache?: RemoteCache,
    private readonly breaksTies = false,
  ) {
    this.ports = state.words(`${name}.ports`, Port.Tally);
    this.counters = state.counters(`${name}.counters`, Counter.Count);
    this.rising = state.words(`${name}.rising`, 1);
    this.ports[Port.Self] = iu << Word.IuShift;
  }

  read(port: Port): number {
    if (port === Port.PanLowest) return this.lines.pan.lowestLoad(this.iu);
    if (port === Port.DaanLowest) return this.lines.daan.lowestLoad(this.iu);
    if (port >= Port.Tally) throw new HardwareFault(`reads port ${port}, which cannot be read`);
    return this.ports[port];
  }

  write(port: Port, value: number): void {
    if (port >= Port.Tally && port < Port.Tally + Counter.Count) {
      this.counters[port - Port.Tally] += value;
    } else if (port >= Port.AreaTop && port < Port.Tally) {
      this.ports[port] = value;
    } else if (this.breaksTies && (port === Port.PanLoad || port === Port.PanTie)) {
      this.ports[port] = value;
      const tie = Math.min(this.ports[Port.PanTie] >>> 0, LoadTie.Most);
      const goals = Math.min(this.ports[Port.PanLoad] >>> 0, MAX_LOAD - LoadTie.Most);
      this.lines.pan.setLoad(this.iu, goals === 0 ? tie : goals + LoadTie.Most);
    } else if (port === Port.PanLoad || port === Port.DaanLoad) {
      this.ports[port] = value;
      const load = Math.min(value >>> 0, MAX_LOAD);
      if (port === Port.PanLoad) this.lines.pan.setLoad(this.iu, load);
      else this.lines.daan.setLoad(this.iu, load);
    } else if (port === Port.Signal) {
      this.raise(value);
    } else if (port === Port.Collecting) {
      this.ports[port] = value;
      this.lines.collecting(this.iu, value !== 0);
    } else if (port === Port.Weight) {
      const before = this.ports[port];
      this.ports[port] = before + value;
      if ((before === 0) !== (before + value === 0)) this.lines.weighted(before === 0);
    } else if (this.cache && port === Port.CacheLine) {
      this.cache.clear(value);
    } else {
      throw new HardwareFault(`writes port ${port}, which cannot be written`);
    }
  }

  raise(event: Event): void {
    this.rising[0] |= 1 << event;
    this.wakeUp.wake(this.iu, Unit.Latches);
  }

  /** Passes the last clock's events on to the SPARC. */
  tick(): void {
    if (this.rising[0] === 0) return;
    this.ports[Port.Signal] |= this.rising[0];
    this.rising[0] = 0;
    this.wakeUp.wake(this.iu, Unit.Sparc);
  }

  /** Lowers the lowest raised event and gives its number. */
  takeEvent(): Event | NoEvent {
    const raised = this.ports[Port.Signal];
    if (raised === 0) return NoEvent.Raised;
    this.ports[Port.Signal] = raised & (raised - 1);
    return 31 - Math.clz32(raised & -raised);
  }
}
