import type { Source } from "../language/source.js";

/** A folder of firmware source. */
export interface Firmware {
  /** The folder's path, with forward slashes. Messages name its files by it. */
  readonly root: string;
  read(path: string): Source | undefined;
  /** The names in a folder; none if there is no such folder. */
  list?(folder: string): readonly string[];
  /** The folder that a user means by that path, as `read` knows it. */
  locate?(path: string): string;
}

/** Where a snapshot and the panel keep a collector from outside the firmware: in a folder of its name within this. */
export const ADDED_COLLECTORS = "added";

/** The folder, within the firmware, of what only some programs need. Copies from release 0.1 lack it. */
export const KL1_FIRMWARE = "unired/kl1";
