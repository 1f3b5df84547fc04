/** Which goals of a body the library serves. */
import { predicateKey } from "../clause.js";

/** By module. Those of `builtin` need no qualification. */
const BUILT_INS: Readonly<Record<string, string>> = {
  builtin: `functor/3 arg/3 arg/4 new_functor/3 setarg/4 setarg/5 compare/3 hash/2 current_priority/1 merge/2
    vector/2 new_vector/2 vector_element/3 vector_element/4 set_vector_element/4 set_vector_element/5
    string/3 new_string/3 string_element/3 string_element/4 set_string_element/4 search_character/5`,
  generic:
    "element/3 set_element/4 set_element/5 size/2 element_size/2 string/3 vector/2 split/4 join/3 search_character/5",
  functor_table: "=../2",
  io: "outstream/1",
  unix: "exit/1",
};

/** The predicate behind `generic:new(Class, ...)`, by the class and the number of further arguments. */
export const CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "vector/2": "new_vector",
    "string/3": "new_string",
    "merge/2": "merge",
    "random_numbers/2": "random_numbers",
    "random_numbers/3": "random_numbers",
  }),
);

export function builtInsOf(module: string): string[] {
  return Object.hasOwn(BUILT_INS, module) ? BUILT_INS[module].split(/\s+/) : [];
}

export function isBuiltIn(module: string, name: string, arity: number): boolean {
  return [...builtInsOf(module), ...builtInsOf("builtin")].includes(predicateKey(name, arity));
}
