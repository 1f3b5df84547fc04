/** An IU's cache of remote words. */
import { CacheTotal } from "../../hardware/extensions/remote-cache.js";
import { count, counted } from "../../run/text.js";
import { locationOf, type Scene, showLocation } from "../scene.js";
import { wordView } from "./words.js";

interface CacheLineView {
  readonly line: number;
  /** The location of its first word. */
  readonly from: string;
  /** A dash stands for a word that the line lacks. */
  readonly words: string;
}

export interface CacheView {
  readonly iu: number;
  readonly summary: string;
  /** The lines that hold anything, and the first so many of them. */
  readonly held: number;
  readonly lines: readonly CacheLineView[];
}

/** Undefined if the machine has no cache. */
export function cacheView(scene: Scene, iu: number, most = Infinity): CacheView | undefined {
  const { cache } = scene.machine.ius[iu];
  if (!cache) return undefined;
  const contents = cache.contents();
  const text = (word: number): string => wordView(scene, word).value || wordView(scene, word).tag;
  const lines = contents.slice(0, most).map(({ line, pointer, words }) => ({
    line,
    from: showLocation(locationOf(pointer)),
    words: words.map((word) => (word === undefined ? "-" : text(word))).join(" "),
  }));
  const { on, lineCount, totals } = cache;
  const use = `${count(contents.length)} of ${counted(lineCount, "line")} in use`;
  const reads = `${counted(totals[CacheTotal.Hits], "hit")} and ${count(totals[CacheTotal.Misses])} missed`;
  return { iu, summary: `${use}, ${reads}${on ? "" : ", off for the collection"}`, held: contents.length, lines };
}
