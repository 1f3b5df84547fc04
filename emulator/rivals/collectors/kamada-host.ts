/** The GC host of Kamada, Matsuoka and Yonezawa: it starts a collection and sees its end (sections 5 and 6). */
import type { Node, Ref } from "../model.js";

export interface KamadaOptions {
  /** How the arrival of old messages is confirmed (section 5.1). */
  readonly arrival: "counting" | "bulldozing";
  /** Weighted throw counting (section 5.2), or the baseline, which acknowledges every mark. */
  readonly termination: "weights" | "acks";
  /** Without a write barrier, a node marks all that its mutator can reach before it lets it run (section 5.3). */
  readonly barrier: boolean;
  /** The clocks for which a node must have had nothing to mark before it reports. */
  readonly linger: number;
}

export type Announcement = "start" | "cleared" | "sweep";

interface Report {
  readonly weight: number;
  /** The old letters sent less those received, as far as they have not been reported before. */
  readonly balance: number;
  readonly words: 2;
}

export type ToHost =
  | { readonly kind: "request" | "weight-request" | "all-bulldozed" }
  /** The sum of every node's first report, or a later report of one node. */
  | ({ readonly kind: "all-reported" | "report" } & Report);

export type KamadaBody =
  | ToHost
  | { readonly kind: Announcement | "ack" | "weight" | "bulldozer" }
  | ({ readonly kind: "subtree" } & Report)
  | { readonly kind: "mark"; readonly ref: Ref; readonly weight: number; readonly words: number };

export type KamadaMessage = KamadaBody & { readonly cycle: number };

/** The host shares this node's processor and port. */
export const HOST = 0;
/** What each node starts with, and what a request brings. */
export const WEIGHT = 2 ** 30;

export class KamadaHost {
  private cycle = 0;
  private running = false;
  private weightOut = 0;
  private balance = 0;
  private allReported = false;

  constructor(
    private readonly node: Node<KamadaMessage>,
    private readonly options: KamadaOptions,
  ) {}

  receive(message: ToHost & { readonly cycle: number }, from: number): void {
    const { node } = this;
    switch (message.kind) {
      case "request":
        // A request that was made before the last collection began has been served by it.
        if (this.running || message.cycle < this.cycle) return;
        this.cycle++;
        this.running = true;
        this.weightOut = this.options.termination === "weights" ? node.nodes * WEIGHT : 0;
        this.allReported = false;
        return this.announce("start");
      case "all-bulldozed":
        return this.announce("cleared");
      case "weight-request":
        this.weightOut += WEIGHT;
        return node.send(from, { kind: "weight", cycle: this.cycle });
      case "all-reported":
      case "report":
        this.allReported ||= message.kind === "all-reported";
        this.weightOut -= message.weight;
        this.balance += message.balance;
        if (!this.allReported || this.weightOut > 0 || this.balance !== 0) return;
        this.running = false;
        return this.announce("sweep");
    }
  }

  private announce(kind: Announcement): void {
    this.node.send(HOST, { kind, cycle: this.cycle });
  }
}
