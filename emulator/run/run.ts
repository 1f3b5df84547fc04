/** One run of a program: a machine, and the observers at its host. */
import type { SharedTranslations } from "../accelerator/sharing.js";
import type { Threads } from "../accelerator/threads/helpers.js";
import { Stage } from "../hardware/cycle.js";
import { HardwareFault } from "../hardware/fault.js";
import { type Ending, type HostListener, Phase } from "../hardware/host.js";
import { IuFault } from "../hardware/iu.js";
import type { Evaluation } from "./machine.js";
import type { Machine } from "../engine/machine.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import type { Observer } from "../engine/observation/observer.js";
import type { InputPosition } from "../language/ghc/input.js";
import { ProgramExit, writtenText } from "../language/ghc/output.js";
import { PrintLimitError } from "../language/printer.js";
import { createMachine } from "./machine.js";
import type { Image } from "../toolchain/image.js";
import { Heap, HeapError } from "./heap/heap.js";
import { describeEnding, describeWhereabouts, type Outcome, showGoal, stopped } from "./outcome.js";
import { Sampler, type Sampling } from "./sampler.js";
import { copyState, restoreState, type StateCopy } from "./state-copy.js";
import { readStatistics, type Statistics, type Status } from "./statistics.js";
import { InputPending, type PartCharacters, type StreamOptions, Streams } from "./streams.js";
import { TermReader } from "./heap/terms.js";
import { Verifier } from "./heap/verifier.js";
import { Watchdog } from "./watchdog.js";
import { type ClockRange, Witnesses } from "./witnesses.js";

export interface MachineEvent {
  readonly clock: number;
  readonly event: "local collection" | "global collection" | "concurrent cycle" | "failure";
  readonly iu?: number;
  readonly stage?: "begins" | "ends";
}

export interface RunOptions extends StreamOptions, Sampling {
  /** `ends` leaves out the checks between the phases of a collection. */
  readonly verify?: boolean | "ends";
  readonly evaluation?: Evaluation;
  readonly switchUnit?: SwitchFactory;
  /** @internal Without them, the run has only the thread that calls it. */
  readonly threads?: Threads;
  /** @internal The run must then be given a `TapReader` before its first clock. */
  readonly tapped?: boolean;
  /** @internal */
  readonly translations?: SharedTranslations;
  readonly log?: (event: MachineEvent) => void;
  /** @internal The host still is in the phase before. */
  readonly entering?: (phase: Phase) => void;
}

/** All that changes in a run. */
export interface RunState {
  readonly clock: number;
  readonly state: StateCopy;
  readonly failedGoals: readonly string[];
  readonly input: InputPosition;
  readonly awaitsInput: boolean;
  readonly partCharacters: PartCharacters;
}

const FAILURES_SHOWN = 5;
const GLOBAL = -1;

/**
 * After `restore`, a run may go through clocks that it has been through before. Those print nothing, and neither the
 * log, the verifier, the watchdog nor a witness hears of them again.
 */
export class Run {
  readonly image: Image;
  readonly streams: Streams;
  readonly machine: Machine;
  readonly heap: Heap;
  /** The first few goals that failed. */
  failedGoals: string[] = [];
  /** The host has a request to read, and cannot end the last clock until there is more input. */
  awaitsInput = false;
  private readonly verifier: Verifier | undefined;
  private readonly watchdog: Watchdog;
  private readonly witnesses: Witnesses;
  private readonly sampler: Sampler | undefined;
  /** The collections whose start the verifier has seen: an IU's number, or GLOBAL. A resumed run may miss one. */
  private readonly begun = new Set<number>();
  private outcome: Outcome | undefined;
  private firstUnseen = 0;
  private replaying = false;

  constructor(
    image: Image,
    private readonly options: RunOptions,
  ) {
    this.streams = new Streams(image, options);
    this.image = this.streams.image;
    // The verifier reads other IUs in the middle of a clock, when they must stand still. The taps share one buffer.
    const alone = options.verify || options.tapped;
    const threads = options.threads && alone ? { ...options.threads, sharing: false } : options.threads;
    this.machine = createMachine(
      image,
      this.listener(),
      options.evaluation,
      options.switchUnit,
      threads,
      !!options.verify,
      options.tapped,
      options.translations,
    );
    this.heap = new Heap(this.machine, this.image);
    this.verifier = options.verify ? new Verifier(this.heap, options.verify !== "ends") : undefined;
    this.watchdog = new Watchdog(this.heap);
    this.witnesses = new Witnesses(this.machine);
    this.sampler = (options.interval ?? options.region) === undefined ? undefined : new Sampler(this.heap, options);
    if (this.sampler?.observer) this.witness(this.sampler.observer);
  }

  /** @internal The same run again from its first clock, `tapped` and silent. It reads what this one reads. */
  twin(): Run {
    const { evaluation, switchUnit, threads } = this.options;
    const { input } = this.streams;
    let given = 0;
    const read = (): Uint8Array => {
      input.receive(given + 1);
      return Uint8Array.from(input.record.bytes.slice(given, (given = input.record.bytes.length)));
    };
    return new Run(this.image, { print() {}, input: read, evaluation, switchUnit, threads, tapped: true });
  }

  /** The first clock that it has never been through. */
  get furthest(): number {
    return this.firstUnseen;
  }

  get verifies(): boolean {
    return this.verifier !== undefined;
  }

