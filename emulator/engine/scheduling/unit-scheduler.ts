/**
 * Ticks the units that are awake, one kind after another: the latches of all IUs, then their NIPs, their SPARCs and their
 * UNIREDs. IUs do not meet within a clock, so this gives the same states as `tickIu`. But a unit that sleeps, or whose
 * ticks are deferred, costs not even a test. What is deferred or not yet counted shows only after `settle`.
 */
import { Unit } from "../../hardware/wake-up.js";
import { type ActiveSet, Group } from "./active-set.js";
import { Lane } from "../../hardware/iu.js";
import { lowestBit } from "../../hardware/network/bits.js";
import type { Watch } from "../observation/watch.js";
import { Deferral, type IuScheduler } from "./iu-scheduler.js";

export type IuSchedulers = readonly IuScheduler[];

const enum WheelSlots {
  Count = Deferral.Most + 2,
  Mask = Count - 1,
}

export const enum SchedulerCell {
  /** Counts the clocks, and may wrap. */
  Turn,
  /** For each group, a bit for each IU whose SPARC is on the wheel. */
  OnWheel,
  /** For each that worked in the last clock. */
  Working = OnWheel + Group.Most,
  /** For each of the next turns and each group, a bit for each SPARC that must tick then. */
  Wheel = Working + Group.Most,
  Count = Wheel + WheelSlots.Count * Group.Most,
}

export class UnitScheduler {
  constructor(
    private readonly cells: Int32Array,
    private readonly time: Float64Array,
    private readonly active: ActiveSet,
    private readonly watch: Watch,
  ) {}

  /** The IUs' part of a clock. False if no processor has worked. */
  tick(schedulers: IuSchedulers): boolean {
    const { active, cells } = this;
    let working = 0;
    for (let group = 0; group < active.groups; group++) {
      if (active.groups > 1 && cells[SchedulerCell.Working + group] === 0 && active.anyAwake(group) === 0) continue;
      working |= this.tickGroup(schedulers, group);
    }
    cells[SchedulerCell.Turn]++;
    return working !== 0;
  }

  /** Makes the ticks that have been deferred, and counts the busy clocks. */
  settle(schedulers: IuSchedulers): void {
    for (const iuScheduler of schedulers) iuScheduler.settle(this.time[0], this.cells[SchedulerCell.Turn]);
    this.cells.fill(0);
  }

  /** Gives the IUs that have worked. A processor stays awake for as long as it works, and only latches wake one. */
  private tickGroup(schedulers: IuSchedulers, group: number): number {
    const { active, cells, watch } = this;
    const first = group << Group.Shift;
    let ticked = 0;
    let working = 0;
    this.tickLatches(schedulers, group);
    if (active.withNips(group) !== 0) {
      ticked = this.tickNips(schedulers, group);
      working = active.withNips(group);
    }
    if (active.awake(group, Unit.Sparc) !== 0) ticked |= this.tickSparcs(schedulers, group, ticked);
    this.tickUnireds(schedulers, group, ticked);
    working |= active.awake(group, Unit.Sparc) | active.awake(group, Unit.Unired);
    for (let bits = working ^ cells[SchedulerCell.Working + group]; bits !== 0; bits &= bits - 1) {
      schedulers[first + lowestBit(bits)].changeWork(this.time[0]);
    }
    for (let bits = working & watch.withWords(group); bits !== 0; bits &= bits - 1) {
      watch.lookAtWords(schedulers[first + lowestBit(bits)].board);
    }
    return (cells[SchedulerCell.Working + group] = working);
  }

  private tickLatches(schedulers: IuSchedulers, group: number): void {
    for (let bits = this.active.awake(group, Unit.Latches); bits !== 0; bits &= bits - 1) {
      this.active.keep(group, Unit.Latches, bits & (bits - 1));
      schedulers[(group << Group.Shift) + lowestBit(bits)].board.tickLatches();
    }
  }

  /** Gives the IUs in which one has ticked. */
  private tickNips(schedulers: IuSchedulers, group: number): number {
    const { active, watch } = this;
    let ticked = 0;
    for (let lane = 0; lane < Lane.Count; lane++) {
      const unit = Unit.PanSlave << lane;
      const awake = active.awake(group, unit);
      for (let bits = awake; bits !== 0; bits &= bits - 1) {
        const bit = bits & -bits;
        const iuScheduler = schedulers[(group << Group.Shift) + lowestBit(bits)];
        iuScheduler.open(ticked & bit);
        if (!iuScheduler.tickNip(lane)) active.keep(group, unit, ~bit);
        else if (watch.looking) watch.lookAtNip(iuScheduler.board, lane);
        iuScheduler.close();
      }
      ticked |= awake;
    }
    return ticked;
  }

  /** Likewise. */
  private tickSparcs(schedulers: IuSchedulers, group: number, ticked: number): number {
    const { active, cells, watch } = this;
    const turn = cells[SchedulerCell.Turn];
    const slot = (turn & WheelSlots.Mask) * active.groups + group;
    const due =
      cells[slot + SchedulerCell.Wheel] | (active.awake(group, Unit.Sparc) & ~cells[SchedulerCell.OnWheel + group]);
    cells[slot + SchedulerCell.Wheel] = 0;
    for (let bits = due; bits !== 0; bits &= bits - 1) {
      const bit = bits & -bits;
      const iuScheduler = schedulers[(group << Group.Shift) + lowestBit(bits)];
      iuScheduler.open(ticked & bit);
      if (iuScheduler.tickSparc()) {
        let cautious = 0;
        if (watch.looking && watch.lookAtSparc(iuScheduler.board)) cautious = 1;
        const deferred = iuScheduler.defer((turn + 1) | 0, cautious);
        cells[((turn + 1 + deferred) & WheelSlots.Mask) * active.groups + group + SchedulerCell.Wheel] |= bit;
      } else {
        active.keep(group, Unit.Sparc, ~bit);
      }
      iuScheduler.close();
    }
    cells[SchedulerCell.OnWheel + group] = active.awake(group, Unit.Sparc);
    return due;
  }

  private tickUnireds(schedulers: IuSchedulers, group: number, ticked: number): void {
    const { active, watch } = this;
    for (let bits = active.awake(group, Unit.Unired); bits !== 0; bits &= bits - 1) {
      const bit = bits & -bits;
      const iuScheduler = schedulers[(group << Group.Shift) + lowestBit(bits)];
      iuScheduler.open(ticked & bit);
      if (!iuScheduler.tickUnired()) active.keep(group, Unit.Unired, ~bit);
      else if (watch.looking) watch.lookAtUnired(iuScheduler.board);
    }
  }
}
