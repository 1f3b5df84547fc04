/**
 * A logic analyser's trace buffer. Each IU's tap stands in front of its processors and writes down chosen events. Like
 * the tallies it keeps all in arrays, so it is translated with the hardware. Only a machine that was made `tapped` has any.
 */
import { Field } from "../../hardware/command-bus.js";
import { type Iu, type IuPrograms, Lane, type Ticker } from "../../hardware/iu.js";
import { Op, Slot } from "../../hardware/micro/isa.js";
import { lowestBit } from "../../hardware/network/bits.js";
import type { Network } from "../../hardware/network/network.js";
import { Area, Nip, Port } from "../../hardware/signals.js";
import type { SparcProgram } from "../../hardware/sparc/program.js";
import { tickSparc } from "../../hardware/sparc/sparc.js";
import type { MachineState } from "../../hardware/state.js";
import { Contexts, Latch, PipelineStage } from "../../hardware/unired/contexts.js";
import { addressOf } from "../../hardware/word.js";
import type { Watch } from "./watch.js";

/** Each is followed by the IU, and then by what its comment lists. */
export const enum Tapped {
  /** The clock, the `Activity` from then on, and the load that the IU shows to PAN. */
  Activity,
  /** The instruction's address, its context's goalframe and last `Site.Owner`, the site's three registers, the clock and the context. */
  Site,
  /** The same, but for the address and the registers: in their places, the word that is read in another IU. */
  Read,
  /** 0 for PAN or 1 for DAAN, and the IU that the master has been connected to. */
  Circuit,
  /** The goalframe that PAN's master is about to offer. */
  Offer,
  /** The goalframe that PAN's slave has made room for. */
  Arrival,
  Size = 10,
}

export const enum Activity {
  /** What UNIRED does. */
  Idle,
  Reducing,
  Collecting,
  AwaitsNip,
  AwaitsSparc,
  Unired = 7,
  /** What the SPARC does, unless it sleeps. */
  SparcManages = 8,
  SparcCollects = 16,
  Sparc = SparcManages | SparcCollects,
  /** A master has asked for a circuit, and has none yet. */
  PanConnects = 32,
  DaanConnects = 64,
}

/** What is known of a UNIRED instruction. */
export const enum Site {
  Reported = 1,
  /** It tells whose work its context does. */
  Owner = 2,
  Collects = 4,
  AsksSparc = 8,
}

/** Above those bits, a site has a field for each register that is reported. */
export const enum SiteRegister {
  Bits = 8,
  Mask = (1 << Bits) - 1,
}

/** Where firmware/unired/registers.inc has the goal's goalframe, and those reserved for its body. */
export const enum GoalRegister {
  Frame = 10,
  Frames = 15,
}

const enum Lanes {
  PanMaster = 2,
  DaanMaster,
  /** A queue cell's word that points at its goalframe. */
  CellFrame = 1,
}

const enum Room {
  Events = 4096 * Tapped.Size,
  /** For the rest of the clock in which it fills. */
  Spare = 64 * 16 * Tapped.Size,
}

export class Taps {
  readonly events: Float64Array;
  /** The words of `events` that are in use. */
  readonly fill: Int32Array;
  /** By address: a `Site`. */
  readonly sites: Int32Array;
  /** By the index of a SPARC instruction: the `Activity` that it shows, or 0 if it tells nothing. */
  readonly sparcWork: Int32Array;

  constructor(
    notes: MachineState,
    { unired, sparc }: IuPrograms,
    private readonly watch: Watch,
  ) {
    this.events = notes.counters("taps.events", Room.Events + Room.Spare);
    this.fill = notes.words("taps.fill", 1);
    this.sites = notes.words("taps.sites", unired.slots.length / Slot.Count);
    this.sparcWork = notes.words("taps.sparc", sparc.words.length + 1);
  }

  /** Gives where the event's operands go. A full buffer stops the machine after this clock, for its reader. */
  add(kind: Tapped, iu: number): number {
    const at = this.fill[0];
    this.events[at] = kind;
    this.events[at + 1] = iu;
    this.fill[0] = at + Tapped.Size;
    if (at >= Room.Events) this.watch.trip();
    return (at + 2) | 0;
  }
}

