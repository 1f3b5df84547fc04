/** Breakpoints and watchpoints, and the observer that finds the clocks in which they are hit. */
import { Phase } from "../hardware/host.js";
import type { Processor } from "../hardware/iu.js";
import type { Cues, Observer } from "../engine/observation/observer.js";
import { Port } from "../hardware/signals.js";
import { isOpen, Word } from "../hardware/word.js";
import { activityOf } from "../observe/names.js";
import { routineAt } from "../run/heap/terms.js";
import { type EnteredGoal, EnteredGoals } from "./entered-goals.js";
import { DebuggerError } from "./errors.js";
import { type Location, REGISTER_COUNTS, type Scene, showLocation, type Unit } from "./scene.js";
import type { Site } from "./sites.js";
import { VariableTracker } from "./variables.js";
import { answerChain, isAnswerBound } from "./views/terms.js";

/** `global` is the start of marking, when every IU has stopped; `end` is when they go on. */
export const GC_EVENTS = [
  "local",
  "global",
  "stopping",
  "marking",
  "phase-one",
  "phase-two",
  "abandoning",
  "sweeping",
  "end",
] as const;

export type GcEvent = (typeof GC_EVENTS)[number];

/** The register of the processor that executes the instruction holds this word, collector bits apart. */
export interface Condition {
  readonly register: string;
  readonly value: number;
}

export type Trigger =
  | {
      readonly kind: "code";
      readonly sites: readonly Site[];
      readonly iu?: number;
      readonly condition?: Condition;
      /** Whether the sites are those at which clauses commit. */
      readonly commits?: boolean;
    }
  | { readonly kind: "gc"; readonly event: GcEvent; readonly iu?: number }
  /** `sample` stands in for reading it, and gives nothing while changes do not count. */
  | { readonly kind: "word"; readonly location: Location; readonly sample?: () => number | undefined }
  /** An unbound variable, wherever collections move it. */
  | { readonly kind: "variable"; readonly location: Location }
  /** A variable of the query is bound to something other than a variable. */
  | { readonly kind: "answer"; readonly name: string };

export interface BreakpointOptions {
  /** It is deleted by its first stop. */
  readonly temporary?: boolean;
  /** Asked at the end of the clock; a hit that fails it does not count. */
  readonly test?: (hit: Hit) => boolean;
}

export interface Breakpoint extends BreakpointOptions {
  readonly id: number;
  /** As the user asked for it. */
  readonly title: string;
  readonly trigger: Trigger;
  enabled: boolean;
  /** The hits that are still to pass without a stop. */
  ignore: number;
}

export interface Hit {
  readonly breakpoint: Breakpoint;
  readonly iu?: number;
  /** Who executed the instruction. */
  readonly unit?: Unit;
  readonly pc?: number;
  /** At the start of a predicate or a primitive. */
  readonly goal?: EnteredGoal;
  /** The watched word or variable, and what the word held before. */
  readonly location?: Location;
  readonly before?: number;
}

/** Asked at the end of each clock. */
type Detector = () => Omit<Hit, "breakpoint"> | undefined;

/** Calls `found` when the sample differs from the last one that was defined. */
function onChange(
  sample: () => number | undefined,
  found: (now: number, before: number) => ReturnType<Detector>,
): Detector {
  let last = sample();
  return () => {
    const [before, now] = [last, sample()];
    last = now ?? before;
    return now === undefined || before === undefined || now === before ? undefined : found(now, before);
  };
}

export class Breakpoints {
  private readonly byId = new Map<number, Breakpoint>();
  private readonly trackers = new Map<number, { tracker: VariableTracker; detach: () => void }>();
  private lastId = 0;

  constructor(private readonly scene: Scene) {}

  get list(): Breakpoint[] {
    return [...this.byId.values()];
  }

  /** Whether a variable is being followed, so that no clock may be skipped. */
  get tracking(): boolean {
    return this.trackers.size > 0;
  }

  add(title: string, trigger: Trigger, options: BreakpointOptions = {}): Breakpoint {
    this.check(trigger);
    const breakpoint = { id: ++this.lastId, title, trigger, ...options, enabled: true, ignore: 0 };
    this.byId.set(breakpoint.id, breakpoint);
    if (trigger.kind === "variable") {
      const tracker = new VariableTracker(this.scene, trigger.location);
      this.trackers.set(breakpoint.id, { tracker, detach: this.scene.machine.observe(tracker) });
    }
    return breakpoint;
  }

  remove(id: number): void {
    this.byId.delete(id);
    this.trackers.get(id)?.detach();
    this.trackers.delete(id);
  }

  /** Of one clock's hits, those that stop a motion. The others are used up by their breakpoints' `ignore`. */
  admit(hits: readonly Hit[]): Hit[] {
    return hits.filter(({ breakpoint }) => {
      if (breakpoint.ignore === 0) return true;
      breakpoint.ignore--;
      return false;
    });
  }

  /** Observers for the clocks from now on. `report` gets each clock's hits, if it has any, and may ask for a pause. */
  observers(report: (hits: Hit[]) => boolean): Observer[] {
    const list = this.list.filter(({ enabled }) => enabled);
    if (list.length === 0) return [];
    let hits: Hit[] = [];
    const detectors = list.flatMap((breakpoint) =>
      this.detectors(breakpoint).map((detect) => ({ breakpoint, detect })),
    );
    const clocked = (): boolean => {
      for (const { breakpoint, detect } of detectors) {
        const hit = detect();
        if (hit) hits.push({ breakpoint, ...hit });
      }
      if (hits.length === 0) return false;
      const found = hits.filter((hit) => hit.breakpoint.test?.(hit) ?? true);
      hits = [];
      return found.length > 0 && report(found);
    };
    const cues = (): Cues | undefined => {
      const words = list.map((breakpoint) => this.wordsOf(breakpoint));
      return words.every((each) => each !== undefined) ? { words: words.flat() } : undefined;
    };
    return [...list.flatMap((breakpoint) => this.codeObserver(breakpoint, (hit) => hits.push(hit))), { clocked, cues }];
  }

