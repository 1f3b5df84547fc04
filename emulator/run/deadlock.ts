/** The report of a deadlock: which goal waits, on which IU, and for which variables. The cause comes first. */
import { Tag, tagOf, Word } from "../hardware/word.js";
import { servesStream } from "../language/ghc/output.js";
import { libraryName, originOf, userKey } from "../language/origin.js";
import { printTerm } from "../language/printer.js";
import { Frame, Hook, Record as SuspensionRecord, System } from "../toolchain/runtime.js";
import type { Heap } from "./heap/heap.js";
import { findHolders, MORE_HOLDERS } from "./heap/holders.js";
import { showGoal, showPlace, TermReader } from "./heap/terms.js";
import { VariableNames } from "./heap/variable-names.js";

const GOALS_SHOWN = 20;
const VARIABLES_SHOWN = 8;
const ANSWER_LENGTH = 80;
const WATCHERS = new Set(["watch", "watch_pair"].map(libraryName));

interface Suspended {
  readonly iu: number;
  readonly record: number;
  readonly frame: number;
  readonly name: string;
  readonly arity: number;
}

/** A goal as its author knows it. */
interface Sleeper extends Suspended {
  /** Its own goalframe, and its watchers'. */
  readonly frames: readonly number[];
  readonly variables: readonly number[];
}

export interface Deadlock {
  readonly message: string;
  /** The name of a variable that the first goal waits for; if it can be, one that nobody can bind. */
  readonly suspect: string | undefined;
  /** The pointer to each variable, by the name that the message gives it. */
  readonly variables: ReadonlyMap<string, number>;
}

function findSleepers(heap: Heap): Sleeper[] {
  const reader = new TermReader(heap);
  const suspended = heap.machine.ius.flatMap(({ iu }) =>
    heap.queue(iu, System.Suspended).map((record): Suspended => {
      const frame = heap.read(record, SuspensionRecord.Frame);
      const { name, arity } = reader.routine(frame);
      return { name, arity, iu, record, frame };
    }),
  );
  // In a snapshot of version 0.1.0, a GHC goal may have left its waiting to watchers, which bind its last argument.
  const signalOf = ({ frame, arity }: Suspended): number =>
    reader.dereference(heap.read(frame, Frame.Arguments + arity - 1));
  const watchers = new Map<number | undefined, Suspended[]>();
  for (const watcher of suspended.filter(({ name }) => WATCHERS.has(name))) {
    watchers.set(signalOf(watcher), [...(watchers.get(signalOf(watcher)) ?? []), watcher]);
  }
  const goals = suspended.filter(({ name }) => !WATCHERS.has(name));
  const awaited = awaitedVariables(heap, suspended);
  return goals.map((goal) => {
    const own = (originOf(goal.name) && goal.arity > 0 && watchers.get(signalOf(goal))) || [];
    const variables = own.length > 0 ? own.flatMap(awaited).filter((each) => each !== signalOf(goal)) : awaited(goal);
    return { ...goal, frames: [goal, ...own].map(({ frame }) => frame), variables: [...new Set(variables)] };
  });
}

/** The sleepers as a graph: who waits for a variable that who holds. */
class Waits {
  private readonly holders: ReadonlyMap<number, readonly number[]>;
  private readonly waiters = new Map<number, number>();

  constructor(
    heap: Heap,
    private readonly sleepers: readonly Sleeper[],
  ) {
    this.holders = findHolders(
      heap,
      sleepers.map(({ frames }) => frames),
      (goal, variable) => sleepers[goal]?.variables.includes(variable),
    );
    for (const variable of sleepers.flatMap(({ variables }) => variables))
      this.waiters.set(variable, (this.waiters.get(variable) ?? 0) + 1);
  }

  /** The causes, then the goals that wait for those, and so on; the goals that wait for each other come last. */
  inOrder(): Sleeper[] {
    const dependants = new Map<Sleeper | undefined, Sleeper[]>();
    for (const sleeper of this.sleepers) {
      for (const binder of sleeper.variables.flatMap((variable) => this.binders(variable))) {
        (dependants.get(binder) ?? dependants.set(binder, []).get(binder)!).push(sleeper);
      }
    }
    const stuck = this.sleepers.filter(({ name }) => !servesStream(name));
    const causes = stuck.filter((sleeper) => this.orphans(sleeper).length > 0);
    // One that has another variable to hope for is a less likely cause.
    const order = new Set([...causes.filter((each) => this.orphans(each).length === each.variables.length), ...causes]);
    for (const sleeper of order) for (const dependant of dependants.get(sleeper) ?? []) order.add(dependant);
    return [...new Set([...order, ...stuck])].filter(({ name }) => !servesStream(name));
  }

