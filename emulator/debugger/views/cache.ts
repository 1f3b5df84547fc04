/** An IU's cache of remote words. */
import { CacheTotal } from "../../hardware/extensions/remote-cache.js";
import { count, counted } from "../../run/text.js";
import { type Location, locationOf, type Scene } from "../scene.js";
import { type WordView, wordView } from "./words.js";

export interface CacheLineView {
  readonly line: number;
  /** Of its first word. */
  readonly location: Location;
  /** Undefined for a word that the line lacks. */
  readonly words: readonly (WordView | undefined)[];
}

export interface CacheView {
  readonly iu: number;
  readonly on: boolean;
  readonly lineCount: number;
  readonly hits: number;
  readonly misses: number;
  /** The lines that hold anything, and the first so many of them. */
  readonly held: number;
  readonly lines: readonly CacheLineView[];
}

/** Undefined if the machine has no cache. */
export function cacheView(scene: Scene, iu: number, most = Infinity): CacheView | undefined {
  const { cache } = scene.machine.ius[iu];
  if (!cache) return undefined;
  const contents = cache.contents();
  const lines = contents.slice(0, most).map(({ line, pointer, words }) => ({
    line,
    location: locationOf(pointer),
    words: words.map((word) => (word === undefined ? undefined : wordView(scene, word))),
  }));
  const { on, lineCount, totals } = cache;
  return {
    iu,
    on,
    lineCount,
    hits: totals[CacheTotal.Hits],
    misses: totals[CacheTotal.Misses],
    held: contents.length,
    lines,
  };
}

export function cacheSummary({ on, held, lineCount, hits, misses }: CacheView): string {
  const state = on ? "" : ", off for the collection";
  return `${count(held)} of ${counted(lineCount, "line")} in use, ${count(hits)} hits and ${count(misses)} missed${state}`;
}

/** A dash stands for a word that the line lacks. */
export function lineText({ words }: CacheLineView): string {
  return words.map((word) => (word ? word.value || word.tag : "-")).join(" ");
}
