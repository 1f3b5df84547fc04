/** Loads a program: reads and checks its sources, translates those in GHC, and links what they need. */
import { warnOfSingletons } from "./checks.js";
import { type Goal, type Predicate, predicateKey, type Program, type Query } from "./clause.js";
import { define, defineSystem, readDefinition } from "./fleng.js";
import { predicatesOf } from "./ghc/alternative.js";
import { LIBRARY_SOURCE } from "./ghc/library.js";
import { linkLibrary } from "./ghc/linking.js";
import { expandFile, packData } from "./ghc/macros.js";
import { expandQuery } from "./ghc/pairs.js";
import type { GuardedProgram } from "./ghc/program.js";
import { type QuerySyntax, readGuarded } from "./ghc/read.js";
import { normaliseBody } from "./normalise.js";
import { GHC_MARK, KL1_MARK } from "./origin.js";
import { PRELUDE } from "./prelude.js";
import { readSentences, readTerm, type Sentence } from "./reader.js";
import { type Dialect, Diagnostics, dialectOf, type Source } from "./source.js";
import { hasFunctor } from "./term.js";
import { checkCalls } from "./undefined-calls.js";

const GOAL_SOURCE_NAME = "--goal";

/** A program whose GHC part, if it has one, is also there as it was written. */
export interface LoadedProgram extends Program {
  readonly guarded?: GuardedProgram;
  readonly warnings: readonly string[];
}

export interface LoadOptions {
  /** For unix:argv. */
  readonly argv?: readonly string[] | undefined;
  /** The setting arithmetic.wrap, which applies to written integers too. */
  readonly wraps?: boolean;
}

/**
 * A predicate's clauses may lie in several sources. If any is in KL1, or else in GHC, so is the query. Throws one
 * `SourceError` for all the mistakes in syntax or, if there are none, for all the others.
 */
export function loadProgram(
  sources: readonly Source[],
  goal?: string,
  { argv, wraps }: LoadOptions = {},
): LoadedProgram {
  const diagnostics = new Diagnostics();
  const read = sources.map((source) => ({
    dialect: dialectOf(source),
    sentences: readSentences(source, diagnostics, undefined, wraps),
  }));
  const dialect = (["kl1", "ghc"] as const).find((each) => read.some((file) => file.dialect === each)) ?? "fleng";
  const [asked] = diagnostics.each(goal === undefined ? [] : [goal], (text) => readQuery(text, dialect, wraps));
  diagnostics.throwErrors();
  const plain = read
    .flatMap((file) => (file.dialect === "fleng" ? file.sentences : []))
    .map((sentence) => (dialect === "fleng" ? sentence : { ...sentence, ...packData(sentence) }));
  const files = read
    .filter((file) => file.dialect !== "fleng")
    .map((file) => ({ ...file, sentences: expandFile(file.sentences, file.dialect, diagnostics) }));
  diagnostics.throwErrors();
  for (const sentence of [...plain, ...files.flatMap(({ sentences }) => sentences)])
    warnOfSingletons(sentence, diagnostics);

  const definitions = diagnostics.each(plain, readDefinition);
  const defined = new Set(definitions.map(({ key }) => key));
  const guarded = dialect === "fleng" ? undefined : readGuarded(files, defined, asked, diagnostics, argv);
  const visible = new Set([...defined, ...(guarded?.predicates.keys() ?? [])]);
  const predicates = define(definitions, visible, diagnostics);
  const [plainQuery] = diagnostics.each(asked && !guarded ? [asked] : [], ({ body, variables, sentence }) => ({
    variables,
    body: normaliseBody(body, sentence, defined),
    place: body.place,
  }));
  const query = guarded ? guarded.query : plainQuery;
  checkCalls(predicates, guarded, query, diagnostics);
  diagnostics.throwErrors();

  if (guarded) translate(guarded, predicates, dialect === "kl1" ? [GHC_MARK, KL1_MARK] : [GHC_MARK]);
  if (goalsOf(predicates.values(), query).some(({ name, primitive }) => primitive && name.startsWith("call"))) {
    for (const [key, predicate] of defineSystem(PRELUDE)) predicates.set(key, predicate);
  }
  return { predicates, query, argv, guarded, warnings: diagnostics.warnings };
}

function readQuery(text: string, dialect: Dialect, wraps?: boolean): QuerySyntax & { sentence: Sentence } {
  const sentence = readTerm({ name: GOAL_SOURCE_NAME, text }, dialect, wraps);
  const written = hasFunctor(sentence.term, "?-", 1) ? sentence.args[0] : sentence;
  const body = dialect === "fleng" ? written : packData(dialect === "kl1" ? expandQuery(written) : written);
  return {
    sentence,
    body,
    dialect,
    variables: [...sentence.variables.values()].filter(({ name }) => !name.startsWith("_")),
  };
}

function goalsOf(predicates: Iterable<Predicate>, query?: Query): Goal[] {
  return [...predicates]
    .flatMap(({ clauses }) => clauses)
    .flatMap(({ body }) => body)
    .concat(query?.body ?? []);
}

/** Adds the translation to `predicates`, with the parts of the library that it calls and a fact for each mark. */
function translate(guarded: GuardedProgram, predicates: Map<string, Predicate>, marks: readonly string[]): void {
  for (const [key, predicate] of predicatesOf(guarded)) predicates.set(key, predicate);
  linkLibrary(predicates, goalsOf(predicates.values(), guarded.query));
  const fact = { head: [], body: [], place: { source: LIBRARY_SOURCE, line: 1, column: 1 } };
  for (const name of marks) predicates.set(predicateKey(name, 0), { name, arity: 0, clauses: [fact], system: true });
}
