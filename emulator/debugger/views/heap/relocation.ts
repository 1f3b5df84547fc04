/** Where a global collection takes each object, and how far it has got. */
import { Phase } from "../../../hardware/host.js";
import { Area } from "../../../hardware/signals.js";
import { Word } from "../../../hardware/word.js";
import type { Location, Scene } from "../../scene.js";
import { keyOf } from "./objects.js";
import { compactionScan } from "./scans.js";

export interface Relocation {
  /** Of an object's first word. Undefined if it stays or dies, or has yet to be given a place. */
  destination(object: Location): number | undefined;
  /** The new address below which every word has arrived. */
  filledTo(iu: number): number;
}

/** Compaction keeps the marked words in order, so a new address is a count of them. */
class Slide implements Relocation {
  /** New addresses, by the keys of the objects. */
  private readonly destinations = new Map<number, number>();
  /** By IU, the address of its highest live word. */
  private readonly highest = new Map<number, number>();

  /** To be made in phase one, when exactly the live words have a collector bit. */
  constructor(
    private readonly scene: Scene,
    objects: readonly Location[],
  ) {
    const { heap, image } = scene;
    const wanted = new Set(objects.map(keyOf));
    for (const iu of new Set(objects.map((object) => object.iu))) {
      const words = heap.words(iu);
      let next = image.map.firstPage * heap.pageWords;
      for (const { base, kind, extent } of heap.pages(iu)) {
        const end = kind === Area.None ? base : base + Math.min(extent, heap.pageWords);
        for (let address = base; address < end; address++) {
          if ((words[address] & Word.CollectorBits) === 0) continue;
          if (wanted.has(keyOf({ iu, address }))) this.destinations.set(keyOf({ iu, address }), next);
          this.highest.set(iu, address);
          next++;
        }
      }
    }
  }

  destination(object: Location): number | undefined {
    return this.destinations.get(keyOf(object));
  }

  filledTo(iu: number): number {
    const { scene } = this;
    if (scene.machine.host.phase !== Phase.PhaseTwo) return 0;
    const begunOrNot = (): number =>
      scene.heap.words(iu)[this.highest.get(iu) ?? 0] & Word.CollectorBits ? 0 : Infinity;
    return compactionScan(scene, iu)?.to ?? begunOrNot();
  }
}

/** Holds for the rest of the collection that is under way. Unless that copies, it must be asked for in phase one. */
export function relocationOf(scene: Scene, objects: readonly Location[]): Relocation {
  if (scene.compacting) return new Slide(scene, objects);
  return {
    destination: ({ iu, address }) => scene.collector.forwardingAddress(iu, address),
    filledTo: (iu) => scene.collector.copyTop(iu) ?? Infinity,
  };
}

/** In phase one: where each object will lie after the collection. Garbage lies nowhere. */
export function newLocations(scene: Scene, objects: readonly Location[]): (Location | undefined)[] {
  const relocation = relocationOf(scene, objects);
  return objects.map((object) => {
    const stays = scene.image.collector.forwarding === "none" || scene.collector.spaceOf(object.address) === undefined;
    const address = stays ? object.address : relocation.destination(object);
    return address === undefined ? undefined : { iu: object.iu, address };
  });
}
