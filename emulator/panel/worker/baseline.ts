/** The same program under the unedited firmware, run a slice at a time, so that an edit's effect can be shown. */
import { inputOf } from "../../language/ghc/input.js";
import { Run } from "../../run/run.js";
import type { Image } from "../../toolchain/image.js";
import type { Comparison } from "../protocol.js";
import { sameBits } from "./projects.js";
import { Transcript } from "./transcript.js";

const SLICE_WORK = 200_000;
/** A run that is longer than the edited one by more than this may never end. */
const MOST_TIMES = 20;
const LEAST_CLOCKS = 1_000_000;

/** The run under the edited firmware, which has finished. */
export interface Edited {
  readonly run: Run;
  readonly answers: readonly string[];
  /** Undefined if it was resumed, and so has only a part. */
  readonly output: string | undefined;
}

/** An unbound variable is named by its address, which any edit may change. */
const differ = (one: string, other: string): boolean =>
  one.replace(/\b_[\d_]+/g, "_") !== other.replace(/\b_[\d_]+/g, "_");

export class Baseline {
  result: Comparison = { kind: "running" };
  private run: Run | undefined;
  private readonly transcript = new Transcript();

  constructor(
    private readonly build: () => Image | undefined,
    private readonly input = "",
  ) {}

  advance(edited: Edited): void {
    const image = this.run?.image ?? this.build();
    if (!image) return void (this.result = { kind: "unfinished" });
    if (!this.run && sameBits(image, edited.run.image)) return void (this.result = { kind: "same-code" });
    const print = (text: string): void => this.transcript.add(0, text);
    const run = (this.run ??= new Run(image, { print, input: inputOf(this.input) }));
    const outcome = run.advance(run.machine.clock + Math.ceil(SLICE_WORK / image.config.ius));
    if (!outcome && run.machine.clock < Math.max(LEAST_CLOCKS, MOST_TIMES * edited.run.machine.clock)) return;
    this.run = undefined;
    if (outcome?.status !== "finished") return void (this.result = { kind: "unfinished" });
    const { answers } = outcome;
    const failures = (each: Run): number => each.statistics("finished").failures;
    const differences = {
      answers: differ(answers.join("\n"), edited.answers.join("\n")),
      output: edited.output !== undefined && differ(this.transcript.upTo(0), edited.output),
      failures: failures(run) !== failures(edited.run),
    };
    const differs = (["answers", "output", "failures"] as const).find((each) => differences[each]);
    this.result = { kind: "finished", clocks: run.machine.clock, answers, differs };
  }
}
