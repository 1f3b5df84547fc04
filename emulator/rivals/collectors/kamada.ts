/** The local collectors of Kamada, Matsuoka and Yonezawa, which mark a snapshot while the mutators run. */
import { type Collector, type Design, type HeapObject, homeOf, type Letter, NIL } from "../model.js";
import type { Node, Ref } from "../model.js";
import { addTo, collectLocally, WORD_BITS } from "./common.js";
import { HOST, type KamadaBody, KamadaHost, type KamadaMessage, type KamadaOptions, WEIGHT } from "./kamada-host.js";

/** The objects marked in one step, between two turns of the mutator. */
const QUANTUM = 8;
/** The Omega network has no broadcast, so announcements go down a tree of this degree. Answers are combined up it. */
const FAN_OUT = 4;
/** A mark message takes this part of its sender's weight. */
const SHARE = 64;

class KamadaCollector implements Collector<KamadaMessage> {
  private readonly host: KamadaHost | undefined;
  /** The last collection begun here. It is also the colour of this node's letters, of which one bit would do. */
  private cycle = 0;
  private marking = false;
  private requested = false;
  /** The export set. While marking rebuilds it, the former one must still keep its objects from local collections. */
  private exported = new Set<Ref>();
  private formerlyExported = new Set<Ref>();
  private readonly marked = new Set<Ref>();
  private readonly stack: Ref[] = [];
  /** The remote objects met, and those of them whose mark messages are still to be sent. */
  private readonly met = new Set<Ref>();
  private readonly unsent: Ref[] = [];
  /** By colour: letters sent less letters received, since the last report. */
  private readonly balances = new Map<number, number>();
  private readonly children: readonly number[];
  /** Of this node and its children: those whose bulldozer is still to come, and those that have yet to report. */
  private bulldozersDue = 0;
  private reportsDue = 0;
  private hasReported = false;
  /** The reports that wait here for the rest of the subtree's. */
  private gathered = { weight: 0, balance: 0 };
  private cleared = false;
  private owesReport = false;
  private weight = 0;
  private awaitsWeight = false;
  /** The baseline's marks that await an acknowledgement, and the one that this node has yet to give. */
  private deficit = 0;
  private parent: number | undefined;
  private working = false;
  /** Counts the times that work has come, so that a timer can tell whether the node stayed idle. */
  private activity = 0;

  constructor(
    private readonly node: Node<KamadaMessage>,
    private readonly options: KamadaOptions,
  ) {
    this.host = node.id === HOST ? new KamadaHost(node, options) : undefined;
    this.children = Array.from({ length: FAN_OUT }, (_, n) => FAN_OUT * node.id + 1 + n).filter(
      (id) => id < node.nodes,
    );
  }

  collect(need: number): void {
    // The snapshot may lead through objects that have died since.
    const kept = [...this.exported, ...this.formerlyExported, ...this.stack];
    if (collectLocally(this.node, kept) >= need || this.marking || this.requested) return;
    this.requested = true;
    this.send(HOST, { kind: "request" });
  }

  receive(message: KamadaMessage, from: number): void {
    switch (message.kind) {
      case "request":
      case "all-bulldozed":
      case "all-reported":
      case "weight-request":
      case "report":
        return this.host!.receive(message, from);
      case "start":
      case "cleared":
      case "sweep":
        for (const child of this.children) this.node.send(child, message);
    }
    if (message.cycle > this.cycle) this.begin(message.cycle);
    if (message.cycle < this.cycle) return;
    if (message.kind === "sweep") return this.sweep();
    if (message.kind === "bulldozer") return this.bulldoze();
    if (message.kind === "subtree") return this.gather(message.weight, message.balance, true);
    if (message.kind === "cleared") this.cleared = true;
    else if (message.kind === "ack") this.deficit--;
    else if (message.kind === "weight") [this.weight, this.awaitsWeight] = [this.weight + WEIGHT, false];
    else if (message.kind === "mark") this.takeMark(message.ref, message.weight, from);
    this.wake();
  }

  allocated({ ref }: HeapObject): void {
    if (this.marking) this.marked.add(ref);
  }

  wrote({ ref }: HeapObject, old: Ref): void {
    if (!this.options.barrier) return;
    this.node.charge("mark");
    if (!this.marking || old === NIL || this.marked.has(ref)) return;
    this.stack.push(old);
    this.wake();
  }

  sending(letter: Letter): void {
    for (const ref of letter.refs.filter((ref) => this.node.owns(ref))) this.export(ref);
    if (this.options.arrival === "bulldozing") return;
    this.node.charge("table");
    letter.note = this.cycle;
    addTo(this.balances, this.cycle, 1);
  }

  arrived({ refs, note }: Letter): void {
    if (note !== undefined) {
      this.node.charge("table");
      addTo(this.balances, note, -1);
    }
    if (!this.marking) return;
    const old = note === undefined ? !this.cleared : note < this.cycle;
    if (old) this.owesReport = true;
    const seen = old ? refs : refs.filter((ref) => !this.options.barrier && this.unmarked(ref));
    if (seen.length > 0) this.markForMutator(seen);
  }

  /** As for every collector, the mark stack is left out. */
  overhead(): number {
    const tables = this.exported.size + this.formerlyExported.size + this.met.size;
    return this.node.objects.size / WORD_BITS + tables;
  }

  private unmarked(ref: Ref): boolean {
    return this.node.owns(ref) && !this.marked.has(ref);
  }

  private export(ref: Ref): void {
    this.node.charge("table");
    this.exported.add(ref);
  }

