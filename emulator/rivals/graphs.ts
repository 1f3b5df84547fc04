/** The papers' graphs, and random ones. */
import { NIL } from "./model.js";
import { Random } from "./random.js";
import type { HeapGraph } from "./simulation.js";

/** References between entrance nodes, which are named by their timestamps, from 1. */
export type Edges = readonly (readonly [from: number, to: number])[];

const edges = (text: string): Edges => text.split(" ").map(([from, to]) => [Number(from), Number(to)]);

/** Schelvis's figures, as the tables that belong to them imply. In the living one, node 1 is a root. */
export const FIGURES = {
  dead: edges("21 31 42 43 14"),
  living: edges("12 32 43 24"),
  subcycle: edges("21 32 13 43 24"),
  subcycles: edges("21 31 12 42 13 43 24 34"),
};

export function list(k: number): Edges {
  return Array.from({ length: k - 1 }, (_, n) => [k - n, k - n - 1]);
}

export function cycle(k: number): Edges {
  return [...list(k), [1, k]];
}

/** Schelvis's worst case: a doubly linked list whose timestamps fall from both ends in turn. */
export function worstCase(k: number): Edges {
  const order = Array.from({ length: k }, (_, place) => (2 * place < k ? k - 2 * place : 2 * place - k + 1));
  return order.slice(1).flatMap((node, place): Edges => [
    [order[place], node],
    [node, order[place]],
  ]);
}

/** Puts the shapes side by side, with each object on the next node. `root` is a node of the shape that is alive. */
export function laidOut(nodes: number, shapes: readonly { edges: Edges; root?: number }[]): HeapGraph {
  const objects: { node: number; words: number; fields: number[] }[] = [];
  const roots = Array.from({ length: nodes }, (): number[] => []);
  for (const { edges, root } of shapes) {
    const base = objects.length - 1;
    for (let n = Math.max(...edges.flat()); n > 0; n--) {
      objects.push({ node: objects.length % nodes, words: 4, fields: [] });
    }
    for (const [from, to] of edges) objects[base + from].fields.push(base + to);
    if (root !== undefined) roots[(base + root) % nodes].push(base + root);
  }
  return { objects, roots };
}

export interface Forest {
  readonly nodes: number;
  /** For each node. Each tree has 15 objects. */
  readonly trees: number;
  /** The share of the trees that are alive. */
  readonly alive: number;
  /** The chance that an object lies on its parent's node. */
  readonly locality: number;
  /** Each object also points at its parent, as one that must report a result does. */
  readonly backLinks: boolean;
  /** Empty roots that come before each node's own. */
  readonly registers?: number;
  readonly seed: number;
}

const TREE_DEPTH = 4;

/** Binary trees, such as a parallel search leaves behind. */
export function forest({ nodes, trees, alive, locality, backLinks, registers = 0, seed }: Forest): HeapGraph {
  const random = new Random(seed);
  const objects: HeapGraph["objects"][number][] = [];
  const grow = (node: number, depth: number, parent: number): number => {
    const fields = [backLinks ? parent : NIL];
    const index = objects.push({ node, words: 4, fields }) - 1;
    for (let child = 0; depth > 1 && child < 2; child++) {
      fields.push(grow(nodes === 1 || random.chance(locality) ? node : random.other(nodes, node), depth - 1, index));
    }
    return index;
  };
  const roots = Array.from({ length: nodes }, (_, node) => [
    ...Array<number>(registers).fill(NIL),
    ...Array.from({ length: trees }, () => grow(node, TREE_DEPTH, NIL)).filter(() => random.chance(alive)),
  ]);
  return { objects, roots };
}
