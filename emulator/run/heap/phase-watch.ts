/**
 * Checks each phase of a collection as it ends, and finds one that never will. The watchdog has to allow for all the
 * machine's words. This knows what a phase is to achieve, and so waits only as long as a scan of one IU can take.
 */
import { Phase } from "../../hardware/host.js";
import { sparcTiming } from "../../toolchain/config.js";
import { count } from "../text.js";
import { describeWaits, instructionCounts } from "../waits.js";
import type { Graph } from "./graph.js";
import { type Heap, HeapError } from "./heap.js";
import { Ledger } from "./ledger.js";
import { Phases } from "./phases.js";

/** Several times what any phase spends on a word. */
const CLOCKS_A_WORD = 100;
const SPARC_INSTRUCTIONS_A_WORD = 20;
const LEAST_WORDS = 200;

export class PhaseWatch {
  /** Nothing outside a collection, or in one whose start a resumed run has missed. */
  private phases: Phases | undefined;
  private patience = 0;
  /** When this phase began or was last inspected, and what its inspections have found. */
  private since = 0;
  private readonly seen = new Set<number | undefined>();
  /** By IU, the clock by which its local collection must have ended. */
  private readonly localDeadlines = new Map<number, number>();
  private instructions: readonly number[] = [];

  private readonly ledger: Ledger;

  constructor(private readonly heap: Heap) {
    this.ledger = new Ledger(heap);
  }

  beginGlobal(graph: Graph): void {
    this.phases = new Phases(this.heap, graph);
    for (const { iu } of this.heap.machine.ius) this.ledger.open(iu, "global");
    this.patience = Math.max(...this.heap.machine.ius.map(({ iu }) => this.scanClocks(iu)));
    this.beginPhase();
  }

  /** The host is about to leave its phase for this one. */
  enter(next: Phase): void {
    const { phase } = this.heap.machine.host;
    if (phase < Phase.Marking) return;
    const findings = next === Phase.Abandoning ? undefined : this.phases?.inspect(phase);
    if (findings) throw findings.error();
    if (this.phases && phase === Phase.PhaseTwo)
      for (const { iu } of this.heap.machine.ius) this.ledger.close(iu, "global");
    if (next === Phase.Computing) this.phases = undefined;
    this.beginPhase();
  }

  beginLocal(iu: number): void {
    this.localDeadlines.set(iu, this.heap.machine.clock + this.scanClocks(iu));
    this.ledger.open(iu, "local");
  }

  endLocal(iu: number): void {
    this.localDeadlines.delete(iu);
    this.ledger.close(iu, "local");
  }

  /** To be called now and then. Gives the IU whose local collection has hung, or undefined for the global one. */
  findHang(): { iu?: number; error: HeapError } | undefined {
    const { clock, host, ius } = this.heap.machine;
    const before = this.instructions;
    this.instructions = this.phases || this.localDeadlines.size > 0 ? ius.flatMap(instructionCounts) : [];
    if (before.length === 0) return undefined;
    const hang = (what: string, cause?: HeapError): HeapError => {
      const lines = [`it has hung: ${what}`, ...describeWaits(this.heap, before)];
      if (cause) lines.push(`So far, ${cause.message}`);
      return new HeapError(lines.join("\n"), cause?.location, cause?.referrer);
    };
    for (const [iu, deadline] of this.localDeadlines) {
      if (clock > deadline) return { iu, error: hang("it has taken far longer than a scan of its pages can") };
    }
    if (!this.phases || clock - this.since < this.patience) return undefined;
    const findings = this.phases.inspect(host.phase);
    if (this.seen.has(findings?.signature)) {
      return { error: hang(`it has got no further in ${count(clock - this.since)} clocks`, findings?.error()) };
    }
    this.seen.add(findings?.signature);
    this.since = clock;
    return undefined;
  }

  private beginPhase(): void {
    this.since = this.heap.machine.clock;
    this.seen.clear();
  }

  private scanClocks(iu: number): number {
    const { heap } = this;
    const { config } = heap.image;
    const words = heap.pages(iu).reduce((sum, { fill }) => sum + 1 + fill, LEAST_WORDS);
    const slowest = Math.max(...Object.values(sparcTiming(config)));
    return words * (CLOCKS_A_WORD + SPARC_INSTRUCTIONS_A_WORD * slowest) + 2 * config["host.latency"];
  }
}
