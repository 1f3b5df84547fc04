/** Follows a variable through the global collections that move it. */
import { Phase } from "../hardware/host.js";
import type { Cues, Observer } from "../engine/observation/observer.js";
import type { Location, Scene } from "./scene.js";
import { newLocations } from "./views/heap/relocation.js";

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
    return this.scene.collector.epoch;
  }

  private destination(): number | undefined {
    const { location } = this;
    return location && newLocations(this.scene, [location])[0]?.address;
  }
}
