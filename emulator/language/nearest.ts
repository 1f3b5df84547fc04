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

const MOST_SUGGESTED = 3;

/** What to say of a dotted key that is none of `keys`. Those that share a word with it come before the others. */
export function unknownSetting(name: string, keys: readonly string[]): string {
  const typed = name.slice(0, LONGEST_COMPARED).toLowerCase();
  const meant = nearest(name, keys) ?? keys.find((key) => key.toLowerCase().endsWith(`.${typed}`));
  if (meant) return `there is no setting ${name}; did you mean ${meant}?`;
  const words = typed.match(/[a-z]{2,}/g) ?? [];
  const shared = (key: string): number => words.filter((word) => key.toLowerCase().includes(word)).length;
  const ranked = keys.toSorted((a, b) => shared(b) - shared(a) || slips(typed, a) - slips(typed, b));
  const names = ranked.slice(0, MOST_SUGGESTED).join(", ");
  return `there is no setting ${name}; the nearest are ${names}, and docs/reference/configuration.md has them all`;
}
