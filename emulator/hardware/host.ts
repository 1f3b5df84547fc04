/**
 * The host workstation.
 *
 * Ports: from each IU, a call register and status lines; to all IUs, the event lines Stop, Force, Proceed, Abandon and Handshake.
 * Timing: the host serves a call, and acts on the silence of the whole machine, `latency` clocks after it began.
 * Silence means that no processor has anything to do and no circuit is open. It is every barrier of a global
 * collection and, outside one, the end of the run.
 * Chosen: all of it; the paper says only that there is a host.
 */
import { Cycle, Stage } from "./cycle.js";
import { HardwareFault } from "./fault.js";
import { Event, Host as Call } from "./signals.js";
import type { MachineState } from "./state.js";

/** What the machine is doing, as the host counts barriers. */
export const enum Phase {
  Computing,
  Stopping,
  Marking,
  PhaseOne,
  PhaseTwo,
  /** Marking ran out of Remote-Mark entries and is being undone. */
  Abandoning,
}

export type Ending =
  | { readonly kind: "silence" }
  | { readonly kind: "error" | "out-of-memory"; readonly iu: number; readonly cause: number; readonly frame: number }
  | { readonly kind: "failure"; readonly iu: number; readonly frame: number }
  | { readonly kind: "table-full"; readonly iu: number };

/** What the host's operator sees. A listener may read the machine and must not change it. */
export interface HostListener {
  print(term: number): void;
  /** Gives the word that answers a request about standard input. Without it, each answer is 0. */
  read?(request: number, operand: number): number;
  failed(frame: number): void;
  localCollection(iu: number, begins: boolean): void;
  globalCollection(begins: boolean): void;
  /** The host still is in the phase before. */
  entering?(phase: Phase): void;
  /** A concurrent cycle is about to enter that stage. The machine stands still, unless that is its end. */
  cycle?(stage: Stage): void;
}

/** The host's side of the IUs. */
export interface HostWiring {
  broadcast(event: Event): void;
  acknowledge(iu: number): void;
  /** For caches of remote words: the line that turns them on, and the news that no reduction is under way. */
  caching?(on: boolean): void;
  stopped?(): void;
  /** The sum of `Iu.tasksDone`. */
  tasks(): number;
}

export interface HostOptions {
  readonly ius: number;
  readonly latency: number;
  /** Force a collection after this many clocks of computation; 0 for never. */
  readonly collectEvery: number;
  /** End the run at the first goal that fails, as GHC does. */
  readonly stopAtFailure?: boolean;
  /** A forced collection is a concurrent cycle. */
  readonly concurrent?: boolean;
  readonly cachesInCycles?: boolean | undefined;
}

const enum Cell {
  Phase,
  /** The next clock in which the host has something to do. */
  Due,
  BarrierDue,
  ForceDue,
  TasksAtResume,
  StoppedAt,
  MarkingAt,
  Forced,
  Calls,
  Ending,
  EndingIu,
  Count,
}

export const enum HostTotal {
  Failures,
  GlobalRuns,
  ForcedRuns,
  GlobalClocks,
  LocalRuns,
  LocalClocks,
  /** As GlobalClocks, with the waits for the machine to stop. */
  GlobalPauseClocks,
  /** Of GlobalRuns, the concurrent cycles. */
  Cycles,
  Count,
}

/** Each IU's call register and local-collection line. */
const enum Line {
  Code,
  A,
  B,
  Due,
  CollectingSince,
  Count,
}

const enum Ended {
  No,
  Silence,
  Error,
  OutOfMemory,
  TableFull,
  Failure,
}

export class Host {
  readonly totals: Float64Array;
  readonly cycle: Cycle;
  private readonly cells: Float64Array;
  private readonly lines: Float64Array;
  private readonly read: (request: number, operand: number) => number;

  constructor(
    state: MachineState,
    private readonly options: HostOptions,
    private readonly wiring: HostWiring,
    private readonly listener: HostListener,
  ) {
    this.read = (request, operand) => listener.read?.(request, operand) ?? 0;
    this.totals = state.counters("host.totals", HostTotal.Count);
    this.cells = state.counters("host.cells", Cell.Count);
    this.lines = state.counters("host.lines", options.ius * Line.Count);
    this.cycle = new Cycle(state);
    this.cells[Cell.BarrierDue] = Infinity;
    this.cells[Cell.ForceDue] = this.cells[Cell.Due] = options.collectEvery || Infinity;
    this.cells[Cell.EndingIu] = -1;
  }

  get phase(): Phase {
    return this.cells[Cell.Phase];
  }

  /** Unless the machine is silent, ticking the host before this clock changes nothing. */
  get due(): number {
    return this.cells[Cell.Due];
  }

  /** The clocks in which the last global collection called the IUs to a stop, and in which it began to mark. */
  get lastGlobal(): { readonly stopped: number; readonly marking: number } {
    return { stopped: this.cells[Cell.StoppedAt], marking: this.cells[Cell.MarkingAt] };
  }

