/** The library's machine: a run that goes forwards and backwards, and can be read at any clock. */
import { Breakpoints, GC_EVENTS, type Trigger } from "../debugger/breakpoints.js";
import { DebuggerError } from "../debugger/errors.js";
import { type Location, Scene } from "../debugger/scene.js";
import { findSites } from "../debugger/sites.js";
import { complete, Timeline } from "../debugger/timeline.js";
import { Terms } from "../debugger/views/terms.js";
import { cellViews } from "../debugger/views/words.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import type { Observer } from "../engine/observation/observer.js";
import { inputOf } from "../language/ghc/input.js";
import { runThreads } from "../node/threads.js";
import { Run, type RunOptions } from "../run/run.js";
import { decodeSnapshot, encodeSnapshot, resumeRun } from "../run/snapshot/snapshot.js";
import type { Statistics, Status } from "../run/statistics.js";
import { admit, checkRestorable } from "../switches/guard.js";
import { Events, type MachineEvents } from "./events.js";
import { builderOfProgram, type Program } from "./program.js";

export interface MachineOptions {
  /** Takes what the program writes, as it writes it. Without this it collects in `output`. */
  readonly onOutput?: (text: string) => void;
  /** Takes what it writes to standard error. Without this, that is treated as the rest of its output is. */
  readonly onErrorOutput?: (text: string) => void;
  /** All of a KL1 program's standard input. A snapshot has its own. */
  readonly input?: string | Uint8Array;
  /** Check the heap around each collection. */
  readonly verify?: boolean;
  /** Makes the units of both networks: see `pie64/network`. */
  readonly switchUnit?: SwitchFactory;
  /** Host threads for the run, at most, as `--threads`. They change no result. */
  readonly threads?: number;
  /** Add `intervals` and `region` to the statistics, as `--interval` and `--region` do. */
  readonly interval?: number;
  readonly region?: string;
}

export interface Result {
  readonly status: Status;
  /** The text of each variable of the query, if the run has finished. */
  readonly answers: Readonly<Record<string, string>>;
  /** Why it has not, otherwise. */
  readonly message?: string;
}

/** A word of memory, decoded. */
export interface Word {
  /** All 32, without a sign. */
  readonly bits: number;
  readonly tag: string;
  /** The integer, the name or the location, as text. */
  readonly value: string;
  /** Where it points, if it does. */
  readonly target: Location | undefined;
  /** The collector's two bits. */
  readonly mark: boolean;
  readonly flag: boolean;
}

export interface Machine {
  /** The clocks that have been run. */
  readonly clock: number;
  readonly output: string;
  /** Runs to the end, or until `clock` is `maxClocks`. After `clock-limit` the machine can run on. */
  run(maxClocks?: number): Result;
  /** Runs this many clocks, by default one. Gives the result once the run has ended. */
  step(clocks?: number): Result | undefined;
  /** What `pie64 run --stats` would write now. */
  statistics(): Statistics;
  /** Goes back this many clocks, by default one, but not beyond the machine's first. */
  back(clocks?: number): void;
  /** Runs to a predicate, a label, `FILE:LINE` or `gc EVENT`. Undefined if the run ends, or `maxClocks` comes, first. */
  runTo(place: string, maxClocks?: number): { readonly clock: number; readonly iu: number | undefined } | undefined;
  word(location: Location): Word;
  /** A variable of the query, or what a word holds. Undefined while a collector has it in pieces. */
  term(what: string | Location): string | undefined;
  /** Gives a function that ends the listening. */
  on<Kind extends keyof MachineEvents>(kind: Kind, listener: (event: MachineEvents[Kind]) => void): () => void;
  /** The bytes of a snapshot, as `--save` writes them. */
  save(): Uint8Array;
}

/** Listeners of collections do not pause the run, so they are served at least this often. */
const SLICE_CLOCKS = 100_000;

export function wholeClocks(clocks: number): number {
  if (clocks === Infinity || (Number.isSafeInteger(clocks) && clocks >= 0)) return clocks;
  throw new RangeError(`clocks are counted in whole numbers from 0, not ${clocks}`);
}

function triggerOf(scene: Scene, place: string): Trigger {
  if (typeof place !== "string" || place === "")
    throw new TypeError("a place is a text, such as append/3 or gc global");
  const name = /^gc\s+(.*)$/s.exec(place)?.[1];
  if (name === undefined) return { kind: "code", sites: findSites(scene, place) };
  const event = GC_EVENTS.find((each) => each === name);
  if (event) return { kind: "gc", event };
  throw new DebuggerError(`there is no collector event ${name}; there are ${GC_EVENTS.join(", ")}`);
}

function checked(scene: Scene, location: Location): Location {
  const whole = [location?.iu, location?.address].every((part) => Number.isInteger(part) && part >= 0);
  if (whole && scene.contains(location)) return location;
  const [ius, words] = [scene.machine.ius.length, scene.heap.words(0).length];
  throw new RangeError(
    `a location is { iu: 0 to ${ius - 1}, address: 0 to ${words - 1} }, not ${JSON.stringify(location)}`,
  );
}

