/** Where a compaction takes each word, and how far it has got. */
import { Phase } from "../../../hardware/host.js";
import { Word } from "../../../hardware/word.js";
import type { Location, Scene } from "../../scene.js";
import { keyOf, type Survey } from "./objects.js";
import { compactionScan } from "./scans.js";

export class Slide {
  /** New addresses, by the keys of the survey's words. */
  private readonly destinations = new Map<number, number>();
  /** By IU, the address of its highest live word. */
  private readonly highest = new Map<number, number>();

  /** To be made in phase one, when exactly the live words have a collector bit. */
  constructor(
    private readonly scene: Scene,
    { objects }: Survey,
  ) {
    const { heap, image } = scene;
    const wanted = new Set(
      objects.flatMap((object) => Array.from({ length: object.size }, (_, at) => keyOf(object) + at)),
    );
    for (const iu of new Set(objects.map((object) => object.iu))) {
      const words = heap.words(iu);
      let next = image.map.firstPage * heap.pageWords;
      for (const { base, fill } of heap.pages(iu)) {
        for (let address = base; address < base + Math.min(fill, heap.pageWords); address++) {
          if ((words[address] & Word.CollectorBits) === 0) continue;
          if (wanted.has(keyOf({ iu, address }))) this.destinations.set(keyOf({ iu, address }), next);
          this.highest.set(iu, address);
          next++;
        }
      }
    }
  }

  /** Undefined for a word that stays, or dies. */
  destination(location: Location): number | undefined {
    return this.destinations.get(keyOf(location));
  }

  /** The new address below which every word has arrived. */
  filledTo(iu: number): number {
    const { scene } = this;
    if (scene.machine.host.phase !== Phase.PhaseTwo) return 0;
    const begunOrNot = (): number =>
      scene.heap.words(iu)[this.highest.get(iu) ?? 0] & Word.CollectorBits ? 0 : Infinity;
    return compactionScan(scene, iu)?.to ?? begunOrNot();
  }
}
