/** Runs a machine on the plain path until its translation has come, then as that, and on threads while they pay. */
import type { ClockLoop } from "../engine/clock-loop.js";
import type { Accelerator, Machine } from "../engine/machine.js";
import type { BootImage, MachineOptions } from "../hardware/machine.js";
import { Untranslatable } from "./definitions.js";
import type { SharedTranslations } from "./sharing.js";
import { Tiering } from "./tiering.js";
import { Coordinator } from "./threads/coordinator.js";
import type { Threads } from "./threads/helpers.js";
import { Trials } from "./threads/trials.js";
import { type MachineSpec, type TranslatedCode, inArena, type Target } from "./translation.js";

/** After each slice a run looks whether its translation has come, or whether threads pay. */
const PLAIN_SLICE_IU_CLOCKS = 65_536;
/** A shared one is longer, since the IUs' state passes to the first thread and back at each end. */
const SLICE_IU_CLOCKS = 262_144;

/** With fewer busy IUs than this for each thread, their meeting takes longer than it saves. */
const LEAST_IUS_A_THREAD = 6;
const LEAST_SHARED_CLOCKS = 64;

export interface AcceleratorOptions {
  /** For tests: translate at the start and share every clock, and fail if either cannot be done. */
  readonly forced: boolean;
  readonly threads?: Threads;
  readonly translations?: SharedTranslations;
}

export function webAssemblyAccelerator(
  options: MachineOptions,
  image: BootImage,
  how: AcceleratorOptions,
): Accelerator | undefined {
  const useful = how.forced ? options.ius : Math.floor(options.ius / LEAST_IUS_A_THREAD);
  // Ideal reads look into other IUs after every clock.
  const threads = how.threads?.sharing && !options.idealReads ? Math.max(1, Math.min(how.threads.most, useful)) : 1;
  const { data, unired, nip, sparc } = image;
  // The bits alone, since a helper gets a copy.
  const bits = {
    data,
    unired: { origin: unired.origin, words: unired.words },
    nip: { words: nip.words },
    sparc: { words: sparc.words },
  };
  const spec = { options, image: bits, threads };
  const accelerator = inArena(spec, (target) => {
    const path = new FastPath(target, spec, how);
    return (limit, counting) => path.run(limit, counting);
  });
  if (!accelerator && how.forced) throw new Untranslatable("a machine without WebAssembly memory");
  return accelerator;
}

/** What a slice has taken. */
interface Effort {
  readonly milliseconds: number;
  readonly clocks: number;
  /** The busy clocks of each IU, and of all. */
  readonly shares: readonly number[];
  readonly busy: number;
}

class FastPath {
  private readonly machine: Machine;
  private readonly loop: ClockLoop;
  private readonly tiering: Tiering;
  private readonly coordinator: Coordinator | undefined;
  private readonly forced: boolean;
  private readonly trials = new Trials();
  private last: Effort;

  constructor(target: Target, spec: MachineSpec, { forced, threads, translations }: AcceleratorOptions) {
    const { loop, partition, arena } = target;
    this.machine = target.machine;
    this.loop = loop;
    this.forced = forced;
    this.tiering = new Tiering(target, spec, threads && threads.most > 1 ? threads : undefined, translations);
    this.coordinator = partition && new Coordinator(target.machine, loop, partition, arena, threads!, spec.threads);
    this.last = { milliseconds: 0, clocks: 1, shares: loop.ius.map(() => 1), busy: loop.ius.length };
  }

  run(limit: number, counting: boolean): void {
    const { coordinator, forced, tiering } = this;
    const { time, host, watch, ius } = this.loop;
    try {
      while (time[0] < limit && !host.ending && !watch.tripped) {
        const code = forced ? tiering.require(counting) : tiering.poll(counting);
        const end = Math.min(limit, time[0] + Math.ceil((code ? SLICE_IU_CLOCKS : PLAIN_SLICE_IU_CLOCKS) / ius.length));
        if (!code) tiering.ranPlainly(counting, this.measure(() => this.machine.runPlainly(end, counting)).busy);
        else if (!coordinator || !tiering.helpers) this.runAlone(code, end);
        else if (!forced) this.runOnTrial(coordinator, code, end);
        else if (coordinator.invite(code)) coordinator.run(end, this.last.shares);
      }
    } finally {
      if (counting) coordinator?.gatherCounts();
    }
  }

  private runOnTrial(coordinator: Coordinator, code: TranslatedCode, limit: number): void {
    const { trials, last } = this;
    if (limit - this.loop.time[0] < LEAST_SHARED_CLOCKS) return this.runAlone(code, limit);
    const enough = last.busy >= LEAST_IUS_A_THREAD * coordinator.size * last.clocks;
    const shared = enough && trials.sharing && coordinator.invite(code) && coordinator.wakeHelpers();
    const effort = this.measure(() => (shared ? coordinator.run(limit, last.shares) : this.runAlone(code, limit)));
    if (shared === trials.sharing) trials.record(effort.milliseconds, effort.busy + effort.clocks);
    if (effort.busy > 0) this.last = effort;
  }

  private runAlone({ entries, counting }: TranslatedCode, limit: number): void {
    this.machine.settled(counting, () => entries.run(limit));
  }

  private measure(slice: () => void): Effort {
    const { time, ius } = this.loop;
    const [clock, before, began] = [time[0], ius.map(({ busyClocks }) => busyClocks), performance.now()];
    slice();
    const milliseconds = performance.now() - began;
    const shares = ius.map(({ busyClocks }, iu) => busyClocks - before[iu]);
    return { milliseconds, clocks: time[0] - clock, shares, busy: shares.reduce((sum, share) => sum + share, 0) };
  }
}
