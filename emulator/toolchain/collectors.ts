/** What the toolchain and the observers know of each collector. How it works is in its folder of firmware/collectors/. */
import type { Config } from "./config.js";

interface Collector {
  /** Of the data pages, those that goals may use. It keeps the others for itself. */
  usablePages(lms: number): number;
  /** The words that it needs below the code, from COLLECTOR_BASE. */
  lowWords(config: Config): number;
  /** It marks in the words themselves, and then slides them by Morris's method. */
  readonly slides: boolean;
  /** It collects while goals run, and leaves holes in pages. */
  readonly concurrent?: boolean;
  /** It moves the live data to the other half of the pages each time. */
  readonly flips?: boolean;
}

const all = (lms: number): number => lms;
const half = (lms: number): number => Math.floor(lms / 2);
const none = (): number => 0;

const MESSAGE_WORDS = 2;
const BATCH_WORDS = 32;
/** Each word has a black and a grey bit. */
const WORDS_A_MAP_WORD = 16;

const COLLECTORS: Readonly<Record<Config["gc.collector"], Collector>> = {
  paper: { usablePages: all, lowWords: none, slides: true },
  copying: { usablePages: half, lowWords: none, slides: false, flips: true },
  credit: {
    usablePages: half,
    // Room for all the credits' messages twice, since the IU's own wait apart, and for those that end marking.
    lowWords: ({ ius, "gc.credit": credit }) => MESSAGE_WORDS * ((2 * credit + 1) * ius + 1),
    slides: true,
  },
  concurrent: {
    usablePages: (lms) => lms - Math.ceil(lms / (WORDS_A_MAP_WORD + 1)),
    lowWords: (config) => 2 * config["gc.markStack"] + BATCH_WORDS,
    slides: true,
    concurrent: true,
  },
  own: { usablePages: all, lowWords: none, slides: true },
};

export function collectorNamed(name: Config["gc.collector"]): Collector {
  return COLLECTORS[name];
}

export function collectorOf(config: Config): Collector {
  return collectorNamed(config["gc.collector"]);
}

export function usablePages({ config, map }: { config: Config; map: { lms: number } }): number {
  return collectorOf(config).usablePages(map.lms);
}

/** In a folder of firmware, the file that is read before each processor's own. The paper's collector has none. */
export function collectorHeader({ "gc.collector": name }: Config): string | undefined {
  return name === "paper" ? undefined : `collectors/${name}/collector.inc`;
}
