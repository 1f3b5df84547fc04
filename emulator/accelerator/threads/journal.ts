/**
 * A list of what one thread's IUs have done to the networks in a clock. Threads that share a run each keep a copy of
 * both networks, and keep them alike by repeating what the others have listed.
 */
import type { Network, NetworkPorts } from "../../hardware/network/network.js";

const enum Operation {
  Request,
  Release,
  MasterSend,
  MasterReceive,
  SlaveSend,
  SlaveReceive,
  SetLoad,
}

/** An entry is two words. The first has the operation, the network and the port; the second, the operand. */
const enum Entry {
  Daan = 8,
  KindMask = 15,
  PortShift = 4,
}

/** Each of an IU's six processors may do one thing in a clock, and a fast SPARC four. */
export const JOURNAL_WORDS_PER_IU = 18;

export class Journal {
  /** `end` is the thread's own. It has the index in `words` of the next entry, or 0 while none are made. */
  constructor(
    readonly words: Int32Array,
    readonly end: Int32Array,
  ) {}

  note(kind: number, port: number, operand: number): void {
    const at = this.end[0];
    if (at === 0) return;
    this.words[at] = kind | (port << Entry.PortShift);
    this.words[at + 1] = operand;
    this.end[0] = at + 2;
  }

  repeat(from: number, to: number, pan: Network, daan: Network): void {
    for (let at = from; at < to; at += 2) {
      const port = this.words[at] >> Entry.PortShift;
      const operand = this.words[at + 1];
      const kind = this.words[at] & Entry.KindMask;
      if (kind >= Entry.Daan) perform(daan, kind - Entry.Daan, port, operand);
      else perform(pan, kind, port, operand);
    }
  }
}

/** All values of `kind` in `repeat`. */
export const KINDS = Array.from({ length: Entry.KindMask + 1 }, (_, kind) => kind);

function perform(network: Network, operation: Operation, port: number, operand: number): void {
  // prettier-ignore
  switch (operation) {
    case Operation.Request: network.request(port, operand); break;
    case Operation.Release: network.release(port); break;
    case Operation.MasterSend: network.masterSend(port, operand); break;
    case Operation.MasterReceive: network.masterReceive(port); break;
    case Operation.SlaveSend: network.slaveSend(port, operand); break;
    case Operation.SlaveReceive: network.slaveReceive(port); break;
    case Operation.SetLoad: network.setLoad(port, operand); break;
  }
}

/** Passes each call on, and lists those that may change the network. */
export class JournalledNetwork implements NetworkPorts {
  private readonly tag: number;

  /** PAN has the number 0, and DAAN 1. */
  constructor(
    private readonly network: Network,
    private readonly journal: Journal,
    number: number,
  ) {
    this.tag = number * Entry.Daan;
  }

  request(port: number, destination: number): void {
    this.journal.note(this.tag | Operation.Request, port, destination);
    this.network.request(port, destination);
  }

  release(port: number): void {
    this.journal.note(this.tag | Operation.Release, port, 0);
    this.network.release(port);
  }

  masterSend(port: number, word: number): boolean {
    this.journal.note(this.tag | Operation.MasterSend, port, word);
    return this.network.masterSend(port, word);
  }

  masterReceive(port: number): number {
    this.journal.note(this.tag | Operation.MasterReceive, port, 0);
    return this.network.masterReceive(port);
  }

  slaveSend(port: number, word: number): boolean {
    this.journal.note(this.tag | Operation.SlaveSend, port, word);
    return this.network.slaveSend(port, word);
  }

  slaveReceive(port: number): number {
    this.journal.note(this.tag | Operation.SlaveReceive, port, 0);
    return this.network.slaveReceive(port);
  }

  setLoad(port: number, load: number): void {
    this.journal.note(this.tag | Operation.SetLoad, port, load);
    this.network.setLoad(port, load);
  }

  connectedTo(port: number): number {
    return this.network.connectedTo(port);
  }

  masterHasRoom(port: number): boolean {
    return this.network.masterHasRoom(port);
  }

  slaveHasRoom(port: number): boolean {
    return this.network.slaveHasRoom(port);
  }

  masterHasWord(port: number): boolean {
    return this.network.masterHasWord(port);
  }

  slaveHasWord(port: number): boolean {
    return this.network.slaveHasWord(port);
  }

  lowestLoad(port: number): number {
    return this.network.lowestLoad(port);
  }
}