const enum Cell {
  Activity,
  Load,
  Owner,
  Count = Owner + Contexts.Most,
}

/** What an IU's two taps, with the tally and without, have in common. */
export class IuRecorder {
  private readonly cells: Int32Array;

  constructor(
    notes: MachineState,
    readonly board: Iu,
    readonly taps: Taps,
    private readonly time: Float64Array,
  ) {
    this.cells = notes.words(`iu${board.iu}.tap`, Cell.Count);
  }

  get activity(): number {
    return this.cells[Cell.Activity];
  }

  /** Sets some bits of the activity. */
  show(mask: number, bits: number): void {
    if ((this.activity & mask) !== bits) this.change((this.activity & ~mask) | bits);
  }

  showSparc(work: number): void {
    const loadChanged = this.board.controls.ports[Port.PanLoad] ^ this.cells[Cell.Load];
    const activity = (this.activity & ~Activity.Sparc) | work;
    if (((activity ^ this.activity) | loadChanged) !== 0) this.change(activity);
  }

  own(context: number, pc: number): void {
    this.cells[Cell.Owner + context] = pc;
  }

  /** Gives where the event's further operands go. */
  addForContext(kind: Tapped, first: number, context: number): number {
    const { events } = this.taps;
    const at = this.add(kind, first);
    events[at] = this.board.unired.register(context, GoalRegister.Frame);
    events[at + 1] = this.cells[Cell.Owner + context];
    return (at + 2) | 0;
  }

  /** Ends a `Tapped.Site`. */
  stamp(at: number, context: number): void {
    this.taps.events[at] = this.time[0];
    this.taps.events[at + 1] = context;
  }

  /** Gives where the event's further operands go. */
  add(kind: Tapped, first: number): number {
    const at = this.taps.add(kind, this.board.iu);
    this.taps.events[at] = first;
    return (at + 1) | 0;
  }

  private change(activity: number): void {
    const { cells, taps } = this;
    cells[Cell.Activity] = activity;
    cells[Cell.Load] = this.board.controls.ports[Port.PanLoad];
    const at = taps.add(Tapped.Activity, this.board.iu);
    taps.events[at] = this.time[0];
    taps.events[at + 1] = activity;
    taps.events[at + 2] = cells[Cell.Load];
  }
}

/** Exported, or the translator would not know it. */
export class SparcTap {
  constructor(
    private readonly inner: Ticker["sparc"],
    private readonly recorder: IuRecorder,
    private readonly program: SparcProgram,
  ) {}

  tick(): boolean {
    return tickSparc(this.recorder.board.sparc, this);
  }

  hold(clocks: number): void {
    this.inner.hold(clocks);
  }

  issue(pc: number, nextPc: number): boolean {
    if (!this.inner.issue(pc, nextPc)) {
      this.recorder.showSparc(0);
      return false;
    }
    const work = this.recorder.taps.sparcWork[this.program.indexOf(pc)];
    if (work !== 0) this.recorder.showSparc(work);
    return true;
  }
}

export class IuTap implements Ticker {
  readonly sparc: SparcTap;
  readonly unired = this;
  private readonly board: Iu;
  private readonly sites: Int32Array;
  private readonly nipSlots: Int32Array;

  constructor(
    private readonly inner: Ticker,
    private readonly recorder: IuRecorder,
    programs: IuPrograms,
    private readonly pan: Network,
    private readonly daan: Network,
  ) {
    this.board = recorder.board;
    this.sites = recorder.taps.sites;
    this.nipSlots = programs.nip.slots;
    this.sparc = new SparcTap(inner.sparc, recorder, programs.sparc);
  }

  /** UNIRED's. */
  tick(): boolean {
    const { unired } = this.board;
    const before = unired.instructions;
    const executing = unired.latch(PipelineStage.Execute);
    const accessing = unired.latch(PipelineStage.Memory);
    const worked = this.inner.unired.tick();
    const executed = unired.instructions !== before;
    this.recorder.show(
      Activity.Unired,
      executed ? this.executed(executing) : worked ? this.stalled(accessing) : this.asleep(),
    );
    return worked;
  }

