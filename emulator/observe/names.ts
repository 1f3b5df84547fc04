/** What traces and the debugger call the parts and phases of the machine. */
import { Stage } from "../hardware/cycle.js";
import { type Host, Phase } from "../hardware/host.js";

/** In the order of `Iu.nips`, which an observer's lanes follow. */
export const NIP_NAMES = ["pan-slave", "daan-slave", "pan-master", "daan-master"] as const;

export type NipName = (typeof NIP_NAMES)[number];

/** By `Phase`. */
export const PHASE_NAMES = ["computing", "stopping", "marking", "phase-one", "phase-two", "abandoning"] as const;

export type PhaseName = (typeof PHASE_NAMES)[number];

/** The host's phase; or, while goals run during a concurrent cycle, the stage of that. */
export function activityOf({ phase, cycle }: Host): PhaseName | "sweeping" {
  if (phase !== Phase.Computing || cycle.stage === Stage.None) return PHASE_NAMES[phase];
  return cycle.stage === Stage.Marking ? "marking" : "sweeping";
}
