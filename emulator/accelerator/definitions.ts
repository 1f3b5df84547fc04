/** Finds the syntax tree of a hardware function, and the meaning of a name at the top of its module. */
import type { BlockStatement, Expression, Pattern } from "acorn";

/** The hardware uses something that the translator does not know. The machine then stays on the plain path. */
export class Untranslatable extends Error {}

export interface FunctionTree {
  readonly params: readonly Pattern[];
  readonly body: BlockStatement | Expression;
}

/** In place of an expression that makes a string or an error: it stays JavaScript, as `natives[index]`. */
export interface NativeExpression {
  readonly type: "Native";
  readonly index: number;
  /** The local variables that it takes as arguments. */
  readonly captures: readonly string[];
}

export interface ModuleTrees {
  /** By name, or by `Class.method`. */
  readonly functions: Record<string, FunctionTree>;
  /** The initial values of the other constants. */
  readonly constants: Record<string, Expression>;
}

export type Callable = (this: unknown, ...parameters: unknown[]) => unknown;

export interface RecordedModule {
  /** `ModuleTrees`, as JSON. */
  readonly trees: string;
  /** What the module imports and exports. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly natives: readonly Callable[];
}

export interface Module extends ModuleTrees, Omit<RecordedModule, "trees"> {}

export class Definition {
  constructor(
    readonly name: string,
    readonly tree: FunctionTree,
    readonly module: Module,
  ) {}
}

/** By the function itself, so that one which has been replaced at run time is not mistaken for its original. */
export function definitionsOf(recorded: readonly RecordedModule[]): Map<unknown, Definition> {
  const definitions = new Map<unknown, Definition>();
  for (const { trees, values, natives } of recorded) {
    const module: Module = { ...(JSON.parse(trees) as ModuleTrees), values, natives };
    for (const [name, tree] of Object.entries(module.functions)) {
      const [owner, method] = name.split(".");
      const value = values[owner] as { prototype: object } | undefined;
      if (value === undefined) continue;
      const property = method === undefined ? { value } : Object.getOwnPropertyDescriptor(value.prototype, method);
      definitions.set(property?.get ?? property?.value, new Definition(name, tree, module));
    }
  }
  definitions.delete(undefined);
  return definitions;
}
