/** Where a line has gone after an edit, so that a breakpoint stays with its text. */

/** Lines count from 1. One that is gone gives the line that has taken its place. */
export function movedLine(before: string, after: string, line: number): number {
  const [old, fresh] = [before, after].map((text) => text.split(/\r\n?|\n/));
  const at = line - 1;
  const shorter = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === fresh[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  if (at < head) return line;
  if (at >= old.length - tail) return line + fresh.length - old.length;
  const likeness = (to: number): number =>
    [-3, -2, -1, 1, 2, 3].filter((offset) => old[at + offset] === fresh[to + offset]).length;
  const changed = [...fresh.keys()].slice(head, fresh.length - tail);
  const [best] = changed
    .filter((to) => fresh[to] === old[at])
    .sort((a, b) => likeness(b) - likeness(a) || Math.abs(a - at) - Math.abs(b - at));
  return 1 + (best ?? Math.min(at, changed.at(-1) ?? head));
}

/** The file and the line of a breakpoint's title, if it is just that. */
export function placeOfTitle(title: string): { readonly file: string; readonly line: number } | undefined {
  const [, file, line] = /^(.*):(\d+)$/s.exec(title) ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}
