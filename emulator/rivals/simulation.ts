/** Nodes that share nothing, on one clock, with the network between them and the oracle above. */
import { COSTS, type Costs, type Design, homeOf, type Message, MOST_NODES, NIL, type Ref } from "./model.js";
import { ModelError, wholeNumber } from "./model.js";
import { Oracle } from "./oracle.js";
import { Agenda, Queue } from "./queues.js";
import { Site } from "./site.js";
import { Transport } from "./transport.js";

/** A heap without addresses. A field or a root is an index into `objects`, or NIL. */
export interface HeapGraph {
  readonly objects: readonly { readonly node: number; readonly words: number; readonly fields: readonly number[] }[];
  /** For each node. */
  readonly roots: readonly (readonly number[])[];
}

/** The node does nothing in these clocks. Its memory lasts, and messages wait for it. */
interface Outage {
  readonly node: number;
  readonly from: number;
  readonly to: number;
}

export interface Conditions {
  readonly costs?: Costs;
  /** Clocks for which a message is held back before it enters the network. */
  readonly delay?: (from: number, to: number, kind: string) => number;
  readonly outages?: readonly Outage[];
}

export interface Tally {
  /** The messages that have entered the network, by kind. The mutator's are `letter`. */
  readonly kinds: Record<string, number>;
  /** The collector's words in the network, headers and answers included. */
  words: number;
  /** The most marking messages that existed at once, those within a node included. */
  peakMarking: number;
  longestPause: number;
  /** For each kind of message, the clocks at which the first and the last were sent. */
  readonly first: Record<string, number>;
  readonly last: Record<string, number>;
}

/** Steps in one `settle`. Far more than any heap that fits in memory needs. */
const MOST_STEPS = 50_000_000;

export class Simulation {
  readonly oracle = new Oracle();
  readonly sites: Site[];
  /** The name that each of the graph's objects has been given. */
  readonly refs: Ref[];
  readonly costs: Costs;
  readonly tally: Tally = { kinds: {}, words: 0, peakMarking: 0, longestPause: 0, first: {}, last: {} };
  clock = 0;
  /** While the first heap is built, the collectors hear of it as usual, but at no cost and in no time. */
  loading = true;
  private readonly loadingTasks = new Queue<() => void>();
  private readonly agenda = new Agenda();
  private readonly transport: Transport;
  /** For each channel that keeps its order: when its last message was let into the network. */
  private readonly released = new Map<number, number>();
  private unhandled = 0;
  private marking = 0;
  private steps = 0;
  private atBarrier: Message[] = [];

  constructor(
    private readonly design: Design,
    graph: HeapGraph,
    private readonly conditions: Conditions = {},
  ) {
    const nodes = graph.roots.length;
    this.costs = conditions.costs ?? COSTS;
    this.transport = new Transport(nodes);
    this.sites = graph.roots.map((_, id) => new Site(this, id, nodes));
    for (const site of this.sites) site.collector = design.create(site);
    const roots = this.sites.map((site) => site.allocate(0, graph.roots[site.id].length).ref);
    this.oracle.roots.push(...roots);
    this.refs = graph.objects.map(({ node, words, fields }) => this.sites[node].allocate(words, fields.length).ref);
    graph.roots.forEach((fields, node) => this.link(roots[node], fields));
    graph.objects.forEach(({ fields }, index) => this.link(this.refs[index], fields));
    for (const site of this.sites) site.fresh = 0;
    this.loading = false;
  }

  at(clock: number, task: () => void): void {
    if (this.loading) this.whileLoading(task);
    else this.agenda.add(clock, task);
  }

  whileLoading(task: () => void): void {
    this.loadingTasks.push(task);
  }

  /** The first clock, from this one on, at which the node is up. */
  upAt(node: number, clock: number): number {
    const outage = this.conditions.outages?.find((down) => down.node === node && down.from <= clock && clock < down.to);
    return outage ? this.upAt(node, outage.to) : clock;
  }

  send(sender: Site, to: number, message: Message, handle: (receiver: Site) => void): void {
    const receiver = this.sites[to];
    if (!receiver) throw new ModelError(`node ${sender.id} sends ${message.kind} to node ${to}, which does not exist`);
    if (this.loading) return this.whileLoading(() => handle(receiver));
    const { tally } = this;
    const { kind, answered = false } = message;
    const marks = Number(kind.startsWith("mark"));
    this.unhandled++;
    this.marking += marks;
    tally.peakMarking = Math.max(tally.peakMarking, this.marking);
    tally.first[kind] ??= sender.now;
    tally.last[kind] = sender.now;
    const deliver = (): void =>
      receiver.enqueue(() => {
        this.unhandled--;
        this.marking -= marks;
        receiver.charge(receiver === sender ? "table" : "receive");
        handle(receiver);
      });
    if (receiver === sender) return deliver();
    const words = 1 + wholeNumber(message.words ?? 0, "the words of a message");
    tally.kinds[kind] = (tally.kinds[kind] ?? 0) + 1;
    if (kind !== "letter") tally.words += words + Number(answered);
    this.at(this.release(sender, to, kind), () => this.transport.post(sender.id, { to, words, answered, deliver }));
  }

  signal(clock: number, message: Message): void {
    this.at(clock + this.costs.line, () => {
      for (const site of this.sites) site.enqueue(() => site.collector.receive(message, site.id));
    });
  }

  barrier(message: Message): void {
    this.atBarrier.push(message);
  }

  paused(clocks: number): void {
    this.tally.longestPause = Math.max(this.tally.longestPause, clocks);
  }

  stepped(): void {
    if (++this.steps > MOST_STEPS) throw new ModelError(`it has not come to rest after ${MOST_STEPS} steps`);
    if (this.atBarrier.length < this.sites.length || this.unhandled > 0) return;
    this.signal(this.lastBusy(), this.atBarrier[0]);
    this.atBarrier = [];
  }

  collect(node: number, need = Infinity): void {
    const site = this.sites[node];
    site.enqueue(() => site.collector.collect(need));
  }

  /** Runs until nothing is left to do. */
  settle(): void {
    const { agenda, transport } = this;
    this.steps = 0;
    for (;;) {
      if (agenda.next <= this.clock) agenda.runNext();
      else if (!transport.quiet) {
        // What arrives in this clock is seen in the next.
        this.clock++;
        transport.tick();
      } else if (agenda.next < Infinity) this.clock = agenda.next;
      else break;
    }
    this.clock = this.lastBusy();
  }

  private lastBusy(): number {
    return Math.max(this.clock, ...this.sites.map(({ busyUntil }) => busyUntil));
  }

  private release(sender: Site, to: number, kind: string): number {
    const { delay } = this.conditions;
    if (!delay) return sender.now;
    const channel = sender.id * MOST_NODES + (this.design.needsSenderOrder ? 0 : to);
    const clock = Math.max(sender.now + delay(sender.id, to, kind), this.released.get(channel) ?? 0);
    this.released.set(channel, clock);
    return clock;
  }

  /** A remote reference comes to its holder as any other does: in a letter from its object's node. */
  private link(holder: Ref, fields: readonly number[]): void {
    const site = this.sites[homeOf(holder)];
    fields.forEach((index, field) => {
      if (index === NIL) return;
      const ref = this.refs[index];
      const write = (): void => site.write(site.objects.get(holder)!, field, ref);
      if (site.owns(ref)) write();
      else this.sites[homeOf(ref)].post(site.id, [ref], write);
      while (this.loadingTasks.length > 0) this.loadingTasks.shift()();
    });
  }
}