  describe(sleeper: Sleeper, names: VariableNames): string {
    const { variables } = sleeper;
    if (variables.length === 0) return "";
    const list = (some: readonly number[]): string =>
      [
        ...some.slice(0, VARIABLES_SHOWN).map((each) => names.of(each)),
        ...(some.length > VARIABLES_SHOWN ? ["others"] : []),
      ].join(" or ");
    const orphans = this.orphans(sleeper);
    if (orphans.length > 0) {
      const alone = orphans.every((each) => this.waiters.get(each) === 1);
      const nobody = alone ? "no other goal holds" : "only goals that wait for it hold";
      if (orphans.length === variables.length) return ` waits for ${list(variables)}, which ${nobody}`;
      return ` waits for ${list(variables)}; ${nobody} ${list(orphans)}`;
    }
    const binders = variables.flatMap((variable) => this.binders(variable));
    const keys = new Set(binders.map((each) => (each ? userKey(each.name, each.arity) : "others")));
    return ` waits for ${list(variables)}, held by ${[...keys].slice(0, VARIABLES_SHOWN).join(" and ")}`;
  }

  /** Of its variables, those that nothing can bind any more. */
  orphans({ variables }: Sleeper): number[] {
    return variables.filter((variable) => this.binders(variable).length === 0);
  }

  /** The goals that hold a variable and do not wait for it. Undefined stands for more than were kept. */
  private binders(variable: number): (Sleeper | undefined)[] {
    return (this.holders.get(variable) ?? []).map((index) =>
      index === MORE_HOLDERS ? undefined : this.sleepers[index],
    );
  }
}

/** Those of the query's variables that have no whole value. */
function unfinishedAnswers(heap: Heap, names: VariableNames): string[] {
  const { compilation, ghc, kl1 } = heap.image;
  const roots = heap.words(0).subarray(heap.system(System.Answers));
  return compilation.answers.flatMap((name, index) => {
    let isOpen = false;
    new TermReader(heap, () => String((isOpen = true))).term(roots[index]);
    if (!isOpen) return [];
    const value = printTerm(names.reader.term(roots[index]), { quoted: true, ghc, kl1, maxLength: ANSWER_LENGTH });
    return value === name ? name : `${name} = ${value}`;
  });
}

/** Nothing if all that is left are goals that serve open output streams. */
export function findDeadlock(heap: Heap): Deadlock | undefined {
  const sleepers = findSleepers(heap);
  if (sleepers.every(({ name }) => servesStream(name))) return undefined;
  const waits = new Waits(heap, sleepers);
  const stuck = waits.inOrder();
  const shown = stuck.slice(0, GOALS_SHOWN);
  const names = new VariableNames(heap);
  for (const { frame, variables } of shown) names.nameArguments(frame, variables);
  for (const { frame } of shown) names.nameArguments(frame);
  const { reader } = names;
  const lines = shown.map(
    (goal) =>
      `  ${showGoal(reader, goal.frame)} on IU ${goal.iu}${waits.describe(goal, names)}${showPlace(reader, goal.frame)}`,
  );
  if (stuck.length > GOALS_SHOWN) lines.push(`  and ${stuck.length - GOALS_SHOWN} more`);
  const answers = unfinishedAnswers(heap, names);
  if (answers.length > 0) lines.push(`Unfinished in the query: ${answers.join(", ")}`);
  const goals = stuck.length === 1 ? "1 goal waits" : `${stuck.length} goals wait`;
  const [suspect] = [...waits.orphans(stuck[0]), ...stuck[0].variables];
  return {
    message: [`deadlock: no goal can run, and ${goals}:`, ...lines].join("\n"),
    suspect: suspect === undefined ? undefined : names.of(suspect),
    variables: names.pointers,
  };
}

/** Points to the debugger's `why`, which needs the program's sources. `how` says what leads up to the command. */
export function whyAdvice(heap: Heap, how: string): string[] {
  const suspect = heap.image.compilation.commits.length > 0 ? findDeadlock(heap)?.suspect : undefined;
  return suspect === undefined ? [] : [`For the clause that last held ${suspect}, ${how}: why ${suspect}`];
}

/** A hook does not point back at its variable, so this looks through the hooks of all the goals' variables. */
function awaitedVariables(heap: Heap, goals: readonly Suspended[]): (goal: Suspended) => number[] {
  const byRecord = new Map<number, number[]>(goals.map(({ record }) => [record >>> Word.LocationShift, []]));
  for (const pointer of findHolders(heap, [goals.map(({ frame }) => frame)]).keys()) {
    if (tagOf(pointer) !== Tag.Ref) continue;
    const chain = new Set<number>();
    for (
      let hook = heap.read(pointer, 0);
      tagOf(hook) === Tag.Hook && !chain.has(hook);
      hook = heap.read(hook, Hook.Next)
    ) {
      chain.add(hook);
      byRecord.get(heap.read(hook, Hook.Record) >>> Word.LocationShift)?.push(pointer);
    }
  }
  return ({ record }) => byRecord.get(record >>> Word.LocationShift)!;
}
