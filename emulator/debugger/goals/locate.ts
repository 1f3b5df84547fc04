/** Finds the replay's variable for one of the machine's, by laying the queued goals of both over each other. */
import { Tag, tagOf } from "../../hardware/word.js";
import { isCompound, type Term } from "../../language/term.js";
import type { GoalHistory } from "../../observe/goals/history.js";
import { Logged } from "../../observe/goals/variables.js";
import { HeapError } from "../../run/heap/heap.js";
import { TermReader } from "../../run/heap/terms.js";
import { Cell, Frame, System } from "../../toolchain/runtime.js";

/** `pointer` is that of an unbound variable, in the clock at which the history stands. */
export function locate({ run, follower, answers }: GoalHistory, pointer: number): Logged | undefined {
  const { heap, machine, image } = run;
  const reader = new TermReader(heap);
  const roots = heap.words(0).subarray(heap.system(System.Answers));
  const pending = image.compilation.answers.map((name, index): [number, Term | undefined] => [
    roots[index],
    answers.get(name),
  ]);
  const seen = new Set<number>();
  try {
    for (const { iu } of machine.ius) {
      for (const link of [...heap.queue(iu, System.ActiveHead), ...heap.queue(iu, System.Suspended)]) {
        const frame = heap.read(link, Cell.Frame);
        follower.goalAt(frame)?.args.forEach((arg, at) => pending.push([heap.read(frame, Frame.Arguments + at), arg]));
      }
    }
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [word, term] = [reader.dereference(next[0]), next[1]];
      if (word === pointer && term instanceof Logged) return term;
      const value = term instanceof Logged ? term.value : term;
      if (!value || !isCompound(value) || seen.size === seen.add(word).size) continue;
      if (tagOf(word) !== (value.kind === "cons" ? Tag.List : Tag.Struct)) continue;
      value.args.forEach((arg, at) => pending.push([heap.read(word, at + Number(value.kind !== "cons")), arg]));
    }
  } catch (error) {
    if (!(error instanceof HeapError)) throw error;
  }
  return undefined;
}
