/**
 * Translates a method of one machine, with all that it calls, into a WebAssembly module. It works from the
 * hardware's own source, so there is no second model of the hardware to keep in step. docs/design/speed.md lists the part of
 * JavaScript that it knows.
 */
import type { ForStatement, Pattern, Statement, SwitchStatement, TryStatement } from "acorn";
import type { VariableDeclaration, WhileStatement } from "acorn";
import { type Arena, WIRES_AT } from "./arena.js";
import { type Callable, Definition, Untranslatable } from "./definitions.js";
import { CAUGHT, Exits, SERVICES } from "./exits.js";
import { Expressions, nameOf, type Surroundings, unknownSyntax } from "./expressions.js";
import { Flow, Variable } from "./flow.js";
import { constant } from "./numbers.js";
import { Parts } from "./parts.js";
import { type Call, Routines } from "./routines.js";
import { bind, lookUp, type Scope } from "./scope.js";
import { Choice, choice, Deferred, known, NOTHING, quantity, type Value } from "./values.js";
import { encodeModule, integer, OWN, Type } from "./wasm.js";

export interface Hints {
  /** Fields that change, but carry nothing from one tick to the next. All objects of the class share one. */
  readonly wires: readonly (readonly [owner: abstract new (...operands: never[]) => unknown, field: string])[];
  /** Functions that stay JavaScript, as `Class.method`. */
  readonly outside: readonly string[];
  /** Functions that are translated once and called, where others are copied into their callers. */
  readonly routines: readonly string[];
  /** By function: a `const` and all its values, for each of which the rest of its block is translated separately. */
  readonly cases: Readonly<Record<string, readonly [name: string, values: readonly number[]] | undefined>>;
}

/** A call of a routine. A number among its operands stands for one that is passed at run time. */
export type Entry = readonly [method: unknown, self: object, ...operands: unknown[]];

const MOST_NESTING = 40;

export class Translator implements Surroundings {
  readonly flow: Flow;
  readonly parts: Parts;
  readonly exits: Exits;
  readonly routines: Routines;
  private readonly expressions: Expressions;
  private readonly wires: readonly Variable[];
  private nesting = 0;

  constructor(
    private readonly definitions: ReadonlyMap<unknown, Definition>,
    private readonly hints: Hints,
    private readonly arena: Arena,
  ) {
    this.flow = new Flow(arena.shared ? OWN : integer(0));
    this.parts = new Parts(this.flow, arena);
    this.exits = new Exits(this.flow);
    this.routines = new Routines(this.flow, hints.routines);
    this.expressions = new Expressions(this);
    this.wires = hints.wires.map((_, wire) => new Variable(WIRES_AT + wire * Int32Array.BYTES_PER_ELEMENT));
  }

  /** `calls` has them by the names that they are exported under. */
  translate(calls: Readonly<Record<string, Entry>>): Uint8Array {
    const entries = Object.entries(calls).map(([name, [method, ...things]]): [string, number] => {
      if (!this.definitionOf(method)) throw new Untranslatable("hardware that the build has not recorded");
      const [self, ...operands] = things.map((thing) => this.parts.thing(thing));
      this.expressions.result({ callee: method, self, operands });
      return [name, this.routines.lastCalled];
    });
    return encodeModule(this.routines.functions, entries, this.arena.shared);
  }

  definitionOf(callee: unknown): Definition | undefined {
    const definition = callee instanceof Definition ? callee : this.definitions.get(callee);
    return definition && this.hints.outside.includes(definition.name) ? undefined : definition;
  }

  wire({ first }: Choice, field: string): Variable | undefined {
    return this.wires[this.hints.wires.findIndex(([owner, name]) => name === field && first instanceof owner)];
  }

  callOut({ callee, self, operands }: Call): Value {
    // Such a method would not see the wires, which translated code keeps in memory of its own.
    const owner = self instanceof Choice ? self.first : undefined;
    if (this.hints.wires.some(([type]) => owner instanceof type)) throw new Untranslatable("a replaced method");
    return this.exits.call(new Deferred(callee as Callable, self, operands));
  }

  body(scope: Scope): void {
    const { name, tree } = scope.definition;
    try {
      if (++this.nesting > MOST_NESTING) throw new Untranslatable("recursion");
      if (tree.body.type !== "BlockStatement") return scope.leave(tree.body, scope);
      this.statements(tree.body.body, scope);
      scope.leave(undefined, scope);
    } catch (error) {
      if (error instanceof Untranslatable && !error.message.includes(`, in ${name}`)) error.message += `, in ${name}`;
      throw error;
    } finally {
      this.nesting--;
    }
  }

  private statements(list: readonly Statement[], outer: Scope): void {
    const { flow } = this;
    const { depth } = flow;
    let scope = outer;
    for (let at = 0; at < list.length && flow.reachable; at++) {
      const node = list[at];
      if (node.type !== "VariableDeclaration") {
        this.statement(node, scope);
        continue;
      }
      scope = this.declare(node, scope);
      const [name, values] = this.hints.cases[scope.definition.name] ?? [];
      if (values && node.declarations.some(({ id }) => id.type === "Identifier" && id.name === name)) {
        this.separately(name!, values, list.slice(at + 1), scope);
        break;
      }
    }
    flow.depth = depth;
  }

