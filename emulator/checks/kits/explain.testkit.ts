/** Explains runs in the test's own process. */
import type { MachineFlags } from "../../node/settings.js";
import type { Diagnosis } from "../../observe/explain/explanation.js";
import type { Run } from "../../run/run.js";
import { built, imageOf, type MachineOptions, startMachine } from "./machine.testkit.js";

const { Explainer } = built<typeof import("../../observe/explain/explainer.js")>("observe/explain/explainer.js");

export function diagnose(flags: MachineFlags, options: MachineOptions = {}): Diagnosis & { run: Run } {
  const image = imageOf({ ...flags, set: ["lmem.words=131072", ...(flags.set ?? [])] });
  const { run } = startMachine(image, { ...options, tapped: true });
  const explainer = new Explainer(run);
  return { ...explainer.diagnose(run.advance(options.maxClocks ?? 50_000_000)?.status ?? "clock-limit"), run };
}
