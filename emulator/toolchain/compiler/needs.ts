/** What a program needs beyond the firmware that every program has. Code takes room from the data pages. */
import { atomOf } from "../../hardware/word.js";
import { type Clause, type Program, READ } from "../../language/clause.js";
import { type ProbeName, termsOf } from "../../language/guard.js";
import { subterms } from "../../language/occurrences.js";
import { STRING, VECTOR } from "../../language/term.js";
import { TREE } from "../../language/vectors.js";
import type { Names } from "./names.js";

/** The parts of firmware/unired/kl1/, whose main.s sees each as NEEDS_ and its name. */
const PARTS = ["arithmetic", "probes", "input", "priorities", "demands"] as const;
export type Need = (typeof PARTS)[number];

const IN_PLACE: readonly ProbeName[] = ["wait", "integer", "atom", "atomic", "current_priority", "priority"];

/** Whether the probe is a routine of the firmware. The others are compiled in place. */
export function isRoutine(name: ProbeName): boolean {
  return !IN_PLACE.includes(name);
}

function clausesOf({ predicates, query }: Program): Clause[] {
  return [...[...predicates.values()].flatMap(({ clauses }) => clauses), ...(query ? [{ ...query, head: [] }] : [])];
}

/** Those that must be known before any code is made. */
export function needsOf(program: Program): Set<Need> {
  const needs = new Set<Need>();
  for (const { guard = [], body } of clausesOf(program)) {
    if (body.some(({ name, primitive }) => primitive && name === READ)) needs.add("input");
    for (const test of guard) {
      if (test.kind === "probe" && isRoutine(test.name)) needs.add("probes");
      if (test.kind === "probe" && test.name === "priority") needs.add("priorities");
      if (test.kind === "probe" && (test.name === "lazy" || test.name === "demanded")) needs.add("demands");
    }
  }
  return needs;
}

/** The names of the program's atoms and structures. */
export function namesOf(program: Program): string[] {
  const terms = clausesOf(program).flatMap(({ head, guard, body }) => [
    ...head,
    ...termsOf(guard),
    ...body.flatMap(({ args }) => args),
  ]);
  return [...subterms(terms)].flatMap((term) => (term.kind === "atom" || term.kind === "structure" ? [term.name] : []));
}

/** The constants that main.s is assembled with. None if it is not needed. */
export function constantsFor(needs: ReadonlySet<Need>, names: Names): Record<string, number> {
  if (needs.size === 0) return {};
  const special = needs.has("probes") ? Object.entries({ NODE: VECTOR, TREE, STRING, CONS: "." }) : [];
  return Object.fromEntries([
    ...PARTS.map((part) => [`NEEDS_${part.toUpperCase()}`, Number(needs.has(part))] as const),
    ...special.map(([constant, name]) => [`NAME_${constant}`, atomOf(names.atom(name))] as const),
  ]);
}
