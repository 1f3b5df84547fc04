/** One run, as it is sent to a worker. */
import type { MeasureOptions } from "../../studies/sweep/measure.js";
import type { MachineFlags } from "../settings.js";

export interface Job extends MeasureOptions {
  readonly title: string;
  readonly flags: MachineFlags;
  /** The path of a switch unit's module. */
  readonly switch?: string;
  /** The runs with its `machineKey` that its worker is likely to get, from this one on. */
  readonly expected?: number;
}

/** Jobs with one key have one image, but for its seed. */
export function machineKey({ flags, switch: unit }: Job): string {
  return JSON.stringify([{ ...flags, set: flags.set?.filter((each) => !each.startsWith("seed=")) }, unit]);
}