/** `start` makes the run, and makes it anew if the first state is needed for going back. */
function operate(
  start: (options: RunOptions) => Run,
  {
    onOutput,
    onErrorOutput: printError,
    input = "",
    verify,
    switchUnit: given,
    threads,
    interval,
    region,
  }: MachineOptions,
): Machine {
  const switchUnit = given && admit(given);
  let output = "";
  const print = onOutput ?? ((text: string) => void (output += text));
  if (typeof input !== "string" && !(input instanceof Uint8Array)) throw new TypeError("input is a text or bytes");
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new RangeError(`threads is a whole number from 1, not ${threads}`);
  }
  const run = start({
    threads: runThreads(threads),
    interval,
    region,
    verify,
    switchUnit,
    print,
    printError,
    input: inputOf(input),
    log: (event) => events.log(event),
  });
  const { machine } = run;
  const scene = new Scene(run);
  const events = new Events(run, scene);
  let end: { clock: number; result: Result } | undefined;
  /** Events are told once, as output is: the first time that their clock is run. */
  let firstUnheard = machine.clock;
  let timeline: Timeline | undefined;
  let restorable = !switchUnit;
  let moving = false;

  const result = (): Result | undefined => (end?.clock === machine.clock ? end.result : undefined);

  const slice = (limit: number, breakpoints: readonly Observer[]): void => {
    const replaying = machine.clock < firstUnheard;
    const detachers = [...breakpoints, ...(replaying ? [] : events.observers())].map((each) => machine.observe(each));
    try {
      const outcome = run.advance(Math.min(limit, replaying ? firstUnheard : machine.clock + SLICE_CLOCKS));
      const answers = outcome?.answers.map((line) => /^(\S+) = (.*)$/s.exec(line)!.slice(1));
      end ??= outcome && { clock: machine.clock, result: { ...outcome, answers: Object.fromEntries(answers!) } };
    } finally {
      for (const detach of detachers) detach();
      firstUnheard = Math.max(firstUnheard, machine.clock);
    }
  };

  const move = <Value>(motion: () => Value): Value => {
    if (moving) throw new Error("a listener may read the machine, but not move it");
    moving = true;
    try {
      return motion();
    } finally {
      moving = false;
    }
  };

  const advance = (limit: number, breakpoints: readonly Observer[] = [], stopped = () => false): Result | undefined =>
    move(() => {
      do {
        if (!result()) slice(limit, breakpoints);
        events.deliver();
      } while (!result() && machine.clock < limit && !stopped());
      return result();
    });

  const mustRestore = (): void => {
    if (!restorable) checkRestorable(switchUnit!);
    restorable = true;
  };

  /** Most scripts never go back, and so pay for no checkpoint. */
  const openTimeline = (): Timeline => {
    mustRestore();
    run.restore(start({ switchUnit, print() {} }).capture());
    return new Timeline(run);
  };

  return {
    get clock() {
      return machine.clock;
    },
    get output() {
      return output;
    },
    run: (maxClocks = Infinity) =>
      advance(wholeClocks(maxClocks)) ?? {
        status: "clock-limit",
        answers: {},
        message: `stopped at clock ${machine.clock}`,
      },
    step: (clocks = 1) => advance(machine.clock + wholeClocks(clocks)),
    statistics: () => run.statistics(result()?.status ?? "clock-limit"),
    back(clocks = 1) {
      const target = machine.clock - wholeClocks(clocks);
      if (clocks === 0) return;
      move(() => {
        timeline ??= openTimeline();
        complete(timeline.seek(Math.max(timeline.start, target)));
      });
    },
    runTo(place, maxClocks = Infinity) {
      const breakpoints = new Breakpoints(scene);
      breakpoints.add(place, triggerOf(scene, place));
      let stop: ReturnType<Machine["runTo"]>;
      const observers = breakpoints.observers(([{ iu }]) => Boolean((stop = { clock: machine.clock, iu })));
      advance(wholeClocks(maxClocks), observers, () => stop !== undefined);
      return stop;
    },
    word(location) {
      const [{ word, tag, value, target, mark, flag }] = cellViews(scene, checked(scene, location));
      return { bits: word >>> 0, tag, value, target, mark, flag };
    },
    term(what) {
      const terms = new Terms(scene, Infinity);
      const view = typeof what === "string" ? terms.answer(what) : terms.at(checked(scene, what));
      return "text" in view ? view.text : undefined;
    },
    on: (kind, listener) => events.on(kind, listener),
    save() {
      if (result()?.status === "fault") throw new Error("a fault has left the machine in mid-clock; go back first");
      mustRestore();
      return encodeSnapshot(run);
    },
  };
}

export function createMachine(program: Program, options: MachineOptions = {}): Machine {
  const { image } = builderOfProgram(program, "createMachine");
  return operate((runOptions) => new Run(image, runOptions), options);
}

/** Throws `SnapshotError`. */
export function restoreMachine(snapshot: Uint8Array, options: MachineOptions = {}): Machine {
  if (!(snapshot instanceof Uint8Array)) throw new TypeError("restoreMachine takes the bytes of a snapshot");
  const decoded = decodeSnapshot(snapshot);
  return operate((runOptions) => resumeRun(decoded, runOptions), options);
}
