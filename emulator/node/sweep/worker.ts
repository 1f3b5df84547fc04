/** What a worker of the pool does with one job. */
import { Piscina } from "piscina";
import { SharedTranslations } from "../../accelerator/sharing.js";
import { SourceError } from "../../language/source.js";
import { measure, type Result } from "../../studies/sweep/measure.js";
import { ConfigError } from "../../toolchain/config.js";
import type { Image } from "../../toolchain/image.js";
import { UsageError } from "../files.js";
import { frozenFiles, type Inputs } from "../inputs.js";
import { configOf, imageOf } from "../settings.js";
import { loadSwitch } from "../switch-files.js";
import { type Job, machineKey } from "./job.js";

const translations = new SharedTranslations();
let latest: { readonly key: string; readonly image: Image } | undefined;

/** No part of an image but its settings depends on the seed. */
function imageFor(job: Job, inputs: Inputs): Image {
  const [key, files] = [machineKey(job), frozenFiles(inputs)];
  if (latest?.key !== key) return (latest = { key, image: imageOf(job.flags, files) }).image;
  return { ...latest.image, config: { ...latest.image.config, seed: configOf(job.flags, files).seed } };
}

/** Each is checked against the laws once. */
const switchUnits = new Map<string, ReturnType<typeof loadSwitch>>();

export default async function work(job: Job, inputs = Piscina.workerData as Inputs): Promise<Result> {
  try {
    if (job.switch && !switchUnits.has(job.switch)) switchUnits.set(job.switch, loadSwitch(job.switch));
    const switchUnit = await switchUnits.get(job.switch ?? "");
    const image = imageFor(job, inputs);
    // The run without a seed has other hardware than its repeats.
    translations.expected = image.config.seed === 0 ? 1 : (job.expected ?? 1);
    return measure(image, job, { switchUnit, translations });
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
