/** The parts of KL1 that are not translated. They are named, and are errors only where the query can reach them. */
import { partsOf } from "../checks.js";
import type { Syntax } from "../reader.js";
import { type Place, SourceError } from "../source.js";
import { FLOAT, hasFunctor } from "../term.js";

export class Unsupported extends SourceError {}

export function unsupported(place: Place, what: string): Unsupported {
  return new Unsupported(place, `${what} is not supported`);
}

/** KL1's other built-in predicates. A call of one is no slip of the pen. */
export const OTHER_BUILT_INS: ReadonlySet<string> = new Set(
  `new_vector vector vector_element set_vector_element new_string string string_element set_string_element
   string_less_than string_not_less_than search_character new_functor functor arg setarg =.. unbound hash compare
   current_priority float atomic display_console shift_left shift_right and or exclusive_or complement
   $:= <= += -= *= /= => =>>`.split(/\s+/),
);

export function checkTerms(clause: Syntax): void {
  for (const { term, place, args } of partsOf(clause)) {
    if (hasFunctor(term, FLOAT, 1)) throw unsupported(place, "a floating-point number (float)");
    if (hasFunctor(term, "#", 1) || hasFunctor(term, "#", 2)) throw unsupported(place, "the # notation");
    if (!hasFunctor(term, ":", 2) || args[0].term.kind !== "atom") continue;
    const [{ name }, what] = [args[0].term, args[1].term];
    if (name === "inline" && what.kind !== "atom") throw unsupported(place, "inline C");
    if (name === "generic" && what.kind === "structure")
      throw unsupported(place, `generic:${what.name} (generic objects)`);
  }
}
