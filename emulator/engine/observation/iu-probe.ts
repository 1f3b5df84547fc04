/** Ticks one IU, and tells its observers what each processor did. */
import { Unit } from "../../hardware/wake-up.js";
import type { Iu, Processor, Ticker } from "../../hardware/iu.js";
import type { MicroProgram } from "../../hardware/micro/decoder.js";
import { lowestBit } from "../../hardware/network/bits.js";
import type { Nip } from "../../hardware/nip.js";
import { Counter } from "../../hardware/signals.js";
import type { ActiveSet } from "../scheduling/active-set.js";
import { tickIu } from "../scheduling/tick-iu.js";
import type { Observer } from "./observer.js";
import { PipelineProbe } from "./pipeline-probe.js";

export class IuProbe {
  observers: readonly Observer[] = [];
  private readonly pipeline: PipelineProbe;
  private readonly nips: readonly Nip[];
  private readonly nipPcs: number[];
  private readonly nipCounts: number[];
  /** The SPARC's last instruction, which owns the clocks that follow its first. */
  private sparcLast: number;
  /** What it has done in each of its clocks within this one of the machine. */
  private readonly sparcClocks: { pc: number; completed: boolean }[] = [];
  private ticker: Ticker;
  private readonly tapped: Ticker = {
    tickNip: (lane) => this.ticker.tickNip(lane),
    unired: { tick: () => this.ticker.unired.tick() },
    sparc: {
      tick: () => this.tickSparc(),
      issue: (pc, nextPc) => this.ticker.sparc.issue(pc, nextPc),
      hold: (clocks) => this.ticker.sparc.hold(clocks),
    },
  };
  private reductions: number;
  /** Whether a processor is in the middle of something, so that a clock counts even if the IU sleeps through it. */
  private engaged = true;
  /** The NIPs that may be in the middle of a command. The others need no look until they work. */
  private busyNips: number = Unit.Nips;

  constructor(
    private readonly board: Iu,
    private readonly active: ActiveSet,
    program: MicroProgram,
  ) {
    this.ticker = board;
    this.nips = board.nips;
    this.nipPcs = this.nips.map(({ pc }) => pc);
    this.nipCounts = this.nips.map(({ instructions }) => instructions);
    this.sparcLast = board.sparc.pc;
    this.reductions = board.controls.counters[Counter.Reductions];
    this.pipeline = new PipelineProbe(board, board.unired, program, {
      executed: (pc, context) => this.uniredExecuted(pc, context),
      stalled: (cause, pc, context) => {
        for (const observer of this.observers) observer.stalled?.(board.iu, cause, pc, context);
      },
    });
  }

  /** `ticker` is the IU, or its tally. */
  tick(awake: boolean, ticker: Ticker): void {
    if (!awake && !this.engaged) return;
    const { board, pipeline } = this;
    const { unired } = board;
    this.ticker = ticker;
    this.sparcClocks.length = 0;
    pipeline.before();
    const worked = awake ? tickIu(board, this.active, 0, this.tapped) : 0;

    this.engaged = this.reportNips(worked) || !unired.idle;
    for (const { pc, completed } of this.sparcClocks) {
      if (completed) this.executed("sparc", pc, 0);
      else this.held("sparc", pc, 0);
    }
    if (worked & Unit.Unired) pipeline.after();
    else pipeline.slept();
  }

  private tickSparc(): boolean {
    const { sparc } = this.board;
    const { pc, instructions, wait } = sparc;
    if (!this.ticker.sparc.tick()) return false;
    if (wait === 0) this.sparcLast = pc;
    this.sparcClocks.push({ pc: this.sparcLast, completed: sparc.instructions !== instructions });
    return true;
  }

  /** Gives whether any is in the middle of a command. */
  private reportNips(worked: number): boolean {
    const { nips, nipPcs, nipCounts } = this;
    let units = (worked & Unit.Nips) | this.busyNips;
    for (this.busyNips = 0; units !== 0; units &= units - 1) {
      const unit = units & -units;
      const lane = lowestBit(unit) - lowestBit(Unit.PanSlave);
      const nip = nips[lane];
      const busy = !nip.idle;
      if (worked & unit && nip.instructions !== nipCounts[lane]) {
        this.executed("nip", nipPcs[lane], lane);
        nipPcs[lane] = nip.pc;
        nipCounts[lane] = nip.instructions;
      } else if (busy) {
        this.held("nip", nipPcs[lane], lane);
      }
      if (busy) this.busyNips |= unit;
    }
    return this.busyNips !== 0;
  }

  private uniredExecuted(pc: number, context: number): void {
    this.executed("unired", pc, context);
    const reductions = this.board.controls.counters[Counter.Reductions];
    if (reductions === this.reductions) return;
    this.reductions = reductions;
    for (const observer of this.observers) observer.reduced?.(this.board.iu, pc, context);
  }

  private executed(processor: Processor, pc: number, lane: number): void {
    for (const observer of this.observers) observer.executed?.(this.board.iu, processor, pc, lane);
  }

  private held(processor: Processor, pc: number, lane: number): void {
    for (const observer of this.observers) observer.held?.(this.board.iu, processor, pc, lane);
  }
}
