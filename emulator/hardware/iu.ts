/**
 * An inference unit (the paper's figure 1). This file only wires its parts together.
 *
 * The order in which they tick is their priority on LMEM's buses and the command bus: the slaves first, since
 * other IUs hold circuits while they wait, then the masters, the SPARC, and UNIRED.
 */
import { type Alarm, Group, Unit } from "./alarm.js";
import { Allocator } from "./allocator.js";
import type { Board } from "./board.js";
import { CommandBus } from "./command-bus.js";
import { type ControlLines, Controls } from "./controls.js";
import { HardwareFault } from "./fault.js";
import { Lmem } from "./lmem.js";
import type { MicroProgram } from "./micro/decoder.js";
import { Nip } from "./nip.js";
import { Counter, Port } from "./signals.js";
import { type HostLines, SparcBridge } from "./sparc-bridge.js";
import { Sparc } from "./sparc/sparc.js";
import type { SparcProgram } from "./sparc/program.js";
import type { MachineState } from "./state.js";
import { Unired } from "./unired.js";

export interface IuOptions {
  readonly lmemWords: number;
  readonly lmemBanks: number;
  readonly contexts: number;
  readonly nipBuffers: number;
  readonly inbox: number;
  readonly sparcWindows: number;
  /** The collector works while goals run. */
  readonly concurrent?: boolean;
}

/** The decoded programs, which all IUs share. */
export interface IuPrograms {
  readonly unired: MicroProgram;
  readonly nip: MicroProgram;
  readonly sparc: SparcProgram;
}

export type Processor = "unired" | "sparc" | "nip";

/** Where one of an IU's processors stands. */
export interface Whereabouts {
  readonly iu: number;
  readonly processor: Processor;
  readonly pc: number;
}

/** A hardware fault, with the instruction that caused it. */
export class IuFault extends HardwareFault {
  constructor(
    readonly where: Whereabouts,
    reason: string,
  ) {
    super(reason);
  }
}

/** What ticks an IU's processors: the IU itself, or the tally that counts what they do. */
export interface Ticker {
  readonly sparc: Pick<Sparc, "tick" | "issue" | "hold">;
  readonly unired: Pick<Unired, "tick">;
  tickNip(lane: Lane): boolean;
}

/** A NIP's index in `Iu.nips`. Its unit is `Unit.PanSlave` shifted by that. */
export const enum Lane {
  PanSlave,
  Count = 4,
}

const SPARC_DATA_WORDS = 256;

export class Iu implements Board, Ticker {
  readonly lmem: Lmem;
  readonly commands: CommandBus;
  readonly controls: Controls;
  readonly allocator: Allocator;
  readonly unired: Unired;
  readonly sparc: Sparc;
  readonly panMaster: Nip;
  readonly panSlave: Nip;
  readonly daanMaster: Nip;
  readonly daanSlave: Nip;
  readonly nips: readonly Nip[];
  private readonly busy: Float64Array;

  constructor(
    state: MachineState,
    readonly iu: number,
    private readonly alarm: Alarm,
    lines: ControlLines & HostLines,
    programs: IuPrograms,
    options: IuOptions,
  ) {
    const name = `iu${iu}`;
    const { origin: codeStart, end: codeEnd } = programs.unired;
    const { lmemWords: words, lmemBanks: banks, inbox, contexts, nipBuffers } = options;
    const tasks = options.concurrent ? contexts + 1 : contexts;
    this.lmem = new Lmem(state, `${name}.lmem`, { words, banks, codeStart, codeEnd });
    this.commands = new CommandBus(state, `${name}.commands`, iu, alarm, { inbox, tasks, nipBuffers });
    this.controls = new Controls(state, `${name}.controls`, iu, alarm, lines);
    this.allocator = new Allocator(state, `${name}.allocator`, iu, this.lmem, this.controls.ports);
    this.unired = new Unired(state, `${name}.unired`, this, programs.unired, contexts);
    const bridge = new SparcBridge(state, `${name}.bridge`, iu, this.lmem, this.commands, this.controls, lines);
    const sparcOptions = { windows: options.sparcWindows, dataWords: SPARC_DATA_WORDS };
    this.sparc = new Sparc(state, `${name}.sparc`, programs.sparc, bridge, sparcOptions);
    this.panMaster = new Nip(state, `${name}.panMaster`, this, programs.nip, lines.pan, this.commands.panMaster);
    this.panSlave = new Nip(state, `${name}.panSlave`, this, programs.nip, lines.pan, undefined);
    this.daanMaster = new Nip(state, `${name}.daanMaster`, this, programs.nip, lines.daan, this.commands.daanMaster);
    this.daanSlave = new Nip(state, `${name}.daanSlave`, this, programs.nip, lines.daan, undefined);
    this.nips = [this.panSlave, this.daanSlave, this.panMaster, this.daanMaster];
    this.busy = state.counters(`${name}.busy`, 1);
    alarm.setUnits(iu, Unit.All);
  }

