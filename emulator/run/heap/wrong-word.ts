/** The verifier's account of a word that a collector has got wrong. */
import { columns } from "../text.js";
import { type Heap, HeapError, hex } from "./heap.js";
import { describeWord, placeText } from "./word-text.js";

export interface WrongWord {
  readonly problem: string;
  /** Where it lies now, and where it lay before the collection; as pointers. */
  readonly location: number;
  readonly before?: number;
  /** A word, or what kind of word. */
  readonly expected: number | string;
  /** From a root, by the addresses before the collection. */
  readonly path?: string;
  /** The pointer that should have led the collector to it. */
  readonly referrer?: number;
}

export function wrongWordError(heap: Heap, wrong: WrongWord): HeapError {
  const { problem, location, before, expected, path, referrer } = wrong;
  const shown = (word: number): string => `${hex(word)}  ${describeWord(heap.image, word)}`;
  const origin = before === undefined ? "" : ` (${placeText(before)} before the collection)`;
  const rows = [
    ["word", placeText(location) + origin],
    ["expected", typeof expected === "number" ? shown(expected) : expected],
    ["found", shown(heap.read(location, 0))],
    ...(path === undefined ? [] : [["path", path]]),
  ];
  return new HeapError([problem, ...columns(rows, "", "  ")].join("\n"), location, referrer);
}

/** The lines that lead from an error into the debugger. */
export function debuggerAdvice({ machine }: Heap, { location, referrer }: HeapError): string[] {
  if (location === undefined) return [];
  const command = (word: number): string => `last-write ${placeText(word)} ${machine.clock}`;
  return [
    `In pie64 debug, with the same flags, this goes to the word's last write: ${command(location)}`,
    ...(referrer === undefined ? [] : [`This goes to that of the pointer to its object: ${command(referrer)}`]),
  ];
}
