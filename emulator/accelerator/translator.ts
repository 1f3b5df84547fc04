/**
 * Translates a method of one machine, with all that it calls, into a WebAssembly module. It works from the
 * hardware's own source, so there is no second model of the hardware to keep in step. docs/design/speed.md lists the part of
 * JavaScript that it knows.
 */
import type { Expression, ForStatement, Pattern, Statement, SwitchStatement, TryStatement } from "acorn";
import type { VariableDeclaration, WhileStatement } from "acorn";
import { type Arena, WIRES_AT } from "./arena.js";
import { assigns, stepOf } from "./counters.js";
import { type Callable, Definition, Untranslatable } from "./definitions.js";
import { CAUGHT, Exits, SERVICES } from "./exits.js";
import { Expressions, nameOf, type Surroundings, unknownSyntax } from "./expressions.js";
import { Flow, Variable } from "./flow.js";
import { constant } from "./numbers.js";
import { Parts } from "./parts.js";
import { type Call, type RoutineHints, Routines } from "./routines.js";
import { bind, lookUp, type Scope } from "./scope.js";
import { Choice, choice, Deferred, known, NOTHING, quantity, type Value } from "./values.js";
import { encodeModule, integer, OWN, Type } from "./wasm.js";

export interface Hints extends RoutineHints {
  /** Fields that change, but carry nothing from one tick to the next. All objects of the class share one. */
  readonly wires: readonly (readonly [owner: abstract new (...operands: never[]) => unknown, field: string])[];
  /** Functions that stay JavaScript, as `Class.method`. */
  readonly outside: readonly string[];
  /** Functions that only the plain path calls. In a translation they give nothing. */
  readonly dropped: readonly string[];
  /** Functions whose loops are too large to be unrolled. */
  readonly rolled: readonly string[];
  /** By function: a `const` and all its values, for each of which the rest of its block is translated separately. */
  readonly cases: Readonly<Record<string, readonly [name: string, values: readonly number[]] | undefined>>;
}

/** A call of a routine. A number among its operands stands for one that is passed at run time. */
export type Entry = readonly [method: unknown, self: object, ...operands: unknown[]];

/** The index of a switch's arm for each value, and for all others. */
interface Arms {
  readonly arms: ReadonlyMap<number, number>;
  readonly otherwise: number;
}

const MOST_NESTING = 64;
const MOST_UNROLLED = 8;

export class Translator implements Surroundings {
  readonly flow: Flow;
  readonly parts: Parts;
  readonly exits: Exits;
  readonly routines: Routines;
  private readonly expressions: Expressions;
  private readonly wires: readonly Variable[];
  private readonly literalArms = new Map<SwitchStatement, Arms>();
  private nesting = 0;

  constructor(
    private readonly definitions: ReadonlyMap<unknown, Definition>,
    private readonly hints: Hints,
    private readonly arena: Arena,
  ) {
    this.flow = new Flow(arena.shared ? OWN : integer(0));
    this.parts = new Parts(this.flow, arena);
    this.exits = new Exits(this.flow);
    this.routines = new Routines(this.flow, this.parts, hints);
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
    return encodeModule(this.routines.functions, this.routines.table, entries, this.arena.shared);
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
    if (this.hints.dropped.includes(name)) return scope.leave(undefined, scope);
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
    const selector = quantity(lookUp(scope, name) as Value);
    if (selector.constant !== undefined) return this.statements(rest, scope);
    const scopes = values.map((value) => bind(scope, name, constant(value)));
    flow.block((end) => {
      const arms = scopes.map((each) => () => {
        this.statements(rest, each);
        flow.jump(end);
      });
      const cases = new Map(values.map((value, arm) => [value, arm]));
      const message = `the hints lack a value of ${name} in ${scope.definition.name}`;
      const missing = (): void => this.exits.throw(new Deferred(SERVICES.error, NOTHING, [known(message)]));
      flow.dispatch(selector, cases, values.length, [...arms, missing]);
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
    const values = this.valuesOfCounter(node, outer);
    if (values) return this.unroll(node.body, values);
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

  /** For a loop whose counter takes a few constant values and is changed only by its update: a scope with each. */
  private valuesOfCounter(node: ForStatement | WhileStatement, outer: Scope): Scope[] | undefined {
    if (node.type !== "ForStatement" || node.init?.type !== "VariableDeclaration") return undefined;
    const { init, test, update } = node;
    const [{ id, init: first }, ...more] = init.declarations;
    const name = nameOf(id);
    const step = update && stepOf(update, name);
    if (!first || !test || !step || more.length > 0 || assigns(node.body, name)) return undefined;
    const known = (expression: Expression, scope: Scope): number | undefined =>
      this.flow.trial(() => quantity(this.expressions.value(expression, scope)).constant);
    const most = this.hints.rolled.includes(outer.definition.name) ? 1 : MOST_UNROLLED;
    const scopes: Scope[] = [];
    for (let value = known(first, outer); value !== undefined && scopes.length <= most;) {
      const scope = bind(outer, name, constant(value));
      const goes = known(test, scope);
      if (!goes) return goes === undefined ? undefined : scopes;
      scopes.push(scope);
      value = known(step, scope);
    }
    return undefined;
  }

  private unroll(body: Statement, scopes: readonly Scope[]): void {
    const { flow } = this;
    flow.block((end) => {
      for (const scope of scopes)
        flow.block((next) => this.statement(body, { ...scope, loop: { break: end, continue: next } }));
    });
  }

  private switch(node: SwitchStatement, scope: Scope): void {
    const { flow } = this;
    const { cases } = node;
    const value = quantity(this.expressions.held(node.discriminant, scope));
    const { arms, otherwise } = this.armsOf(node, scope);
    flow.block((end) => {
      const inner = { ...scope, loop: { ...scope.loop, break: end } };
      if (value.constant === undefined) {
        const bodies = cases.map((each) => () => this.statements(each.consequent, inner));
        return flow.dispatch(value, arms, otherwise, [...bodies, () => {}]);
      }
      for (let arm = arms.get(value.constant) ?? otherwise; arm < cases.length && flow.reachable; arm++) {
        this.statements(cases[arm].consequent, inner);
      }
    });
  }

  private armsOf(node: SwitchStatement, scope: Scope): Arms {
    const old = this.literalArms.get(node);
    if (old) return old;
    const found = { arms: new Map<number, number>(), otherwise: node.cases.length };
    node.cases.forEach(({ test }, arm) => {
      if (!test) return void (found.otherwise = arm);
      const key = quantity(this.expressions.value(test, scope)).constant;
      if (key === undefined) throw new Untranslatable("a case that is no constant");
      if (!found.arms.has(key)) found.arms.set(key, arm);
    });
    if (node.cases.every(({ test }) => !test || test.type === "Literal")) this.literalArms.set(node, found);
    return found;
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
