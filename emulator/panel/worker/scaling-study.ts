/** Explains a project's run a slice at a time, on machines of its own. */
import { inputOf } from "../../language/ghc/input.js";
import { testDiagnosis } from "../../observe/explain/experiments.js";
import { Explainer } from "../../observe/explain/explainer.js";
import { differing } from "../../observe/explain/remedies.js";
import { Run } from "../../run/run.js";
import type { Source } from "../../language/source.js";
import { type Config, ConfigError } from "../../toolchain/config.js";
import type { Project, ScalingDetail } from "../protocol.js";
import { compileProject } from "./projects.js";

const SLICE_IU_CLOCKS = 200_000;
const SHOW_EVERY_MS = 500;

export class ScalingStudy {
  detail: ScalingDetail = { view: "scaling" };
  done = false;
  private readonly steps = this.run();
  private shown = 0;

  constructor(
    private readonly project: Project,
    private readonly firmware: readonly Source[],
  ) {}

  /** True if `detail` has changed. */
  advance(): boolean {
    const { detail } = this;
    this.done = true; // unless it returns, so that a crash is not repeated
    this.done = this.steps.next().done === true;
    return this.detail !== detail;
  }

  private *run(): Generator<void> {
    const run = this.start({}, true);
    if (!run) return void (this.detail = { view: "scaling", impossible: true });
    const explainer = new Explainer(run);
    const { machine } = run;
    let outcome;
    while (!(outcome = run.advance(machine.clock + Math.ceil(SLICE_IU_CLOCKS / machine.ius.length)))) {
      if (performance.now() > this.shown + SHOW_EVERY_MS) {
        this.detail = { view: "scaling", diagnosis: explainer.diagnose("interrupted") };
        this.shown = performance.now();
      }
      yield;
    }
    const diagnosis = explainer.diagnose(outcome.status);
    // The image has these worked out.
    const { lms, "gc.reservePages": reserve } = this.project.settings;
    const config = { ...run.image.config, lms, "gc.reservePages": reserve } as Config;
    const launch = (other: Config): Run => {
      const started = this.start(differing(other, config), false);
      if (!started) throw new ConfigError("the program cannot be built with these settings");
      return started;
    };
    const steps = testDiagnosis(diagnosis, { config, launch });
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return void (this.detail = { view: "scaling", diagnosis, explanation: step.value });
      const { change } = step.value;
      if (change !== this.detail.trying) this.detail = { view: "scaling", diagnosis, trying: change };
      yield;
    }
  }

  private start(change: Partial<Config>, tapped: boolean): Run | undefined {
    const { project } = this;
    const given = Object.entries({ ...project.settings, ...change }).filter(([, value]) => value !== undefined);
    const { image } = compileProject({ ...project, settings: Object.fromEntries(given) }, this.firmware);
    return image && new Run(image, { print() {}, input: inputOf(project.input ?? ""), tapped });
  }
}
