/**
 * A bound, and no hardware that could be built: a remote read costs what a local one does.
 *
 * Between two clocks the word that UNIRED's memory stage is about to read is copied from its IU into a latch. So no IU
 * sees another within a clock, and their order still cannot matter.
 */
import { HardwareFault } from "../fault.js";
import type { Lmem } from "../lmem.js";
import type { MachineState } from "../state.js";
import { addressOf, iuOf } from "../word.js";

/** A word of any IU, without a network. */
export function peek(ius: readonly { readonly lmem: Lmem }[], pointer: number): number {
  if (iuOf(pointer) >= ius.length) throw new HardwareFault(`reads from IU ${iuOf(pointer)}, which is not there`);
  return ius[iuOf(pointer)].lmem.read(addressOf(pointer));
}

export class IdealRead {
  readonly latch: Int32Array;

  constructor(state: MachineState, name: string) {
    this.latch = state.words(name, 1);
  }
}
