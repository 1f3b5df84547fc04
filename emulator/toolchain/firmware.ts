import type { Source } from "../language/source.js";

/** A folder of firmware source. */
export interface Firmware {
  /** The folder's path, with forward slashes. Messages name its files by it. */
  readonly root: string;
  read(path: string): Source | undefined;
}

/** The folder, within the firmware, of what only some programs need. Copies from release 0.1 lack it. */
export const KL1_FIRMWARE = "unired/kl1";