  tickNip(lane: Lane): boolean {
    const nip = this.board.nips[lane];
    const { pc } = nip;
    const op: Op = this.nipSlots[pc * Slot.Count + Slot.Op];
    if (op === Op.Next && lane >= Lanes.PanMaster) this.noteCommand(lane);
    if (!this.inner.tickNip(lane)) return false;
    if (op === Op.Connect || op === Op.ConnectLeastLoaded) this.noteCircuit(lane, nip.pc - pc);
    if (op === Op.Allocate && lane === Lane.PanSlave && nip.pc !== pc) this.noteArrival(pc * Slot.Count);
    return true;
  }

  private executed(latch: number): number {
    const pc = latch >> Contexts.Bits;
    const site = this.sites[pc];
    if ((site & Site.Owner) !== 0) this.recorder.own(latch & Contexts.Mask, pc);
    if ((site & Site.Reported) !== 0) this.report(pc, latch & Contexts.Mask);
    return (site & Site.Collects) !== 0 ? Activity.Collecting : Activity.Reducing;
  }

  private report(pc: number, context: number): void {
    const at = this.recorder.addForContext(Tapped.Site, pc, context);
    for (let index = 0; index < 3; index++) {
      const register = (this.sites[pc] >> ((index + 1) * SiteRegister.Bits)) & SiteRegister.Mask;
      this.recorder.taps.events[at + index] = this.board.unired.register(context, register);
    }
    this.recorder.stamp((at + 3) | 0, context);
  }

  /** A bubble or a lost bus is part of the work. A full queue is a wait for its reader. */
  private stalled(accessing: number): number {
    const { unired, commands } = this.board;
    if ((this.recorder.activity & Activity.Unired) === Activity.Collecting) return Activity.Collecting;
    if (accessing === Latch.Empty || unired.latch(PipelineStage.Memory) !== accessing) return Activity.Reducing;
    if (commands.inbox.full) return Activity.AwaitsSparc;
    return commands.daanMaster.full ? Activity.AwaitsNip : Activity.Reducing;
  }

  /** As in a profile, the lowest context that waits speaks for all. */
  private asleep(): number {
    const { unired } = this.board;
    if (unired.waiting === 0) return Activity.Idle;
    const site = this.sites[unired.nextFetch(lowestBit(unired.waiting)) - 1];
    if ((site & Site.Collects) !== 0) return Activity.Collecting;
    return (site & Site.AsksSparc) !== 0 ? Activity.AwaitsSparc : Activity.AwaitsNip;
  }

  /** Before a master's tick, in which it takes the first command if there is one. */
  private noteCommand(lane: number): void {
    const { commands, lmem } = this.board;
    const { panMaster, daanMaster } = commands;
    if (lane === Lanes.PanMaster) {
      if (!panMaster.empty)
        this.recorder.add(Tapped.Offer, lmem.words[addressOf(panMaster.first(Field.A)) + Lanes.CellFrame]);
    } else if (!daanMaster.empty && daanMaster.first(Field.Sender) >= 0) {
      const code: Nip = daanMaster.first(Field.Code);
      if (code === Nip.Read || code === Nip.Dereference)
        this.recorder.addForContext(Tapped.Read, daanMaster.first(Field.A), daanMaster.first(Field.Sender));
    }
  }

  /** `connected` is 0 for the request. */
  private noteCircuit(lane: number, connected: number): void {
    const { recorder, board } = this;
    const network = (lane - Lanes.PanMaster) | 0;
    const bit = Activity.PanConnects << network;
    recorder.show(bit, connected === 0 ? bit : 0);
    if (connected === 0) return;
    const at = recorder.add(Tapped.Circuit, network);
    recorder.taps.events[at] = network === 0 ? this.pan.connectedTo(board.iu) : this.daan.connectedTo(board.iu);
  }

  private noteArrival(slot: number): void {
    const frame = this.board.panSlave.register(this.nipSlots[slot + Slot.D]);
    if (this.nipSlots[slot + Slot.Immediate] === Area.Frames && frame !== 0) this.recorder.add(Tapped.Arrival, frame);
  }
}
