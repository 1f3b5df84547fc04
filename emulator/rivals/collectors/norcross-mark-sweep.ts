/** Norcross and others, section 4.1: marking is one job, whose tasks take turns with the mutators. */
import { type Collector, type HeapObject, homeOf, type Letter, type Node, type Ref } from "../model.js";
import { sendToAll, WORD_BITS } from "./common.js";
import { type Acknowledgement, Exports, HOME, InFlightTable, Jobs } from "./norcross-club.js";
import type { JobUpdate, LocalCollector } from "./norcross-club.js";

/** `roots` is the paper's RMT, and `mark` its DAMT. */
type MarkSweepMessage =
  | Acknowledgement
  | JobUpdate
  | { readonly kind: "request" | "roots" | "sweep" | "swept"; readonly cycle: number }
  | { readonly kind: "mark"; readonly cycle: number; readonly ref: Ref; readonly words: 1 };

/** Puts a fault of section 4.1.1 back, for the tests that show it. */
export type MarkSweepFault = "early-ack" | "no-barrier" | "born-marked";

export class MarkSweepSite implements Collector<MarkSweepMessage> {
  private readonly exports: Exports;
  private readonly inFlight: InFlightTable;
  private readonly jobs: Jobs<MarkSweepMessage>;
  private cycle = 0;
  private marking = false;
  private requested = false;
  private readonly marked = new Set<Ref>();
  /** The remote objects met, and those of them whose tasks are still to be sent. Only a task may spawn one. */
  private readonly met = new Set<Ref>();
  private unsent: Ref[] = [];
  /** Addresses that went to a site which had already traced its roots, when this one had not. */
  private handedOver: Ref[] = [];
  /** At the home: the sites that have not finished the running collection. */
  private unswept = 0;

  constructor(
    private readonly node: Node<MarkSweepMessage>,
    local: LocalCollector,
    private readonly asPrinted?: MarkSweepFault,
  ) {
    this.exports = new Exports(node, local);
    this.inFlight = new InFlightTable(node);
    this.jobs = new Jobs(node, () => sendToAll(node, { kind: "sweep", cycle: this.cycle }));
  }

  collect(need: number): void {
    if (this.exports.collect() >= need || this.marking || this.requested) return;
    this.requested = true;
    this.node.send(HOME, { kind: "request", cycle: this.cycle });
  }

  receive(message: MarkSweepMessage, from: number): void {
    switch (message.kind) {
      case "ack":
        if (message.cycle > this.cycle && this.asPrinted !== "early-ack") this.handedOver.push(...message.refs);
        return this.inFlight.acknowledged(message);
      case "request":
        if (message.cycle < this.cycle) return;
        // One that comes while other sites still sweep is served when they have.
        this.requested = true;
        return this.startIfWanted();
      case "update":
        return this.jobs.update(message, from);
      case "sweep":
        return this.sweep();
      case "swept":
        this.unswept--;
        return this.startIfWanted();
    }
    if (message.cycle > this.cycle) this.begin();
    if (message.kind === "mark") this.markExported([message.ref]);
    for (const ref of this.unsent) this.jobs.spawn(homeOf(ref), { kind: "mark", cycle: this.cycle, ref, words: 1 });
    this.unsent = [];
    this.jobs.complete();
  }

  allocated({ ref }: HeapObject): void {
    if (this.marking || (this.asPrinted === "born-marked" && this.cycle > 0)) this.marked.add(ref);
  }

  sending(letter: Letter): void {
    this.inFlight.sending(letter);
    for (const ref of this.exports.enter(letter.refs)) this.exports.marked.add(ref);
  }

  /** The mutator may see only marked objects. A task for each of these is still to come, and will send what is met. */
  arrived(letter: Letter): void {
    this.inFlight.arrived(letter, this.cycle);
    if (this.marking && this.asPrinted !== "no-barrier") this.mark(letter.refs.filter((ref) => this.node.owns(ref)));
  }

  overhead(): number {
    return this.node.objects.size / WORD_BITS + this.exports.words + this.inFlight.counts.size + this.met.size;
  }

  private startIfWanted(): void {
    if (this.unswept > 0 || !this.requested) return;
    this.unswept = this.node.nodes;
    this.jobs.start({ kind: "roots", cycle: this.cycle + 1 });
  }

  private begin(): void {
    this.cycle++;
    this.marking = true;
    this.requested = false;
    this.mark(this.node.roots());
    this.markExported([...this.inFlight.counts.keys(), ...this.handedOver]);
    this.handedOver = [];
  }

  private markExported(refs: readonly Ref[]): void {
    for (const ref of refs) if (this.node.owns(ref)) this.exports.marked.add(ref);
    this.mark(refs);
  }

  private mark(refs: readonly Ref[]): void {
    this.node.trace(refs, this.marked, (ref) => {
      this.node.charge("table");
      if (!this.met.has(ref)) this.unsent.push(ref);
      this.met.add(ref);
    });
  }

  private sweep(): void {
    const { exports, marked } = this;
    if (exports.heterogeneous) exports.rebuild(() => true);
    else {
      this.node.reclaim((ref) => marked.has(ref));
      exports.rebuild((ref) => !marked.has(ref));
    }
    marked.clear();
    this.met.clear();
    this.marking = false;
    this.node.send(HOME, { kind: "swept", cycle: this.cycle });
  }
}