  /** One jump then takes the place of all the tests that the rest makes of the value. */
  private separately(name: string, values: readonly number[], rest: readonly Statement[], scope: Scope): void {
    const { flow } = this;
    const scopes = values.map((value) => bind(scope, name, constant(value)));
    flow.block((end) => {
      const arms = scopes.map((each) => () => {
        this.statements(rest, each);
        flow.jump(end);
      });
      const cases = new Map(values.map((value, arm) => [value, arm]));
      const message = `the hints lack a value of ${name} in ${scope.definition.name}`;
      const missing = (): void => this.exits.throw(new Deferred(SERVICES.error, NOTHING, [known(message)]));
      flow.dispatch(quantity(lookUp(scope, name) as Value), cases, values.length, [...arms, missing]);
    });
  }

  private statement(node: Statement, scope: Scope): void {
    const { flow } = this;
    if (!flow.reachable) return;
    const { depth } = flow;
    this.translateStatement(node, scope);
    flow.depth = depth;
  }

  private translateStatement(node: Statement, scope: Scope): void {
    const { flow, expressions } = this;
    switch (node.type) {
      case "ExpressionStatement":
        return void expressions.value(node.expression, scope);
      case "BlockStatement":
        return this.statements(node.body, scope);
      case "IfStatement":
        return flow.block((end) => {
          flow.block((otherwise) => {
            expressions.jumpIf(node.test, false, otherwise, scope);
            this.statement(node.consequent, scope);
            if (node.alternate) flow.jump(end);
          });
          if (node.alternate) this.statement(node.alternate, scope);
        });
      case "ForStatement":
      case "WhileStatement":
        return this.loop(node, scope);
      case "SwitchStatement":
        return this.switch(node, scope);
      case "BreakStatement":
      case "ContinueStatement":
        if (node.label) return unknownSyntax(node.label);
        return flow.jump(node.type === "BreakStatement" ? scope.loop.break! : scope.loop.continue!);
      case "ReturnStatement":
        return scope.leave(node.argument, scope);
      case "ThrowStatement":
        return this.exits.throw(expressions.value(node.argument, scope));
      case "TryStatement":
        return this.try(node, scope);
      default:
        return unknownSyntax(node);
    }
  }

  private declare({ kind, declarations }: VariableDeclaration, outer: Scope): Scope {
    let scope = outer;
    for (const { id, init } of declarations) {
      const value = init ? this.expressions.held(init, scope) : constant(0);
      if (kind === "const") {
        scope = this.destructure(id, value, scope);
      } else {
        const variable = this.flow.variable(quantity(value).whole ? Type.Integer : Type.Float);
        this.flow.write(variable, quantity(value));
        scope = bind(scope, nameOf(id), variable);
      }
    }
    return scope;
  }

  private destructure(pattern: Pattern, value: Value, outer: Scope): Scope {
    if (pattern.type !== "ObjectPattern") return bind(outer, nameOf(pattern), value);
    return pattern.properties.reduce((scope, property) => {
      if (property.type !== "Property" || property.computed) return unknownSyntax(property);
      const field = this.expressions.member(choice(value), nameOf(property.key)).read();
      return this.destructure(property.value, field, scope);
    }, outer);
  }

  private loop(node: ForStatement | WhileStatement, outer: Scope): void {
    const { flow, expressions } = this;
    const { init, update } = node as Partial<ForStatement>;
    const scope = init?.type === "VariableDeclaration" ? this.declare(init, outer) : outer;
    if (init && init.type !== "VariableDeclaration") expressions.value(init, scope);
    flow.block((end) =>
      flow.loop(() => {
        if (node.test) expressions.jumpIf(node.test, false, end, scope);
        flow.block((next) => this.statement(node.body, { ...scope, loop: { break: end, continue: next } }));
        if (update && flow.reachable) expressions.value(update, scope);
      }),
    );
  }

  private switch({ discriminant, cases }: SwitchStatement, scope: Scope): void {
    const { flow, expressions } = this;
    const value = quantity(expressions.held(discriminant, scope));
    const arms = new Map<number, number>();
    let otherwise = cases.length;
    cases.forEach(({ test }, arm) => {
      if (!test) return void (otherwise = arm);
      const key = quantity(expressions.value(test, scope)).constant;
      if (key === undefined) throw new Untranslatable("a case that is no constant");
      if (!arms.has(key)) arms.set(key, arm);
    });
    flow.block((end) => {
      const inner = { ...scope, loop: { ...scope.loop, break: end } };
      const bodies = cases.map((each) => () => this.statements(each.consequent, inner));
      flow.dispatch(value, arms, otherwise, [...bodies, () => {}]);
    });
  }

  /** Only with a `catch` that does nothing but throw. */
  private try({ block, handler, finalizer }: TryStatement, scope: Scope): void {
    const [first] = handler?.body.body ?? [];
    if (finalizer || !handler?.param || first?.type !== "ThrowStatement") return unknownSyntax({ type: "try" });
    const inner = bind(scope, nameOf(handler.param), CAUGHT);
    this.flow.try(
      () => this.statement(block, scope),
      () => this.statement(first, inner),
    );
  }
}
