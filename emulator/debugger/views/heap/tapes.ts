/** An IU's allocated words in the order of their addresses, garbage included. */
import { Word } from "../../../hardware/word.js";
import type { Scene } from "../../scene.js";
import { pagesView } from "../pages.js";
import { compactionScan, localScan, type Scan } from "./scans.js";

type TapeWord = "other" | "drawn" | "marked" | "flagged";

export interface TapePage {
  readonly kind: string;
  /** Of an SRO page. */
  readonly count: number | undefined;
  readonly first: number;
  readonly words: readonly TapeWord[];
}

export interface Tape {
  readonly iu: number;
  readonly pages: readonly TapePage[];
  /** Whether these are all its words. If not, they lie around the scan or the first box. */
  readonly whole: boolean;
  readonly scan: Scan | undefined;
}

const MOST_WORDS = 192;
const WINDOW = 96;

/** `drawn` has the addresses that lie in a box. */
export function tapeOf(scene: Scene, iu: number, drawn: ReadonlySet<number>): Tape {
  const memory = scene.heap.words(iu);
  const scan = compactionScan(scene, iu) ?? localScan(scene, iu);
  const { pages, pageWords } = pagesView(scene, iu);
  // Survivors slide into words that their page has not counted yet.
  const spans = pages.flatMap((page) => {
    const arrived = [...drawn].filter((address) => address >= page.base && address < page.base + pageWords);
    const end = Math.max(page.base + page.fill, ...arrived.map((address) => address + 1));
    return page.kind === "free" && end === page.base ? [] : [{ page, first: page.base, end }];
  });
  const whole = spans.reduce((sum, { first, end }) => sum + end - first + 1, 0) <= MOST_WORDS;
  const centre = scan?.from ?? [...drawn].find((address) => address >= (pages[0]?.base ?? 0)) ?? 0;
  const near = spans.findLast(({ first }) => first <= centre) ?? spans[0];
  const start = near && Math.max(near.first, centre - (centre % (WINDOW / 3)) - WINDOW / 3);
  const shown = whole ? spans : [{ ...near, first: start, end: Math.min(near.end, start + WINDOW) }];
  const state = (address: number): TapeWord =>
    memory[address] & Word.Flag
      ? "flagged"
      : memory[address] & Word.Mark
        ? "marked"
        : drawn.has(address)
          ? "drawn"
          : "other";
  return {
    iu,
    whole,
    scan,
    pages: shown.map(({ page: { kind, count }, first, end }) => ({
      kind,
      count: kind === "heap" || kind === "free" ? undefined : count,
      first,
      words: Array.from({ length: end - first }, (_, offset) => state(first + offset)),
    })),
  };
}
