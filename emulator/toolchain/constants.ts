/** The constants that the firmware is assembled with. */
import * as signals from "../hardware/signals.js";
import * as word from "../hardware/word.js";
import { MAX_INTEGER } from "../language/term.js";
import type { Config } from "./config.js";
import { type LowMemory, type MemoryMap, mostWaits } from "./memory-map.js";
import * as runtime from "./runtime.js";

export type Constants = ReadonlyMap<string, number>;

/** Above any number of pages, and below the greatest load. */
const DAAN_FULL = 0x8000;
const LEAST_DAAN_MARGIN = 1;

function upperSnake(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
}

/** Every member of a module's enums, as ENUM_MEMBER. The build preserves const enums for this. */
export function enumConstants(module: object): [string, number][] {
  return Object.entries(module)
    .filter(([, value]) => typeof value === "object" && !Array.isArray(value))
    .flatMap(([name, members]) =>
      Object.entries<unknown>(members)
        .filter((member): member is [string, number] => typeof member[1] === "number")
        .map(([member, value]): [string, number] => [upperSnake(name + member), value]),
    );
}

/** What all three processors' firmware can use. */
export function sharedConstants(config: Config, low: LowMemory): Constants {
  return new Map([
    ...[word, signals, runtime].flatMap(enumConstants),
    ...Object.entries({
      ATOM_TRUE: word.atomWord(runtime.FIXED_ATOMS.indexOf("true")),
      ATOM_FALSE: word.atomWord(runtime.FIXED_ATOMS.indexOf("false")),
      ATOM_PLUS: word.atomWord(runtime.FIXED_ATOMS.indexOf("+")),
      ATOM_MOD: word.atomWord(runtime.FIXED_ATOMS.indexOf("mod")),
      IUS: config.ius,
      PAGE_WORDS: config["page.words"],
      PAGE_BITS: Math.log2(config["page.words"]),
      CONTEXTS: config["unired.contexts"],
      DEEP_CONTEXTS: Math.min(config["scheduler.deepContexts"], config["unired.contexts"]),
      NIP_BUFFERS: config["nip.buffers"],
      LAST_CALLS: Number(config.preset === "unired2"),
      WRAPS: Number(config["arithmetic.wrap"]),
      PRIORITIES: 0,
      DEMANDS: 0,
      // With priorities, the compiler asks for two scratch words more. Of the second, only the last context's is used.
      OWN_PRIORITY: low.scratchWords - 2,
      PRIORITY_LEVEL: low.bucketBase - 1,
      HIGHEST_PRIORITY: word.integerWord(MAX_INTEGER),
      SLICE: config["scheduler.slice"],
      IU_BITS: Math.ceil(Math.log2(config.ius)),
      PLACE_BALANCED: Number(config["pan.placement"] === "balanced"),
      PLACE_RANDOM: Number(config["pan.placement"] === "random"),
      GC_REALTIME: Number(config["gc.realtime"]),
      GC_LOCAL: Number(config["gc.local"]),
      GC_GLOBAL: Number(config["gc.global"]),
      PAN_MARGIN: config["pan.margin"],
      WORDS_PER_GOAL_BITS: Math.log2(config["scheduler.wordsPerGoal"]),
      LEAST_BREADTH: config["scheduler.leastBreadth"],
      GROWTH: config["scheduler.growth"],
      ADAPTS: Number(config["scheduler.adapts"]),
      DAAN_FULL,
      MOST_WAITS: mostWaits(config["page.words"]),
      ROOTS: low.roots,
      PAGE_TABLE: low.pageTable,
      SCRATCH_BASE: low.scratchBase,
      SCRATCH_WORDS: low.scratchWords,
      BUCKET_BASE: low.bucketBase,
      BUCKETS: low.buckets,
      COLLECTOR_BASE: low.bucketBase + low.buckets,
    }),
  ]);
}

/** What is known only once UNIRED's code has been assembled, and so is for the SPARC and the NIP alone. */
export function lateConstants(config: Config, map: MemoryMap, usable: number, uniredLabels: Constants): Constants {
  const freePercent = config["gc.global"] ? config["gc.localFreePercent"] : 0;
  return new Map([
    ...Object.entries({
      FIRST_PAGE: map.firstPage,
      LMS: map.lms,
      USABLE_PAGES: usable,
      RESERVE: map.reserve,
      RESERVE_WORDS: map.reserveWords,
      LOCAL_FREE_PAGES: Math.max(1, Math.ceil((usable * freePercent) / 100)),
    }),
    ...[...uniredLabels].map(([name, address]): [string, number] => [`unired_${name}`, address]),
  ]);
}

/** The system's words as the host loads them. They give UNIRED the values that depend on its own code's size. */
export function systemWords(config: Config, map: MemoryMap, usable: number): Int32Array {
  const words = new Int32Array(runtime.System.Roots);
  words[runtime.System.Reserve] = map.reserve << word.Word.LocationShift;
  words[runtime.System.ReserveEnd] = (map.reserve + map.reserveWords) << word.Word.LocationShift;
  words[runtime.System.FirstPage] = words[runtime.System.PageTop] = map.firstPage;
  words[runtime.System.DaanMargin] = Math.max(
    LEAST_DAAN_MARGIN,
    Math.ceil((usable * config["daan.marginPercent"]) / 100),
  );
  return words;
}
