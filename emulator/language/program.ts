/** Loads a program: reads and checks its sources, translates those in GHC, and links what they need. */
import { warnOfSingletons } from "./checks.js";
import { type Goal, type Predicate, predicateKey, type Program, type Query } from "./clause.js";
import { checkDefined, define, defineSystem, readDefinition } from "./fleng.js";
import { type Functor, librarySource } from "./ghc/library.js";
import type { GuardedProgram } from "./ghc/program.js";
import { type QuerySyntax, readGuarded } from "./ghc/read.js";
import { translatePredicate } from "./ghc/selection.js";
import { normaliseBody } from "./normalise.js";
import { subterms } from "./occurrences.js";
import { GHC_MARK, LIBRARY } from "./origin.js";
import { PRELUDE } from "./prelude.js";
import { readSentences, readTerm, type Sentence } from "./reader.js";
import { type Dialect, Diagnostics, dialectOf, type Source } from "./source.js";
import { hasFunctor } from "./term.js";

const GOAL_SOURCE_NAME = "--goal";

/** A program whose GHC part, if it has one, is also there as it was written. */
export interface LoadedProgram extends Program {
  readonly guarded?: GuardedProgram;
  readonly warnings: readonly string[];
}

/**
 * A predicate's clauses may lie in several sources. If any is in GHC, so is the query. Throws one `SourceError` for all
 * the mistakes in syntax or, if there are none, for all the others.
 */
export function loadProgram(sources: readonly Source[], goal?: string): LoadedProgram {
  const diagnostics = new Diagnostics();
  const files: Record<Dialect, Sentence[][]> = { fleng: [], ghc: [] };
  for (const source of sources) files[dialectOf(source)].push(readSentences(source, diagnostics));
  const dialect = files.ghc.length > 0 ? "ghc" : "fleng";
  const [asked] = diagnostics.each(goal === undefined ? [] : [goal], (text) => readQuery(text, dialect));
  diagnostics.throwErrors();
  for (const sentence of [...files.fleng, ...files.ghc].flat()) warnOfSingletons(sentence, diagnostics);

  const definitions = diagnostics.each(files.fleng.flat(), readDefinition);
  const defined = new Set(definitions.map(({ key }) => key));
  const guarded = dialect === "ghc" ? readGuarded(files.ghc, defined, asked, diagnostics) : undefined;
  const visible = new Set([...defined, ...(guarded?.predicates.keys() ?? [])]);
  const predicates = define(definitions, visible, diagnostics);
  const [plainQuery] = diagnostics.each(asked && !guarded ? [asked] : [], ({ body, variables, sentence }) => ({
    variables,
    body: normaliseBody(body, sentence, defined),
    place: body.place,
  }));
  diagnostics.each(goalsOf(predicates.values(), plainQuery), (each) => checkDefined(each, visible));
  diagnostics.throwErrors();

  const query = guarded ? guarded.query : plainQuery;
  if (guarded) translate(guarded, predicates);
  if (goalsOf(predicates.values(), query).some(({ name, primitive }) => primitive && name.startsWith("call"))) {
    for (const [key, predicate] of defineSystem(PRELUDE)) predicates.set(key, predicate);
  }
  return { predicates, query, guarded, warnings: diagnostics.warnings };
}

function readQuery(text: string, dialect: Dialect): QuerySyntax & { sentence: Sentence } {
  const sentence = readTerm({ name: GOAL_SOURCE_NAME, text }, dialect);
  const body = hasFunctor(sentence.term, "?-", 1) ? sentence.args[0] : sentence;
  return { sentence, body, variables: [...sentence.variables.values()].filter(({ name }) => !name.startsWith("_")) };
}

function goalsOf(predicates: Iterable<Predicate>, query?: Query): Goal[] {
  return [...predicates]
    .flatMap(({ clauses }) => clauses)
    .flatMap(({ body }) => body)
    .concat(query?.body ?? []);
}

/** Output can wait or go wrong, and should then be reported in the user's terms. */
function inLibrary(goal: Goal): Goal {
  return goal.primitive && goal.name === "write" ? { ...goal, caller: LIBRARY } : goal;
}

/** Adds the translation to `predicates`, with the parts of the library that it calls. */
function translate(guarded: GuardedProgram, predicates: Map<string, Predicate>): void {
  for (const [key, source] of guarded.predicates) {
    for (const [each, predicate] of translatePredicate(source, guarded.placed.has(key)))
      predicates.set(each, predicate);
  }
  const goals = goalsOf(predicates.values(), guarded.query);
  // Only a body can build a structure.
  const functors = new Map<string, Functor>([["normal/1", ["normal", 1]]]);
  for (const term of subterms(goals.flatMap(({ args }) => args))) {
    if (term.kind === "structure")
      functors.set(predicateKey(term.name, term.args.length), [term.name, term.args.length]);
  }
  const source = librarySource([...functors.values()]);
  const library = defineSystem(source);
  // The loop also visits the goals that it adds.
  for (const { name, args } of goals) {
    const key = predicateKey(name, args.length);
    const predicate = library.get(key);
    if (!predicate || predicates.has(key)) continue;
    const clauses = predicate.clauses.map((clause) => ({ ...clause, body: clause.body.map(inLibrary) }));
    predicates.set(key, { ...predicate, clauses });
    for (const each of goalsOf([predicate])) goals.push(each);
  }
  const fact = { head: [], body: [], place: { source, line: 1, column: 1 } };
  predicates.set(predicateKey(GHC_MARK, 0), { name: GHC_MARK, arity: 0, clauses: [fact], system: true });
}
