/** Which goals can reach each unbound variable, and so might bind it. */
import { arityOf, integerOf, isOpen, Tag, tagOf } from "../../hardware/word.js";
import { Frame } from "../../toolchain/runtime.js";
import type { Heap } from "./heap.js";

/** Stands for the holders beyond those that are kept, which keeps the search linear in the size of the heap. */
export const MORE_HOLDERS = -1;
const MOST_HOLDERS = 4;

/**
 * `goals` has the goalframes of each. Gives, by the pointer to an object, the indices of those that reach it. A goal
 * that `waits` for a variable is not taken to hold it.
 */
export function findHolders(
  heap: Heap,
  goals: readonly (readonly number[])[],
  waits?: (goal: number, variable: number) => boolean,
): Map<number, number[]> {
  const holders = new Map<number, number[]>();
  const pending: [word: number, goal: number][] = [];
  const visit = (pointer: number, from: number, to: number, goal: number): void => {
    for (let offset = to - 1; offset >= from; offset--) pending.push([heap.read(pointer, offset), goal]);
  };
  goals.forEach((frames, index) => {
    for (const frame of frames) visit(frame, Frame.Arguments, integerOf(heap.read(frame, Frame.Length)), index);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [word, reaching] = next;
      const tag = tagOf(word);
      if (tag !== Tag.Ref && tag !== Tag.List && tag !== Tag.Struct) continue;
      const known = holders.get(word) ?? holders.set(word, []).get(word)!;
      if (known.includes(reaching) || waits?.(reaching, word) || known.includes(MORE_HOLDERS)) continue;
      const goal = known.length < MOST_HOLDERS ? reaching : MORE_HOLDERS;
      known.push(goal);
      if (tag === Tag.List) visit(word, 0, 2, goal);
      else if (tag === Tag.Struct) visit(word, 1, 1 + arityOf(heap.read(word, 0)), goal);
      else if (!isOpen(heap.read(word, 0))) visit(word, 0, 1, goal);
    }
  });
  return holders;
}
