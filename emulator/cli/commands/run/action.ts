/** `pie64 run`. */
import { Progress } from "../../running/drive.js";
import { complete, type RunFlags, startRun } from "../../running/session.js";

export async function runCommand(flags: RunFlags): Promise<number> {
  const progress = new Progress("");
  return complete(await startRun(flags, progress), flags, progress);
}
