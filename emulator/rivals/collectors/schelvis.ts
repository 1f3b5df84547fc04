/** Schelvis's hosts: each collects alone, and then tells the hosts that it refers to what has changed (section 4). */
import { type Collector, type Design, homeOf, type Letter, type Node, type Ref } from "../model.js";
import { addTo, entry } from "./common.js";
import { comparePackets, Entrance, HostClock, isFinal, ROOT_PACKET } from "./schelvis-packets.js";
import type { Packet, PacketRule } from "./schelvis-packets.js";

/** A sender is an entrance, or a host's root object. No packet stands for ε. */
type Change = readonly [target: Ref, sender: Ref, packet: Packet | undefined];

/**
 * The paper moves references atomically. Here a letter takes time, so its sender keeps a root for each reference until
 * the receiver has sent `hold` to the object's host, and that has sent `release`.
 */
type SchelvisMessage = { readonly words: number } & (
  | { readonly kind: "packets"; readonly changes: readonly Change[] }
  | { readonly kind: "hold"; readonly ref: Ref; readonly giver: number }
  | { readonly kind: "release"; readonly ref: Ref }
);

/** For each remote object, the packet from each sender. */
type Edges = Map<Ref, Map<Ref, Packet>>;

/** A pointer and a timestamp. */
const ENTRANCE_WORDS = 2;

class SchelvisCollector implements Collector<SchelvisMessage> {
  progressing = false;
  private readonly clock: HostClock;
  private readonly entrances = new Map<Ref, Entrance>();
  /** What the other hosts have been told. */
  private told: Edges = new Map();
  private readonly inFlight = new Map<Ref, number>();
  private packetWords = 0;

  constructor(
    private readonly node: Node<SchelvisMessage>,
    private readonly rule: PacketRule,
  ) {
    this.clock = new HostClock(node.id);
  }

  collect(): void {
    const { node, entrances } = this;
    const edges: Edges = new Map();
    const link = (target: Ref, sender: Ref, packet: Packet): unknown =>
      entry(edges, target, () => new Map()).set(sender, packet);
    const rooted = new Set<Ref>();
    node.trace([...node.roots(), ...this.inFlight.keys()], rooted, (target) => link(target, node.root, ROOT_PACKET));
    const kept = new Set(rooted);
    this.progressing = false;
    this.packetWords = 0;
    for (const [ref, entrance] of entrances) {
      for (const { stamps } of entrance.received.values()) this.packetWords += 1 + stamps.length;
      node.charge("table", 1 + entrance.received.size);
      const packet = entrance.next();
      const reached = new Set<Ref>();
      node.trace(
        [ref],
        reached,
        (target) => link(target, ref, packet ?? this.told.get(target)?.get(ref) ?? entrance.question),
        (child) => !rooted.has(child),
      );
      if (isFinal(packet)) entrances.delete(ref);
      else for (const child of reached) kept.add(child);
    }
    node.reclaim((ref) => kept.has(ref), "copy");
    this.distribute(edges);
  }

  receive(message: SchelvisMessage, from: number): void {
    if (message.kind === "release") return this.release(message.ref);
    if (message.kind === "hold") return this.hold(message.ref, from, message.giver);
    this.node.charge("table", message.changes.length);
    for (const [target, sender, packet] of message.changes) this.entrances.get(target)?.receive(sender, packet);
  }

  sending({ refs, to }: Letter): void {
    for (const ref of refs) {
      // A reference on its way home arrives before any later packet does.
      if (homeOf(ref) === to) continue;
      this.node.charge("table");
      addTo(this.inFlight, ref, 1);
      if (this.node.owns(ref)) this.access(ref).receive(this.node.root, ROOT_PACKET);
    }
  }

  arrived({ refs, from }: Letter): void {
    const { node } = this;
    for (const ref of refs) {
      node.charge("table");
      if (node.owns(ref)) this.entrances.get(ref)?.accessed();
      else {
        entry(this.told, ref, () => new Map()).set(node.root, ROOT_PACKET);
        node.send(homeOf(ref), { kind: "hold", ref, giver: from, words: 2 });
      }
    }
  }

  /** The local collector copies, so it needs a second space. */
  overhead(): number {
    const tables = ENTRANCE_WORDS * this.entrances.size + this.packetWords + 2 * (this.told.size + this.inFlight.size);
    return this.node.words + tables;
  }

  private access(ref: Ref): Entrance {
    const entrance = entry(this.entrances, ref, () => new Entrance(this.rule, this.clock));
    entrance.accessed();
    return entrance;
  }

  /** A host's number is also the name of its root object. */
  private hold(ref: Ref, holder: number, giver: number): void {
    this.node.charge("table");
    this.access(ref).receive(holder, ROOT_PACKET);
    if (giver === this.node.id) this.release(ref);
    else this.node.send(giver, { kind: "release", ref, words: 1 });
  }

  private release(ref: Ref): void {
    this.node.charge("table");
    if (addTo(this.inFlight, ref, -1) === 0) this.entrances.get(ref)?.receive(this.node.root, undefined);
  }

  private distribute(edges: Edges): void {
    const byHost = new Map<number, Change[]>();
    const tell = (...change: Change): unknown => entry(byHost, homeOf(change[0]), () => []).push(change);
    for (const [target, packets] of edges) {
      this.node.charge("table", packets.size);
      for (const [sender, packet] of packets) {
        const before = this.told.get(target)?.get(sender);
        if (!before || comparePackets(before, packet) !== 0) tell(target, sender, packet);
      }
    }
    for (const [target, packets] of this.told) {
      for (const sender of packets.keys()) if (!edges.get(target)?.has(sender)) tell(target, sender, undefined);
    }
    this.told = edges;
    for (const [host, changes] of byHost) {
      const words = changes.reduce((sum, [, , packet]) => sum + 2 + (packet?.stamps.length ?? 0), 0);
      this.node.send(host, { kind: "packets", changes, words });
      this.progressing = true;
    }
  }
}

export function schelvis(rule: PacketRule): Design {
  const single = rule.packets === "single";
  return {
    name: single ? "schelvis-single" : "schelvis",
    summary: single
      ? "Independent hosts; single-node packets, which stall on subcycles and are UNSAFE under moving roots"
      : "Independent hosts; multiple-timestamp packets",
    frees: single ? "no-remote-cycles" : "all",
    create: (node) => new SchelvisCollector(node, rule),
  };
}