  private begin(cycle: number): void {
    // The host starts a collection only after the last has ended, though the news may not have come this far.
    if (this.marking) this.sweep();
    const { arrival, termination } = this.options;
    this.cycle = cycle;
    this.marking = this.owesReport = true;
    this.requested = false;
    [this.formerlyExported, this.exported] = [this.exported, new Set()];
    this.weight = termination === "weights" ? WEIGHT : 0;
    this.cleared = arrival === "counting";
    this.bulldozersDue = this.reportsDue = 1 + this.children.length;
    this.hasReported = false;
    this.gathered = { weight: 0, balance: 0 };
    if (!this.cleared) this.bulldoze();
    this.markForMutator(this.node.roots());
  }

  /** A port sends in order, and a circuit has no buffer: when this arrives, so have all of the subtree's old letters. */
  private bulldoze(): void {
    if (--this.bulldozersDue === 0) this.sendUp({ kind: this.node.id === HOST ? "all-bulldozed" : "bulldozer" });
  }

  private gather(weight: number, balance: number, first: boolean): void {
    this.node.charge("table");
    this.gathered.weight += weight;
    this.gathered.balance += balance;
    if (!first || --this.reportsDue > 0) return;
    this.sendUp({ kind: this.node.id === HOST ? "all-reported" : "subtree", ...this.gathered, words: 2 });
  }

  private sendUp(body: KamadaBody): void {
    this.send(this.node.id === HOST ? HOST : Math.floor((this.node.id - 1) / FAN_OUT), body);
  }

  private markForMutator(refs: readonly Ref[]): void {
    if (this.options.barrier) for (const ref of refs) this.stack.push(ref);
    else this.node.trace(refs, this.marked, (ref) => this.meet(ref));
    this.wake();
  }

  private takeMark(ref: Ref, weight: number, from: number): void {
    this.export(ref);
    this.stack.push(ref);
    this.weight += weight;
    if (this.options.termination === "weights") return;
    if (this.engaged) this.send(from, { kind: "ack" });
    else this.parent = from;
  }

  /** In the baseline: the host cannot see an end before this node has spoken. */
  private get engaged(): boolean {
    return this.owesReport || this.parent !== undefined;
  }

  private meet(ref: Ref): void {
    this.node.charge("table");
    if (!this.met.has(ref)) this.unsent.push(ref);
    this.met.add(ref);
  }

  private wake(): void {
    this.activity++;
    if (this.working) return;
    this.working = true;
    this.node.after(0, () => this.work());
  }

  private work(): void {
    const { node, stack, marked } = this;
    this.working = false;
    for (let count = 0; count < QUANTUM && stack.length > 0; count++) {
      const ref = stack.pop()!;
      if (!node.owns(ref)) {
        this.meet(ref);
        continue;
      }
      node.charge("mark");
      const object = node.objects.get(ref);
      if (!object || marked.has(ref)) continue;
      marked.add(ref);
      node.charge("scan", object.words);
      for (const field of object.fields) if (field !== NIL) stack.push(field);
    }
    this.sendMarks();
    if (stack.length > 0) return this.wake();
    if (!this.marking || this.unsent.length > 0 || this.deficit > 0 || !this.cleared) return;
    if (this.parent !== undefined) this.send(this.parent, { kind: "ack" });
    this.parent = undefined;
    const { activity } = this;
    if (this.weight === 0 && !this.owesReport) return;
    node.after(this.options.linger, () => (this.activity === activity ? this.report() : undefined));
  }

  private sendMarks(): void {
    const acks = this.options.termination === "acks";
    while (this.unsent.length > 0 && (acks ? this.engaged : this.weight > 1)) {
      const ref = this.unsent.pop()!;
      const weight = Math.ceil(this.weight / SHARE);
      this.weight -= weight;
      this.deficit += Number(acks);
      this.send(homeOf(ref), { kind: "mark", ref, weight, words: acks ? 1 : 2 });
    }
    if (acks || this.unsent.length === 0 || this.awaitsWeight) return;
    this.awaitsWeight = true;
    this.send(HOST, { kind: "weight-request" });
  }

  private report(): void {
    const old = this.cycle - 1;
    const balance = this.balances.get(old) ?? 0;
    // Once the subtree's report has left, there is nothing to combine with.
    if (this.reportsDue > 0) this.gather(this.weight, balance, !this.hasReported);
    else this.send(HOST, { kind: "report", weight: this.weight, balance, words: 2 });
    this.hasReported = true;
    this.balances.delete(old);
    this.weight = 0;
    this.owesReport = false;
  }

  private sweep(): void {
    this.node.reclaim((ref) => this.marked.has(ref));
    for (const set of [this.marked, this.met, this.formerlyExported]) set.clear();
    this.marking = false;
  }

  private send(to: number, body: KamadaBody): void {
    this.node.send(to, { ...body, cycle: this.cycle });
  }
}

const KAMADA: KamadaOptions = { arrival: "counting", termination: "weights", barrier: true, linger: 1000 };

export function kamada(changes: Partial<KamadaOptions> = {}): Design {
  const options = { ...KAMADA, ...changes };
  const bulldozes = options.arrival === "bulldozing";
  const acks = options.termination === "acks";
  return {
    name: `kamada${bulldozes ? "-bulldozing" : ""}${acks ? "-acks" : ""}${options.barrier ? "" : "-no-barrier"}`,
    summary:
      `Local collection first; then concurrent marking with ${acks ? "an acknowledgement for each mark" : "weights"}, ` +
      `${bulldozes ? "bulldozing" : "message counting"} and ${options.barrier ? "a" : "no"} write barrier`,
    frees: "all",
    needsSenderOrder: bulldozes,
    create: (node) => new KamadaCollector(node, options),
  };
}
