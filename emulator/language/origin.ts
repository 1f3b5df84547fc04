/**
 * The names of the predicates that the translation of GHC generates. A name tells whose work the predicate does, so
 * that every report can speak of the user's program, even of one read back from `compile --emit fleng`.
 */
import { predicateKey, type Program } from "./clause.js";

export interface Origin {
  /** The user's predicate. */
  readonly name: string;
  readonly arity: number;
  /** What it does: choose a clause, choose a branch of a conditional in a body, or act on the result of a test. */
  readonly part: "clauses" | "conditional" | "guard";
  /** Unless it is a `guard`, this many of its first arguments are those of the user's goal or conditional. */
  readonly shown: number;
}

const HELPER = /^(.*)\/(\d+)\$(?:if\d+_(\d+)\$?)?(guard)?\d*$/s;
const LIBRARY_PREFIX = "ghc$";

/** What reports call the library's predicates and its source. */
export const LIBRARY = "(GHC library)";

/** A program that has this fact follows GHC's rule: a goal that fails ends the run. */
export const GHC_MARK = `${LIBRARY_PREFIX}failure_is_error`;

export function followsGhc({ predicates }: Program): boolean {
  return predicates.has(predicateKey(GHC_MARK, 0));
}

/** The name of a predicate that helps to select a clause of a user's predicate or of a conditional. */
export function helperName(name: string, arity: number, number: number, guard = false): string {
  return `${originOf(name) ? name : predicateKey(name, arity)}$${guard ? "guard" : ""}${number}`;
}

/** The entry of a predicate for goals with `@node`. */
export function placedName(name: string, arity: number): string {
  return helperName(name, arity, 0);
}

export function isPlacedEntry(name: string, arity: number): boolean {
  const origin = originOf(name);
  return origin !== undefined && name === placedName(origin.name, arity);
}

export function conditionalName(name: string, arity: number, number: number, shared: number): string {
  return `${predicateKey(name, arity)}$if${number}_${shared}`;
}

export function libraryName(name: string): string {
  return LIBRARY_PREFIX + name;
}

/** Nothing for a predicate of the user's own or of the library. */
export function originOf(name: string): Origin | undefined {
  const match = name.startsWith(LIBRARY_PREFIX) ? null : HELPER.exec(name);
  if (!match) return undefined;
  const [, own, arity, shared, guard] = match;
  const part = guard ? "guard" : shared ? "conditional" : "clauses";
  return { name: own, arity: Number(arity), part, shown: Number(shared ?? arity) };
}

export function isGenerated(name: string): boolean {
  return name.startsWith(LIBRARY_PREFIX) || HELPER.test(name);
}

/** `name/arity` as the user knows the predicate. */
export function userKey(name: string, arity: number): string {
  if (name.startsWith(LIBRARY_PREFIX)) return LIBRARY;
  const origin = originOf(name);
  return origin ? predicateKey(origin.name, origin.arity) : predicateKey(name, arity);
}
