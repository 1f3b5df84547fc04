/** A guided lesson: a tiny program, and the moments of its run that are worth a sentence. */
import type { Scene } from "../../debugger/scene.js";
import type { Box, HeapPicture } from "../../debugger/views/heap/picture.js";
import type { LessonTitle, Project, ViewName } from "../protocol.js";

export interface Moment {
  readonly scene: Scene;
  picture(): HeapPicture;
  /** What earlier steps have noted for later ones. */
  readonly notes: Record<string, number>;
}

/** No step names a clock or a line, so that a lesson survives a change of firmware. It starts where the last one stands. */
export interface Step {
  /** Runs to this, as the debugger's `break` takes it. The processor that gets there is taken in hand. */
  readonly at?: string;
  /** Then goes on clock by clock until this holds. A box that it gives is pointed out. */
  readonly until?: (moment: Moment) => boolean | Box | undefined;
  readonly view: ViewName;
  readonly iu?: number;
  /** `{name}` stands for a note. */
  readonly say: string;
}

export interface Lesson extends LessonTitle {
  readonly steps: readonly Step[];
}

/** Small pages, and goals that stay where the program puts them. */
export function tinyProject(name: string, text: string, goal: string, settings: Project["settings"]): Project {
  const common = { "page.words": 64, "lmem.words": 16_384, "network.stages": 1, "pan.placement": "local" };
  return { files: [{ name, text: text.trimStart() }], goal, settings: { ...common, ...settings } };
}
