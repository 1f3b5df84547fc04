/**
 * PIE64's global collector (Xu, Koike and Tanaka, section 8) as a protocol model. The firmware is the real thing; this
 * stands beside the rivals on their terms. It has neither the real-time nor the local stage, which need goalframes.
 */
import { Entry } from "../../toolchain/runtime.js";
import { type Collector, type Design, homeOf, type Node, type Ref } from "../model.js";
import { WORD_BITS } from "./common.js";

type Pie64Message =
  | { readonly kind: "halt" | "halted" | "all-marked" | "phase-one-done" | "phase-two-done" }
  | { readonly kind: "mark" | "restore"; readonly ref: Ref; readonly words: 1; readonly answered: true };

export class Pie64Collector implements Collector<Pie64Message> {
  /** The Remote-Mark entries made in all collections so far. */
  entriesMade = 0;
  private collecting = false;
  private readonly marked = new Set<Ref>();
  /** All pointers to one object share its entry. */
  private readonly entries = new Set<Ref>();
  /** What each cell that now points at an entry used to hold. */
  private rewritten: Ref[] = [];

  constructor(private readonly node: Node<Pie64Message>) {}

  collect(): void {
    if (!this.collecting) this.node.signal({ kind: "halt" });
  }

  receive(message: Pie64Message): void {
    const { node } = this;
    switch (message.kind) {
      case "halt":
        if (this.collecting) return;
        this.collecting = true;
        node.stop();
        return node.barrier({ kind: "halted" });
      case "halted":
        this.mark(node.roots());
        return node.barrier({ kind: "all-marked" });
      case "mark":
        node.charge("table");
        if (this.entries.has(message.ref)) return;
        this.entries.add(message.ref);
        this.entriesMade++;
        return this.mark([message.ref]);
      case "all-marked":
        // Morris's first pass reads every word in use, and threads the entries.
        node.charge("scan", node.words);
        node.charge("table", this.entries.size);
        return node.barrier({ kind: "phase-one-done" });
      case "phase-one-done":
        for (const ref of this.rewritten) node.send(homeOf(ref), { kind: "restore", ref, words: 1, answered: true });
        node.reclaim((ref) => this.marked.has(ref));
        return node.barrier({ kind: "phase-two-done" });
      case "restore":
        return node.charge("table");
      case "phase-two-done":
        this.marked.clear();
        this.entries.clear();
        this.rewritten = [];
        this.collecting = false;
        return node.resume();
    }
  }

  overhead(): number {
    return (2 * this.node.words) / WORD_BITS + Entry.Size * this.entries.size;
  }

  private mark(refs: readonly Ref[]): void {
    this.node.trace(refs, this.marked, (ref) => {
      this.rewritten.push(ref);
      this.node.send(homeOf(ref), { kind: "mark", ref, words: 1, answered: true });
    });
  }
}

export const PIE64: Design = {
  name: "pie64",
  summary: "Stops the machine; Remote-Mark, Morris compaction and Restore; barriers on the host's status lines",
  frees: "all",
  create: (node) => new Pie64Collector(node),
};
