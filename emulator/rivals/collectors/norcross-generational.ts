/**
 * Norcross and others, section 6: all sites stop, and each generation takes a marking job and a promotion job.
 * There are two generations. Every survivor is promoted, so only the young one needs a remembered set.
 */
import { type Collector, type HeapObject, homeOf, type Letter, type Node, type Ref } from "../model.js";
import { entry, sendToAll, WORD_BITS } from "./common.js";
import { type Acknowledgement, Exports, HOME, InFlightTable, Jobs } from "./norcross-club.js";
import type { JobUpdate, LocalCollector } from "./norcross-club.js";

type Generation = "young" | "old";
type Job = { readonly kind: "roots" | "promote"; readonly generation: Generation };

type GenerationalMessage =
  | Acknowledgement
  | JobUpdate
  | Job
  | { readonly kind: "request"; readonly cycle: number; readonly full: boolean }
  | { readonly kind: "stop" | "stopped" | "resume" }
  | { readonly kind: "mark"; readonly generation: Generation; readonly ref: Ref; readonly words: 1 }
  | { readonly kind: "promoted"; readonly refs: readonly Ref[]; readonly words: number };

/** Every so many collections take the old generation too. */
const FULL_EVERY = 4;

export class GenerationalSite implements Collector<GenerationalMessage> {
  private readonly exports: Exports;
  private readonly inFlight: InFlightTable;
  private readonly jobs: Jobs<GenerationalMessage>;
  private phase: "running" | "requested" | "stopping" | "stopped" = "running";
  private cycle = 0;
  /** This site's young objects, and the generation lookup table: the remote objects known to be young. */
  private readonly young = new Set<Ref>();
  /** The old objects into which a young reference has been written. */
  private readonly remembered = new Set<Ref>();
  private readonly marked = new Set<Ref>();
  private readonly met = new Set<Ref>();
  /** For each site, the young objects for which it has sent a task. */
  private readonly referrers = new Map<number, Ref[]>();
  /** At the home: the jobs left in this collection, and the sites that have not stopped. */
  private plan: Job[] | undefined;
  private running = 0;

  constructor(
    private readonly node: Node<GenerationalMessage>,
    local: LocalCollector,
  ) {
    this.exports = new Exports(node, local);
    this.inFlight = new InFlightTable(node);
    this.jobs = new Jobs(node, () => this.nextJob());
  }

  collect(need: number): void {
    if (this.phase !== "running" || this.exports.collect() >= need) return;
    this.phase = "requested";
    this.node.send(HOME, { kind: "request", cycle: this.cycle, full: need === Infinity });
  }

  receive(message: GenerationalMessage, from: number): void {
    switch (message.kind) {
      case "request":
        return this.plan || message.cycle < this.cycle ? undefined : this.stopAll(message.full);
      case "stop":
        this.cycle++;
        this.phase = "stopping";
        this.node.stop();
        return this.reportStopped();
      case "ack":
        this.inFlight.acknowledged(message);
        return this.reportStopped();
      case "stopped":
        return --this.running === 0 ? this.nextJob() : undefined;
      case "update":
        return this.jobs.update(message, from);
      case "resume":
        this.phase = "running";
        return this.node.resume();
      case "roots":
        this.markRoots(message.generation);
        break;
      case "mark":
        this.exports.marked.add(message.ref);
        if (message.generation === "young") entry(this.referrers, from, () => []).push(message.ref);
        this.mark([message.ref], message.generation);
        break;
      case "promote":
        this.promote(message.generation);
        break;
      case "promoted":
        this.node.charge("table", message.refs.length);
        for (const ref of message.refs) this.young.delete(ref);
    }
    this.jobs.complete();
  }

  allocated({ ref }: HeapObject): void {
    this.young.add(ref);
  }

  wrote({ ref }: HeapObject, _: Ref, value: Ref): void {
    this.node.charge("table");
    if (this.young.has(value) && !this.young.has(ref)) this.remembered.add(ref);
  }

  /** The note has a bit for each address: its generation. */
  sending(letter: Letter): void {
    this.inFlight.sending(letter);
    this.exports.enter(letter.refs);
    letter.note = letter.refs.reduce((bits, ref, index) => bits | (Number(this.young.has(ref)) << index), 0);
  }

  arrived(letter: Letter): void {
    this.inFlight.arrived(letter, this.cycle);
    this.node.charge("table", letter.refs.length);
    for (const [index, ref] of letter.refs.entries()) if ((letter.note! >> index) & 1) this.young.add(ref);
  }

  overhead(): number {
    const tables = this.exports.words + this.inFlight.counts.size + this.remembered.size + this.met.size;
    return (2 * this.node.objects.size) / WORD_BITS + tables;
  }

  private stopAll(full: boolean): void {
    const generations: Generation[] = full || (this.cycle + 1) % FULL_EVERY === 0 ? ["young", "old"] : ["young"];
    this.plan = generations.flatMap((generation): Job[] => [
      { kind: "roots", generation },
      { kind: "promote", generation },
    ]);
    this.running = this.node.nodes;
    sendToAll(this.node, { kind: "stop" });
  }

  /** Once every site has said so, no address is in flight. */
  private reportStopped(): void {
    if (this.phase !== "stopping" || this.inFlight.counts.size > 0) return;
    this.phase = "stopped";
    this.node.send(HOME, { kind: "stopped" });
  }

  private nextJob(): void {
    const job = this.plan!.shift();
    if (job) return this.jobs.start(job);
    this.plan = undefined;
    sendToAll(this.node, { kind: "resume" });
  }

  /** The root object belongs to whichever generation is being collected. */
  private markRoots(generation: Generation): void {
    const { node } = this;
    const sources = [...this.remembered].flatMap((ref) => node.objects.get(ref) ?? []);
    for (const { words } of sources) node.charge("scan", words);
    this.remembered.clear();
    this.mark([...node.roots(), ...sources.flatMap(({ fields }) => fields)], generation);
  }

  private mark(refs: readonly Ref[], generation: Generation): void {
    const spawn = (ref: Ref): void => {
      this.node.charge("table");
      if (!this.met.has(ref)) this.jobs.spawn(homeOf(ref), { kind: "mark", generation, ref, words: 1 });
      this.met.add(ref);
    };
    this.node.trace(refs, this.marked, spawn, (ref) => generation === "old" || this.young.has(ref));
  }

  private promote(generation: Generation): void {
    const { node, exports, marked, young } = this;
    const covered = (ref: Ref): boolean => generation === "old" || young.has(ref);
    exports.rebuild(covered);
    if (!exports.heterogeneous) node.reclaim((ref) => marked.has(ref), "slide", covered);
    for (const [site, refs] of this.referrers) this.jobs.spawn(site, { kind: "promoted", refs, words: refs.length });
    // The remote objects that were met stay young here until their sites say otherwise.
    for (const ref of young) if (ref !== node.root && !this.met.has(ref)) young.delete(ref);
    for (const table of [marked, this.met, this.referrers]) table.clear();
  }
}
