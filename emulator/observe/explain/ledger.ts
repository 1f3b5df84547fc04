/** Books every clock of every IU, as reducing or under the cause of its loss. */
import { Activity } from "../../engine/observation/taps.js";
import { latencyOf } from "../../hardware/network/network.js";
import type { Image } from "../../toolchain/image.js";
import type { TapListener } from "../tap-reader.js";
import type { Cause } from "./explanation.js";
import { Timeline } from "./timeline.js";

const enum Account {
  Reducing,
  Idle,
  /** A part of the idle clocks. */
  Misplaced,
  Latency,
  Contention,
  Manager,
  Collection,
  Count,
}

class Books {
  readonly clocks = new Float64Array(Account.Count);
  account = Account.Idle;
  activity = 0;
  /** Its runnable goals. */
  goals = 0;
  /** The first clock that is not booked, and the ledger's `misplaced` then. */
  since = 0;
  misplaced = 0;
  /** The clock from which each master's present request counts as blocked. */
  panBlocked = Infinity;
  daanBlocked = Infinity;
}

/** A load below 0 says that the IU starts no goals until a collection has ended. */
function accountOf(activity: number, load: number): Account {
  const unired: Activity = activity & Activity.Unired;
  if (unired === Activity.Reducing) return Account.Reducing;
  if (unired === Activity.Collecting || load < 0) return Account.Collection;
  if (unired === Activity.AwaitsNip) return Account.Latency;
  if (activity & Activity.SparcCollects) return Account.Collection;
  return unired === Activity.AwaitsSparc || activity & Activity.SparcManages || load > 0
    ? Account.Manager
    : Account.Idle;
}

export class Ledger implements TapListener {
  readonly timeline = new Timeline();
  /** By master and slave. */
  readonly traffic: number[][];
  private readonly books: Books[];
  /** The clocks from a request to its circuit, if nothing is in its way. */
  private readonly connectClocks: number;
  /** What a crowded IU adds to the load that it shows. */
  private readonly crowded: number;
  private clock = 0;
  private busy = 0;
  private runnable = 0;
  /** The busy IUs that show no load. Each is taken to have one goal. */
  private unloaded = 0;
  /** The clocks that an IU would have lost to placement, had it always been idle. */
  private misplaced = 0;

  constructor({ config, sparc }: Image) {
    this.books = Array.from({ length: config.ius }, () => new Books());
    this.traffic = this.books.map(() => this.books.map(() => 0));
    const shape = { stages: config["network.stages"], topology: config["network.topology"] };
    this.connectClocks = 2 * latencyOf({ ...shape, linkClocks: config["network.linkClocks"] }) + (config.seed ? 1 : 0);
    this.crowded = sparc.constants.get("CROWDED_LOAD") ?? Infinity;
  }

  circuit(_: number, from: number, to: number): void {
    this.traffic[from][to]++;
  }

  activity(iu: number, clock: number, activity: number, load: number): void {
    const books = this.books[iu];
    this.book(books, clock);
    this.count(books, -1);
    const changed = activity ^ books.activity;
    const blocked = clock + this.connectClocks;
    if (changed & Activity.PanConnects) books.panBlocked = activity & Activity.PanConnects ? blocked : Infinity;
    if (changed & Activity.DaanConnects) books.daanBlocked = activity & Activity.DaanConnects ? blocked : Infinity;
    books.activity = activity;
    books.account = accountOf(activity, load);
    if (load >= 0) books.goals = load >= this.crowded ? load - this.crowded : load;
    this.count(books, 1);
  }

  /**
   * By IU, its clocks up to that one. Even an ideal scheduler may leave all IUs but one idle for as long as the longest
   * chain takes, so that many idle clocks are always put down to the program.
   */
  close(clock: number, parallelism: number): Record<Cause | "reducing", number>[] {
    const { books } = this;
    for (const each of books) this.book(each, clock);
    const total = (account: Account): number => books.reduce((sum, { clocks }) => sum + clocks[account], 0);
    const busy = clock * books.length - total(Account.Idle) - total(Account.Collection);
    const avoidable = Math.max(0, total(Account.Idle) - ((books.length - 1) * busy) / Math.max(1, parallelism));
    const scale = avoidable < total(Account.Misplaced) ? avoidable / total(Account.Misplaced) : 1;
    return books.map(({ clocks }) => ({
      reducing: clocks[Account.Reducing],
      parallelism: Math.max(0, clocks[Account.Idle] - scale * clocks[Account.Misplaced]),
      placement: scale * clocks[Account.Misplaced],
      latency: clocks[Account.Latency],
      contention: clocks[Account.Contention],
      manager: clocks[Account.Manager],
      collection: clocks[Account.Collection],
    }));
  }

  private count({ account, goals }: Books, sign: number): void {
    this.runnable += sign * goals;
    if (account === Account.Idle) return;
    this.busy += sign;
    if (goals === 0) this.unloaded += sign;
  }

  private book(books: Books, clock: number): void {
    if (clock > this.clock) this.advance(clock);
    const { account, clocks, since } = books;
    const awaitsPan = account === Account.Manager && (books.activity & (Activity.Sparc | Activity.Unired)) === 0;
    const from = account === Account.Latency ? books.daanBlocked : awaitsPan ? books.panBlocked : Infinity;
    const blocked = from < clock ? clock - Math.max(from, since) : 0;
    clocks[account] += clock - since - blocked;
    clocks[Account.Contention] += blocked;
    if (account === Account.Idle) clocks[Account.Misplaced] += this.misplaced - books.misplaced;
    books.since = clock;
    books.misplaced = this.misplaced;
  }

  /** Spread out, the runnable goals would keep more IUs busy, and the whole machine would save that part of the time. */
  private advance(clock: number): void {
    const { busy, runnable } = this;
    const ius = this.books.length;
    const spread = Math.min(runnable + this.unloaded, ius);
    if (spread > busy) this.misplaced += ((clock - this.clock) * ius * (1 - busy / spread)) / (ius - busy);
    this.timeline.extend(clock, runnable, busy);
    this.clock = clock;
  }
}
