/** Names for the unbound variables of one report: the query's, else the source's, else a number. No two are alike. */
import { Tag, tagOf } from "../../hardware/word.js";
import { Frame, System } from "../../toolchain/runtime.js";
import type { Heap } from "./heap.js";
import { TermReader } from "./terms.js";

export class VariableNames {
  /** The pointer to each variable that has been named. */
  readonly pointers = new Map<string, number>();
  readonly reader: TermReader;
  private readonly names = new Map<number, string>();
  private numbered = 0;

  constructor(private readonly heap: Heap) {
    this.reader = new TermReader(heap, (pointer) => this.of(pointer));
    const roots = heap.words(0).subarray(heap.system(System.Answers));
    heap.image.compilation.answers.forEach((name, index) => this.give(roots[index], () => name));
  }

  /** Names those that are arguments of the goal, and have no name yet. `only` limits it to some. */
  nameArguments(frame: number, only?: readonly number[]): void {
    this.reader.routine(frame).parameters?.forEach((name, index) => {
      const word = this.reader.dereference(this.heap.read(frame, Frame.Arguments + index));
      if (name !== "" && (only?.includes(word) ?? true)) this.give(word, () => this.unused(name));
    });
  }

  of(pointer: number): string {
    this.give(pointer, () => `_${++this.numbered}`);
    return this.names.get(pointer)!;
  }

  private give(word: number, name: () => string): void {
    const pointer = this.reader.dereference(word);
    if (tagOf(pointer) !== Tag.Ref || this.names.has(pointer)) return;
    this.names.set(pointer, name());
    this.pointers.set(this.names.get(pointer)!, pointer);
  }

  private unused(wanted: string): string {
    const { answers } = this.heap.image.compilation;
    let name = wanted;
    for (let number = 2; this.pointers.has(name) || answers.includes(name); number++) name = `${wanted}_${number}`;
    return name;
  }
}
