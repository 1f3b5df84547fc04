/** One machine's hardware as a WebAssembly module, and what that needs in the machine's memory. */
import type { ClockLoop } from "../engine/clock-loop.js";
import type { IuPrograms } from "../hardware/iu.js";
import type { Accelerator, Machine } from "../engine/machine.js";
import type { BootImage, MachineOptions } from "../hardware/machine.js";
import { MachineState, Region } from "../hardware/state.js";
import { Arena, type Entries, webAssembly, wholeLines } from "./arena.js";
import { checkHints } from "./check-hints.js";
import { type Definition, definitionsOf, type RecordedModule } from "./definitions.js";
import type { ExitPlan, ExitServer } from "./exits.js";
import { hints } from "./hints.js";
import { recordedModules } from "./recording.js";
import { Journal, JOURNAL_WORDS_PER_IU, JournalledNetwork } from "./threads/journal.js";
import { Message, Partition, PartitionCell } from "./threads/partition.js";
import { type Entry, Translator } from "./translator.js";

/** Generous room for all but the LMEMs: each address of code has tables, and counters for each thread. */
const SPARE_BYTES = 1 << 23;
const BYTES_PER_ADDRESS = 512;

/** All that decides where a machine's arrays lie. */
export interface MachineSpec {
  readonly options: MachineOptions;
  readonly image: BootImage;
  /** How many threads can share its clocks. */
  readonly threads: number;
}

/** A machine that has been made in an arena. */
export interface Target {
  readonly machine: Machine;
  readonly loop: ClockLoop;
  readonly programs: IuPrograms;
  readonly arena: Arena;
  readonly partition: Partition | undefined;
}

export interface TranslationOptions {
  /** Whether the translation is to have the machine's tallies. */
  readonly counting: boolean;
  /** By index: 1 for the places in the SPARC's code that are to be translated one by one. */
  readonly traced: Uint8Array;
}

/** The module exports `ClockLoop.run` and, if there is a `Partition`, that one's methods. */
export interface Translation<Thing = unknown> {
  readonly module: object;
  readonly plan: ExitPlan<Thing>;
}

/** A translation, at work on the machine's own thread. */
export interface TranslatedCode {
  readonly module: object;
  readonly entries: Entries;
  readonly exits: ExitServer;
  /** Whether it has the tallies. */
  readonly counting: boolean;
}

/** An accelerator that makes its machine a `Target`. There is none where WebAssembly's memory cannot be had. */
export function inArena(
  { options, image, threads }: MachineSpec,
  attach: (target: Target) => ReturnType<Accelerator["attach"]>,
): Accelerator | undefined {
  const { unired, nip, sparc } = image;
  const addresses = unired.origin + unired.words.length + nip.words.length + sparc.words.length;
  const bytes = 4 * options.ius * options.lmemWords + addresses * BYTES_PER_ADDRESS + SPARE_BYTES;
  const arena = Arena.reserve(bytes, threads > 1);
  if (!arena) return undefined;
  const messageWords = wholeLines(4 * (Message.Entries + options.ius * JOURNAL_WORDS_PER_IU)) / 4;
  const words = 2 * threads * messageWords;
  const notes = new MachineState(arena);
  arena.begin(Region.Copied);
  const cells = notes.words("partition", PartitionCell.Count);
  const journal = new Journal(new Int32Array(arena.buffer, arena.claimLines(4 * words), words), notes.words("end", 1));
  return {
    storage: arena,
    portsOf: (network, number) => (arena.shared ? new JournalledNetwork(network, journal, number) : network),
    attach(machine, loop, programs) {
      const partition = arena.shared ? new Partition(loop, journal, cells, threads, messageWords) : undefined;
      return attach({ machine, loop, programs, arena, partition });
    },
  };
}

let modules: readonly RecordedModule[] | undefined;
let definitions: Map<unknown, Definition> | undefined;

/** Each call of `recordedModules` makes new functions, so there is one. */
export function recording(): readonly RecordedModule[] {
  return (modules ??= recordedModules());
}

/** It leaves its tables in the arena. */
export function translate(
  { machine, loop, programs, arena, partition }: Target,
  { counting, traced }: TranslationOptions,
): Translation {
  definitions ??= definitionsOf(recording());
  const advice = hints(programs, traced, arena.shared);
  if (definitions.size > 0) checkHints(advice, definitions.values());
  const translator = new Translator(definitions, advice, arena);
  const schedulers = machine.schedulersOf(counting);
  const entries: Record<string, Entry> = { run: [loop.run, loop, Infinity, schedulers] };
  if (partition)
    for (const name of ["begin", "resume"] as const) entries[name] = [partition[name], partition, schedulers];
  return { module: new (webAssembly().Module)(translator.translate(entries)), plan: translator.exits.plan };
}
