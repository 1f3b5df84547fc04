/** Sets a tapped machine's taps, and hands what they have written to listeners, in the order in which it happened. */
import type { Cues, Observer } from "../engine/observation/observer.js";
import { Activity, Site, SiteRegister, Tapped, type Taps } from "../engine/observation/taps.js";
import { Kind, Row } from "../engine/scheduling/lookahead.js";
import { Phase } from "../hardware/host.js";
import { Op, Slot } from "../hardware/micro/isa.js";
import { Nip, Port } from "../hardware/signals.js";
import { type Code, CodeMap } from "../run/code.js";
import { HeapError } from "../run/heap/heap.js";
import type { Run } from "../run/run.js";

/** A UNIRED context, as an event found it. The object is used again for the next event. */
export interface Task {
  iu: number;
  /** Its goal's goalframe. */
  frame: number;
  /** The last instruction that it executed of compiled code, or at the start of a primitive. */
  owner: number;
  /** These two are known only at a site. */
  clock: number;
  context: number;
}

/** The machine has gone on by the time that an event is told, so only `collects` may read it. */
export interface TapListener {
  activity?(iu: number, clock: number, activity: number, load: number): void;
  read?(task: Task, pointer: number): void;
  /** PAN is network 0, and DAAN 1. */
  circuit?(network: number, from: number, to: number): void;
  offer?(iu: number, frame: number): void;
  arrival?(iu: number, frame: number): void;
  /** A collection that moves words begins, on that IU or else on all. Gives what to do when it has ended. */
  collects?(iu: number | undefined): (() => void) | undefined;
}

interface SiteHandler {
  /** Where its registers begin among those that the site reports. */
  readonly first: number;
  readonly handle: (task: Task, a: number, b: number) => void;
}

const SHARED_FIRMWARE = /^(unired|sparc|nip)\//;
const MOST_REGISTERS = 3;

/** A broken collector is the run's affair, and must not end it any sooner here. */
function unlessBroken<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (error instanceof HeapError) return undefined;
    throw error;
  }
}

export class TapReader implements Observer {
  readonly code: CodeMap;
  /** The address of each UNIRED instruction. */
  readonly addresses: readonly number[];
  private readonly taps: Taps;
  private readonly listeners: TapListener[] = [];
  private readonly handlers: SiteHandler[][] = [];
  private readonly registersAt = new Map<number, number>();
  private readonly task: Task = { iu: 0, frame: 0, owner: 0, clock: 0, context: 0 };
  /** For each collection that is under way. */
  private readonly endings = new Map<number | undefined, (() => void)[]>();

  /** The run must be `tapped`, and at its first clock. */
  constructor(readonly run: Run) {
    const code = (this.code = new CodeMap(run.image));
    const { sites, sparcWork } = (this.taps = run.machine.taps!);
    this.addresses = Array.from({ length: code.unired.length }, (_, index) => code.unired.address(index));
    for (const pc of this.addresses) {
      if (code.goalAt(pc) !== undefined) sites[pc] |= Site.Owner;
      if (isCollector(code.unired, pc)) sites[pc] |= Site.Collects;
      if (code.op("unired", pc) === Op.Ask && this.slot(pc, Slot.Immediate) < Nip.First) sites[pc] |= Site.AsksSparc;
    }
    // The SPARC's other instructions may be issued late, by a number of clocks that depends on how the run is sliced.
    for (let index = 0; index < code.sparc.length; index++) {
      if (run.machine.lookahead.rows[index * Row.Size + Row.Kind] !== Kind.Public) continue;
      const collects = isCollector(code.sparc, code.sparc.address(index));
      sparcWork[index] = collects ? Activity.SparcCollects : Activity.SparcManages;
    }
    run.witness(this);
  }

  listen(listener: TapListener): void {
    this.listeners.push(listener);
  }

  /** A field of a UNIRED instruction. */
  slot(pc: number, slot: Slot): number {
    return this.code.slot("unired", pc, slot);
  }

  /** The UNIRED instructions with this opcode and immediate. */
  find(op: Op, immediate: number | undefined): number[] {
    return this.addresses.filter((pc) => this.slot(pc, Slot.Op) === op && this.slot(pc, Slot.Immediate) === immediate);
  }

  /** Tells of each execution of an instruction, with up to two of its context's registers. */
  at(pc: number, registers: readonly number[], handle: SiteHandler["handle"]): void {
    const first = this.registersAt.get(pc) ?? 0;
    if (first + registers.length > MOST_REGISTERS) throw new RangeError(`too many registers are tapped at ${pc}`);
    this.registersAt.set(pc, first + registers.length);
    this.taps.sites[pc] |= Site.Reported;
    registers.forEach((register, index) => {
      this.taps.sites[pc] |= register << ((first + index + 1) * SiteRegister.Bits);
    });
    (this.handlers[pc - this.code.unired.origin] ??= []).push({ first, handle });
  }

  cues(): Cues {
    return {};
  }

  /** The machine stops after each clock in which a collection begins or ends. */
  clocked(): void {
    const { host, ius } = this.run.machine;
    this.drain();
    for (const { iu, controls } of ius) this.noteCollection(iu, controls.ports[Port.Collecting] !== 0);
    this.noteCollection(undefined, host.phase > Phase.Stopping);
  }

  /** Tells all that has been written. */
  drain(): void {
    const { listeners, handlers, task } = this;
    const { events, fill } = this.taps;
    const { origin } = this.code.unired;
    const end = fill[0];
    fill[0] = 0;
    for (let at = 0; at < end; at += Tapped.Size) {
      const kind: Tapped = events[at] | 0;
      const iu = events[at + 1] | 0;
      const first = events[at + 2] | 0;
      const second = events[at + 3] | 0;
      const third = events[at + 4] | 0;
      if (kind === Tapped.Activity) {
        for (const each of listeners) each.activity?.(iu, events[at + 2], second, third);
        continue;
      }
      task.iu = iu;
      task.frame = second;
      task.owner = third;
      if (kind === Tapped.Site) {
        task.clock = events[at + 8];
        task.context = events[at + 9] | 0;
        for (const site of handlers[first - origin])
          site.handle(task, events[at + 5 + site.first] | 0, events[at + 6 + site.first] | 0);
        continue;
      }
      for (const each of listeners) {
        if (kind === Tapped.Read) each.read?.(task, first);
        else if (kind === Tapped.Circuit) each.circuit?.(first, iu, second);
        else if (kind === Tapped.Offer) each.offer?.(iu, first);
        else each.arrival?.(iu, first);
      }
    }
  }

  private noteCollection(iu: number | undefined, underWay: boolean): void {
    const { endings } = this;
    if (underWay === (endings.size > 0 && endings.has(iu))) return;
    if (underWay) {
      endings.set(
        iu,
        this.listeners.flatMap((each) => unlessBroken(() => each.collects?.(iu)) ?? []),
      );
    } else {
      for (const end of endings.get(iu)!) unlessBroken(end);
      endings.delete(iu);
    }
  }
}

/** Whether the instruction comes from a collector's folder. */
function isCollector(code: Code, pc: number): boolean {
  const place = code.place(pc);
  return !code.routine(pc).compiled && place !== undefined && !SHARED_FIRMWARE.test(code.fileName(place.source));
}
