/** What a worker of the pool does with one job. */
import { Piscina } from "piscina";
import { SourceError } from "../../language/source.js";
import { measure, type MeasureOptions, type Result } from "../../studies/sweep/measure.js";
import { ConfigError } from "../../toolchain/config.js";
import { UsageError } from "../files.js";
import { frozenFiles, type Inputs } from "../inputs.js";
import { imageOf, type MachineFlags } from "../settings.js";
import { loadSwitch } from "../switch-files.js";

export interface Job extends MeasureOptions {
  readonly title: string;
  readonly flags: MachineFlags;
  /** The path of a switch unit's module. */
  readonly switch?: string;
}

/** Each is checked against the laws once. */
const switchUnits = new Map<string, ReturnType<typeof loadSwitch>>();

export default async function work(job: Job, inputs = Piscina.workerData as Inputs): Promise<Result> {
  try {
    if (job.switch && !switchUnits.has(job.switch)) switchUnits.set(job.switch, loadSwitch(job.switch));
    return measure(imageOf(job.flags, frozenFiles(inputs)), job, await switchUnits.get(job.switch ?? ""));
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof ConfigError || error instanceof UsageError)) throw error;
    return { status: "rejected", message: error.message };
  }
}

// As a process, it is sent the inputs and then the jobs.
if (!Piscina.isWorkerThread) {
  process.once("message", (inputs: Inputs) =>
    process.on("message", async (job: Job) => process.send!(await work(job, inputs))),
  );
}
