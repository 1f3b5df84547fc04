/** The collector of an image, and what its description comes to under the settings. */
import type { Source } from "../../language/source.js";
import { evaluate } from "../assembler/expressions.js";
import { Mistake } from "../assembler/line.js";
import { type Config, ConfigError } from "../config.js";
import type { Description } from "./description.js";

export interface Collector extends Description {
  /** Where its folder was, and those files of it that the image was made from. */
  readonly folder?: string | undefined;
  readonly files: readonly Source[];
}

const LEAST_USABLE_PAGES = 2;

export function settingConstants({ settings }: Description, config: Config): [string, number][] {
  const values = config as Readonly<Record<string, unknown>>;
  return Object.entries(settings).map(([key, setting]) => [setting.constant, Number(values[key] ?? setting.default)]);
}

function compute(collector: Description, field: "words" | "usablePages", config: Config, more = {}): number {
  const machine = { IUS: config.ius, PAGE_WORDS: config["page.words"], CONTEXTS: config["unired.contexts"], ...more };
  const known = new Map([...Object.entries(machine), ...settingConstants(collector, config)]);
  try {
    const value = evaluate(String(collector[field]).trim(), (name) => {
      if (!known.has(name)) throw new Mistake(`${name} is none of ${[...known.keys()].join(", ")}`);
      return known.get(name)!;
    });
    if (value < 0) throw new Mistake(`it comes to ${value}`);
    return value;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    throw new ConfigError(`collector.json of ${config["gc.collector"]}: ${field}: ${error.message}`);
  }
}

/** The words that it needs from COLLECTOR_BASE. Its counters are the last. */
export function collectorWords(collector: Description, config: Config): number {
  return compute(collector, "words", config) + Object.keys(collector.counters).length;
}

/** The address of each counter, if the collector's words end there. */
export function counterConstants({ counters }: Description, end: number): [string, number][] {
  return Object.values(counters).map(({ constant }, index, all) => [constant, end - all.length + index]);
}

interface Sized {
  readonly collector: Description;
  readonly config: Config;
  readonly map: { readonly lms: number };
}

/** Of the data pages, those that goals may use. The collector keeps the others. */
export function usablePages({ collector, config, map: { lms } }: Sized): number {
  return compute(collector, "usablePages", config, { LMS: lms });
}

export function checkUsablePages(sized: Sized): void {
  const [usable, { lms }] = [usablePages(sized), sized.map];
  const most = Math.floor(lms / sized.collector.spaces);
  if (usable >= LEAST_USABLE_PAGES && usable <= most) return;
  const problem = `with lms ${lms} it comes to ${usable}, and must be from ${LEAST_USABLE_PAGES} to ${most}`;
  throw new ConfigError(`collector.json of ${sized.config["gc.collector"]}: usablePages: ${problem}`);
}
