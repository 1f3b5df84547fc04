/** A call of an undefined predicate is an error if the query can reach it, and otherwise a warning. */
import { type Goal, type Predicate, predicateKey, type Query } from "./clause.js";
import { undefinedCall } from "./fleng.js";
import type { GuardedProgram } from "./ghc/program.js";
import { unplacedName } from "./origin.js";
import type { Diagnostics, Place } from "./source.js";
import { callable } from "./term.js";

/** Leaves each such call in `predicates` to call/1, since a goal that is made at run time may still lead there. */
export function checkCalls(
  predicates: Map<string, Predicate>,
  guarded: GuardedProgram | undefined,
  query: Query | undefined,
  diagnostics: Diagnostics,
): void {
  const defined = new Set([...predicates.keys(), ...(guarded?.predicates.keys() ?? [])]);
  const errors = [...(guarded?.undefinedCalls ?? [])];
  const checked = (goal: Goal): Goal => {
    const error = undefinedCall(goal, defined);
    if (!error) return goal;
    errors.push(error);
    return { ...goal, name: "call", args: [callable(goal.name, goal.args)], primitive: true };
  };
  for (const [key, predicate] of predicates) {
    const clauses = predicate.clauses.map((clause) => ({ ...clause, body: clause.body.map(checked) }));
    predicates.set(key, { ...predicate, clauses });
  }
  if (!guarded) query?.body.forEach(checked);
  if (errors.length === 0) return;

  const clausesOf = (key: string): readonly { body: readonly Goal[] }[] =>
    predicates.get(key)?.clauses ?? guarded?.predicates.get(key)?.groups.flat() ?? [];
  const reached = query && placesReached(query, (key) => clausesOf(key).flatMap(({ body }) => body));
  for (const error of errors) {
    if (reached?.has(error.place) ?? true) diagnostics.error(error);
    else diagnostics.warn(error.place, `${error.reason} (the query cannot reach this call)`);
  }
}

function placesReached(query: Query, goalsOf: (key: string) => readonly Goal[]): Set<Place> {
  const goals = [...query.body];
  const seen = new Set<string>();
  // The loop also visits the goals that it adds.
  for (const goal of goals) {
    const key = calleeOf(goal);
    if (key === undefined || seen.has(key)) continue;
    seen.add(key);
    for (const each of goalsOf(key)) goals.push(each);
  }
  return new Set(goals.map(({ place }) => place));
}

/** Also sees through call/1 and call_at/2, if the goal is written out. */
function calleeOf({ name, args, primitive }: Goal): string | undefined {
  if (!primitive) return predicateKey(name, args.length);
  const [called] = args;
  if (!name.startsWith("call") || (called.kind !== "atom" && called.kind !== "structure")) return undefined;
  const arity = called.kind === "atom" ? 0 : called.args.length;
  return predicateKey(unplacedName(called.name, arity), arity);
}
