/**
 * An inference unit (the paper's figure 1). This file only wires its parts together.
 *
 * The order in which they tick is their priority on LMEM's buses and the command bus: the slaves first, since
 * other IUs hold circuits while they wait, then the masters, the SPARC, and UNIRED.
 */
import { Allocator } from "./allocator.js";
import type { Board } from "./board.js";
import { CommandBus } from "./command-bus.js";
import { type ControlLines, Controls } from "./controls.js";
import { HardwareFault } from "./fault.js";
import { BranchTargets } from "./extensions/branch-targets.js";
import { IdealRead } from "./extensions/ideal-read.js";
import { type CacheOptions, RemoteCache } from "./extensions/remote-cache.js";
import { Unwritten } from "./extensions/unwritten.js";
import { Lmem } from "./lmem.js";
import type { MicroProgram } from "./micro/decoder.js";
import { Nip } from "./nip.js";
import { Counter, Port } from "./signals.js";
import { type HostLines, SparcBridge } from "./sparc-bridge.js";
import { Sparc } from "./sparc/sparc.js";
import type { SparcProgram } from "./sparc/program.js";
import type { MachineState } from "./state.js";
import { Unired } from "./unired/unired.js";
import { Unit, type WakeUp } from "./wake-up.js";

export interface IuOptions {
  readonly lmemWords: number;
  readonly lmemBanks: number;
  readonly contexts: number;
  readonly nipBuffers: number;
  readonly inbox: number;
  readonly sparcWindows: number;
  /** Extensions: the SPARC's clocks in one of the machine, and remote reads that cost what local ones do. */
  readonly sparcSpeed: number;
  readonly idealReads: boolean;
  readonly branchTargets: number;
  /** Whether there is a Port.PanTie. */
  readonly breaksTies: boolean;
  readonly cache?: CacheOptions | undefined;
  /** The collector works while goals run. */
  readonly concurrent?: boolean;
}

/** The decoded programs, which all IUs share. */
export interface IuPrograms {
  readonly unired: MicroProgram;
  readonly nip: MicroProgram;
  readonly sparc: SparcProgram;
}

/** What leads from an IU to the rest of the machine. Only the check of a cache's hits uses `ius`. */
export interface IuLines extends ControlLines, HostLines {
  readonly ius: readonly Board[];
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

/** An IU's processors, or something that stands in front of them and passes each tick on. */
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
  readonly sparcSpeed: number;
  readonly idealRead: IdealRead | undefined;
  readonly cache: RemoteCache | undefined;
  readonly unwritten: Unwritten | undefined;
  readonly branchTargets: BranchTargets | undefined;
  private readonly busy: Float64Array;

  constructor(
    state: MachineState,
    readonly iu: number,
    wakeUp: WakeUp,
    lines: IuLines,
    programs: IuPrograms,
    options: IuOptions,
  ) {
    const name = `iu${iu}`;
    const { origin: codeStart, end: codeEnd } = programs.unired;
    const { lmemWords: words, lmemBanks: banks, inbox, contexts, nipBuffers } = options;
    const tasks = options.concurrent ? contexts + 1 : contexts;
    this.lmem = new Lmem(state, `${name}.lmem`, { words, banks, codeStart, codeEnd });
    this.commands = new CommandBus(state, `${name}.commands`, iu, wakeUp, { inbox, tasks, nipBuffers });
    this.cache = options.cache && new RemoteCache(state, `${name}.cache`, options.cache, lines.ius);
    this.controls = new Controls(state, `${name}.controls`, iu, wakeUp, lines, this.cache, options.breaksTies);
    this.unwritten = this.cache && new Unwritten(state, `${name}.unwritten`, contexts, this.controls.ports);
    this.allocator = new Allocator(state, `${name}.allocator`, iu, this.lmem, this.controls.ports);
    this.sparcSpeed = options.sparcSpeed;
    this.idealRead = options.idealReads ? new IdealRead(state, `${name}.idealRead`) : undefined;
    this.branchTargets = options.branchTargets
      ? new BranchTargets(state, `${name}.branchTargets`, options.branchTargets)
      : undefined;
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

  /** A clock begins with this. */
  tickLatches(): void {
    try {
      this.commands.tick(this.unired);
      this.controls.tick();
    } catch (error) {
      throw this.blame(Unit.Latches, error);
    }
  }

  /** The rest of the clock, for these units. Gives those that worked. */
  tickProcessors(units: number, ticker: Ticker = this): number {
    let unit = Unit.PanSlave;
    let worked = 0;
    try {
      this.lmem.tick(0);
      for (let lane = 0; lane < Lane.Count; lane++) {
        if (units & (unit = Unit.PanSlave << lane) && ticker.tickNip(lane)) worked |= unit;
      }
      if (units & (unit = Unit.Sparc) && this.tickSparc(ticker.sparc)) worked |= unit;
      if (units & (unit = Unit.Unired) && ticker.unired.tick()) worked |= unit;
    } catch (error) {
      throw this.blame(unit, error);
    }
    if (worked !== 0) this.addBusyClocks(1);
    return worked;
  }

  tickNip(lane: Lane): boolean {
    if (!this.nips[lane].tick()) return false;
    if (lane === Lane.PanSlave) this.controls.ports[Port.Receiving] = this.panSlave.idle ? 0 : 1;
    return true;
  }

  /** A fast SPARC has several clocks of its own, and the buses of only one. */
  tickSparc(sparc: Ticker["sparc"]): boolean {
    let ticks = 0;
    while (ticks < this.sparcSpeed && sparc.tick()) ticks++;
    return ticks > 0;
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
