/**
 * Takes pictures of the heap at any clock. In a global collection pointers cannot be followed, so it goes back to the
 * collection's start to find the objects, and to phase one to learn where they go. It keeps both for the next clock.
 */
import { Phase } from "../../../hardware/host.js";
import type { Debugger } from "../../debugger.js";
import type { Location } from "../../scene.js";
import { complete } from "../../timeline.js";
import { type Survey, surveyHeap } from "./objects.js";
import { type HeapPicture, paintHeap } from "./picture.js";
import { Slide } from "./slide.js";

export class HeapCamera {
  private kept: { readonly subject: string; readonly survey: Survey; slide?: Slide } | undefined;

  constructor(private readonly core: Debugger) {}

  /** `around` is where the word lay when a collection that is under way began. */
  picture(around?: Location): HeapPicture {
    const { core } = this;
    const { scene, iu, clock } = core;
    const { host } = scene.machine;
    if (host.phase <= Phase.Stopping) return paintHeap(scene, surveyHeap(scene, iu, around));
    const start = Math.max(core.timeline.start, Math.min(clock, host.lastGlobal.marking + 1));
    const { compacting } = scene;
    const subject = JSON.stringify([start, iu, around]);
    if (this.kept?.subject !== subject) {
      this.goto(start);
      this.kept = { subject, survey: surveyHeap(scene, iu, around) };
    }
    if (compacting && !this.kept.slide && this.findPhaseOne(start, clock))
      this.kept.slide = new Slide(scene, this.kept.survey);
    this.goto(clock);
    return paintHeap(scene, this.kept.survey, compacting ? this.kept.slide : undefined);
  }

  private goto(clock: number): void {
    if (this.core.clock !== clock) complete(this.core.goto(clock));
  }

  /** By bisection. False if the run was resumed after it. */
  private findPhaseOne(from: number, to: number): boolean {
    for (let clock = to; from <= to; clock = Math.floor((from + to) / 2)) {
      this.goto(clock);
      const { phase } = this.core.scene.machine.host;
      if (phase === Phase.PhaseOne) return true;
      if (phase < Phase.PhaseOne) from = clock + 1;
      else to = clock - 1;
    }
    return false;
  }
}
