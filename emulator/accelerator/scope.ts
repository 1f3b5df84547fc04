/** The names and the jump targets that a piece of a hardware function sees. */
import type { Expression } from "acorn";
import type { Definition } from "./definitions.js";
import type { Target, Variable } from "./flow.js";
import type { Value } from "./values.js";

interface Binding {
  readonly name: string;
  readonly value: Value | Variable;
  readonly outer: Binding | undefined;
}

export interface Scope {
  readonly definition: Definition;
  readonly self: Value;
  readonly bindings: Binding | undefined;
  /** Translates a `return` for the place that the function is called from. */
  readonly leave: (result: Expression | null | undefined, scope: Scope) => void;
  /** Of the innermost loop or switch. */
  readonly loop: { readonly break?: Target; readonly continue?: Target };
}

export function bind(scope: Scope, name: string, value: Value | Variable): Scope {
  const { definition, self, leave, loop } = scope;
  return { definition, self, leave, loop, bindings: { name, value, outer: scope.bindings } };
}

export function lookUp({ bindings }: Scope, name: string): Value | Variable | undefined {
  let binding = bindings;
  while (binding && binding.name !== name) binding = binding.outer;
  return binding?.value;
}
