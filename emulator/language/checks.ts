/** What both languages say about names: undefined predicates and variables that are used once. */
import { predicateKey } from "./clause.js";
import { nearest } from "./nearest.js";
import type { Diagnostics, Place } from "./source.js";
import { spell } from "./spelling.js";
import { partsOf, type Syntax } from "./syntax.js";
import type { Variable } from "./term.js";

/** `known` has the keys of all that could have been called. `hint` is used if no key has the same name. */
export function describeUndefined(name: string, arity: number, known: Iterable<string>, hint?: string): string {
  const keys = [...new Set(known)];
  const nameOf = (key: string): string => key.slice(0, key.lastIndexOf("/"));
  const named = (wanted: string | undefined): string[] =>
    keys.filter((key) => nameOf(key) === wanted).map((key) => spell(wanted!) + key.slice(wanted!.length));
  const message = `undefined predicate ${predicateKey(spell(name), arity)}`;
  const others = named(name);
  if (others.length > 0) return `${message}; there ${others.length === 1 ? "is" : "are"} ${others.join(", ")}`;
  if (hint) return `${message}; ${hint}`;
  const sameArity = keys.filter((key) => key.endsWith(`/${arity}`));
  const close = named(nearest(name, sameArity.map(nameOf)) ?? nearest(name, keys.map(nameOf)));
  return close.length > 0 ? `${message}; did you mean ${close.join(" or ")}?` : message;
}

export function warnOfSingletons(clause: Syntax, diagnostics: Diagnostics): void {
  const places = new Map<Variable, Place | undefined>();
  for (const { term, place } of partsOf(clause)) {
    if (term.kind === "variable" && !term.name.startsWith("_")) places.set(term, places.has(term) ? undefined : place);
  }
  for (const [{ name }, place] of places) {
    if (place) diagnostics.warn(place, `the variable ${name} is used only once; if that is meant, write _${name}`);
  }
}
