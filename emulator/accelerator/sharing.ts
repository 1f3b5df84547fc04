/** Lets runs that follow each other on one thread use one translation, if their machines have the same hardware and code. */
import type { TranslationResult } from "./threads/replica.js";
import type { MachineSpec } from "./translation.js";

/** A sweep comes back to a machine seldom, and a module takes some megabytes. */
const MOST_KEPT = 8;

/** What like machines have done so far. */
export interface Shared {
  /** The busy IU-clocks that they have run on the plain path. */
  plainWork: number;
  /** The latest one's `Lookahead.used`. */
  traced?: Uint8Array;
  /** Without the tallies. Its tables lie at `free`. */
  translation?: TranslationResult & { readonly free: number };
}

export class SharedTranslations {
  private readonly kept = new Map<string, Shared>();
  /** How many like runs are expected here, with the next. The more, the sooner translating pays. */
  expected = 1;

  of({ options, image: { unired, nip, sparc }, threads }: MachineSpec): Shared {
    // A seed's value and the boot data are only state. Whether there is a seed changes the hardware.
    const hardware = { ...options, network: { ...options.network, seed: Boolean(options.network.seed) } };
    const key = JSON.stringify([
      hardware,
      threads,
      unired.origin,
      ...[unired, nip, sparc].map(({ words }) => words.join()),
    ]);
    const shared = this.kept.get(key) ?? { plainWork: 0 };
    this.kept.delete(key);
    this.kept.set(key, shared);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value!);
    return shared;
  }
}
