/** Turns the JavaScript of one module into the text of a `RecordedModule`. */
import { type AnyNode, type Function as FunctionNode, parse } from "acorn";
import type { FunctionTree, ModuleTrees, NativeExpression } from "../accelerator/definitions.js";

const POSITIONS = new Set(["start", "end", "raw"]);

/** Every run loads the trees, so they go without positions and without the flags that are off. */
function shorten(key: string, value: unknown): unknown {
  const dropped = POSITIONS.has(key)
    ? typeof value !== "object"
    : key !== "value" && (value === false || value === null);
  return dropped ? undefined : value;
}

function isNode(value: unknown): value is AnyNode {
  return typeof value === "object" && value !== null && "type" in value;
}

/** The node and all within it, but for the names of properties. */
function walk(node: AnyNode): AnyNode[] {
  const isName = (key: string): boolean =>
    (key === "property" || key === "key") && "computed" in node && !node.computed;
  const children = Object.entries(node).flatMap(([key, value]: [string, unknown]) => (isName(key) ? [] : value));
  return [node, ...children.filter(isNode).flatMap(walk)];
}

function namesIn(nodes: readonly AnyNode[]): Set<string> {
  return new Set(nodes.flatMap(walk).flatMap((node) => (node.type === "Identifier" ? node.name : [])));
}

function localsOf({ params, body }: FunctionNode): Set<string> {
  const patterns = walk(body).flatMap((node) =>
    node.type === "VariableDeclarator" ? node.id : node.type === "CatchClause" ? (node.param ?? []) : [],
  );
  return namesIn([...params, ...patterns]);
}

class Recorder {
  readonly trees: ModuleTrees = { functions: {}, constants: {} };
  /** By name: an expression that gives the value. */
  readonly values = new Map<string, string>();
  readonly natives: string[] = [];

  constructor(
    private readonly source: string,
    private readonly namespaceOf: (specifier?: string) => string,
  ) {
    const { body } = parse(source, { ecmaVersion: "latest", sourceType: "module" });
    const functions = body.flatMap((node) => this.declare(node, false));
    for (const [name, node] of functions) this.trees.functions[name] = this.treeOf(node);
  }

  /** Gives the functions that it declares. */
  private declare(node: AnyNode, exported: boolean): [string, FunctionNode][] {
    const note = (name: string): void => void (exported && this.values.set(name, `${this.namespaceOf()}.${name}`));
    switch (node.type) {
      case "ImportDeclaration":
        for (const each of node.specifiers) {
          if (each.type !== "ImportSpecifier" || each.imported.type !== "Identifier") continue;
          this.values.set(each.local.name, `${this.namespaceOf(String(node.source.value))}.${each.imported.name}`);
        }
        return [];
      case "ExportNamedDeclaration":
        return node.declaration ? this.declare(node.declaration, true) : [];
      case "FunctionDeclaration":
        note(node.id!.name);
        return [[node.id!.name, node]];
      case "ClassDeclaration":
        note(node.id!.name);
        return node.body.body.flatMap((member): [string, FunctionNode][] => {
          if (member.type !== "MethodDefinition" || member.key.type !== "Identifier" || member.static) return [];
          return ["method", "get"].includes(member.kind) ? [[`${node.id!.name}.${member.key.name}`, member.value]] : [];
        });
      case "VariableDeclaration":
        return node.declarations.flatMap(({ id, init }): [string, FunctionNode][] => {
          if (node.kind !== "const" || id.type !== "Identifier" || !init) return [];
          note(id.name);
          if (init.type === "ArrowFunctionExpression") return [[id.name, init]];
          if (!exported) this.trees.constants[id.name] = init;
          return [];
        });
      default:
        return [];
    }
  }

  private treeOf(node: FunctionNode): FunctionTree {
    const locals = localsOf(node);
    const thrown = new Set<unknown>(walk(node.body).map((each) => each.type === "ThrowStatement" && each.argument));
    const text = JSON.stringify({ params: node.params, body: node.body }, (_, value: unknown) =>
      isNode(value) && (value.type === "TemplateLiteral" || thrown.has(value)) ? this.native(value, locals) : value,
    );
    return JSON.parse(text) as FunctionTree;
  }

  /** The recording cannot see what a module keeps to itself, so an expression that needs that is left untranslatable. */
  private native(node: AnyNode, locals: Set<string>): NativeExpression | { type: string } {
    const names = [...namesIn([node])];
    const hidden = names.find((name) => !locals.has(name) && !this.values.has(name) && !(name in globalThis));
    if (hidden) return { type: `of a message that uses ${hidden}, which is not exported` };
    const captures = names.filter((name) => locals.has(name));
    const text = `function (${captures.join(", ")}) { return ${this.source.slice(node.start, node.end)}; }`;
    return { type: "Native", index: this.natives.push(text) - 1, captures };
  }
}

/** `namespaceOf` gives the name by which the text can reach a module that this one imports, or else this one. */
export function recordModule(source: string, namespaceOf: (specifier?: string) => string): string {
  const { trees, values, natives } = new Recorder(source, namespaceOf);
  const json = JSON.stringify(trees, shorten);
  const names = [...values.keys()].join(", ");
  const fields = `trees: ${JSON.stringify(json)},\nvalues: { ${names} },\nnatives: [${natives.join(",\n")}]`;
  return `((${names}) => ({\n${fields}\n}))(${[...values.values()].join(", ")})`;
}
