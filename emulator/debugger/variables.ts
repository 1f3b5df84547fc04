/** Follows a variable through the global collections that move it. */
import { HostTotal, Phase } from "../hardware/host.js";
import type { Cues, Observer } from "../engine/observation/observer.js";
import { Word } from "../hardware/word.js";
import type { Location, Scene } from "./scene.js";

/** It must be attached for every clock after the one in which it is made, at least once and in order. */
export class VariableTracker implements Observer {
  readonly since: number;
  /** By the number of collections that have ended. Garbage has no address. */
  private readonly addresses = new Map<number, number | undefined>();

  constructor(
    private readonly scene: Scene,
    private readonly first: Location,
  ) {
    this.since = scene.machine.clock;
    this.addresses.set(this.collections, first.address);
  }

  /** Where it lies outside a collection. */
  get location(): Location | undefined {
    const address = this.addresses.get(this.collections);
    return address === undefined ? undefined : { iu: this.first.iu, address };
  }

  /** Only the host's acts matter. */
  cues(): Cues {
    return {};
  }

  clocked(): void {
    if (this.scene.machine.host.phase !== Phase.PhaseOne) return;
    const { addresses, collections } = this;
    if (addresses.has(collections) && !addresses.has(collections + 1))
      addresses.set(collections + 1, this.destination());
  }

  private get collections(): number {
    return this.scene.machine.host.totals[HostTotal.GlobalRuns];
  }

  /** As marking ends: compaction keeps the marked words in order, so the new address is a count of them. */
  private destination(): number | undefined {
    const { heap, image } = this.scene;
    const { location } = this;
    const words = heap.words(this.first.iu);
    if (!location || (words[location.address] & Word.Mark) === 0) return undefined;
    let address = image.map.firstPage * heap.pageWords;
    for (const { base, fill } of heap.pages(location.iu)) {
      for (let at = base; at < Math.min(base + fill, location.address); at++) if (words[at] & Word.Mark) address++;
    }
    return address;
  }
}
