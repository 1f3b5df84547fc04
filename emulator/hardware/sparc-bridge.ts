/**
 * The SPARC's bridge to the rest of its IU: it decodes addresses into LMEM words and ports (see SparcMap and Port).
 *
 * Timing: an access that loses a bus is repeated in the next clock. Reading the inbox, or the host's answer, holds
 * the SPARC until there is one.
 * Chosen: all of it.
 */
import { type CommandBus, Field, NOBODY } from "./command-bus.js";
import { type Controls, NoEvent } from "./controls.js";
import { HardwareFault } from "./fault.js";
import { Bus, type Lmem } from "./lmem.js";
import { type Host, Port, SparcMap } from "./signals.js";
import { BusStatus, type SparcBus } from "./sparc/memory.js";
import type { MachineState } from "./state.js";
import { Word } from "./word.js";

/** The IU's lines to the host. */
export interface HostLines {
  call(iu: number, code: Host, a: number, b: number): void;
  readonly registers: { serving(iu: number): boolean; answer(iu: number): number };
}

const enum Latch {
  InA,
  InB,
  InC,
  Sender,
  OutA,
  OutB,
  Count,
}

function wordAddress(byteAddress: number): number {
  return (byteAddress >>> 2) & Word.AddressMask;
}

function portAt(address: number): Port {
  if (address >= 0 || address < SparcMap.Ports) {
    throw new HardwareFault(`uses address 0x${(address >>> 0).toString(16)}, where there is nothing`);
  }
  return (address - SparcMap.Ports) >> 2;
}

/** Whether an access to that address reaches only a latch of the bridge, which nothing but the SPARC can see. */
export function isLatch(address: number, writes: boolean): boolean {
  const ports = writes ? [Port.OutA, Port.OutB] : [Port.InA, Port.InB, Port.InC];
  return ports.some((port) => address === SparcMap.Ports + 4 * port);
}

export class SparcBridge implements SparcBus {
  status = BusStatus.Done;
  private readonly latches: Int32Array;

  constructor(
    state: MachineState,
    name: string,
    private readonly iu: number,
    private readonly lmem: Lmem,
    private readonly commands: CommandBus,
    private readonly controls: Controls,
    private readonly host: HostLines,
  ) {
    this.latches = state.words(name, Latch.Count);
    this.latches[Latch.Sender] = NOBODY;
  }

  read(address: number): number {
    if (address >= 0 && address < SparcMap.Add) {
      const at = wordAddress(address);
      return this.doneIf(this.lmem.claim(Bus.Read, at)) ? this.lmem.read(at) : 0;
    }
    this.status = BusStatus.Done;
    const port = portAt(address);
    switch (port) {
      case Port.Inbox:
        return this.receive();
      case Port.InA:
      case Port.InB:
      case Port.InC:
        return this.latches[Latch.InA + port - Port.InA];
      case Port.HostCall:
        if (this.host.registers.serving(this.iu)) this.status = BusStatus.Sleep;
        return this.host.registers.answer(this.iu) | 0;
      default:
        return this.controls.read(port);
    }
  }

  write(address: number, value: number): void {
    if (address >= 0 && address < SparcMap.Add) {
      const at = wordAddress(address);
      if (this.doneIf(this.lmem.claim(Bus.Write, at))) this.lmem.write(at, value);
      return;
    }
    this.status = BusStatus.Done;
    const latches = this.latches;
    const port = portAt(address);
    switch (port) {
      case Port.OutA:
      case Port.OutB:
        latches[Latch.OutA + port - Port.OutA] = value;
        break;
      case Port.Reply:
        this.doneIf(this.commands.reply(latches[Latch.Sender], value));
        break;
      case Port.Task:
        this.doneIf(this.commands.task(value, latches[Latch.OutA]));
        break;
      case Port.Command:
        this.doneIf(this.commands.command(value, latches[Latch.OutA], latches[Latch.OutB], 0, NOBODY));
        break;
      case Port.HostCall:
        this.host.call(this.iu, value, latches[Latch.OutA], latches[Latch.OutB]);
        break;
      default:
        this.controls.write(port, value);
    }
  }

  swap(address: number, value: number): number {
    if (address < 0 || address >= SparcMap.End) throw new HardwareFault("swaps outside LMEM");
    const at = wordAddress(address);
    if (!this.doneIf(this.lmem.claim(Bus.Update, at))) return 0;
    if (address >= SparcMap.Or) return this.lmem.or(at, value);
    if (address >= SparcMap.Add) return this.lmem.add(at, value);
    const old = this.lmem.read(at);
    this.lmem.write(at, value);
    return old;
  }

  private doneIf(granted: boolean): boolean {
    this.status = granted ? BusStatus.Done : BusStatus.Retry;
    return granted;
  }

  private receive(): number {
    const event = this.controls.takeEvent();
    if (event !== NoEvent.Raised) return event;
    const inbox = this.commands.inbox;
    if (inbox.empty) {
      this.status = BusStatus.Sleep;
      return 0;
    }
    const code = inbox.first(Field.Code);
    this.latches[Latch.InA] = inbox.first(Field.A);
    this.latches[Latch.InB] = inbox.first(Field.B);
    this.latches[Latch.InC] = inbox.first(Field.C);
    this.latches[Latch.Sender] = inbox.first(Field.Sender);
    inbox.drop();
    return code;
  }
}
