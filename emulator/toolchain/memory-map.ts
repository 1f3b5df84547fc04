/**
 * Where things lie in each LMEM, from address 0:
 *
 *   system words and roots | page table | scratch | hash buckets | the collector's | UNIRED's code | data pages | reserve
 *
 * `lms` counts the data pages, and `lmem.pages` all of it. The reserve holds Remote-Mark entries during a global collection, and the table
 * of a long unification between collections.
 */
import { type Config, ConfigError } from "./config.js";
import { extensionWords } from "./extensions.js";
import { Entry, Hook, Page, Record, System } from "./runtime.js";

/** What lies below the code, and so is known before the code is assembled. */
export interface LowMemory {
  readonly roots: number;
  readonly pageTable: number;
  readonly scratchBase: number;
  /** For each context: its wait list, then the clause variables that have no register. */
  readonly scratchWords: number;
  readonly bucketBase: number;
  readonly buckets: number;
  readonly codeOrigin: number;
}

export interface MemoryMap extends LowMemory {
  readonly firstPage: number;
  readonly lms: number;
  readonly reserve: number;
  readonly reservePages: number;
  readonly reserveWords: number;
}

const WORDS_PER_BUCKET = 256;
const DEFAULT_RESERVE_SHARE = 1 / 4;
const LEAST_LMS = 4;

/** A suspension record and its hooks must fit one page. */
export function mostWaits(pageWords: number): number {
  return Math.floor((pageWords - Record.Size) / Hook.Size);
}

function pagesInUse(config: Config): number {
  return config["lmem.pages"] || config["lmem.words"] / config["page.words"];
}

export function planLowMemory(config: Config, answers: number, spills: number, collectorWords: number): LowMemory {
  const pages = pagesInUse(config);
  const pageTable = System.Answers + answers;
  const scratchBase = pageTable + (pages << Page.EntryBits) + extensionWords(config);
  const scratchWords = mostWaits(config["page.words"]) + spills;
  const bucketBase = scratchBase + config["unired.contexts"] * scratchWords;
  const buckets = 2 ** Math.ceil(Math.log2(Math.ceil((pages * config["page.words"]) / WORDS_PER_BUCKET)));
  const codeOrigin = bucketBase + buckets + collectorWords;
  const roots = pageTable - System.Roots;
  return { roots, pageTable, scratchBase, scratchWords, bucketBase, buckets, codeOrigin };
}

/** Divides what the code leaves into data pages and the reserve. */
export function planMemory(config: Config, low: LowMemory, codeWords: number): MemoryMap {
  const pageWords = config["page.words"];
  const firstPage = Math.ceil((low.codeOrigin + codeWords) / pageWords);
  const pages = pagesInUse(config);
  const left = pages - firstPage;
  if (left <= LEAST_LMS) {
    throw new ConfigError(`the code does not fit LMEM: it takes ${codeWords} words or more, of ${pages * pageWords}`);
  }
  const asked = config["gc.reservePages"];
  const lms = config.lms ?? Math.max(LEAST_LMS, left - (asked ?? Math.ceil(left * DEFAULT_RESERVE_SHARE)));
  // A stored configuration names both sizes to the page. If the code has grown since, the reserve gives way.
  const wanted = asked ?? Math.max(1, left - lms);
  const reservePages = Math.min(wanted, left - lms);
  if (reservePages < 1 || lms + wanted >= pages) {
    throw new ConfigError(`lms ${lms} and a reserve of ${wanted} do not fit the ${left} pages that the code leaves`);
  }
  // One entry is held back, so that the table's end is still an address of this IU.
  const reserveWords = reservePages * pageWords - Entry.Size;
  return { ...low, firstPage, lms, reserve: (firstPage + lms) * pageWords, reservePages, reserveWords };
}