  get busyClocks(): number {
    return this.busy[0];
  }

  /** The tasks that UNIRED has ended, less those that achieve nothing unless their goal then gets away. */
  get tasksDone(): number {
    const { unired, controls } = this;
    let done = unired.tasks - controls.counters[Counter.Placements];
    for (let busy = unired.ready | unired.waiting; busy !== 0; busy &= busy - 1) done--;
    return done;
  }

  /** One clock for the units that are awake, and for those in `anyway`. Gives a bit for each that worked. */
  tick(anyway: number, ticker: Ticker = this): number {
    const { alarm, iu } = this;
    let unit = Unit.Latches;
    let worked = 0;
    let awake = alarm.unitsOf(iu) | anyway;
    try {
      this.lmem.tick(0);
      if (awake & unit) {
        alarm.keep(iu >> Group.Shift, unit, ~(1 << iu));
        this.tickLatches();
        awake = (alarm.unitsOf(iu) | anyway) & ~unit;
      }
      for (let lane = 0; lane < Lane.Count; lane++) {
        if (awake & (unit = Unit.PanSlave << lane) && ticker.tickNip(lane)) worked |= unit;
      }
      if (awake & (unit = Unit.Sparc) && ticker.sparc.tick()) worked |= unit;
      if (awake & (unit = Unit.Unired) && ticker.unired.tick()) worked |= unit;
    } catch (error) {
      throw this.blame(unit, error);
    }
    if (worked !== 0) this.addBusyClocks(1);
    if (worked !== awake) alarm.setUnits(iu, (alarm.unitsOf(iu) & Unit.Latches) | worked);
    return worked;
  }

  tickLatches(): void {
    this.commands.tick(this.unired);
    this.controls.tick();
  }

  tickNip(lane: Lane): boolean {
    if (!this.nips[lane].tick()) return false;
    if (lane === Lane.PanSlave) this.controls.ports[Port.Receiving] = this.panSlave.idle ? 0 : 1;
    return true;
  }

  addBusyClocks(clocks: number): void {
    this.busy[0] += clocks;
  }

  /** What to throw for an error in that unit's tick. */
  blame(unit: Unit, error: unknown): unknown {
    return error instanceof HardwareFault ? new IuFault(this.whereabouts(unit), error.message) : error;
  }

  /** A processor that is in the middle of something, if there is one. In a silent machine it waits in vain. */
  unfinished(): Whereabouts | undefined {
    const nip = this.nips.find(({ idle }) => !idle);
    if (nip) return { iu: this.iu, processor: "nip", pc: nip.pc };
    return this.unired.idle ? undefined : this.whereabouts(Unit.Unired);
  }

  private whereabouts(unit: Unit): Whereabouts {
    const iu = this.iu;
    if (unit === Unit.Sparc) return { iu, processor: "sparc", pc: this.sparc.pc };
    if (unit === Unit.Unired || unit === Unit.Latches) return { iu, processor: "unired", pc: this.unired.pc };
    return { iu, processor: "nip", pc: this.nips[Math.log2(unit / Unit.PanSlave)].pc };
  }
}
