/** What a worker of the pool does with one job. */
import { Piscina } from "piscina";
import { SourceError } from "../../language/source.js";
import { measure, type MeasureOptions, type Result } from "../../studies/sweep/measure.js";
import { ConfigError } from "../../toolchain/config.js";
import { UsageError } from "../files.js";
import { frozenFiles, type Inputs } from "../inputs.js";
import { imageOf, type MachineFlags } from "../settings.js";

export interface Job extends MeasureOptions {
  readonly title: string;
  readonly flags: MachineFlags;
}

export default function work(job: Job, inputs = Piscina.workerData as Inputs): Result {
  try {
    return measure(imageOf(job.flags, frozenFiles(inputs)), job);
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof ConfigError || error instanceof UsageError)) throw error;
    return { status: "rejected", message: error.message };
  }
}

// As a process, it is sent the inputs and then the jobs.
if (!Piscina.isWorkerThread) {
  process.once("message", (inputs: Inputs) => process.on("message", (job: Job) => process.send!(work(job, inputs))));
}
