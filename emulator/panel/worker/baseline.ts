/** The same program under the unedited firmware, run a slice at a time, so that an edit's effect can be shown. */
import { inputOf } from "../../language/ghc/input.js";
import { Run } from "../../run/run.js";
import type { Image } from "../../toolchain/image.js";
import type { Comparison } from "../protocol.js";

const SLICE_WORK = 200_000;
/** A run that is longer than the edited one by more than this may never end. */
const MOST_TIMES = 20;
const LEAST_CLOCKS = 1_000_000;

export class Baseline {
  result: Comparison = { kind: "running" };
  private run: Run | undefined;

  constructor(
    private readonly build: () => Image | undefined,
    private readonly input = "",
  ) {}

  advance(editedClocks: number): void {
    const image = this.run?.image ?? this.build();
    if (!image) return void (this.result = { kind: "unfinished" });
    const run = (this.run ??= new Run(image, { print() {}, input: inputOf(this.input) }));
    const outcome = run.advance(run.machine.clock + Math.ceil(SLICE_WORK / image.config.ius));
    if (!outcome && run.machine.clock < Math.max(LEAST_CLOCKS, MOST_TIMES * editedClocks)) return;
    this.result =
      outcome?.status === "finished" ? { kind: "finished", clocks: run.machine.clock } : { kind: "unfinished" };
    this.run = undefined;
  }
}
