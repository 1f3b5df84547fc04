import { distance } from "fastest-levenshtein";

const LONGEST_COMPARED = 100;

/** Two neighbours in the wrong order are one slip, and the case of a letter is none. */
function slips(a: string, b: string): number {
  const [x, y] = [a.toLowerCase(), b.toLowerCase()];
  const edits = distance(x, y);
  return edits === 2 && [...x].sort().join("") === [...y].sort().join("") ? 1 : edits;
}

/** The candidate that a name is most likely a mistyping of, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  let best: string | undefined;
  let fewest = Math.floor(name.length / 3) + 1;
  for (const candidate of candidates) {
    const count = Math.abs(candidate.length - name.length) < fewest ? slips(name, candidate) : fewest;
    if (count < fewest) [best, fewest] = [candidate, count];
  }
  return best;
}
