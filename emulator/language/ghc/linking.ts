/** Adds to a program the parts of the library that it can reach. */
import { type Clause, type Goal, type Predicate, predicateKey } from "../clause.js";
import { subterms } from "../occurrences.js";
import { LIBRARY, libraryName } from "../origin.js";
import { readSentences } from "../reader.js";
import { Diagnostics } from "../source.js";
import type { Term } from "../term.js";
import { predicatesOf } from "./alternative.js";
import { LIBRARY_SOURCE } from "./library.js";
import { packData } from "./macros.js";
import { readGuarded } from "./read.js";

/** These have a clause for each message of a stream, which is needed only if the program can make that message. */
const DISPATCHERS = ["request", "message", "input", "ueda_input"].map(libraryName);
/** With these, a program can make a message that its text does not show. */
const MAKERS = ["new_functor", "=.."].map(libraryName);

let library: ReadonlyMap<string, Predicate> | undefined;

function readLibrary(): ReadonlyMap<string, Predicate> {
  const diagnostics = new Diagnostics();
  const sentences = readSentences(LIBRARY_SOURCE, undefined, "ghc").map(packData);
  const guarded = readGuarded([{ sentences, dialect: "ghc" }], new Set(), undefined, diagnostics);
  for (const error of guarded.undefinedCalls) diagnostics.error(error);
  diagnostics.throwErrors();
  return predicatesOf(guarded);
}

/** A primitive can wait or fail, and should then be reported in the user's terms. */
function inLibrary(goal: Goal): Goal {
  return { ...goal, caller: goal.primitive ? LIBRARY : undefined };
}

function symbolOf(term: Term): string {
  return "name" in term && term.kind !== "variable"
    ? predicateKey(term.name, "args" in term ? term.args.length : 0)
    : "";
}

export function linkLibrary(predicates: Map<string, Predicate>, goals: readonly Goal[]): void {
  const placed = goals.flatMap(({ name, args: [goal] }) =>
    name === "call_at" && goal?.kind === "structure" ? [goal] : [],
  );
  const wanted = [...goals, ...placed].filter(({ name }) => name.startsWith(libraryName("")));
  if (wanted.length === 0) return;
  library ??= readLibrary();
  const symbols = new Set(["", ...[...subterms(goals.flatMap(({ args }) => args))].map(symbolOf)]);
  const readsTerms = symbols.has("gett/1") || symbols.has("read/1");
  const makesAny = readsTerms || wanted.some(({ name }) => MAKERS.includes(name));
  const isNeeded = (name: string, { head }: Clause): boolean =>
    makesAny || !DISPATCHERS.includes(name) || symbols.has(symbolOf(head[0]));
  // The loop also visits the goals that it adds.
  for (const { name, args } of wanted) {
    const key = predicateKey(name, args.length);
    const predicate = library.get(key);
    if (!predicate || predicates.has(key)) continue;
    const needed = predicate.clauses.filter((clause) => isNeeded(name, clause));
    const kept = needed.length > 0 ? needed : predicate.clauses.slice(0, 1);
    const clauses = kept.map((clause, index) => ({
      ...clause,
      otherwise: index > 0 && clause.otherwise,
      body: clause.body.map(inLibrary),
    }));
    predicates.set(key, { ...predicate, clauses, system: true });
    for (const { body } of clauses) wanted.push(...body);
  }
}
