/**
 * Takes pictures of the heap at any clock. In a global collection pointers cannot be followed, so it goes back to the
 * collection's start to find the objects, and to phase one to learn where they go. It keeps both for the next clock.
 */
import { Phase } from "../../../hardware/host.js";
import type { Debugger } from "../../debugger.js";
import type { Location } from "../../scene.js";
import { Follower } from "./follower.js";
import { collectionStart, findPhaseOne, goto } from "./moments.js";
import { holds, reachableObjects, type Survey, surveyHeap } from "./objects.js";
import { type HeapPicture, paintHeap } from "./picture.js";
import { type Relocation, relocationOf } from "./relocation.js";

export class HeapCamera {
  private kept: { readonly subject: string; readonly survey: Survey; relocation?: Relocation } | undefined;
  private follower: Follower | undefined;

  constructor(private readonly core: Debugger) {}

  /** From now on, pictures are of the objects around this word, wherever it moves; or of what the roots lead to. */
  aim(word: Location | undefined): void {
    const { core } = this;
    this.follower = word && core.scene.contains(word) ? new Follower(core, this.placeAtStart(word)) : undefined;
  }

  picture(): HeapPicture {
    const { core, follower } = this;
    const { scene, iu, clock } = core;
    const around = follower?.locate();
    goto(core, clock);
    const subject = { around, lost: follower !== undefined && !around };
    if (scene.machine.host.phase <= Phase.Stopping) return paintHeap(scene, surveyHeap(scene, iu, around), subject);
    const start = collectionStart(core);
    const key = JSON.stringify([start, iu, around]);
    if (this.kept?.subject !== key) {
      goto(core, start);
      this.kept = { subject: key, survey: surveyHeap(scene, iu, around) };
      goto(core, clock);
    }
    const { kept } = this;
    if (scene.moving) kept.relocation ??= this.relocation(kept.survey.objects);
    return paintHeap(scene, kept.survey, subject, scene.moving ? kept.relocation : undefined);
  }

  private relocation(objects: readonly Location[]): Relocation | undefined {
    const { core } = this;
    const { scene, clock } = core;
    const known = scene.copying || findPhaseOne(core, collectionStart(core), clock);
    const relocation = known ? relocationOf(scene, objects) : undefined;
    goto(core, clock);
    return relocation;
  }

  /** Where a word lay before the collection that is under way, which may have brought it here. */
  private placeAtStart(word: Location): Location {
    const { core } = this;
    const { scene, clock } = core;
    if (!scene.moving) return word;
    goto(core, collectionStart(core));
    const objects = [...reachableObjects(scene).objects.values()].filter(({ iu }) => iu === word.iu);
    goto(core, clock);
    const relocation = this.relocation(objects);
    if (!relocation || word.address >= relocation.filledTo(word.iu)) return word;
    for (const object of objects) {
      const address = relocation.destination(object);
      if (address !== undefined && holds({ ...object, address }, word))
        return { iu: word.iu, address: object.address + word.address - address };
    }
    return word;
  }
}
