import { type Clause, type Goal, type Predicate, predicateKey, PRIMITIVES } from "./clause.js";
import type { Program, Query } from "./clause.js";
import { normaliseBody, normaliseHead } from "./normalise.js";
import { PRELUDE } from "./prelude.js";
import { readSentences, readTerm, type Sentence, type Syntax } from "./reader.js";
import { type Source, SourceError } from "./source.js";
import { spell } from "./spelling.js";
import { hasFunctor, type Term } from "./term.js";

export { type Clause, type Goal, type Predicate, predicateKey, type Program, type Query } from "./clause.js";
export { printProgram } from "./listing.js";

const GOAL_SOURCE_NAME = "--goal";
const RESERVED = new Set(["=/2", "is/2", ":=/2", "true/0", ",/2", ":-/2"]);
const COMPARISONS = new Set(["</2", ">/2", "=</2", ">=/2", "=:=/2", "=\\=/2"]);
const PROLOG_CONTROL = new Set([";/2", "->/2", "\\+/1", "!/0"]);

/** A clause as read, taken apart. */
interface Definition {
  readonly name: string;
  readonly head: Term[];
  readonly body: Syntax | undefined;
  readonly sentence: Sentence;
}

/** Reads, normalises and checks a program and its query. A predicate's clauses may lie in several sources. */
export function loadProgram(sources: readonly Source[], goal?: string): Program {
  const definitions = sources.flatMap(readSentences).map(takeApart);
  definitions.forEach(checkNotReserved);
  const defined = new Set(definitions.map(({ name, head }) => predicateKey(name, head.length)));
  const predicates = define(definitions, defined, false);
  const query = goal === undefined ? undefined : loadQuery(goal, defined);

  const goals = [...predicates.values()]
    .flatMap((predicate) => predicate.clauses)
    .flatMap((clause) => clause.body)
    .concat(query?.body ?? []);
  for (const each of goals) checkDefined(each, defined);

  if (goals.some(({ name, primitive }) => primitive && name === "call")) {
    const prelude = define(readSentences(PRELUDE).map(takeApart), new Set(), true);
    for (const [key, predicate] of prelude) predicates.set(key, predicate);
  }
  return { predicates, query };
}

function takeApart(sentence: Sentence): Definition {
  const [{ term, place }, body] = hasFunctor(sentence.term, ":-", 2) ? sentence.args : [sentence, undefined];
  if (hasFunctor(term, ":-", 1)) throw new SourceError(place, "FLENG has no directives");
  if (hasFunctor(term, "?-", 1)) throw new SourceError(place, "FLENG has no directives; give the query with --goal");
  if (hasFunctor(term, "-->", 2)) throw new SourceError(place, "FLENG has no grammar rules");
  if (term.kind === "atom") return { name: term.name, head: [], body, sentence };
  if (term.kind === "structure") return { name: term.name, head: normaliseHead(term.args), body, sentence };
  throw new SourceError(place, "the head of a clause must be an atom or a structure");
}

function checkNotReserved({ name, head, sentence }: Definition): void {
  if (!RESERVED.has(predicateKey(name, head.length))) return;
  const hint = name === "," ? "; is there a full stop in place of a comma before this?" : "";
  const key = predicateKey(spell(name), head.length);
  throw new SourceError(sentence.place, `${key} is part of the language and cannot be defined${hint}`);
}

function define(definitions: Definition[], defined: ReadonlySet<string>, system: boolean): Map<string, Predicate> {
  const predicates = new Map<string, Predicate & { clauses: Clause[] }>();
  for (const { name, head, body, sentence } of definitions) {
    const key = predicateKey(name, head.length);
    if (!predicates.has(key)) predicates.set(key, { name, arity: head.length, clauses: [], system });
    const goals = body ? normaliseBody(body, sentence, defined) : [];
    predicates.get(key)!.clauses.push({ head, body: goals, place: sentence.place });
  }
  return predicates;
}

function loadQuery(text: string, defined: ReadonlySet<string>): Query {
  const sentence = readTerm({ name: GOAL_SOURCE_NAME, text });
  const body = hasFunctor(sentence.term, "?-", 1) ? sentence.args[0] : sentence;
  return {
    variables: [...sentence.variables.values()].filter(({ name }) => !name.startsWith("_")),
    body: normaliseBody(body, sentence, defined),
    place: body.place,
  };
}

function checkDefined({ name, args, primitive, place }: Goal, defined: ReadonlySet<string>): void {
  const key = predicateKey(name, args.length);
  if (primitive || defined.has(key)) return;
  const hint = hintForUndefined(name, key, defined);
  throw new SourceError(place, `undefined predicate ${predicateKey(spell(name), args.length)}${hint}`);
}

function hintForUndefined(name: string, key: string, defined: ReadonlySet<string>): string {
  const others = [...new Set([...defined, ...PRIMITIVES])]
    .filter((other) => other.slice(0, other.lastIndexOf("/")) === name)
    .map((other) => spell(name) + other.slice(name.length));
  if (others.length > 0) return `; there ${others.length === 1 ? "is" : "are"} ${others.join(", ")}`;
  if (COMPARISONS.has(key)) return `; compare with compute(${name}, X, Y, Result)`;
  if (PROLOG_CONTROL.has(key)) return "; FLENG chooses between alternatives only by matching heads";
  return "";
}