  /** Runs until the clock reaches `limit` or an observer pauses it or it `awaitsInput`, or gives the outcome if the run has ended. */
  advance(limit: number): Outcome | undefined {
    const { machine } = this;
    while (!this.outcome) {
      this.replaying = machine.clock < this.firstUnseen;
      // The clock that is left to end belongs to the witnesses that saw it begin.
      const change = this.awaitsInput ? limit : this.witnesses.arrange(this.firstUnseen);
      const reading = this.awaitsInput ? limit : (this.sampler?.sample() ?? limit);
      this.outcome = this.runMachine(Math.min(limit, change, reading, this.replaying ? this.firstUnseen : Infinity));
      this.firstUnseen = Math.max(this.firstUnseen, machine.clock);
      if (machine.clock >= limit || machine.paused || this.awaitsInput) break;
    }
    return this.outcome;
  }

  /** Shows the observer each clock of the range, the first time that it is run. */
  witness(observer: Observer, range: ClockRange = { from: 0, to: Infinity }): void {
    this.witnesses.add(observer, range);
  }

  /** The copy shares what has not changed with `earlier`. */
  capture(earlier?: RunState): RunState {
    const { machine } = this;
    return {
      clock: machine.clock,
      state: copyState(machine, earlier?.state),
      failedGoals: [...this.failedGoals],
      input: this.streams.input.position,
      awaitsInput: this.awaitsInput,
      partCharacters: this.streams.partCharacters,
    };
  }

  restore({ clock, state, failedGoals, input, awaitsInput, partCharacters }: RunState): void {
    restoreState(this.machine, state);
    this.failedGoals = [...failedGoals];
    this.streams.input.position = input;
    this.streams.partCharacters = partCharacters;
    this.awaitsInput = awaitsInput;
    this.outcome = undefined;
    this.firstUnseen = Math.max(this.firstUnseen, clock);
  }

  statistics(status: Status): Statistics {
    if (!this.awaitsInput) this.sampler?.sample();
    return { ...readStatistics(this.heap, status), ...this.sampler?.report(status === "finished") };
  }

  private runMachine(limit: number): Outcome | undefined {
    try {
      const { due } = this.watchdog;
      const ending = this.awaitsInput ? this.finishClock() : this.machine.run(Math.min(limit, due));
      const looks = !ending && !this.replaying && this.machine.clock === due;
      if (looks) this.verifier?.look();
      const hang = looks && this.watchdog.look();
      if (hang) throw new HardwareFault(hang);
      if (ending?.kind === "silence" && !this.replaying) this.verifier?.atEnd();
      return ending && describeEnding(this.heap, ending);
    } catch (error) {
      if (error instanceof ProgramExit) return { status: "finished", answers: [], exitCode: error.code };
      this.awaitsInput = error instanceof InputPending;
      if (this.awaitsInput) return undefined;
      if (error instanceof PrintLimitError) return stopped("error", `run-time error: ${error.message}`);
      if (!(error instanceof HardwareFault || error instanceof HeapError)) throw error;
      const who = error instanceof IuFault ? `${describeWhereabouts(this.image, error.where)} ` : "";
      return stopped(
        "fault",
        `fault at clock ${this.machine.clock}: ${who}${error.message}${this.verifier?.remark(error) ?? ""}`,
      );
    }
  }

  private finishClock(): Ending | undefined {
    this.machine.finishClock();
    this.awaitsInput = false;
    return this.machine.host.ending;
  }

  private listener(): HostListener {
    const { log } = this.options;
    const stage = (begins: boolean): MachineEvent["stage"] => (begins ? "begins" : "ends");
    return {
      print: (term) => {
        // A term that is too large ends a replay too.
        const written = writtenText(new TermReader(this.heap).term(term), this.image);
        this.streams.write(written, this.replaying);
      },
      read: (request, operand) => this.streams.read(request, operand),
      failed: (frame) => {
        if (!this.replaying) log?.({ clock: this.machine.clock, event: "failure" });
        if (this.failedGoals.length < FAILURES_SHOWN) this.failedGoals.push(showGoal(new TermReader(this.heap), frame));
      },
      localCollection: (iu, begins) => {
        if (this.replaying) return;
        log?.({ clock: this.machine.clock, event: "local collection", iu, stage: stage(begins) });
        if (begins) this.begun.add(iu);
        if (begins) this.verifier?.beforeLocal(iu);
        else if (this.begun.has(iu)) this.verifier?.afterLocal(iu);
      },
      entering: (phase) => {
        if (this.replaying) return;
        this.verifier?.entering(phase);
        this.options.entering?.(phase);
      },
      cycle: (next) => {
        if (this.replaying) return;
        if (next !== Stage.Sweeping)
          log?.({ clock: this.machine.clock, event: "concurrent cycle", stage: stage(next === Stage.Marking) });
        this.verifier?.cycle(next);
      },
      globalCollection: (begins) => {
        if (this.replaying) return;
        log?.({ clock: this.machine.clock, event: "global collection", stage: stage(begins) });
        if (begins) this.begun.add(GLOBAL);
        if (begins) this.watchdog.collectionBegins();
        if (begins) this.verifier?.beforeGlobal();
        else if (this.begun.has(GLOBAL)) this.verifier?.afterGlobal(this.machine.host.phase !== Phase.Abandoning);
      },
    };
  }
}
