/** What each probe of a guard means, for the reference interpreter. firmware/unired/kl1/ does the same. */
import { Cell, dereference } from "../bindings.js";
import type { ProbeName } from "../guard.js";
import { atom, hasFunctor, integer, isCompound, MAX_INTEGER, sameFunctor, STRING, structure, VECTOR } from "../term.js";
import type { Cons, Structure, Term } from "../term.js";
import { pathTo, TREE } from "../vectors.js";

let onRead: ((term: Term) => void) | undefined;

/** The results, nothing if the probe fails, or the variable that it waits for. `listener` hears of each part that it reads. */
export function runProbe(
  name: ProbeName,
  inputs: readonly Term[],
  priority: number,
  listener?: typeof onRead,
): Term[] | Cell | undefined {
  onRead = listener;
  try {
    return name === "current_priority" ? [integer(priority)] : MEANINGS[name](...inputs);
  } catch (thrown) {
    if (thrown instanceof Stop) return thrown.cell;
    throw thrown;
  }
}

class Stop {
  constructor(readonly cell?: Cell) {}
}

function check(holds: boolean): asserts holds {
  if (!holds) throw new Stop();
}

function bound(term: Term): Term {
  onRead?.(term);
  const value = dereference(term);
  if (value instanceof Cell) throw new Stop(value);
  return value;
}

function numberIn(term: Term, least: number, most: number): number {
  const value = bound(term);
  check(value.kind === "integer" && value.value >= least && value.value <= most);
  return value.value;
}

function holdsIf(holds: boolean): Term[] {
  check(holds);
  return [];
}

/** Strings and vectors have no arguments. */
function hasArguments(term: Term): term is Cons | Structure {
  return term.kind === "cons" || (term.kind === "structure" && ![VECTOR, TREE, STRING].includes(term.name));
}

function argumentPath(index: Term, term: Term): number[] {
  check(hasArguments(term));
  return [numberIn(index, 1, term.args.length) - 1];
}

function lengthOf(vector: Term): number {
  check(vector.kind === "structure" && isVector(vector));
  return vector.name === VECTOR ? vector.args.length : numberIn(vector.args[0], 0, MAX_INTEGER);
}

function elementPath(vector: Term, index: Term): number[] {
  const length = lengthOf(vector);
  return pathTo(vector as Structure, length, numberIn(index, 0, length - 1));
}

function nodeWith(term: Term, step: number): Cons | Structure {
  const node = bound(term);
  check(isCompound(node) && step < node.args.length);
  return node;
}

function partAt(term: Term, path: readonly number[]): Term {
  return path.reduce((node, step) => nodeWith(node, step).args[step], term);
}

function replaced(term: Term, path: readonly number[], part: Term): Term {
  if (path.length === 0) return part;
  const [step, ...rest] = path;
  const node = nodeWith(term, step);
  return { ...node, args: node.args.with(step, replaced(node.args[step], rest, part)) } as Term;
}

function isVector(term: Term): boolean {
  return term.kind === "structure" && (term.name === VECTOR || hasFunctor(term, TREE, 2));
}

function elementsIn(vector: Term): Term[] {
  return Array.from({ length: lengthOf(vector) }, (_, at) => partAt(vector, elementPath(vector, integer(at))));
}

const KINDS = ["integer", "atom", "cons", "structure"];

/** All vectors have the same. */
function keyOf(term: Term): (number | string)[] {
  if (isVector(term)) return [KINDS.indexOf(term.kind), TREE, 2];
  return [
    KINDS.indexOf(term.kind),
    "value" in term ? term.value : "name" in term ? term.name : "",
    isCompound(term) ? term.args.length : 0,
  ];
}

function order(left: Term, right: Term): number {
  const pending = [[left, right]];
  const met = new Map<Term, Set<Term>>();
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    if (dereference(pair[0]) === dereference(pair[1])) continue;
    const [a, b] = pair.map(bound);
    const [mine, theirs] = [keyOf(a), keyOf(b)];
    const at = mine.findIndex((part, index) => part !== theirs[index]);
    if (at >= 0) return mine[at] < theirs[at] ? -1 : 1;
    if (!isCompound(a) || !isCompound(b) || met.get(a)?.has(b)) continue;
    met.set(a, (met.get(a) ?? new Set<Term>()).add(b));
    const [xs, ys] = [a, b].map((each) => (isVector(each) ? elementsIn(each) : each.args));
    pending.push([integer(xs.length), integer(ys.length)]);
    for (let index = Math.min(xs.length, ys.length) - 1; index >= 0; index--) pending.push([xs[index], ys[index]]);
  }
  return 0;
}

function unlike(a: Term, b: Term): boolean {
  if (!sameFunctor(a, b)) return true;
  if (hasFunctor(a, STRING, 1)) return order(a, b) !== 0;
  return hasFunctor(a, TREE, 2) && lengthOf(a) !== lengthOf(b);
}

/** As on the machine, it reads the symbols of a term's arguments and goes on in the last. The values differ. */
function hash(term: Term): number {
  const MOST_STEPS = 64;
  let text = keyOf(term).join();
  for (let node = term, steps = 0; isCompound(node) && steps < MOST_STEPS; steps++) {
    const args = node.args.map(bound);
    text += args.map(keyOf).join();
    node = args.at(-1)!;
  }
  return [...text].reduce((sum, character) => (sum * 33 + character.codePointAt(0)!) % MAX_INTEGER, 0);
}

function pack(name: Term, arity: Term, elements: Term): Term[] {
  check(name.kind === "atom");
  const args: Term[] = [];
  let rest = elements;
  for (let left = numberIn(arity, 1, MAX_INTEGER); left > 0; left--) {
    const cell = bound(rest);
    check(cell.kind === "cons");
    args.push(cell.args[0]);
    rest = cell.args[1];
  }
  return [structure(name.name, args), rest];
}

const MEANINGS: Readonly<Record<Exclude<ProbeName, "current_priority">, (...inputs: Term[]) => Term[]>> = {
  wait: () => [],
  integer: ({ kind }) => holdsIf(kind === "integer"),
  atom: ({ kind }) => holdsIf(kind === "atom"),
  atomic: (term) => holdsIf(!isCompound(term)),
  priority: ({ kind }) => holdsIf(kind === "integer"),
  lazy: () => [Object.assign(new Cell(), { isLazy: true })],
  demanded: (term) => {
    if (term instanceof Cell && term.isLazy) throw new Stop(term);
    return [];
  },
  unlike: (a, b) => holdsIf(unlike(a, b)),
  order: (a, b) => [integer(order(a, b))],
  hash: (term) => [integer(hash(term))],
  functor: (term) =>
    hasArguments(term) ? [atom(term.kind === "cons" ? "." : term.name), integer(term.args.length)] : [term, integer(0)],
  arg: (index, term) => [partAt(term, argumentPath(index, term))],
  setarg: (index, term, part) => [replaced(term, argumentPath(index, term), part)],
  pack,
  vector: (vector) => [integer(lengthOf(vector))],
  vector_element: (vector, index) => [partAt(vector, elementPath(vector, index))],
  set_vector_element: (vector, index, part) => [replaced(vector, elementPath(vector, index), part)],
};
