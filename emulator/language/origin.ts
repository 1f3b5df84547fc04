/**
 * The names of the predicates that the translation of GHC generates. A name tells whose work the predicate does, so
 * that every report can speak of the user's program, even of one read back from `compile --emit fleng`.
 */

/** Not clause.ts's `Program`, since that needs this file. */
interface Program {
  readonly predicates: ReadonlyMap<string, unknown>;
}

export interface Origin {
  /** The user's predicate. */
  readonly name: string;
  readonly arity: number;
  /** What it does: choose a clause, choose a branch of a conditional, set a priority or, in release 0.1, test a guard. */
  readonly part: "clauses" | "conditional" | "priority" | "guard";
  /** Unless it is a `guard`, this many of its first arguments are those of the user's goal or conditional. */
  readonly shown: number;
}

const HELPER = /^(.*)\/(\d+)\$(?:(if|priority)\d+_(\d+)\$?)?(guard)?\d*$/s;
const LIBRARY_PREFIX = "ghc$";

/** What reports call the library's predicates and its source. */
export const LIBRARY = "(GHC library)";

/** A program that has this fact follows GHC's rule: a goal that fails ends the run. */
export const GHC_MARK = `${LIBRARY_PREFIX}failure_is_error`;

/** One that also has this fact prints its answers with KL1's operators. */
export const KL1_MARK = `${LIBRARY_PREFIX}kl1`;

export function followsGhc({ predicates }: Program): boolean {
  return predicates.has(`${GHC_MARK}/0`);
}

export function followsKl1({ predicates }: Program): boolean {
  return predicates.has(`${KL1_MARK}/0`);
}

/** The entry of a predicate for goals with `@node`. */
export function placedName(name: string, arity: number): string {
  return `${originOf(name) ? name : `${name}/${arity}`}$0`;
}

/** The predicate that an entry for `@node` belongs to. Any other name is its own. */
export function unplacedName(name: string, arity: number): string {
  if (isPlacedEntry(name, arity)) return originOf(name)!.name;
  return originOf(name) ? name.replace(/\$0$/, "") : name;
}

export function isPlacedEntry(name: string, arity: number): boolean {
  const origin = originOf(name);
  return origin !== undefined && name === placedName(origin.name, arity);
}

/** The name of the predicate for a part of a body, which has `shared` variables from outside. */
export function partName(name: string, arity: number, part: "if" | "priority", number: number, shared: number): string {
  return `${name}/${arity}$${part}${number}_${shared}`;
}

export function libraryName(name: string): string {
  return LIBRARY_PREFIX + name;
}

/** Nothing for a predicate of the user's own or of the library. */
export function originOf(name: string): Origin | undefined {
  const match = name.startsWith(LIBRARY_PREFIX) ? null : HELPER.exec(name);
  if (!match) return undefined;
  const [, own, arity, kind, shared, guard] = match;
  const part = guard ? "guard" : kind === "if" ? "conditional" : kind ? "priority" : "clauses";
  return { name: own, arity: Number(arity), part, shown: Number(shared ?? arity) };
}

export function isGenerated(name: string): boolean {
  return name.startsWith(LIBRARY_PREFIX) || HELPER.test(name);
}

/** `name/arity` as the user knows the predicate. */
export function userKey(name: string, arity: number): string {
  if (name.startsWith(LIBRARY_PREFIX)) return LIBRARY;
  const origin = originOf(name);
  return origin ? `${origin.name}/${origin.arity}` : `${name}/${arity}`;
}
