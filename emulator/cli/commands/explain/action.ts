/** `pie64 explain`. */
import { setImmediate } from "node:timers/promises";
import { inputOf } from "../../../language/ghc/input.js";
import { printLines } from "../../../node/output.js";
import { onStopSignal } from "../../../node/signals.js";
import { writeWhole } from "../../../node/writer.js";
import { testDiagnosis } from "../../../observe/explain/experiments.js";
import { Explainer } from "../../../observe/explain/explainer.js";
import type { Diagnosis, Explanation } from "../../../observe/explain/explanation.js";
import { explanationText } from "../../../observe/explain/text.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { Run } from "../../../run/run.js";
import type { Config } from "../../../toolchain/config.js";
import { Progress } from "../../running/drive.js";
import { conclude, type RunFlags, type StartedAnew, startRun } from "../../running/session.js";

interface ExplainFlags extends RunFlags {
  readonly json?: boolean;
}

/** Ctrl-C gives up the runs that remain. */
async function experiment(started: StartedAnew, diagnosis: Diagnosis): Promise<[Explanation, cancelled: boolean]> {
  const { run, build, config, options } = started;
  const { threads, switchUnit } = options;
  const input = Uint8Array.from(run.streams.input.record.bytes);
  const launch = (other: Config): Run =>
    new Run(build(other), { print() {}, input: inputOf(input), threads, switchUnit });
  let cancelled = false;
  const stopListening = onStopSignal(() => (cancelled = true));
  const progress = new Progress("");
  try {
    const steps = testDiagnosis(diagnosis, { config, launch, cancelled: () => cancelled });
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return [step.value, cancelled];
      progress.show(step.value.run, `again with ${step.value.change}: `);
      await setImmediate();
    }
  } finally {
    stopListening();
    progress.hide();
  }
}

export async function explainCommand(flags: ExplainFlags): Promise<number> {
  const progress = new Progress("observing: ");
  const started = await startRun(flags, progress, { tapped: true, outputToError: flags.json });
  const explainer = new Explainer(started.run);
  const { status, exitCode } = await conclude(started, flags, progress, { outputToError: flags.json, summary: false });
  const [explanation, cancelled] = await experiment(started, explainer.diagnose(status));
  printLines(
    flags.json ? [JSON.stringify({ ...explanation, pictures: undefined }, null, 2)] : explanationText(explanation),
  );
  if (flags.html !== undefined) {
    const { explanationReport } = await import("../../../studies/report/explanation-report.js");
    const subject = `${flags.goal ?? "main"} in ${flags.files.join(", ")}, under the ${started.config.preset} preset.`;
    writeWhole(flags.html, explanationReport(explanation, subject));
  }
  return cancelled ? EXIT_CODES.interrupted : (exitCode ?? EXIT_CODES[status]);
}
