import { type Definition, Untranslatable } from "./definitions.js";
import type { Hints } from "./translator.js";

/** Throws if a hint names a function, a field or a constant that the recorded source lacks, as after a renaming. */
export function checkHints(hints: Hints, definitions: Iterable<Definition>): void {
  const trees = new Map([...definitions].map(({ name, tree }) => [name, tree]));
  const { outside, dropped, rolled, routines, folded, tables, cases, wires } = hints;
  const missing = [outside, dropped, rolled, routines, folded, Object.keys(tables), Object.keys(cases)]
    .flat()
    .filter((name) => !trees.has(name));
  const uses = (function_: string, name: string): boolean =>
    JSON.stringify(trees.get(function_) ?? {}).includes(`"name":"${name}"`);
  for (const [owner, values] of Object.entries(cases)) {
    if (values && trees.has(owner) && !uses(owner, values[0])) missing.push(`${values[0]} in ${owner}`);
  }
  for (const [owner, field] of wires) {
    const methods = [...trees.keys()].filter((name) => name.startsWith(`${owner.name}.`));
    // A bundler may rename a class, and its fields are then taken on trust.
    if (methods.length > 0 && !methods.some((method) => uses(method, field))) missing.push(`${owner.name}.${field}`);
  }
  if (missing.length > 0) throw new Untranslatable(`hints for what the hardware lacks: ${missing.join(", ")}`);
}
