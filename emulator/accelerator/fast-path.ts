/** Runs a machine on the plain path until its translation has come, then as that, and on threads while they pay. */
import type { Clockwork } from "../hardware/clockwork.js";
import type { Accelerator, BootImage, Machine, MachineOptions } from "../hardware/machine.js";
import { Untranslatable } from "./definitions.js";
import { Supply } from "./supply.js";
import { Crew } from "./threads/crew.js";
import type { Threads } from "./threads/helpers.js";
import { Trials } from "./threads/trials.js";
import { type Design, type Engine, inArena, type Subject } from "./translation.js";

/** After each slice a run looks whether its translation has come, or whether threads pay. */
const PLAIN_SLICE_IU_CLOCKS = 65_536;
/** A shared one is longer, since the IUs' state passes to the first thread and back at each end. */
const SLICE_IU_CLOCKS = 262_144;

/** With fewer busy IUs than this for each thread, their meeting takes longer than it saves. */
const LEAST_IUS_A_THREAD = 6;
const LEAST_SHARED_CLOCKS = 64;

export interface Haste {
  /** For tests: translate at the start and share every clock, and fail if either cannot be done. */
  readonly insistent: boolean;
  readonly threads?: Threads;
}

export function webAssemblyAccelerator(
  options: MachineOptions,
  image: BootImage,
  haste: Haste,
): Accelerator | undefined {
  const useful = haste.insistent ? options.ius : Math.floor(options.ius / LEAST_IUS_A_THREAD);
  const threads = haste.threads?.sharing ? Math.max(1, Math.min(haste.threads.most, useful)) : 1;
  const { data, unired, nip, sparc } = image;
  // The bits alone, since a helper gets a copy.
  const bits = {
    data,
    unired: { origin: unired.origin, words: unired.words },
    nip: { words: nip.words },
    sparc: { words: sparc.words },
  };
  const design = { options, image: bits, threads };
  const accelerator = inArena(design, (subject) => {
    const path = new FastPath(subject, design, haste);
    return (limit, counting) => path.run(limit, counting);
  });
  if (!accelerator && haste.insistent) throw new Untranslatable("a machine without WebAssembly memory");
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
  private readonly clockwork: Clockwork;
  private readonly supply: Supply;
  private readonly crew: Crew | undefined;
  private readonly insistent: boolean;
  /** The busy IU-clocks that have been run on the plain path: without the tallies, and with them. */
  private readonly plainWork = [0, 0];
  private readonly trials = new Trials();
  private last: Effort;

  constructor(subject: Subject, design: Design, { insistent, threads }: Haste) {
    const { clockwork, share, arena } = subject;
    this.machine = subject.machine;
    this.clockwork = clockwork;
    this.insistent = insistent;
    this.supply = new Supply(subject, design, threads && threads.most > 1 ? threads : undefined);
    this.crew = share && new Crew(subject.machine, clockwork, share, arena, threads!, design.threads);
    this.last = { milliseconds: 0, clocks: 1, shares: clockwork.ius.map(() => 1), busy: clockwork.ius.length };
  }

  run(limit: number, counting: boolean): void {
    const { crew, insistent, supply, plainWork } = this;
    const { time, host, watch, ius } = this.clockwork;
    const kind = Number(counting);
    try {
      while (time[0] < limit && !host.ending && !watch.tripped) {
        const engine = insistent ? supply.demand(counting) : supply.offer(counting, plainWork[kind]);
        const end = Math.min(
          limit,
          time[0] + Math.ceil((engine ? SLICE_IU_CLOCKS : PLAIN_SLICE_IU_CLOCKS) / ius.length),
        );
        if (!engine) plainWork[kind] += this.measure(() => this.machine.runPlainly(end, counting)).busy;
        else if (!crew || !supply.helpers) this.runAlone(engine, end);
        else if (!insistent) this.runOnTrial(crew, engine, end);
        else if (crew.muster(engine)) crew.run(end, this.last.shares);
      }
    } finally {
      if (counting) crew?.gatherCounts();
    }
  }

  private runOnTrial(crew: Crew, engine: Engine, limit: number): void {
    const { trials, last } = this;
    if (limit - this.clockwork.time[0] < LEAST_SHARED_CLOCKS) return this.runAlone(engine, limit);
    const enough = last.busy >= LEAST_IUS_A_THREAD * crew.size * last.clocks;
    const shared = enough && trials.sharing && crew.muster(engine) && crew.rouse();
    const effort = this.measure(() => (shared ? crew.run(limit, last.shares) : this.runAlone(engine, limit)));
    if (shared === trials.sharing) trials.record(effort.milliseconds, effort.busy + effort.clocks);
    if (effort.busy > 0) this.last = effort;
  }

  private runAlone({ entries, counting }: Engine, limit: number): void {
    this.machine.settled(counting, () => entries.run(limit));
  }

  private measure(slice: () => void): Effort {
    const { time, ius } = this.clockwork;
    const [clock, before, began] = [time[0], ius.map(({ busyClocks }) => busyClocks), performance.now()];
    slice();
    const milliseconds = performance.now() - began;
    const shares = ius.map(({ busyClocks }, iu) => busyClocks - before[iu]);
    return { milliseconds, clocks: time[0] - clock, shares, busy: shares.reduce((sum, share) => sum + share, 0) };
  }
}
