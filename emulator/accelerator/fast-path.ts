/** Runs a machine on the plain path until its translation is faster, then as that, and on threads while they pay. */
import type { Clockwork } from "../hardware/clockwork.js";
import type { Accelerator, BootImage, Machine, MachineOptions } from "../hardware/machine.js";
import { Untranslatable } from "./definitions.js";
import { Supply } from "./supply.js";
import { Crew } from "./threads/crew.js";
import type { Threads } from "./threads/helpers.js";
import { Trials } from "./threads/trials.js";
import { type Design, type Engine, inArena, type Subject } from "./translation.js";

/** The engine optimises the function while it runs, but only a new call gets the better code. */
const SLICE_IU_CLOCKS = 65_536;
/** Until then the translation is slower than the plain path. So it gets one slice in this many, to prove itself. */
const SLICES_A_PROBE = 6;
const MOST_PROBES = 20;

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

/** How far the machine has got with one of its two translations. */
class WarmUp {
  /** Once it has proved faster. */
  engine: Engine | undefined;
  /** In busy IU-clocks. */
  plainWork = 0;
  /** The slices since the engine came, and the least cost of a plain one since its last probe. */
  slices = 0;
  plainCost = 0;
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
  private readonly warmUps = [new WarmUp(), new WarmUp()];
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
    const { crew, insistent } = this;
    const { time, host, watch, ius } = this.clockwork;
    const warmUp = this.warmUps[Number(counting)];
    const slice = Math.ceil(SLICE_IU_CLOCKS / ius.length);
    if (insistent) warmUp.engine = this.supply.demand(counting);
    try {
      while (time[0] < limit && !host.ending && !watch.tripped) {
        const end = Math.min(limit, time[0] + slice);
        const { engine } = warmUp;
        if (!engine) this.runCold(warmUp, end, counting);
        else if (!crew || !this.supply.helpers) this.runAlone(engine, end);
        else if (!insistent) this.runOnTrial(crew, engine, end);
        else if (crew.muster(engine)) crew.run(end, this.last.shares);
      }
    } finally {
      if (counting) crew?.gatherCounts();
    }
  }

  private runCold(warmUp: WarmUp, limit: number, counting: boolean): void {
    const engine = this.supply.offer(counting, warmUp.plainWork);
    const probing = engine && warmUp.slices++ % SLICES_A_PROBE === 0;
    const effort = this.measure(() =>
      probing ? this.runAlone(engine, limit) : this.machine.runPlainly(limit, counting),
    );
    const cost = effort.milliseconds / (effort.busy + effort.clocks);
    if (probing && (cost < warmUp.plainCost || warmUp.slices > SLICES_A_PROBE * MOST_PROBES)) warmUp.engine = engine;
    warmUp.plainCost = probing ? Infinity : Math.min(warmUp.plainCost, cost);
    warmUp.plainWork += effort.busy;
  }

  private runOnTrial(crew: Crew, engine: Engine, limit: number): void {
    const { trials, last } = this;
    if (limit - this.clockwork.time[0] < LEAST_SHARED_CLOCKS) return this.runAlone(engine, limit);
    const enough = last.busy >= LEAST_IUS_A_THREAD * crew.size * last.clocks;
    const shared = enough && trials.sharing && crew.muster(engine);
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
