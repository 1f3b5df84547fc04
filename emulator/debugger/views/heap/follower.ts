/** Keeps track of the object that a chosen word lies in, while collections move it and the debugger goes to and fro. */
import { Phase } from "../../../hardware/host.js";
import { Tag, tagOf, Word } from "../../../hardware/word.js";
import { Cell } from "../../../toolchain/runtime.js";
import type { Debugger } from "../../debugger.js";
import { type Location, locationOf } from "../../scene.js";
import { collectionStart, findPhaseOne, goto } from "./moments.js";
import { type HeapObject, holds, keyOf, reachableObjects } from "./objects.js";
import { newLocations } from "./relocation.js";

/** Each collection on the way is run again, so a longer leap would hold the picture up. */
const MOST_COLLECTIONS = 32;

export class Follower {
  /** By epoch, without gaps: where the object lies. Nowhere, if it is garbage or yet to be made. */
  private readonly places = new Map<number, Location | undefined>();
  private readonly offset: number;
  /**
   * The local collector moves goalframes, and not the queue cell or record that points at one. So `places` has that,
   * and this is the goalframe as it was last seen.
   */
  private frame: { readonly epoch: number; readonly location: Location } | undefined;
  /** The latest clock that has been asked about. */
  private latest: number;

  /** In a global collection, `word` is given by its place at the start. */
  constructor(
    private readonly core: Debugger,
    word: Location,
  ) {
    const { scene, clock } = core;
    const { epoch } = scene.collector;
    if (scene.machine.host.phase > Phase.Stopping) goto(core, collectionStart(core));
    const objects = [...reachableObjects(scene).objects.values()];
    goto(core, clock);
    const holder = objects.find((object) => holds(object, word));
    const isOwner = ({ leads }: HeapObject): boolean => leads[Cell.Frame] === keyOf(holder!);
    const owner = holder?.kind === "goalframe" ? objects.find(isOwner) : undefined;
    const { iu, address } = owner ?? holder ?? word;
    this.places.set(epoch, { iu, address });
    this.offset = word.address - (holder ?? word).address;
    this.frame = owner && { epoch, location: holder! };
    this.latest = clock;
  }

  /** Where the word lies; in a global collection, where it lay at the start. It leaves the debugger at any clock. */
  locate(): Location | undefined {
    const { core, places } = this;
    const { scene, clock } = core;
    const { epoch } = scene.collector;
    const readable = scene.machine.host.phase > Phase.Stopping ? collectionStart(core) : clock;
    this.latest = Math.max(this.latest, clock);
    if (!places.has(epoch)) this.trace(epoch);
    let place = places.get(epoch);
    if (place && this.frame) {
      goto(core, readable);
      const pointer = scene.heap.words(place.iu)[place.address + Cell.Frame];
      if (tagOf(pointer) === Tag.Frame && !(pointer & Word.CollectorBits))
        this.frame = { epoch, location: locationOf(pointer) };
      place = this.frame.epoch === epoch ? this.frame.location : undefined;
    }
    return place && { iu: place.iu, address: place.address + this.offset };
  }

  /** Fills `places` up to that epoch, or down to it. */
  private trace(wanted: number): void {
    const { core, places } = this;
    const { scene } = core;
    const forwards = wanted > Math.max(...places.keys());
    const known = (forwards ? Math.max : Math.min)(...places.keys());
    if (!places.get(known) || Math.abs(wanted - known) > MOST_COLLECTIONS) return;
    const spans = this.collections(Math.min(wanted, known), Math.max(wanted, known));
    for (const { epoch, from, to } of forwards ? spans.toReversed() : spans) {
      const place = places.get(forwards ? epoch : epoch + 1);
      if (!place) return;
      goto(core, from);
      const objects = forwards ? [place] : [...reachableObjects(scene).objects.values()];
      const moved = findPhaseOne(core, from, to) ? newLocations(scene, objects) : [];
      if (forwards) places.set(epoch + 1, moved[0]);
      else places.set(epoch, objects[moved.findIndex((each) => each && keyOf(each) === keyOf(place))]);
    }
  }

  /** For each epoch from before `last` down to `first`: when the collection that ends it starts, and a clock after it. */
  private collections(first: number, last: number): { epoch: number; from: number; to: number }[] {
    const { core } = this;
    const { collector } = core.scene;
    const spans = [];
    for (let to = collector.epoch >= last ? core.clock : this.latest; to >= core.timeline.start;) {
      goto(core, to);
      const from = collectionStart(core);
      goto(core, from);
      const { epoch } = collector;
      if (epoch < last) spans.push({ epoch, from, to });
      if (epoch <= first) break;
      to = from - 2;
    }
    return spans;
  }
}
