/**
 * An inference unit (the paper's figure 1). This file only wires its parts together.
 *
 * The order in which they tick is their priority on LMEM's buses and the command bus: the slaves first, since
 * other IUs hold circuits while they wait, then the masters, the SPARC, and UNIRED.
 */
import { type Alarm, Unit } from "./alarm.js";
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

const SPARC_DATA_WORDS = 256;

export class Iu implements Board {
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
    this.busy = state.counters(`${name}.busy`, 1);
    alarm.wake(iu, Unit.All);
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

  get nips(): readonly Nip[] {
    return [this.panSlave, this.daanSlave, this.panMaster, this.daanMaster];
  }

  /** One clock for the units that are awake, and for those in `anyway`. Gives a bit for each that worked. */
  tick(anyway: number): number {
    const { alarm, iu } = this;
    let unit = Unit.Latches;
    let worked = 0;
    try {
      this.lmem.tick();
      if ((alarm.units[iu] | anyway) & Unit.Latches) {
        this.commands.tick(this.unired);
        this.controls.tick();
      }
      const awake = alarm.units[iu] | anyway;
      alarm.units[iu] = 0;
      if (awake & Unit.Nips) {
        if (awake & (unit = Unit.PanSlave) && this.panSlave.tick()) {
          worked |= unit;
          this.controls.ports[Port.Receiving] = this.panSlave.idle ? 0 : 1;
        }
        if (awake & (unit = Unit.DaanSlave) && this.daanSlave.tick()) worked |= unit;
        if (awake & (unit = Unit.PanMaster) && this.panMaster.tick()) worked |= unit;
        if (awake & (unit = Unit.DaanMaster) && this.daanMaster.tick()) worked |= unit;
      }
      if (awake & (unit = Unit.Sparc) && this.sparc.tick()) worked |= unit;
      if (awake & (unit = Unit.Unired) && this.unired.tick()) worked |= unit;
    } catch (error) {
      throw error instanceof HardwareFault ? new IuFault(this.whereabouts(unit), error.message) : error;
    }
    this.busy[0] += worked === 0 ? 0 : 1;
    alarm.settle(iu, alarm.units[iu] | worked);
    return worked;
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
