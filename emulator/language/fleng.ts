/** Reads the clauses of FLENG sources. */
import { describeUndefined } from "./checks.js";
import { type Clause, type Goal, type Predicate, predicateKey, PRIMITIVES } from "./clause.js";
import { alternativesOf } from "./ghc/alternative.js";
import { COMPARISONS } from "./ghc/guard.js";
import { readListedGuard } from "./ghc/listed-guard.js";
import { normaliseBody, normaliseHead } from "./normalise.js";
import { readSentences, type Sentence } from "./reader.js";
import { Diagnostics, type Source, SourceError } from "./source.js";
import { spell } from "./spelling.js";
import type { Syntax } from "./syntax.js";
import { hasFunctor, type Term } from "./term.js";

const RESERVED = new Set(["=/2", "is/2", ":=/2", "true/0", ",/2", ":-/2"]);
const PROLOG_CONTROL = new Set([";/2", "->/2", "\\+/1"]);
const RENAME = "if this is Flat GHC or KL1, name the file .ghc or .kl1";

/** A clause as read, taken apart. */
export interface Definition {
  readonly key: string;
  readonly name: string;
  readonly head: Term[];
  readonly body: Syntax | undefined;
  readonly sentence: Sentence;
}

function takeApart(sentence: Sentence): Definition {
  const [{ term, place }, body] = hasFunctor(sentence.term, ":-", 2) ? sentence.args : [sentence, undefined];
  if (hasFunctor(term, ":-", 1)) throw new SourceError(place, `FLENG has no directives; ${RENAME}`);
  if (hasFunctor(term, "?-", 1)) throw new SourceError(place, "FLENG has no directives; give the query with --goal");
  if (hasFunctor(term, "-->", 2)) throw new SourceError(place, "FLENG has no grammar rules");
  if (term.kind !== "atom" && term.kind !== "structure") {
    throw new SourceError(place, "the head of a clause must be an atom or a structure");
  }
  const head = term.kind === "atom" ? [] : normaliseHead(term.args);
  return { key: predicateKey(term.name, head.length), name: term.name, head, body, sentence };
}

/** A clause of the user's. */
export function readDefinition(sentence: Sentence): Definition {
  const definition = takeApart(sentence);
  const { key, name, head } = definition;
  if (!RESERVED.has(key)) return definition;
  const hint = name === "," ? "; is there a full stop in place of a comma before this?" : "";
  const spelt = predicateKey(spell(name), head.length);
  throw new SourceError(sentence.place, `${spelt} is part of the language and cannot be defined${hint}`);
}

/** `defined` has the keys of the predicates that win over primitives. */
export function define(
  definitions: readonly Definition[],
  defined: ReadonlySet<string>,
  diagnostics: Diagnostics,
  system = false,
): Map<string, Predicate> {
  const predicates = new Map<string, Predicate & { clauses: Clause[] }>();
  diagnostics.each(definitions, ({ key, name, head, body, sentence }) => {
    if (!predicates.has(key)) predicates.set(key, { name, arity: head.length, clauses: [], system });
    const { clauses } = predicates.get(key)!;
    const listed = body && readListedGuard(body);
    const clause = {
      head,
      body: body ? normaliseBody(listed?.body ?? body, sentence, defined) : [],
      place: sentence.place,
    };
    if (!listed) clauses.push(clause);
    for (const [index, each] of (listed ? alternativesOf({ ...clause, guard: listed.guard }) : []).entries()) {
      clauses.push({ ...each, head: normaliseHead([...each.head]), otherwise: listed!.otherwise && index === 0 });
    }
  });
  return predicates;
}

/** The predicates of a source that is part of PIE64. */
export function defineSystem(source: Source): Map<string, Predicate> {
  return define(readSentences(source).map(takeApart), new Set(), new Diagnostics(), true);
}

export function undefinedCall(
  { name, args, primitive, place }: Goal,
  defined: ReadonlySet<string>,
): SourceError | undefined {
  const key = predicateKey(name, args.length);
  if (primitive || defined.has(key)) return undefined;
  return new SourceError(place, describeUndefined(name, args.length, [...defined, ...PRIMITIVES], hintFor(name, key)));
}

function hintFor(name: string, key: string): string | undefined {
  if (COMPARISONS.has(key)) return `compare with compute(${name}, X, Y, Result)`;
  if (key === "!/0") return "FLENG is not Prolog and has no cut: a goal commits to the first clause whose head matches";
  return PROLOG_CONTROL.has(key) ? "FLENG chooses between alternatives only by matching heads" : undefined;
}
