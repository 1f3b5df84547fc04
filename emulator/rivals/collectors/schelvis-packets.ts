/** Schelvis's entrance nodes, and the two rules by which they turn received packets into their own (figures 2 and 5). */
import { MOST_NODES } from "../model.js";

/** `id` makes it unique. */
export interface Stamp {
  readonly time: number;
  readonly id: number;
}

/**
 * Stamps in falling order. Every packet states a fact: each path from a root to its sender passes one of its
 * unaccented stamps. An answer's last stamp is accented, and the same fact holds of that stamp's node.
 */
export interface Packet {
  readonly stamps: readonly Stamp[];
  readonly answer: boolean;
}

export const ROOT_PACKET: Packet = { stamps: [{ time: 0, id: 0 }], answer: false };
const EMPTY: Packet = { stamps: [], answer: false };

function compareStamps(a: Stamp, b: Stamp): number {
  return a.time - b.time || a.id - b.id;
}

function accented({ stamps, answer }: Packet, index: number): number {
  return Number(answer && index === stamps.length - 1);
}

export function comparePackets(a: Packet, b: Packet): number {
  for (let index = 0; index < Math.min(a.stamps.length, b.stamps.length); index++) {
    const order = compareStamps(a.stamps[index], b.stamps[index]) || accented(a, index) - accented(b, index);
    if (order !== 0) return order;
  }
  return a.stamps.length - b.stamps.length;
}

/** The sender has no root. */
export function isFinal(packet: Packet | undefined): boolean {
  return packet?.answer === true && packet.stamps.length === 1;
}

function strip(packet: Packet, least: Stamp): Packet {
  const stamps = packet.stamps.filter((stamp) => compareStamps(stamp, least) >= 0);
  return stamps.length === packet.stamps.length ? packet : { stamps, answer: false };
}

function extend({ stamps }: Packet, stamp: Stamp, answer: boolean): Packet {
  return { stamps: stamps.at(-1)?.id === stamp.id ? stamps : [...stamps, stamp], answer };
}

function startsWith(packet: Packet, prefix: Packet): boolean {
  return prefix.stamps.every(({ id }, index) => packet.stamps[index]?.id === id);
}

/** A host's local time, which stays ahead of every stamp that the host has seen. */
export class HostClock {
  private time = 0;
  private serial = 0;

  constructor(private readonly host: number) {}

  see({ stamps }: Packet): void {
    this.time = Math.max(this.time, Math.ceil(stamps[0].time));
  }

  fresh(): Stamp {
    return this.stamp(++this.time);
  }

  /** A new stamp just above `low`, and below `high` if there is room. */
  between(low: Stamp, high: Stamp | undefined): Stamp {
    const time = high ? (low.time + high.time) / 2 : low.time;
    return time > low.time ? this.stamp(time) : this.fresh();
  }

  private stamp(time: number): Stamp {
    return { time, id: ++this.serial * MOST_NODES + this.host };
  }
}

export interface PacketRule {
  readonly packets: "single" | "multiple";
  /** Puts a fault of figure 5 back, for the tests that show it. */
  readonly asPrinted?: "obsolete" | "removal";
}

export class Entrance {
  /** The last packet from each sender. */
  readonly received = new Map<number, Packet>();
  private sent: Packet | undefined;

  constructor(
    private readonly rule: PacketRule,
    private readonly clock: HostClock,
    private stamp: Stamp = clock.fresh(),
  ) {}

  /** What the mutator adds to the packets of an entrance when it makes a reference from this one. */
  get question(): Packet {
    return { stamps: [this.stamp], answer: false };
  }

  /** Single-node packets use fixed names, which is how moving roots fool them. */
  accessed(): void {
    if (this.rule.packets === "multiple") this.stamp = this.clock.fresh();
  }

  /** No packet stands for ε. */
  receive(sender: number, packet: Packet | undefined): void {
    if (packet) {
      this.clock.see(packet);
      this.received.set(sender, packet);
    } else if (this.received.delete(sender)) {
      // The lost sender's stamps may live on in a cycle, where nobody would ever answer for them.
      const needed = this.rule.asPrinted !== "removal" || comparePackets(this.sent ?? EMPTY, this.multiple()) > 0;
      if (needed) this.accessed();
    }
  }

  /** The packet to send now; none if the node is blocked. After a final packet the node is to be removed. */
  next(): Packet | undefined {
    if (this.rule.packets === "single") return this.single();
    const packet = this.multiple();
    // The paper's third invariant: a node's packets never fall. The earlier one is still true.
    if (!this.sent || isFinal(packet) || comparePackets(packet, this.sent) > 0) this.sent = packet;
    return this.sent;
  }

  private single(): Packet | undefined {
    const own = this.question;
    const packets = [...this.received.values()].filter((packet) => !isFinal(packet));
    if (packets.every((packet) => comparePackets(packet, own) === 0)) return { ...own, answer: true };
    if (packets.every((packet) => comparePackets(packet, own) <= 0)) return own;
    return packets.every((packet) => comparePackets(packet, packets[0]) === 0) ? packets[0] : undefined;
  }

  private multiple(): Packet {
    const packets = [...this.received.values()];
    const highest = packets.reduce((a, b) => (comparePackets(a, b) >= 0 ? a : b), EMPTY);
    const prefix = strip(highest, this.stamp);
    const known = new Set([this.stamp.id, ...prefix.stamps.map(({ id }) => id)]);
    const settled = (packet: Packet): boolean =>
      packet.stamps.every(({ id }, index) => known.has(id) || accented(packet, index)) ||
      (this.rule.asPrinted === "obsolete" && prefix.answer && startsWith(packet, prefix));
    if (packets.every(settled)) return prefix.answer ? prefix : extend(prefix, this.stamp, true);
    if (prefix.answer) this.stamp = this.clock.between(prefix.stamps.at(-1)!, prefix.stamps.at(-2));
    return extend(strip(prefix, this.stamp), this.stamp, false);
  }
}
