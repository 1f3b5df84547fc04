/** An entrance graph alone, with no heap and no network, for replaying Schelvis's tables and counting his steps. */
import { Entrance, HostClock, isFinal, type Packet, type PacketRule } from "./collectors/schelvis-packets.js";
import type { Edges } from "./graphs.js";

export function packetText({ stamps, answer }: Packet): string {
  return stamps.map(({ time }) => time).join(":") + (answer ? "'" : "");
}

export class EntranceGraph {
  readonly entrances = new Map<number, Entrance>();

  /** Each node starts with the packet that the mutator adds for each reference to it. */
  constructor(
    private edges: Edges,
    rule: PacketRule,
  ) {
    for (const name of new Set(edges.flat())) {
      const clock = new HostClock(name);
      const entrance = new Entrance(rule, clock, { time: name, id: name });
      clock.see(entrance.question);
      this.entrances.set(name, entrance);
    }
    for (const [from, to] of edges) this.entrances.get(to)!.receive(from, this.entrances.get(from)!.question);
  }

  /** The nodes collect at the same time. Gives the packet that each sends. */
  step(names: readonly number[] = [...this.entrances.keys()]): (Packet | undefined)[] {
    const packets = names.map((name) => this.entrances.get(name)!.next());
    names.forEach((name, index) => {
      const packet = packets[index];
      for (const [from, to] of this.edges) if (packet && from === name) this.entrances.get(to)?.receive(from, packet);
      if (isFinal(packet)) this.entrances.delete(name);
    });
    return packets;
  }

  cut(from: number, to: number): void {
    this.edges = this.edges.filter((edge) => edge[0] !== from || edge[1] !== to);
    this.entrances.get(to)!.receive(from, undefined);
  }
}

/**
 * The paper's f(G) for a dead graph. As in its Table 4, the first step is the one in which the highest node sends its
 * own timestamp. In a graph with no cycle nobody needs that, and the first step is a removal.
 */
export function stepsToRemove(edges: Edges, rule: PacketRule = { packets: "multiple" }, most = 10_000): number {
  const graph = new EntranceGraph(edges, rule);
  // Until a node has spoken, those that it refers to know only that it exists.
  for (const [from, to] of edges) {
    graph.entrances.get(to)!.receive(from, { stamps: [{ time: 0, id: -from }], answer: false });
  }
  let steps = 0;
  for (; graph.entrances.size > 0 && steps < most; steps++) graph.step();
  return graph.entrances.size > 0 ? Infinity : steps;
}
