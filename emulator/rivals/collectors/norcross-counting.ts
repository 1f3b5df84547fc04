/** Norcross and others, section 5: each exported object is a job, and each remote reference to it a task. */
import { type Collector, type HeapObject, homeOf, type Letter, NIL, type Node, type Ref } from "../model.js";
import { addTo, entry } from "./common.js";
import { Exports, type JobUpdate, type LocalCollector, TaskBalance, TaskCounts } from "./norcross-club.js";

type CountingMessage = JobUpdate & { readonly ref: Ref };

export class CountingSite implements Collector<CountingMessage> {
  progressing = false;
  private readonly exports: Exports;
  /** The jobs whose home this is, and the others of which it has tasks. */
  private readonly balances = new Map<Ref, TaskBalance>();
  private readonly tasks = new Map<Ref, TaskCounts>();
  /** Of homogeneous sites: the paper's LRC for an object of this site, and its LTC for any other. */
  private readonly counts = new Map<Ref, number>();
  /** Objects to which there has never been a reference here, so that no count can fall to zero. */
  private readonly unreferenced = new Set<Ref>();

  constructor(
    private readonly node: Node<CountingMessage>,
    local: LocalCollector,
  ) {
    this.exports = new Exports(node, local);
  }

  collect(): void {
    if (!this.exports.heterogeneous) {
      const unreferenced = [...this.unreferenced];
      this.unreferenced.clear();
      return this.release(unreferenced.filter((ref) => ref !== this.node.root));
    }
    const held = new Set<Ref>();
    this.exports.collect((ref) => held.add(ref));
    this.node.charge("table", this.tasks.size);
    const idle = [...this.tasks.keys()].filter((ref) => !held.has(ref));
    for (const ref of idle) this.reportIdle(ref);
    this.progressing = idle.length > 0;
  }

  receive(update: CountingMessage, from: number): void {
    this.node.charge("table", update.sent.length);
    this.changeJob(update.ref, (balance) => balance.apply(from, update));
  }

  allocated({ ref }: HeapObject): void {
    if (!this.exports.heterogeneous) this.unreferenced.add(ref);
  }

  wrote(_: HeapObject, old: Ref, value: Ref): void {
    this.count([value], 1);
    this.release(this.count([old], -1));
  }

  sending({ refs, to }: Letter): void {
    for (const ref of refs) {
      if (this.node.owns(ref)) this.changeJob(ref, (balance) => balance.add(to, 1));
      else this.tasksOf(ref).send(to);
    }
  }

  /** A task that comes home is complete at once: from then on it is a local reference. */
  arrived({ refs }: Letter): void {
    this.count(refs, 1);
    for (const ref of refs) {
      if (this.node.owns(ref)) this.changeJob(ref, (balance) => balance.add(this.node.id, -1));
      else this.tasksOf(ref).receive();
    }
  }

  consumed({ refs }: Letter): void {
    this.release(this.count(refs, -1));
  }

  /** A count for each object of a homogeneous site, and at least one site's count for each job. */
  overhead(): number {
    const counts = this.exports.heterogeneous ? 0 : this.node.objects.size;
    return counts + this.exports.words + 2 * this.balances.size + 3 * this.tasks.size;
  }

  private tasksOf(ref: Ref): TaskCounts {
    this.node.charge("table");
    return entry(this.tasks, ref, () => new TaskCounts());
  }

  private changeJob(ref: Ref, change: (balance: TaskBalance) => void): void {
    const balance = entry(this.balances, ref, () => new TaskBalance());
    this.exports.enter([ref]);
    this.unreferenced.delete(ref);
    change(balance);
    if (!balance.terminated) return;
    this.balances.delete(ref);
    this.exports.roots.delete(ref);
    if (!this.exports.heterogeneous && !this.counts.has(ref)) this.release([ref]);
  }

  /** Gives the references whose counts are now zero. */
  private count(refs: readonly Ref[], amount: number): Ref[] {
    if (this.exports.heterogeneous) return [];
    return refs.filter((ref) => {
      if (ref === NIL) return false;
      this.node.charge("table");
      this.unreferenced.delete(ref);
      return addTo(this.counts, ref, amount) === 0;
    });
  }

  /** Takes references of which this site has no copy left. */
  private release(refs: Ref[]): void {
    const { node } = this;
    for (const ref of refs) {
      if (!node.owns(ref)) this.reportIdle(ref);
      else if (!this.balances.has(ref)) {
        const { fields, words } = node.objects.get(ref)!;
        node.charge("sweep");
        node.charge("scan", words);
        node.free(ref);
        for (const child of this.count(fields, -1)) refs.push(child);
      }
    }
  }

  private reportIdle(ref: Ref): void {
    const update = this.tasks.get(ref)!.update();
    this.tasks.delete(ref);
    this.node.send(homeOf(ref), { kind: "update", ref, ...update, words: 1 + update.words });
  }
}
