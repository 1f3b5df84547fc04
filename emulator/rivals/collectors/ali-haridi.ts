/** Ali and Haridi's global and local-global collectors: sections 9 to 14, and Appendices C to E. */
import type { Collector, Design, Letter, Node, Ref } from "../model.js";
import { type MarkingMessage, MarkingTree } from "./ali-haridi-marking.js";
import { collectLocally, WORD_BITS } from "./common.js";

export interface AliHaridiOptions {
  /** Node 0 is always the master (section 9), or the highest invoker is (section 11). */
  readonly master: "distinguished" | "any";
  /** Shoves go to every PE at the start, or at the end to those that got nothing else (section 10.1). */
  readonly shove: "first" | "second";
  /** k: each PE's credit. */
  readonly credit: number;
  readonly local?: boolean;
  /** Puts a fault of Appendix C back, for the tests that show it. */
  readonly asPrinted?: "no-reply" | "no-cycle-number";
}

type Body = MarkingMessage | { readonly kind: "request" | "start" | "shove" | "end" | "sweep" };
type AliMessage = Body & { readonly cycle: number };

const DISTINGUISHED = 0;
const NOBODY = -1;
/** Section 15.2. */
const DESCRIPTOR_WORDS = 2;

class AliHaridiCollector implements Collector<AliMessage> {
  private phase: "computing" | "requested" | "marking" | "ended" = "computing";
  /** The collection that is running, or else the next. */
  private cycle = 0;
  private master = NOBODY;
  private ends = 0;
  private readonly inVector = new Set<number>();
  private readonly outVector = new Set<number>();
  /** The objects whose Ext bit is on. */
  private readonly external = new Set<Ref>();
  /** Messages of the next collection that have overtaken this one's Sweep-and-Compact. */
  private early: [AliMessage, number][] = [];
  private readonly tree: MarkingTree;

  constructor(
    private readonly node: Node<AliMessage>,
    private readonly options: AliHaridiOptions,
  ) {
    const send = (to: number, message: Body): void => this.send(to, message);
    this.tree = new MarkingTree(node, options.credit, send, options.asPrinted === "no-reply");
  }

  collect(need: number): void {
    const { node, options } = this;
    if (this.phase !== "computing") return;
    if (options.local && collectLocally(node, this.external) >= need) return;
    if (options.master === "any" || node.id === DISTINGUISHED) return this.invoke();
    this.phase = "requested";
    node.stop();
    node.send(DISTINGUISHED, { kind: "request", cycle: this.cycle });
  }

  receive(message: AliMessage, from: number): void {
    if (message.cycle > this.cycle && this.options.asPrinted !== "no-cycle-number") {
      this.early.push([message, from]);
      return;
    }
    if (message.kind === "request") return this.phase === "computing" ? this.invoke() : undefined;
    if (message.kind === "sweep") return this.sweep();
    if (this.phase === "computing" || this.phase === "requested") this.begin(false);
    if (from !== this.node.id) this.inVector.add(from);
    if (message.kind === "start") this.master = Math.max(this.master, from);
    else if (message.kind === "end") this.ends++;
    else if (message.kind === "mark" || message.kind === "mark-reply") this.tree.receive(message, from);
    this.advance();
  }

  sending({ refs }: Letter): void {
    if (!this.options.local) return;
    for (const ref of refs.filter((ref) => this.node.owns(ref))) {
      this.node.charge("table");
      this.external.add(ref);
    }
  }

  arrived({ refs }: Letter): void {
    if (this.phase === "marking") this.tree.addRoots(refs);
  }

  /** The descriptors, and the two vectors' bits. As for every collector, the queue of messages is left out. */
  overhead(): number {
    const { nodes, objects } = this.node;
    return DESCRIPTOR_WORDS * objects.size + (2 * nodes) / WORD_BITS;
  }

  private invoke(): void {
    this.master = this.node.id;
    this.begin(true);
  }

  private begin(invokes: boolean): void {
    this.phase = "marking";
    this.node.stop();
    if (invokes) this.tellTheRest("start");
    else if (this.options.shove === "first") this.tellTheRest("shove");
    this.tree.addRoots(this.node.roots());
  }

  private advance(): void {
    const { node } = this;
    if (this.phase !== "marking" || !this.tree.done) return;
    if (this.options.shove === "second") this.tellTheRest("shove");
    if (this.inVector.size < node.nodes - 1) return;
    if (this.master !== node.id) {
      this.phase = "ended";
      this.send(this.master, { kind: "end" });
    } else if (this.ends === node.nodes - 1) {
      this.outVector.clear();
      this.tellTheRest("sweep");
      this.sweep();
    }
  }

  /** To each PE that has had nothing from this one. End-Mark-Phase will stand for a distinguished master's Shove. */
  private tellTheRest(kind: "start" | "shove" | "sweep"): void {
    const { node, outVector } = this;
    outVector.add(node.id);
    if (this.options.master === "distinguished") outVector.add(DISTINGUISHED);
    for (let to = 0; outVector.size < node.nodes; to++) if (!outVector.has(to)) this.send(to, { kind });
  }

  private sweep(): void {
    const { node, early } = this;
    const { marked } = this.tree;
    // Appendix D first scans the descriptor table, to put a reverse pointer in each object.
    node.charge("table", node.objects.size);
    node.reclaim((ref) => marked.has(ref));
    for (const ref of this.external) if (!marked.has(ref)) this.external.delete(ref);
    for (const set of [marked, this.inVector, this.outVector]) set.clear();
    [this.phase, this.master, this.ends, this.early] = ["computing", NOBODY, 0, []];
    this.cycle++;
    node.resume();
    for (const [message, from] of early) this.receive(message, from);
  }

  private send(to: number, body: Body): void {
    this.outVector.add(to);
    this.node.send(to, { ...body, cycle: this.cycle });
  }
}

/** The k of section 15.6's example. */
export const CREDIT = 3;

export function aliHaridi(options: AliHaridiOptions): Design {
  const { master, shove, credit, local } = options;
  const suffixes = [
    master === "distinguished" ? "-master" : "",
    local ? "-local" : "",
    shove === "second" ? "-late-shove" : "",
  ];
  return {
    name: `ali-haridi${suffixes.join("")}`,
    summary:
      `${local ? "Local collection first; then stops" : "Stops"} all PEs; ${master} master, ` +
      `${shove} Shove solution, credit ${credit}`,
    frees: "all",
    create: (node) => new AliHaridiCollector(node, options),
  };
}

export function aliHaridiDesigns(credit = CREDIT): Design[] {
  return (["first", "second"] as const).flatMap((shove) => [
    aliHaridi({ master: "any", shove, credit }),
    aliHaridi({ master: "distinguished", shove, credit }),
    aliHaridi({ master: "any", shove, credit, local: true }),
  ]);
}