  private check(trigger: Trigger): void {
    const { scene } = this;
    if (trigger.kind === "code" && trigger.condition) {
      for (const site of trigger.sites) this.conditionRegister(site, trigger.condition);
    } else if (trigger.kind === "gc" && trigger.iu !== undefined && trigger.event !== "local") {
      throw new DebuggerError("a global collection is every IU's; only gc local can be for one");
    } else if (trigger.kind === "answer" && !scene.image.compilation.answers.includes(trigger.name)) {
      throw new DebuggerError(`the query has no variable ${trigger.name}`);
    } else if (trigger.kind === "variable") {
      const { iu, address } = trigger.location;
      if (scene.moving) throw new DebuggerError("variables are on the move; wait until the collection has ended");
      if (!isOpen(scene.heap.words(iu)[address])) {
        throw new DebuggerError(`there is no unbound variable at ${showLocation(trigger.location)}`);
      }
    }
  }

  private conditionRegister({ processor, pc }: Site, { register }: Condition): number {
    const number = this.scene.registerNames(processor).number(register, pc);
    if (number !== undefined && number < REGISTER_COUNTS[processor]) return number;
    throw new DebuggerError(`the ${processor.toUpperCase()} has no register ${register}`);
  }

  private codeObserver(breakpoint: Breakpoint, found: (hit: Hit) => void): Observer[] {
    const { trigger } = breakpoint;
    if (trigger.kind !== "code") return [];
    const { sites, condition } = trigger;
    const registers = sites.map((site) => condition && this.conditionRegister(site, condition));
    const ius = trigger.iu === undefined ? undefined : [trigger.iu];
    const isEntry = ({ processor, pc }: Site): boolean =>
      processor === "unired" && routineAt(this.scene.image, pc) !== undefined;
    const goals = sites.some(isEntry) ? new EnteredGoals(this.scene, ius) : undefined;
    const executed = (iu: number, processor: Processor, pc: number, lane: number): void => {
      for (let index = 0; index < sites.length; index++) {
        if (sites[index].pc !== pc || sites[index].processor !== processor) continue;
        const unit = { processor, lane };
        const difference = condition ? this.scene.register(iu, unit, registers[index]!) ^ condition.value : 0;
        const goal = processor === "unired" ? goals?.at(iu, lane, pc) : undefined;
        if ((difference & ~Word.CollectorBits) === 0) found({ breakpoint, iu, unit, pc, goal });
        return;
      }
    };
    return [{ ius, executed, cues: () => ({ sites, ius }) }, ...(goals?.executed ? [goals] : [])];
  }

  /** The words that its detectors depend on, until the host next acts. Nothing if they must see every clock. */
  private wordsOf({ id, trigger }: Breakpoint): readonly Location[] | undefined {
    const { scene } = this;
    if (trigger.kind === "code" || trigger.kind === "gc") return [];
    if (trigger.kind === "word") return trigger.sample ? undefined : [trigger.location];
    if (scene.machine.host.phase > Phase.Stopping) return [];
    if (trigger.kind === "answer") return answerChain(scene, scene.image.compilation.answers.indexOf(trigger.name));
    const { location } = this.trackers.get(id)!.tracker;
    return location ? [location] : [];
  }

  private detectors({ id, trigger }: Breakpoint): Detector[] {
    const { scene } = this;
    const { machine, heap } = scene;
    const collecting = (): boolean => machine.host.phase > Phase.Stopping;
    switch (trigger.kind) {
      case "code":
        return [];
      case "gc":
        return this.collectionDetectors(trigger.event, trigger.iu);
      case "word": {
        const { location } = trigger;
        const words = heap.words(location.iu);
        return [onChange(trigger.sample ?? (() => words[location.address]), (_, before) => ({ location, before }))];
      }
      case "variable": {
        const { tracker } = this.trackers.get(id)!;
        const bound = (): number | undefined => {
          if (machine.clock <= tracker.since) return 0;
          const location = collecting() ? undefined : tracker.location;
          return location && Number(!isOpen(heap.words(location.iu)[location.address]));
        };
        return [onChange(bound, () => ({ location: tracker.location }))];
      }
      case "answer": {
        const index = scene.image.compilation.answers.indexOf(trigger.name);
        const bound = (): number | undefined => (collecting() ? undefined : Number(isAnswerBound(scene, index)));
        return [onChange(bound, (now) => (now ? {} : undefined))];
      }
    }
  }

  private collectionDetectors(event: GcEvent, only: number | undefined): Detector[] {
    const { host, ius } = this.scene.machine;
    if (event === "local") {
      return ius
        .filter(({ iu }) => (only ?? iu) === iu)
        .map(({ iu, controls }) =>
          onChange(
            () => controls.ports[Port.Collecting],
            (now) => (now ? { iu } : undefined),
          ),
        );
    }
    const wanted = event === "global" ? "marking" : event === "end" ? "computing" : event;
    return [
      onChange(
        () => Number(activityOf(host) === wanted),
        (now) => (now ? {} : undefined),
      ),
    ];
  }
}
