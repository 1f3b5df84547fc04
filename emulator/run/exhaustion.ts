/** Says, with figures, why a run has ended for lack of memory. */
import { integerOf } from "../hardware/word.js";
import { usablePages } from "../toolchain/collectors/collector.js";
import { Cell, Frame, Record, System } from "../toolchain/runtime.js";
import type { Heap } from "./heap/heap.js";
import { count, counted } from "./text.js";

/** Of the pages that data may take. Objects do not fill a page to its end. */
const NEARLY_FULL_PERCENT = 80;

function wordsInUse(heap: Heap, iu: number): number {
  return heap.pages(iu).reduce((sum, { fill }) => sum + fill, 0);
}

function goalsOf(heap: Heap, iu: number): { goals: number; words: number } {
  const sizes = (root: System.ActiveHead | System.Suspended, own: number): number[] =>
    heap.queue(iu, root).map((link) => own + integerOf(heap.read(heap.read(link, Cell.Frame), Frame.Length)));
  const all = [...sizes(System.ActiveHead, Cell.Size), ...sizes(System.Suspended, Record.Size)];
  return { goals: all.length, words: all.reduce((sum, size) => sum + size, 0) };
}

function usage(heap: Heap): { percent: number; text: string } {
  const { ius } = heap.machine;
  const used = ius.reduce((sum, { iu }) => sum + wordsInUse(heap, iu), 0);
  const all = ius.length * usablePages(heap.image) * heap.pageWords;
  const percent = Math.floor((100 * used) / all);
  return { percent, text: `${count(used)} of the machine's ${count(all)} data words are in use (${percent}%)` };
}

/** Says where the pages have gone that `lms` counts and data cannot take. */
function keptPages({ image }: Heap): string {
  const { lms } = image.map;
  const kept = lms - usablePages(image);
  if (kept === 0) return "";
  const use = image.collector.spaces === 2 ? "are the other space of" : "are kept by";
  return `; a further ${count(kept)} of each IU's ${count(lms)} pages ${use} the collector ${image.config["gc.collector"]}`;
}

export function describeExhaustion(heap: Heap, iu: number): string {
  return describeShortage(heap, iu) + keptPages(heap);
}

function describeShortage(heap: Heap, iu: number): string {
  const lms = usablePages(heap.image);
  const { percent, text } = usage(heap);
  if (!heap.image.config["gc.global"]) return `its ${lms} pages are full, and gc.global is false; ${text}`;
  const failure = `a global collection did not free enough of its ${lms} pages to go on`;
  const goalPages = heap.image.sparc.constants.get("GOAL_PAGES") ?? 0;
  if (percent >= (NEARLY_FULL_PERCENT * (lms - goalPages)) / lms) {
    return `${failure}, as the machine is nearly full: ${text}, and each IU needs ${counted(goalPages, "page")} for its goals`;
  }
  const { goals, words } = goalsOf(heap, iu);
  const data = count(Math.max(0, wordsInUse(heap, iu) - words));
  const own = `it has ${counted(goals, "goal")} of ${count(words)} words beside ${data} other words`;
  return `${failure}, as its own goals do not fit: ${own}, and needs free pages to run them; ${text}`;
}

export function describeFullTable(heap: Heap): string {
  const reserve = `the reserve (gc.reservePages is ${heap.image.map.reservePages})`;
  return `its Remote-Mark entries fit neither ${reserve} nor its free pages; ${usage(heap).text}`;
}
