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
  /** Whether these are all its words. If not, they lie around the scan or the first box of each space. */
  readonly whole: boolean;
  readonly scan: Scan | undefined;
}

const MOST_WORDS = 192;
const WINDOW = 96;

/** `drawn` has the addresses that lie in a box. */
export function tapeOf(scene: Scene, iu: number, drawn: ReadonlySet<number>): Tape {
  const memory = scene.heap.words(iu);
  const scan = compactionScan(scene, iu) ?? localScan(scene, iu);
  const { pages, pageWords } = pagesView(scene, iu, Math.max(0, ...drawn));
  // Survivors slide into words that their page has not counted yet.
  const spans = pages.flatMap((page) => {
    const arrived = [...drawn].filter((address) => address >= page.base && address < page.base + pageWords);
    // With runs, a page's words in use may lie anywhere, but not after the last that was ever written.
    const written = memory.subarray(page.base, page.base + page.extent).findLastIndex((word) => word !== 0) + 1;
    const end = Math.max(
      page.base + (scene.image.collector.allocator === "runs" ? written : page.fill),
      ...arrived.map((address) => address + 1),
    );
    return !page.used && end === page.base ? [] : [{ page, first: page.base, end }];
  });
  const whole = spans.reduce((sum, { first, end }) => sum + end - first + 1, 0) <= MOST_WORDS;
  const window = (centre: number): typeof spans => {
    const near = spans.findLast(({ first }) => first <= centre) ?? spans[0];
    const first = Math.max(near.first, centre - (centre % (WINDOW / 3)) - WINDOW / 3);
    return [{ ...near, first, end: Math.min(near.end, first + WINDOW) }];
  };
  const firstBoxes = [0, 1].flatMap((space) => [...drawn].find((at) => scene.collector.spaceOf(at) === space) ?? []);
  const centres = scan ? [scan.from] : firstBoxes.length > 0 ? firstBoxes : [0];
  const shown = whole ? spans : centres.flatMap(window);
  const state = (address: number): TapeWord =>
    memory[address] & Word.Flag
      ? "flagged"
      : scene.collector.isMarked(iu, address)
        ? "marked"
        : drawn.has(address)
          ? "drawn"
          : "other";
  return {
    iu,
    whole,
    scan,
    pages: shown.map(({ page: { kind, count, used }, first, end }) => ({
      kind,
      count: kind === "heap" || !used ? undefined : count,
      first,
      words: Array.from({ length: end - first }, (_, offset) => state(first + offset)),
    })),
  };
}
