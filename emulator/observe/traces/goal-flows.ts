/** Finds where a goal was sent or woken, and the task that it then starts: the two ends of an arrow in a timeline. */
import { Phase } from "../../hardware/host.js";
import { Lane } from "../../hardware/iu.js";
import { Op, Slot } from "../../hardware/micro/isa.js";
import { Port, Sparc } from "../../hardware/signals.js";
import { Register } from "../../hardware/unired/contexts.js";
import { addressOf, Tag, tagOf } from "../../hardware/word.js";
import type { Machine } from "../../engine/machine.js";
import type { CodeMap } from "../../run/code.js";
import { Cell, Record } from "../../toolchain/runtime.js";

export interface FlowStart {
  readonly name: "goal sent" | "goal woken";
  readonly iu: number;
  readonly processor: "unired" | "nip";
  readonly lane: number;
  readonly clock: number;
}

/** The lanes of the slaves are followed by those of their masters. */
const SLAVES = 2;

export class GoalFlows {
  /** By IU, and the address of a runnable goal's goalframe. */
  private readonly pending: Map<number, FlowStart>[];
  /** By IU and lane: the master that a slave serves. */
  private readonly masters: (FlowStart | undefined)[][];

  constructor(
    private readonly machine: Machine,
    private readonly code: CodeMap,
  ) {
    this.pending = machine.ius.map(() => new Map());
    this.masters = machine.ius.map(() => []);
  }

  /** A context has executed an instruction. If that is the `first` of a task, gives where its goal came from. */
  unired(iu: number, pc: number, lane: number, first: boolean): FlowStart | undefined {
    const { code, machine } = this;
    const register = (index: number): number => machine.ius[iu].unired.register(lane, index);
    if (code.op("unired", pc) === Op.Post && code.slot("unired", pc, Slot.Immediate) === Sparc.Wake) {
      const start = { name: "goal woken", iu, processor: "unired", lane, clock: machine.clock } as const;
      this.note(iu, register(code.slot("unired", pc, Slot.A)), start);
    }
    return first ? this.take(iu, register(Register.Argument)) : undefined;
  }

  /** A NIP has. A slave leaves a queue cell or a hook in the mailbox by a compare-and-swap. */
  nip(iu: number, pc: number, lane: number): void {
    const { code, machine } = this;
    const op = code.op("nip", pc);
    const nip = machine.ius[iu].nips[lane];
    if (lane === Lane.PanSlave + SLAVES && op === Op.Next) this.take(iu, nip.register(Register.Argument));
    if (lane >= SLAVES) return;
    if (op === Op.CompareAndSwap) this.note(iu, nip.register(code.slot("nip", pc, Slot.C)), this.masters[iu][lane]);
    if (op !== Op.Next) return;
    const [network, name] =
      lane === Lane.PanSlave ? [machine.pan, "goal sent" as const] : [machine.daan, "goal woken" as const];
    const from = machine.ius.findIndex((each) => network.connectedTo(each.iu) === iu);
    this.masters[iu][lane] =
      from < 0 ? undefined : { name, iu: from, processor: "nip", lane: lane + SLAVES, clock: machine.clock };
  }

  /** After each clock. A collection moves goalframes, and the arrows that it finds open are dropped. */
  clocked(iu: number): void {
    const { host, ius } = this.machine;
    const moves = host.phase > Phase.Stopping || ius[iu].controls.ports[Port.Collecting] !== 0;
    if (moves && this.pending[iu].size > 0) this.pending[iu].clear();
  }

  /** Of two hooks, the first wakes the goal. */
  private note(iu: number, link: number, start: FlowStart | undefined): void {
    const frame = this.frameOf(iu, link);
    if (start && frame !== undefined && !this.pending[iu].has(frame)) this.pending[iu].set(frame, start);
  }

  private take(iu: number, link: number): FlowStart | undefined {
    const frame = this.frameOf(iu, link) ?? 0;
    const start = this.pending[iu].get(frame);
    this.pending[iu].delete(frame);
    return start;
  }

  /** The address of the goalframe that a queue cell leads to, or a hook that is not stale. */
  private frameOf(iu: number, link: number): number | undefined {
    const { words } = this.machine.ius[iu].lmem;
    const word = tagOf(link) === Tag.Link ? words[addressOf(link) + Cell.Frame] : 0;
    const frame = tagOf(word) === Tag.Link ? words[addressOf(word) + Record.Frame] : word;
    return tagOf(frame) === Tag.Frame ? addressOf(frame) : undefined;
  }
}
