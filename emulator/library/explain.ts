/** `pie64 explain`, for the library. */
import { inputOf } from "../language/ghc/input.js";
import { runThreads } from "../node/threads.js";
import { testDiagnosis } from "../observe/explain/experiments.js";
import { Explainer } from "../observe/explain/explainer.js";
import type { Explanation } from "../observe/explain/explanation.js";
import { Run } from "../run/run.js";
import type { Image } from "../toolchain/image.js";
import { wholeClocks } from "./machine.js";
import { builderOfProgram, type Program } from "./program.js";

export interface ExplainOptions {
  /** Explain the run up to that clock. */
  readonly maxClocks?: number;
  /** All of a KL1 program's standard input. */
  readonly input?: string | Uint8Array;
}

/** Runs the program several times, and drops what it writes. */
export function explain(program: Program, { maxClocks = Infinity, input = "" }: ExplainOptions = {}): Explanation {
  const { image, config, build } = builderOfProgram(program, "explain");
  if (typeof input !== "string" && !(input instanceof Uint8Array)) throw new TypeError("input is a text or bytes");
  const start = (of: Image, tapped = false): Run =>
    new Run(of, { print() {}, input: inputOf(input), threads: runThreads(), tapped });
  const run = start(image, true);
  const explainer = new Explainer(run);
  const diagnosis = explainer.diagnose(run.advance(wholeClocks(maxClocks))?.status ?? "clock-limit");
  const steps = testDiagnosis(diagnosis, { config, launch: (other) => start(build(other)) });
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
