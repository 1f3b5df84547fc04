/** What several collectors share. */
import type { Message, Node, Ref } from "../model.js";

export const WORD_BITS = 32;

function sendToOthers<M extends Message>(node: Node<M>, message: M): void {
  for (let to = 0; to < node.nodes; to++) if (to !== node.id) node.send(to, message);
}

export function sendToAll<M extends Message>(node: Node<M>, message: M): void {
  sendToOthers(node, message);
  node.send(node.id, message);
}

/** A collection of one node alone, which takes `exported` to be alive. Gives the words freed. */
export function collectLocally(
  node: Node,
  exported: Iterable<Ref>,
  method: "slide" | "copy" = "slide",
  remote?: (ref: Ref) => void,
): number {
  const marked = new Set<Ref>();
  node.trace([...node.roots(), ...exported], marked, remote);
  return node.reclaim((ref) => marked.has(ref), method);
}

/** Adds to a count, and gives the sum. A count of 0 has no entry. */
export function addTo<K>(counts: Map<K, number>, key: K, amount: number): number {
  const sum = (counts.get(key) ?? 0) + amount;
  if (sum === 0) counts.delete(key);
  else counts.set(key, sum);
  return sum;
}

/** The value under the key, which is made if there is none. */
export function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}
