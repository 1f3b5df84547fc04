/** One run in the panel: its debugger, its output and its breakpoints. */
import type { GcEvent, Hit } from "../../debugger/breakpoints.js";
import { Debugger, type Stop } from "../../debugger/debugger.js";
import { DebuggerError } from "../../debugger/errors.js";
import { Session } from "../../debugger/terminal/session.js";
import { hitText } from "../../debugger/terminal/stop-text.js";
import { complete, type Motion } from "../../debugger/timeline.js";
import { HeapCamera } from "../../debugger/views/heap/camera.js";
import { HostTotal, Phase } from "../../hardware/host.js";
import { activityOf } from "../../observe/names.js";
import type { Run, RunOptions } from "../../run/run.js";
import { LESSONS, planCourse, type LocatedStep } from "../lessons/course.js";
import type { BreakpointState, Frame } from "../protocol.js";
import type { Baseline } from "./baseline.js";
import { frameOf, type Selection } from "./frames.js";
import type { ScalingStudy } from "./scaling-study.js";
import { Transcript } from "./transcript.js";

export class LoadedRun {
  readonly core: Debugger;
  private readonly transcript = new Transcript();
  private readonly breakpoints = new Map<string, number>();
  readonly camera: HeapCamera;
  private readonly courses = new Map<string, LocatedStep[]>();

  /** There is a baseline if the firmware has been edited. */
  constructor(
    start: (options: RunOptions) => Run,
    readonly scaling: ScalingStudy,
    private readonly baseline?: Baseline,
  ) {
    const run: Run = start({ print: (text) => this.transcript.add(run.machine.clock, text) });
    this.core = new Debugger(run, { charted: true });
    this.camera = new HeapCamera(this.core);
  }

  /** Whether the run has finished, and its baseline is still to be measured. */
  get comparing(): boolean {
    return this.finished && this.baseline?.result.kind === "running";
  }

  compare(): void {
    const { run, outcome, clock, timeline } = this.core;
    const output = timeline.start === 0 ? this.transcript.upTo(clock) : undefined;
    this.baseline!.advance({ run, answers: outcome!.answers, output });
  }

  frame(selection: Selection, running: boolean): Frame {
    const output = this.transcript.upTo(this.core.clock);
    const comparison = this.finished ? this.baseline?.result : undefined;
    return { ...frameOf(this.core, this.camera, selection, running, this.scaling.detail), output, comparison };
  }

  lessonStep(id: string, step: number): LocatedStep | undefined {
    const lesson = LESSONS.find((each) => each.id === id);
    if (lesson && !this.courses.has(id)) this.courses.set(id, planCourse(lesson, this.core.scene.image));
    return this.courses.get(id)?.[step];
  }

  /** Those that are set already stay, since a watched variable may have moved. */
  setBreakpoints(titles: readonly string[]): BreakpointState[] {
    const { core, breakpoints } = this;
    for (const [title, id] of breakpoints) {
      if (titles.includes(title)) continue;
      core.breakpoints.remove(id);
      breakpoints.delete(title);
    }
    const session = new Session(core, { save() {} });
    return titles.map((title) => {
      try {
        if (!breakpoints.has(title)) {
          complete(session.execute(/^(break|watch)\s/.test(title) ? title : `break ${title}`));
          breakpoints.set(title, core.breakpoints.list.at(-1)!.id);
        }
      } catch (error) {
        if (!(error instanceof DebuggerError)) throw error;
        return { title, refusal: error.message };
      }
      const trigger = core.breakpoints.list.find(({ id }) => id === breakpoints.get(title))?.trigger;
      const site = trigger?.kind === "code" ? trigger.sites[0] : undefined;
      return { title, line: site && core.scene.code[site.processor].place(site.pc)?.line };
    });
  }

  /** As `Debugger.continue`, and stops too at that event of a global collection. */
  *toCollection(event: GcEvent, limit: number): Motion<Stop> {
    const { core } = this;
    const { breakpoints, clock } = core;
    const { host } = core.scene.machine;
    // A breakpoint takes the run off the fast path. So only the slice in which a collection turns up is run with one.
    if (breakpoints.list.length === 0 && host.phase === Phase.Computing) {
      const runs = host.totals[HostTotal.GlobalRuns];
      const stop = yield* core.continue(limit);
      if (activityOf(host) === "computing" && host.totals[HostTotal.GlobalRuns] === runs) return stop;
      yield* core.goto(clock);
    }
    const { id } = breakpoints.add("", { kind: "gc", event });
    try {
      return yield* this.core.continue(limit);
    } finally {
      breakpoints.remove(id);
    }
  }

  /** Says nothing of the collection that `toCollection` has found, as the page shows the phase. */
  describe(hits: readonly Hit[]): string | undefined {
    const own = hits.filter(({ breakpoint }) => breakpoint.title !== "");
    const hit = own.find(({ iu }) => iu === this.core.iu) ?? own.at(0);
    const more = own.length > 1 ? `, and ${own.length - 1} more in this clock` : "";
    return hit && `${hitText(this.core.scene, hit).replace(/^(\w+) \d+,/, "$1")}${more}.`;
  }

  private get finished(): boolean {
    return this.core.outcome?.status === "finished";
  }
}