  /** The clock in which an IU's last local collection began. */
  lastLocal(iu: number): number {
    return this.lines[iu * Line.Count + Line.CollectingSince];
  }

  get ending(): Ending | undefined {
    const ended: Ended = this.cells[Cell.Ending];
    const iu = this.cells[Cell.EndingIu];
    if (ended === Ended.No) return undefined;
    if (ended === Ended.Silence) return { kind: "silence" };
    if (ended === Ended.TableFull) return { kind: "table-full", iu };
    const [cause, frame] = [this.lines[iu * Line.Count + Line.A], this.lines[iu * Line.Count + Line.B]];
    if (ended === Ended.Failure) return { kind: "failure", iu, frame: this.lines[iu * Line.Count + Line.A] };
    return { kind: ended === Ended.Error ? "error" : "out-of-memory", iu, cause, frame };
  }

  call(clock: number, iu: number, code: Call, a: number, b: number): void {
    const known = (code >= Call.Print && code <= Call.Read) || code === Call.Marked || code === Call.Cycle;
    if (!known) throw new HardwareFault(`makes host call ${code}, which is unknown`);
    if (this.serving(iu)) throw new HardwareFault("calls the host before its last call was served");
    const due = clock + this.options.latency;
    const at = iu * Line.Count;
    this.lines[at + Line.Code] = code;
    this.lines[at + Line.A] = a;
    this.lines[at + Line.B] = b;
    this.lines[at + Line.Due] = due;
    this.cells[Cell.Calls]++;
    this.cells[Cell.Due] = Math.min(this.cells[Cell.Due], due);
  }

  serving(iu: number): boolean {
    return this.lines[iu * Line.Count + Line.Code] !== 0;
  }

  /** What the IU finds in its call register once a Read has been served. */
  answer(iu: number): number {
    return this.lines[iu * Line.Count + Line.A];
  }

  collecting(clock: number, iu: number, on: boolean): void {
    const since = iu * Line.Count + Line.CollectingSince;
    if (on) {
      this.lines[since] = clock;
    } else {
      this.totals[HostTotal.LocalRuns]++;
      this.totals[HostTotal.LocalClocks] += clock - this.lines[since];
    }
    this.listener.localCollection(iu, on);
  }

  weighted(clock: number, on: boolean): void {
    this.cycle.weighted(on, clock + this.options.latency);
    this.cells[Cell.Due] = Math.min(this.cells[Cell.Due], this.cycle.due);
  }

  /** Whether silence in this clock would be news: no IU waits for the host, and the host is not acting on it yet. */
  get listening(): boolean {
    return this.cells[Cell.Calls] === 0 && this.cells[Cell.BarrierDue] === Infinity && this.cycle.due === Infinity;
  }

  /** The end of a clock. False once the run has ended. */
  tick(clock: number, silent: boolean): boolean {
    const cells = this.cells;
    if (silent && this.listening) cells[Cell.BarrierDue] = clock + this.options.latency;
    const callDue = cells[Cell.Calls] > 0 ? this.serveCalls(clock) : Infinity;
    if (this.cycle.stageEnds(clock)) this.endStage(clock);
    if (clock >= cells[Cell.BarrierDue]) this.passBarrier(clock);
    if (this.cycle.wanted && this.mayCollect) this.stop(clock, false, true);
    // A forced collection waits until some goal has had its turn, or the shortest intervals would let nothing run.
    const mayForce = this.mayCollect && cells[Cell.BarrierDue] === Infinity;
    if (mayForce && clock >= cells[Cell.ForceDue] && this.wiring.tasks() > cells[Cell.TasksAtResume]) {
      this.stop(clock, true, this.options.concurrent ?? false);
    }
    const forceDue = this.mayCollect ? cells[Cell.ForceDue] : Infinity;
    cells[Cell.Due] = Math.min(callDue, cells[Cell.BarrierDue], forceDue, this.cycle.due);
    return cells[Cell.Ending] === Ended.No;
  }

  private get mayCollect(): boolean {
    return this.phase === Phase.Computing && this.cycle.stage === Stage.None;
  }

  /** Serves the calls that are due, lowest IU first, and gives the clock of the next. */
  private serveCalls(clock: number): number {
    let next = Infinity;
    for (let iu = 0; iu < this.options.ius && this.cells[Cell.Ending] === Ended.No; iu++) {
      if (!this.serving(iu)) continue;
      const at = iu * Line.Count;
      if (this.lines[at + Line.Due] > clock) {
        next = Math.min(next, this.lines[at + Line.Due]);
        continue;
      }
      this.serve(clock, iu, this.lines[at + Line.Code], this.lines[at + Line.A]);
      this.lines[at + Line.Code] = 0;
      this.cells[Cell.Calls]--;
      this.wiring.acknowledge(iu);
    }
    return next;
  }

