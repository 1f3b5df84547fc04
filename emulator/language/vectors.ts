/**
 * Vectors and strings, as ordinary structures. The shape depends on the length alone, so equal ones unify.
 *
 *   1 to 16 elements   '{}'(E1, ...)
 *   more               '$vector'(Length, Root), a tree of such nodes, filled from the left
 *   none               '$vector'(0, 0)
 *   a string           '$string'(Vector of bytes)
 */
import { textOfBytes } from "./bytes.js";
import { hasFunctor, STRING, type Structure, type Term, VECTOR } from "./term.js";

export const TREE = "$vector";
export const FAN_OUT = 16;

/** `node` and `number` make the parts. */
export function packVector<Part>(
  elements: readonly Part[],
  node: (name: string, parts: Part[]) => Part,
  number: (value: number) => Part,
): Part {
  if (elements.length === 0) return node(TREE, [number(0), number(0)]);
  let level = elements;
  while (level.length > FAN_OUT) {
    const below = level;
    const length = Math.ceil(below.length / FAN_OUT);
    level = Array.from({ length }, (_, at) => node(VECTOR, below.slice(at * FAN_OUT, (at + 1) * FAN_OUT)));
  }
  const root = node(VECTOR, [...level]);
  return level === elements ? root : node(TREE, [number(elements.length), root]);
}

/** The arguments, counted from 0, that lead from a vector to one of its elements. */
export function pathTo(vector: Structure, length: number, index: number): number[] {
  if (vector.name === VECTOR) return [index];
  const path: number[] = [];
  for (let span = 1; span < length; span *= FAN_OUT) path.unshift(Math.floor(index / span) % FAN_OUT);
  return [1, ...path];
}

type Resolve = (term: Term) => Term;

/** The first `most` elements. Nothing if the term is no vector, or is still being built. */
export function elementsOf(vector: Term, resolve: Resolve, most = Infinity): Term[] | undefined {
  if (vector.kind !== "structure") return undefined;
  if (vector.name === VECTOR) return vector.args;
  const length = hasFunctor(vector, TREE, 2) ? resolve(vector.args[0]) : undefined;
  if (length?.kind !== "integer") return undefined;
  const elements: Term[] = [];
  for (let index = 0; index < Math.min(length.value, most); index++) {
    let part: Term = vector;
    for (const step of pathTo(vector, length.value, index)) {
      const node = resolve(part);
      if (node.kind !== "structure" || step >= node.args.length) return undefined;
      part = node.args[step];
    }
    elements.push(part);
  }
  return elements;
}

/** Likewise for a string. In FLENG files and in older snapshots, it may hold an atom in place of its bytes. */
export function textOf(string: Term, resolve: Resolve, most = Infinity): string | undefined {
  if (string.kind !== "structure" || !hasFunctor(string, STRING, 1)) return undefined;
  const content = resolve(string.args[0]);
  if (content.kind === "atom") return content.name;
  const bytes = elementsOf(content, resolve, most)?.map(resolve);
  if (!bytes?.every((byte) => byte.kind === "integer")) return undefined;
  return textOfBytes(bytes.map(({ value }) => value & 0xff));
}
