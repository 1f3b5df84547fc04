/**
 * The sizes of goalframes. A last call takes over its caller's goalframe, so a predicate's goalframes have room for
 * the longest goal that a chain of last calls can lead to.
 */
import { type Goal, type Predicate, predicateKey } from "../../language/clause.js";
import { Frame } from "../runtime.js";

/** No goalframe grows beyond this many arguments for the sake of a last call. */
const MOST_GROWTH = 16;

/** The goal that a body would make its last call. A call of the library needs its goalframe, to tell its line. */
export function lastUserGoal(body: readonly Goal[]): Goal | undefined {
  return body.findLast(({ primitive, caller }) => !primitive && caller === undefined);
}

export class FrameSizes {
  private readonly capacities = new Map<string, number>();

  /** With `priorities`, each goalframe ends in one more word, which holds its priority. */
  constructor(private readonly priorities: boolean) {}

  /** The words of a goalframe that hold no argument. */
  get overhead(): number {
    return Frame.Arguments + Number(this.priorities);
  }

  allowLastCalls(predicates: readonly Pick<Predicate, "name" | "arity" | "clauses">[]): void {
    const short = predicates.filter(({ arity }) => arity <= MOST_GROWTH);
    const callers = new Map(short.map(({ name, arity }) => [predicateKey(name, arity), new Set<string>()]));
    for (const { name, arity, clauses } of short) {
      for (const { body } of clauses) {
        const goal = lastUserGoal(body);
        if (goal) callers.get(predicateKey(goal.name, goal.args.length))?.add(predicateKey(name, arity));
      }
    }
    for (const { name, arity } of short.toSorted((one, other) => other.arity - one.arity)) {
      const pending = [predicateKey(name, arity)];
      for (let key = pending.pop(); key !== undefined; key = pending.pop()) {
        if (this.capacities.has(key)) continue;
        this.capacities.set(key, arity);
        for (const caller of callers.get(key)!) pending.push(caller);
      }
    }
  }

  /** The arguments that a predicate's goalframes have room for. */
  capacity(name: string, arity: number): number {
    return this.capacities.get(predicateKey(name, arity)) ?? arity;
  }

  words(goals: readonly Goal[]): number {
    let words = 0;
    for (const { name, args, primitive } of goals) {
      words += this.overhead + (primitive ? args.length : this.capacity(name, args.length));
    }
    return words;
  }
}
