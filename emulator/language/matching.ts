import { Cell, dereference, type Environment, mayBeEqual } from "./bindings.js";
import { hasFunctor, isCompound, sameFunctor, type Term } from "./term.js";

/** A head that does not fail. It matches now if nothing is awaited. */
export interface Match {
  readonly environment: Environment;
  readonly awaited: readonly Cell[];
}

/**
 * Matches a head against a goal's arguments without binding them. Returns nothing on a mismatch, and keeps
 * looking for one after a part that has to wait.
 */
export function matchHead(
  head: readonly Term[],
  args: readonly Term[],
  environment: Environment = new Map(),
): Match | undefined {
  const awaited: Cell[] = [];
  const pending: [pattern: Term, value: Term][] = [];
  const visit = (patterns: readonly Term[], values: readonly Term[]): void => {
    for (let index = patterns.length - 1; index >= 0; index--) pending.push([patterns[index], values[index]]);
  };

  visit(head, args);
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const pattern = pair[0];
    const value = dereference(pair[1]);
    if (pattern.kind === "variable") {
      const first = environment.get(pattern);
      if (!first) environment.set(pattern, value);
      else if (!mayBeEqual(first, value, awaited)) return undefined;
    } else if (isCompound(pattern) && hasFunctor(pattern, "#", 1)) {
      if (value instanceof Cell) awaited.push(value);
      visit(pattern.args, [value]);
    } else if (value instanceof Cell) {
      awaited.push(value);
    } else if (!sameFunctor(pattern, value)) {
      return undefined;
    } else if (isCompound(pattern) && isCompound(value)) {
      visit(pattern.args, value.args);
    }
  }
  return { environment, awaited };
}
