import { maskWords } from "../../hardware/network/bits.js";
import type { MachineState } from "../../hardware/state.js";
import { Unit, type WakeUp } from "../../hardware/wake-up.js";
import { Word } from "../../hardware/word.js";

/** IUs go in groups, with a bit of one word for each. */
export const enum Group {
  Shift = 5,
  Size = 1 << Shift,
  Most = (Word.MostIus + Size - 1) >> Shift,
}

/** A group's part of `ActiveSet.masks`, in which a unit's own value is its index. */
export const enum Masks {
  Size = Unit.Unired + 1,
}

/**
 * The units that are awake. A unit sleeps only when ticking it would change nothing, and whatever ends that wakes it.
 */
export class ActiveSet implements WakeUp {
  readonly groups: number;
  /** For each group and each kind of unit, a bit for each IU in which it is awake. */
  readonly masks: Int32Array;

  constructor(
    notes: MachineState,
    private readonly ius: number,
  ) {
    this.groups = maskWords(ius);
    this.masks = notes.words("active.masks", this.groups * Masks.Size);
    this.wakeAll();
  }

  wake(iu: number, unit: Unit): void {
    this.masks[this.groupOf(iu) * Masks.Size + unit] |= 1 << iu;
  }

  /** For a new machine, or one whose state has been replaced. Waking a unit needlessly changes nothing. */
  wakeAll(): void {
    for (let iu = 0; iu < this.ius; iu++) this.setUnits(iu, Unit.All);
  }

  awake(group: number, unit: Unit): number {
    return this.masks[group * Masks.Size + unit];
  }

  /** The unit goes to sleep in all of the group but these IUs. */
  keep(group: number, unit: Unit, ius: number): void {
    this.masks[group * Masks.Size + unit] &= ius;
  }

  /** A bit for each IU of the group that has a NIP awake. */
  withNips(group: number): number {
    const { masks } = this;
    const at = group * Masks.Size;
    return (
      masks[at + Unit.PanSlave] | masks[at + Unit.DaanSlave] | masks[at + Unit.PanMaster] | masks[at + Unit.DaanMaster]
    );
  }

  /** Likewise for any unit. */
  anyAwake(group: number): number {
    const { masks } = this;
    const at = group * Masks.Size;
    return this.withNips(group) | masks[at + Unit.Sparc] | masks[at + Unit.Unired] | masks[at + Unit.Latches];
  }

  /** Those of an IU that are awake. */
  unitsOf(iu: number): number {
    const group = this.groupOf(iu);
    let units = 0;
    for (let unit = 1; unit < Unit.All; unit <<= 1) units |= ((this.awake(group, unit) >> iu) & 1) * unit;
    return units;
  }

  setUnits(iu: number, units: number): void {
    const at = this.groupOf(iu) * Masks.Size;
    for (let unit = 1; unit < Unit.All; unit <<= 1) {
      this.masks[at + unit] = (this.masks[at + unit] & ~(1 << iu)) | ((units & unit) === 0 ? 0 : 1 << iu);
    }
  }

  get silent(): boolean {
    for (let group = 0; group < this.groups; group++) if (this.anyAwake(group) !== 0) return false;
    return true;
  }

  private groupOf(iu: number): number {
    return this.groups === 1 ? 0 : iu >> Group.Shift;
  }
}
