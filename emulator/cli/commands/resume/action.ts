/** `pie64 resume`. */
import { Progress } from "../../running/drive.js";
import { complete, type ResumeFlags, startResumed } from "../../running/session.js";

export async function resumeCommand(flags: ResumeFlags): Promise<number> {
  const progress = new Progress("");
  return complete(await startResumed(flags, progress), flags, progress);
}