  private serve(clock: number, iu: number, code: Call, word: number): void {
    switch (code) {
      case Call.Print:
        return this.listener.print(word);
      case Call.Read:
        this.lines[iu * Line.Count + Line.A] = this.read(word, this.lines[iu * Line.Count + Line.B]);
        return;
      case Call.Failed:
        this.totals[HostTotal.Failures]++;
        if (!this.options.stopAtFailure) return this.listener.failed(word);
        this.cells[Cell.EndingIu] = iu;
        this.cells[Cell.Ending] = Ended.Failure;
        return;
      case Call.Collect:
        if (this.phase === Phase.Computing) this.stop(clock, false, false);
        else if (this.cycle.brief) this.cells[Cell.Forced] = 0;
        return this.cycle.setBrief(false);
      case Call.Cycle:
        return this.cycle.want(true);
      case Call.Marked:
        if (this.phase !== Phase.Marking)
          throw new HardwareFault("the host hears that marking has ended before it began");
        return this.enter(Phase.PhaseOne);
      case Call.TableFull:
        this.cells[Cell.EndingIu] = iu;
        return;
      default:
        this.cells[Cell.EndingIu] = iu;
        this.cells[Cell.Ending] = code === Call.Error ? Ended.Error : Ended.OutOfMemory;
    }
  }

  private stop(clock: number, forced: boolean, brief: boolean): void {
    this.cells[Cell.BarrierDue] = Infinity;
    this.cells[Cell.StoppedAt] = clock;
    this.cells[Cell.Forced] = Number(forced);
    this.cycle.setBrief(brief);
    this.enter(Phase.Stopping, forced && !brief ? Event.Force : Event.Stop);
  }

  /** No IU holds a weight. */
  private endStage(clock: number): void {
    const { cells, cycle, totals } = this;
    if (cycle.stage === Stage.Marking && this.phase === Phase.Computing) this.stop(clock, false, true);
    if (cycle.stage !== Stage.Sweeping) return;
    totals[HostTotal.GlobalRuns]++;
    totals[HostTotal.Cycles]++;
    totals[HostTotal.ForcedRuns] += Number(cycle.forced);
    totals[HostTotal.GlobalClocks] += clock - cycle.beganAt;
    if (cycle.forced) cells[Cell.ForceDue] = clock + this.options.collectEvery;
    cells[Cell.TasksAtResume] = this.wiring.tasks();
    this.listener.cycle?.(Stage.None);
    cycle.enter(Stage.None);
    this.driveCaches();
  }

  private shakeHands(clock: number): void {
    const { cells, cycle } = this;
    const next = cycle.stage === Stage.None ? Stage.Marking : Stage.Sweeping;
    if (next === Stage.Marking) cycle.begin(clock, cells[Cell.Forced] !== 0);
    this.totals[HostTotal.GlobalPauseClocks] += clock - cells[Cell.StoppedAt];
    this.listener.cycle?.(next);
    cycle.enter(next);
    this.enter(Phase.Computing, Event.Handshake);
  }

  private passBarrier(clock: number): void {
    const cells = this.cells;
    cells[Cell.BarrierDue] = Infinity;
    switch (this.phase) {
      case Phase.Computing:
        if (this.cycle.stage !== Stage.None) throw new HardwareFault("the machine is silent, and an IU holds a weight");
        cells[Cell.Ending] = Ended.Silence;
        return;
      case Phase.Stopping:
        this.cycle.want(false);
        this.wiring.stopped?.();
        if (this.cycle.brief) return this.shakeHands(clock);
        this.listener.globalCollection(true);
        cells[Cell.MarkingAt] = clock;
        return this.enter(Phase.Marking, Event.Proceed);
      case Phase.Marking:
        if (cells[Cell.EndingIu] >= 0) return this.enter(Phase.Abandoning, Event.Abandon);
        return this.enter(Phase.PhaseOne, Event.Proceed);
      case Phase.PhaseOne:
        return this.enter(Phase.PhaseTwo, Event.Proceed);
      case Phase.PhaseTwo:
        return this.resume(clock);
      case Phase.Abandoning:
        this.listener.globalCollection(false);
        cells[Cell.Ending] = Ended.TableFull;
    }
  }

  private resume(clock: number): void {
    const { cells, totals } = this;
    totals[HostTotal.GlobalRuns]++;
    totals[HostTotal.ForcedRuns] += cells[Cell.Forced];
    totals[HostTotal.GlobalClocks] += clock - cells[Cell.MarkingAt];
    totals[HostTotal.GlobalPauseClocks] += clock - cells[Cell.StoppedAt];
    if (cells[Cell.Forced]) cells[Cell.ForceDue] = clock + this.options.collectEvery;
    else cells[Cell.ForceDue] += clock - cells[Cell.StoppedAt];
    cells[Cell.TasksAtResume] = this.wiring.tasks();
    this.listener.globalCollection(false);
    this.enter(Phase.Computing, Event.Proceed);
  }

  private enter(phase: Phase, event?: Event): void {
    this.listener.entering?.(phase);
    this.cells[Cell.Phase] = phase;
    if (event !== undefined) this.wiring.broadcast(event);
    this.driveCaches();
  }

  private driveCaches(): void {
    this.wiring.caching?.(this.options.cachesInCycles ? this.phase === Phase.Computing : this.mayCollect);
  }
}
