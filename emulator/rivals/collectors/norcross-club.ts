/** What the collectors of Norcross and others share: Task Balancing (section 2), and their tables of addresses. */
import type { Letter, Message, Node, Ref } from "../model.js";
import { addTo, collectLocally } from "./common.js";

/** What a site tells a job's home: the tasks that it has completed, and those that it has sent to each site. */
export interface Update {
  readonly completed: number;
  readonly sent: readonly (readonly [site: number, tasks: number])[];
  readonly words: number;
}

/** One job, as a site sees it. */
export class TaskCounts {
  private received = 0;
  private readonly sent = new Map<number, number>();

  receive(): void {
    this.received++;
  }

  send(to: number): void {
    addTo(this.sent, to, 1);
  }

  /** For when the site has no task of the job left. */
  update(): Update {
    const update = { completed: this.received, sent: [...this.sent], words: 1 + 2 * this.sent.size };
    this.received = 0;
    this.sent.clear();
    return update;
  }
}

/** One job, as its home sees it. Each site's updates must come in order. */
export class TaskBalance {
  private readonly counts = new Map<number, number>();

  get terminated(): boolean {
    return this.counts.size === 0;
  }

  add(site: number, tasks: number): void {
    addTo(this.counts, site, tasks);
  }

  apply(from: number, { completed, sent }: Update): void {
    this.add(from, -completed);
    for (const [site, tasks] of sent) this.add(site, tasks);
  }
}

/** The site that starts distributed collections, and is the home of their jobs. */
export const HOME = 0;

/** Homogeneous sites have no local collector. In a `mixed` club, the odd sites copy and the even ones compact. */
export type LocalCollector = "none" | "semi-space" | "mark-compact" | "mixed";

/** A site's table of the objects whose addresses it has given out, and the local collector that treats them as roots. */
export class Exports {
  /** The entries with the distributed root flag, and those with the DAMT marked flag. */
  readonly roots = new Set<Ref>();
  readonly marked = new Set<Ref>();
  readonly heterogeneous: boolean;
  private readonly copies: boolean;

  constructor(
    private readonly node: Node,
    local: LocalCollector,
  ) {
    this.heterogeneous = local !== "none";
    this.copies = local === "semi-space" || (local === "mixed" && node.id % 2 === 1);
  }

  /** Two words an entry, and the second space of a copying collector. */
  get words(): number {
    return 2 * this.roots.size + (this.copies ? this.node.words : 0);
  }

  /** Gives the addresses that are this site's own. */
  enter(refs: readonly Ref[]): Ref[] {
    const own = refs.filter((ref) => this.node.owns(ref));
    this.node.charge("table", own.length);
    for (const ref of own) this.roots.add(ref);
    return own;
  }

  /** After marking: of the entries that it covered, only those that a task has named stay roots. */
  rebuild(covered: (ref: Ref) => boolean): void {
    this.node.charge("table", this.roots.size);
    for (const ref of this.roots) if (covered(ref) && !this.marked.has(ref)) this.roots.delete(ref);
    this.marked.clear();
  }

  /** Gives the words freed. */
  collect(remote?: (ref: Ref) => void): number {
    return this.heterogeneous ? collectLocally(this.node, this.roots, this.copies ? "copy" : "slide", remote) : 0;
  }
}

export interface Acknowledgement extends Message {
  readonly kind: "ack";
  readonly refs: readonly Ref[];
  /** The last collection that the receiver of the letter has begun. */
  readonly cycle: number;
}

/** The addresses in letters that have not been acknowledged (section 4.1). */
export class InFlightTable {
  readonly counts = new Map<Ref, number>();

  constructor(private readonly node: Node) {}

  sending({ refs }: Letter): void {
    this.add(refs, 1);
  }

  arrived({ refs, from }: Letter, cycle: number): void {
    const message: Acknowledgement = { kind: "ack", refs, cycle, words: refs.length };
    this.node.send(from, message);
  }

  acknowledged({ refs }: Acknowledgement): void {
    this.add(refs, -1);
  }

  private add(refs: readonly Ref[], amount: number): void {
    this.node.charge("table", refs.length);
    for (const ref of refs) addTo(this.counts, ref, amount);
  }
}

export type JobUpdate = { readonly kind: "update" } & Update;

/** A site's part in the jobs that `HOME` runs one after another, with a task for every site to begin each. */
export class Jobs<M extends Message> {
  private readonly counts = new TaskCounts();
  private readonly balance = new TaskBalance();

  /** `terminated` is called at the home. */
  constructor(
    private readonly node: Node,
    private readonly terminated: () => void,
  ) {}

  start(task: M): void {
    for (let site = this.node.nodes - 1; site >= 0; site--) {
      this.balance.add(site, 1);
      this.node.send(site, task);
    }
  }

  spawn(to: number, task: M): void {
    this.counts.send(to);
    this.node.send(to, task);
  }

  /** Ends a task that the site has received. The home's own updates take no time. */
  complete(): void {
    this.counts.receive();
    const update: JobUpdate = { kind: "update", ...this.counts.update() };
    if (this.node.id === HOME) this.update(update, HOME);
    else this.node.send(HOME, update);
  }

  update(update: Update, from: number): void {
    this.node.charge("table", 1 + update.sent.length);
    this.balance.apply(from, update);
    if (this.balance.terminated) this.terminated();
  }
}
