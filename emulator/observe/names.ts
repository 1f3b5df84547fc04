/** What traces and the debugger call the parts and phases of the machine. */

/** In the order of `Iu.nips`, which an observer's lanes follow. */
export const NIP_NAMES = ["pan-slave", "daan-slave", "pan-master", "daan-master"] as const;

export type NipName = (typeof NIP_NAMES)[number];

/** By `Phase`. */
export const PHASE_NAMES = ["computing", "stopping", "marking", "phase-one", "phase-two", "abandoning"] as const;

export type PhaseName = (typeof PHASE_NAMES)[number];
