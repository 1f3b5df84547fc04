/** `pie64 resume`. */
import { UsageError } from "../../../node/files.js";
import { MACHINE_FLAG_NAMES } from "../../flags.js";
import { Progress } from "../../running/drive.js";
import { complete, type ResumeFlags, startResumed } from "../../running/session.js";

export async function resumeCommand(flags: ResumeFlags): Promise<number> {
  const fixed = MACHINE_FLAG_NAMES.find((name) => name in flags);
  if (fixed) throw new UsageError(`a snapshot fixes the machine, its firmware and its program; leave out --${fixed}`);
  const progress = new Progress("");
  return complete(await startResumed(flags, progress), flags, progress);
}
