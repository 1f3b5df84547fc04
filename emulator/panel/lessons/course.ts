/** Finds the clock of each step of a lesson, on a run of its own. */
import { Debugger } from "../../debugger/debugger.js";
import { DebuggerError } from "../../debugger/errors.js";
import type { Unit } from "../../debugger/scene.js";
import { Session } from "../../debugger/terminal/session.js";
import { complete } from "../../debugger/timeline.js";
import { HeapCamera } from "../../debugger/views/heap/camera.js";
import type { HeapPicture } from "../../debugger/views/heap/picture.js";
import { Run } from "../../run/run.js";
import type { Image } from "../../toolchain/image.js";
import type { LessonStep } from "../protocol.js";
import { COLLECTING_LESSONS } from "./collecting.js";
import { COMPUTING_LESSONS } from "./computing.js";
import type { Lesson, Moment, Step } from "./lesson.js";

export const LESSONS: readonly Lesson[] = [...COMPUTING_LESSONS, ...COLLECTING_LESSONS];

export interface LocatedStep extends LessonStep {
  readonly iu: number;
  readonly unit: Unit;
}

/** How far a step is looked for: by its breakpoint, and then clock by clock. */
const MOST_CLOCKS = 50_000;
const MOST_WATCHED = 5_000;

function runTo(core: Debugger, place: string): boolean {
  try {
    complete(new Session(core, { save() {} }).execute(`break ${place}`));
  } catch (error) {
    if (error instanceof DebuggerError) return false;
    throw error;
  }
  const { reason } = complete(core.continue(core.clock + MOST_CLOCKS));
  for (const { id } of core.breakpoints.list) core.breakpoints.remove(id);
  return reason === "breakpoint";
}

function watch(core: Debugger, { until = () => true }: Step, moment: Moment): ReturnType<NonNullable<Step["until"]>> {
  for (const limit = core.clock + MOST_WATCHED; ; complete(core.goto(core.clock + 1))) {
    const found = until(moment);
    if (found || core.outcome || core.clock >= limit) return found;
  }
}

/** A step whose moment does not come says so, and the next is looked for from the one before. */
export function planCourse({ steps }: Lesson, image: Image): LocatedStep[] {
  const core = new Debugger(new Run(image, { print() {} }));
  const camera = new HeapCamera(core);
  let last: { clock: number; picture: HeapPicture } | undefined;
  const picture = (): HeapPicture =>
    (last = last?.clock === core.clock ? last : { clock: core.clock, picture: camera.picture() }).picture;
  const moment: Moment = { scene: core.scene, picture, notes: {} };
  return steps.map((step, index) => {
    const start = core.clock;
    const found = (step.at === undefined || runTo(core, step.at)) && watch(core, step, moment);
    if (!found) complete(core.goto(start));
    if (step.iu !== undefined && step.iu < core.scene.machine.ius.length) core.select(step.iu);
    const text = step.say.replace(/\{(\w+)\}/g, (_, name: string) => String(moment.notes[name] ?? "?"));
    const { clock, iu, unit } = core;
    const box = typeof found === "object" ? found.id : undefined;
    return { index, steps: steps.length, text, missed: !found, view: step.view, clock, box, iu, unit };
  });
}
