/** One run of a program: a machine, and the observers at its host. */
import { HardwareFault } from "../hardware/fault.js";
import { type HostListener, Phase } from "../hardware/host.js";
import { IuFault } from "../hardware/iu.js";
import type { Evaluation, Machine } from "../hardware/machine.js";
import { printTerm } from "../language/printer.js";
import { createMachine, type Image } from "../toolchain/image.js";
import { Heap, HeapError } from "./heap.js";
import { describeEnding, describeWhereabouts, type Outcome, showGoal, stopped } from "./outcome.js";
import { readStatistics, type Statistics, type Status } from "./statistics.js";
import { TermReader } from "./terms.js";
import { Verifier } from "./verifier.js";

export interface MachineEvent {
  readonly clock: number;
  readonly event: "local collection" | "global collection" | "failure";
  readonly iu?: number;
  readonly stage?: "begins" | "ends";
}

export interface RunOptions {
  /** Takes each line that the program writes. */
  readonly print: (line: string) => void;
  readonly verify?: boolean;
  readonly evaluation?: Evaluation;
  readonly log?: (event: MachineEvent) => void;
}

const FAILURES_SHOWN = 5;

export class Run {
  readonly machine: Machine;
  /** The first few goals that failed. */
  readonly failedGoals: string[] = [];
  private readonly heap: Heap;
  private readonly verifier: Verifier | undefined;
  private outcome: Outcome | undefined;

  constructor(
    private readonly image: Image,
    private readonly options: RunOptions,
  ) {
    this.machine = createMachine(image, this.listener(), options.evaluation);
    this.heap = new Heap(this.machine, image);
    this.verifier = options.verify ? new Verifier(this.heap) : undefined;
  }

  /** Runs until the clock reaches `limit`, or gives the outcome if the run has ended by then. */
  advance(limit: number): Outcome | undefined {
    if (this.outcome) return this.outcome;
    try {
      const ending = this.machine.run(limit);
      if (ending?.kind === "silence") this.verifier?.atEnd();
      this.outcome = ending && describeEnding(this.heap, ending);
    } catch (error) {
      if (!(error instanceof HardwareFault || error instanceof HeapError)) throw error;
      const who = error instanceof IuFault ? `${describeWhereabouts(this.image, error.where)} ` : "";
      this.outcome = stopped("fault", `fault at clock ${this.machine.clock}: ${who}${error.message}`);
    }
    return this.outcome;
  }

  statistics(status: Status): Statistics {
    return readStatistics(this.heap, status);
  }

  private listener(): HostListener {
    const { print, log } = this.options;
    const stage = (begins: boolean): MachineEvent["stage"] => (begins ? "begins" : "ends");
    return {
      print: (term) => print(printTerm(new TermReader(this.heap).term(term), { quoted: false })),
      failed: (frame) => {
        log?.({ clock: this.machine.clock, event: "failure" });
        if (this.failedGoals.length < FAILURES_SHOWN) this.failedGoals.push(showGoal(new TermReader(this.heap), frame));
      },
      localCollection: (iu, begins) => {
        log?.({ clock: this.machine.clock, event: "local collection", iu, stage: stage(begins) });
        if (begins) this.verifier?.beforeLocal(iu);
        else this.verifier?.afterLocal(iu);
      },
      globalCollection: (begins) => {
        log?.({ clock: this.machine.clock, event: "global collection", stage: stage(begins) });
        if (begins) this.verifier?.beforeGlobal();
        else this.verifier?.afterGlobal(this.machine.host.phase !== Phase.Abandoning);
      },
    };
  }
}
