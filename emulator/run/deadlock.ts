/** The report of a deadlock: which goal waits, on which IU, and for which variables. */
import { addressOf, iuOf, Tag, tagOf } from "../hardware/word.js";
import { servesStream } from "../language/ghc/output.js";
import { libraryName, originOf } from "../language/origin.js";
import { printTerm } from "../language/printer.js";
import { Frame, Hook, Record as SuspensionRecord, System } from "../toolchain/runtime.js";
import type { Heap } from "./heap/heap.js";
import { showGoal, showPlace, TermReader } from "./heap/terms.js";

const GOALS_SHOWN = 20;
const VARIABLES_SHOWN = 8;
const WATCHERS = new Set(["watch", "watch_pair"].map(libraryName));

interface Suspended {
  readonly iu: number;
  readonly record: number;
  readonly frame: number;
  readonly name: string;
  readonly arity: number;
}

/** Nothing if all that is left are goals that serve open output streams. */
export function describeDeadlock(heap: Heap): string | undefined {
  const reader = new TermReader(heap);
  const suspended = heap.machine.ius.flatMap(({ iu }) =>
    heap.queue(iu, System.Suspended).map((record): Suspended => {
      const frame = heap.read(record, SuspensionRecord.Frame);
      return { ...reader.routine(frame), iu, record, frame };
    }),
  );
  const stuck = suspended.filter(({ name }) => !servesStream(name) && !WATCHERS.has(name));
  if (stuck.length === 0) return undefined;

  // A GHC goal may have left its waiting to watchers. They share its last argument, which they bind to wake it.
  const signalOf = ({ frame, arity }: Suspended): number =>
    reader.dereference(heap.read(frame, Frame.Arguments + arity - 1));
  const watchers = suspended.filter(({ name }) => WATCHERS.has(name));
  const lines = stuck.slice(0, GOALS_SHOWN).map((goal) => {
    const text = showGoal(reader, goal.frame);
    const signal = originOf(goal.name) && goal.arity > 0 ? signalOf(goal) : undefined;
    const own = watchers.filter((watcher) => signalOf(watcher) === signal);
    const variables =
      own.length > 0
        ? own.flatMap((each) => awaited(heap, each)).filter((each) => each !== signal)
        : awaited(heap, goal);
    const names = [...new Set(variables)].map((each) => printTerm(reader.term(each), { quoted: true }));
    if (names.length > VARIABLES_SHOWN) names.splice(VARIABLES_SHOWN, Infinity, "others");
    const waits = names.length > 0 ? ` waits for ${names.join(" or ")}` : "";
    return `  ${text} on IU ${goal.iu}${waits}${showPlace(reader, goal.frame)}`;
  });
  if (stuck.length > GOALS_SHOWN) lines.push(`  and ${stuck.length - GOALS_SHOWN} more`);
  const goals = stuck.length === 1 ? "1 goal waits" : `${stuck.length} goals wait`;
  return [`deadlock: no goal can run, and ${goals}:`, ...lines].join("\n");
}

/** A hook does not point back at its variable, so this looks through the hooks of all the goal's variables. */
function awaited(heap: Heap, { frame, record }: Suspended): number[] {
  const variables: number[] = [];
  new TermReader(heap, (pointer) => String(variables.push(pointer))).goal(frame);
  return variables.filter((variable) => {
    for (let hook = heap.read(variable, 0); tagOf(hook) === Tag.Hook; hook = heap.read(hook, Hook.Next)) {
      const owner = heap.read(hook, Hook.Record);
      if (iuOf(owner) === iuOf(record) && addressOf(owner) === addressOf(record)) return true;
    }
    return false;
  });
}
