/**
 * Ticks the units that are awake, one kind after another: the latches of all IUs, then their NIPs, their SPARCs and their
 * UNIREDs. IUs do not meet within a clock, so this gives the same states as `Iu.tick`. But a unit that sleeps, or whose
 * ticks are put off, costs not even a test. What is put off or not yet counted shows only after `settle`.
 */
import { type Alarm, Group, Unit } from "../alarm.js";
import { Lane } from "../iu.js";
import { lowestBit } from "../network/bits.js";
import type { Watch } from "../observation/watch.js";
import { type Driver, Owed } from "./driver.js";

export type Drivers = readonly Driver[];

const enum Spokes {
  Count = Owed.Most + 2,
  Mask = Count - 1,
}

export const enum RotaCell {
  /** Counts the clocks, and may wrap. */
  Turn,
  /** For each group, a bit for each IU whose SPARC is on the wheel. */
  OnWheel,
  /** For each that worked in the last clock. */
  Working = OnWheel + Group.Most,
  /** For each of the next turns and each group, a bit for each SPARC that must tick then. */
  Wheel = Working + Group.Most,
  Count = Wheel + Spokes.Count * Group.Most,
}

export class Rota {
  constructor(
    private readonly cells: Int32Array,
    private readonly time: Float64Array,
    private readonly alarm: Alarm,
    private readonly watch: Watch,
  ) {}

  /** The IUs' part of a clock. False if no processor has worked. */
  tick(drivers: Drivers): boolean {
    const { alarm, cells } = this;
    let working = 0;
    for (let group = 0; group < alarm.groups; group++) {
      if (alarm.groups > 1 && cells[RotaCell.Working + group] === 0 && alarm.anyAwake(group) === 0) continue;
      working |= this.tickGroup(drivers, group);
    }
    cells[RotaCell.Turn]++;
    return working !== 0;
  }

  /** Makes the ticks that have been put off, and counts the busy clocks. */
  settle(drivers: Drivers): void {
    for (const driver of drivers) driver.settle(this.time[0], this.cells[RotaCell.Turn]);
    this.cells.fill(0);
  }

  /** Gives the IUs that have worked. A processor stays awake for as long as it works, and only latches wake one. */
  private tickGroup(drivers: Drivers, group: number): number {
    const { alarm, cells, watch } = this;
    const first = group << Group.Shift;
    let ticked = 0;
    let working = 0;
    this.tickLatches(drivers, group);
    if (alarm.withNips(group) !== 0) {
      ticked = this.tickNips(drivers, group);
      working = alarm.withNips(group);
    }
    if (alarm.awake(group, Unit.Sparc) !== 0) ticked |= this.tickSparcs(drivers, group, ticked);
    this.tickUnireds(drivers, group, ticked);
    working |= alarm.awake(group, Unit.Sparc) | alarm.awake(group, Unit.Unired);
    for (let bits = working ^ cells[RotaCell.Working + group]; bits !== 0; bits &= bits - 1) {
      drivers[first + lowestBit(bits)].changeWork(this.time[0]);
    }
    for (let bits = working & watch.withWords(group); bits !== 0; bits &= bits - 1) {
      watch.lookAtWords(drivers[first + lowestBit(bits)].board);
    }
    return (cells[RotaCell.Working + group] = working);
  }

  private tickLatches(drivers: Drivers, group: number): void {
    for (let bits = this.alarm.awake(group, Unit.Latches); bits !== 0; bits &= bits - 1) {
      this.alarm.keep(group, Unit.Latches, bits & (bits - 1));
      drivers[(group << Group.Shift) + lowestBit(bits)].tickLatches();
    }
  }

  /** Gives the IUs in which one has ticked. */
  private tickNips(drivers: Drivers, group: number): number {
    const { alarm, watch } = this;
    let ticked = 0;
    for (let lane = 0; lane < Lane.Count; lane++) {
      const unit = Unit.PanSlave << lane;
      const awake = alarm.awake(group, unit);
      for (let bits = awake; bits !== 0; bits &= bits - 1) {
        const bit = bits & -bits;
        const driver = drivers[(group << Group.Shift) + lowestBit(bits)];
        driver.open(ticked & bit);
        if (!driver.tickNip(lane)) alarm.keep(group, unit, ~bit);
        else if (watch.looking) watch.lookAtNip(driver.board, lane);
        driver.close();
      }
      ticked |= awake;
    }
    return ticked;
  }

  /** Likewise. */
  private tickSparcs(drivers: Drivers, group: number, ticked: number): number {
    const { alarm, cells, watch } = this;
    const turn = cells[RotaCell.Turn];
    const spoke = (turn & Spokes.Mask) * alarm.groups + group;
    const due = cells[spoke + RotaCell.Wheel] | (alarm.awake(group, Unit.Sparc) & ~cells[RotaCell.OnWheel + group]);
    cells[spoke + RotaCell.Wheel] = 0;
    for (let bits = due; bits !== 0; bits &= bits - 1) {
      const bit = bits & -bits;
      const driver = drivers[(group << Group.Shift) + lowestBit(bits)];
      driver.open(ticked & bit);
      if (driver.tickSparc()) {
        let cautious = 0;
        if (watch.looking && watch.lookAtSparc(driver.board)) cautious = 1;
        const owed = driver.putOff((turn + 1) | 0, cautious);
        cells[((turn + 1 + owed) & Spokes.Mask) * alarm.groups + group + RotaCell.Wheel] |= bit;
      } else {
        alarm.keep(group, Unit.Sparc, ~bit);
      }
      driver.close();
    }
    cells[RotaCell.OnWheel + group] = alarm.awake(group, Unit.Sparc);
    return due;
  }

  private tickUnireds(drivers: Drivers, group: number, ticked: number): void {
    const { alarm, watch } = this;
    for (let bits = alarm.awake(group, Unit.Unired); bits !== 0; bits &= bits - 1) {
      const bit = bits & -bits;
      const driver = drivers[(group << Group.Shift) + lowestBit(bits)];
      driver.open(ticked & bit);
      if (!driver.tickUnired()) alarm.keep(group, Unit.Unired, ~bit);
      else if (watch.looking) watch.lookAtUnired(driver.board);
    }
  }
}
