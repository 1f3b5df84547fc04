/**
 * The command bus, with the bounded queue in front of each unit that takes commands.
 *
 * Ports: any unit sends a command (a code and three words) to the SPARC's inbox, UNIRED's task queue or a master
 * NIP's buffer, or one word in reply to a UNIRED context.
 * Timing: one transfer a clock, which arrives in the next. A sender that finds the bus taken or the queue full
 * tries again.
 * Chosen: all of it; the paper says only that the bus exists and that a NIP's buffers are bounded.
 */
import { HardwareFault } from "./fault.js";
import { Nip } from "./signals.js";
import type { MachineState } from "./state.js";
import { Unit, type WakeUp } from "./wake-up.js";

export const enum Field {
  Code,
  A,
  B,
  C,
  /** The context that waits for a reply, or NOBODY. */
  Sender,
  Count,
}

export const NOBODY = -1;

const enum Queue {
  Head,
  Length,
  Slots,
}

export class CommandQueue {
  private readonly cells: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    readonly capacity: number,
    readonly reader: Unit,
  ) {
    this.cells = state.words(name, Queue.Slots + capacity * Field.Count);
  }

  get empty(): boolean {
    return this.cells[Queue.Length] === 0;
  }

  get length(): number {
    return this.cells[Queue.Length];
  }

  get full(): boolean {
    return this.cells[Queue.Length] === this.capacity;
  }

  /** The commands that wait, oldest first, each indexed by `Field`. */
  get commands(): Int32Array[] {
    return Array.from({ length: this.cells[Queue.Length] }, (_, index) => {
      const at = Queue.Slots + ((this.cells[Queue.Head] + index) % this.capacity) * Field.Count;
      return this.cells.slice(at, at + Field.Count);
    });
  }

  /** A field of the oldest command. */
  first(field: Field): number {
    return this.cells[Queue.Slots + this.cells[Queue.Head] * Field.Count + field];
  }

  drop(): void {
    const next = this.cells[Queue.Head] + 1;
    this.cells[Queue.Head] = next === this.capacity ? 0 : next;
    this.cells[Queue.Length]--;
  }

  push(command: Int32Array): void {
    const cells = this.cells;
    const slot = cells[Queue.Head] + cells[Queue.Length]++;
    const at = Queue.Slots + (slot >= this.capacity ? slot - this.capacity : slot) * Field.Count;
    for (let field = 0; field < Field.Count; field++) cells[at + field] = command[field];
  }
}

export const enum To {
  Nobody,
  Context,
  Inbox,
  Tasks,
  PanMaster,
  DaanMaster,
}

const enum Latch {
  To = Field.Count,
  Count,
}

function destination(code: number): To {
  return code < Nip.First ? To.Inbox : code === Nip.SendGoal ? To.PanMaster : To.DaanMaster;
}

export interface CommandBusOptions {
  readonly inbox: number;
  readonly tasks: number;
  readonly nipBuffers: number;
}

export interface ReplyReceiver {
  resume(context: number, value: number): void;
}

export class CommandBus {
  readonly inbox: CommandQueue;
  readonly tasks: CommandQueue;
  readonly panMaster: CommandQueue;
  readonly daanMaster: CommandQueue;
  private readonly queues: readonly CommandQueue[];
  /** The transfer on the bus. */
  private readonly latch: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly iu: number,
    private readonly wakeUp: WakeUp,
    options: CommandBusOptions,
  ) {
    this.inbox = new CommandQueue(state, `${name}.inbox`, options.inbox, Unit.Sparc);
    this.tasks = new CommandQueue(state, `${name}.tasks`, options.tasks, Unit.Unired);
    this.panMaster = new CommandQueue(state, `${name}.pan`, options.nipBuffers, Unit.PanMaster);
    this.daanMaster = new CommandQueue(state, `${name}.daan`, options.nipBuffers, Unit.DaanMaster);
    this.queues = [this.inbox, this.tasks, this.panMaster, this.daanMaster];
    this.latch = state.words(`${name}.latch`, Latch.Count);
  }

  /** Sends a command to the unit that its code names. False means: try again. */
  command(code: number, a: number, b: number, c: number, sender: number): boolean {
    return this.send(destination(code), code, a, b, c, sender);
  }

  /** The queue that takes commands with this code. */
  queueFor(code: number): CommandQueue {
    return this.queues[destination(code) - To.Inbox];
  }

  task(entry: number, argument: number): boolean {
    return this.send(To.Tasks, entry, argument, 0, 0, NOBODY);
  }

  reply(context: number, value: number): boolean {
    if (context === NOBODY) throw new HardwareFault("replies to a command whose sender does not wait");
    return this.send(To.Context, 0, value, 0, 0, context);
  }

  /** Delivers the last clock's transfer. */
  tick(contexts: ReplyReceiver): void {
    const latch = this.latch;
    const to: To = latch[Latch.To];
    if (to === To.Nobody) return;
    latch[Latch.To] = To.Nobody;
    if (to === To.Context) {
      contexts.resume(latch[Field.Sender], latch[Field.A]);
      this.wakeUp.wake(this.iu, Unit.Unired);
    } else {
      const queue = this.queues[to - To.Inbox];
      queue.push(latch);
      this.wakeUp.wake(this.iu, queue.reader);
    }
  }

  private send(to: To, code: number, a: number, b: number, c: number, sender: number): boolean {
    const latch = this.latch;
    if (latch[Latch.To] !== To.Nobody || (to !== To.Context && this.queues[to - To.Inbox].full)) return false;
    latch[Latch.To] = to;
    latch[Field.Code] = code;
    latch[Field.A] = a;
    latch[Field.B] = b;
    latch[Field.C] = c;
    latch[Field.Sender] = sender;
    this.wakeUp.wake(this.iu, Unit.Latches);
    return true;
  }
}
