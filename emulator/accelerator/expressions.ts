/** Translates expressions. A call of a hardware function is replaced by the function's body, unless that is a routine. */
import type { CallExpression, ConditionalExpression, Expression, MemberExpression, Node, Pattern } from "acorn";
import type { AssignmentExpression, UpdateExpression } from "acorn";
import { Definition, type NativeExpression, Untranslatable } from "./definitions.js";
import { SERVICES } from "./exits.js";
import { type Flow, type Target, Variable } from "./flow.js";
import { join } from "./join.js";
import { binary, constant, MATH, Quantity, select, unary } from "./numbers.js";
import type { Parts } from "./parts.js";
import type { Call, Routines } from "./routines.js";
import { bind, lookUp, type Scope } from "./scope.js";
import { choice, Deferred, known, NOTHING, quantity, refuseWrite, truthOf } from "./values.js";
import type { Choice, Place, Value } from "./values.js";

export interface Surroundings {
  readonly flow: Flow;
  readonly parts: Parts;
  readonly routines: Routines;
  /** Undefined for a function that stays JavaScript. */
  definitionOf(callee: unknown): Definition | undefined;
  /** The variable that stands for a field, if it is one that changes. */
  wire(owner: Choice, field: string): Variable | undefined;
  /** Calls a function that stays JavaScript. */
  callOut(call: Call): Value;
  /** Translates the body of the scope's function. */
  body(scope: Scope): void;
}

const GLOBALS: Readonly<Record<string, unknown>> = { Atomics, Math, Infinity, undefined };

export function unknownSyntax({ type }: Pick<Node, "type">): never {
  throw new Untranslatable(`the syntax ${type}`);
}

export function nameOf(node: Node): string {
  return "name" in node ? (node.name as string) : unknownSyntax(node);
}

function isPlain(node: Expression): boolean {
  if (node.type === "UnaryExpression") return isPlain(node.argument);
  return node.type === "Literal" || node.type === "Identifier";
}

export class Expressions {
  private readonly flow: Flow;

  constructor(private readonly around: Surroundings) {
    this.flow = around.flow;
  }

  value(node: Expression | NativeExpression, scope: Scope): Value {
    switch (node.type) {
      case "Literal":
        return known(node.value);
      case "ThisExpression":
        return scope.self;
      case "Identifier":
      case "MemberExpression":
        return this.place(node, scope).read();
      case "UnaryExpression": {
        const operand = this.value(node.argument, scope);
        return unary(node.operator, node.operator === "!" ? truthOf(operand) : quantity(operand));
      }
      case "BinaryExpression":
        return binary(node.operator, this.number(node.left as Expression, scope), this.number(node.right, scope));
      case "LogicalExpression": {
        if (node.operator === "??") return unknownSyntax(node);
        const left = this.held(node.left, scope);
        const decided = node.operator === "||" ? truthOf(left) : unary("!", truthOf(left));
        const right = (): Value => this.value(node.right, scope);
        return this.either((skip) => this.flow.jumpIf(decided, skip), right, () => left); // prettier-ignore
      }
      case "ConditionalExpression":
        return this.conditional(node, scope);
      case "AssignmentExpression":
      case "UpdateExpression":
        return this.assign(node, scope);
      case "CallExpression":
        return this.result(this.prepare(node, scope));
      case "Native": {
        const captured = node.captures.map((name) => this.named(name, scope).read());
        return new Deferred(scope.definition.module.natives[node.index], scope.self, captured);
      }
      default:
        return unknownSyntax(node);
    }
  }

  held(node: Expression, scope: Scope): Value {
    const value = this.value(node, scope);
    return value instanceof Quantity ? this.flow.hold(value) : value;
  }

  /** Jumps if the expression's truth is `sense`. A function that is called here jumps straight from its returns. */
  jumpIf(node: Expression, sense: boolean, target: Target, scope: Scope): void {
    const { flow } = this;
    if (!flow.reachable) return;
    if (node.type === "UnaryExpression" && node.operator === "!") {
      return this.jumpIf(node.argument, !sense, target, scope);
    }
    if (node.type === "LogicalExpression" && node.operator !== "??") {
      const decisive = node.operator === "||";
      return flow.block((end) => {
        this.jumpIf(node.left, decisive, decisive === sense ? target : end, scope);
        this.jumpIf(node.right, sense, target, scope);
      });
    }
    const test = (value: Value): void => flow.jumpIf(sense ? truthOf(value) : unary("!", truthOf(value)), target);
    if (node.type !== "CallExpression") return test(this.value(node, scope));
    const call = this.prepare(node, scope);
    const definition = this.around.definitionOf(call.callee);
    if (!definition || this.around.routines.has(definition, call)) return test(this.result(call));
    flow.block((end) =>
      this.inline(definition, call, (result, inner) => {
        if (result) this.jumpIf(result, sense, target, inner);
        else test(NOTHING);
        flow.jump(end);
      }),
    );
  }

  result(call: Call): Value {
    const { callee, operands } = call;
    const math = MATH.get(callee);
    if (math) return math(...operands.map(quantity));
    if (callee === Atomics.load || callee === Atomics.store) return this.atomic(operands);
    const definition = this.around.definitionOf(callee);
    if (!definition) return this.around.callOut(call);
    const { routines } = this.around;
    const translate = (each: Call): Value =>
      join(this.flow, (give) =>
        this.inline(definition, each, (result, inner) => give(result ? this.value(result, inner) : NOTHING)),
      );
    return routines.has(definition, call) ? routines.call(definition, call, translate) : translate(call);
  }

  member(owner: Choice, name: string): Place {
    const wire = this.around.wire(owner, name);
    if (wire) return this.variable(wire);
    const prototype = owner.family.common("prototype", Object.getPrototypeOf) as object;
    const getter = Object.getOwnPropertyDescriptor(prototype, name)?.get;
    if (getter) return { read: () => this.result({ callee: getter, self: owner, operands: [] }), write: refuseWrite };
    return { read: () => this.around.parts.field(owner, name), write: refuseWrite };
  }

  private atomic([array, index, stored]: readonly Value[]): Value {
    const place = this.around.parts.atomicWord(choice(array), quantity(index));
    if (!stored) return place.read();
    place.write(quantity(stored));
    return stored;
  }

  private assign(node: AssignmentExpression | UpdateExpression, scope: Scope): Value {
    const counts = node.type === "UpdateExpression";
    const place = this.place(counts ? node.argument : node.left, scope);
    const operator = node.operator.slice(0, -1);
    const old = operator === "" ? undefined : quantity(place.read());
    const operand = counts ? constant(1) : this.number(node.right, scope);
    const result = this.flow.hold(old ? binary(operator, old, operand) : operand);
    place.write(result);
    return counts && !node.prefix ? old! : result;
  }

  private number(node: Expression, scope: Scope): Quantity {
    return quantity(this.value(node, scope));
  }

  private conditional({ test, consequent, alternate }: ConditionalExpression, scope: Scope): Value {
    const [yes, no] = [consequent, alternate].map((arm) => () => this.value(arm, scope));
    // Where there is nothing to work out, choosing without a jump saves the host's processor a wrong guess.
    if ([consequent, alternate].every(isPlain)) {
      const [truth, one, other] = [truthOf(this.value(test, scope)), yes(), no()];
      if (one instanceof Quantity && other instanceof Quantity) return select(truth, one, other);
      return new Deferred(SERVICES.either, NOTHING, [truth, one, other]);
    }
    return this.either((skip) => this.jumpIf(test, false, skip, scope), yes, no);
  }

  /** The first value, unless `test` jumps past it. */
  private either(test: (skip: Target) => void, first: () => Value, second: () => Value): Value {
    const { flow } = this;
    return join(flow, (give) => {
      flow.block((skip) => {
        test(skip);
        if (flow.reachable) give(first());
      });
      if (flow.reachable) give(second());
    });
  }

  private prepare({ callee, arguments: operands }: CallExpression, scope: Scope): Call {
    const isMethod = callee.type === "MemberExpression" && !callee.computed;
    const self = isMethod ? this.value(callee.object as Expression, scope) : NOTHING;
    const found = isMethod ? this.member(choice(self), nameOf(callee.property)) : this.place(callee, scope);
    const target = choice(found.read());
    const values = operands.map((operand) => this.held(operand as Expression, scope));
    if (target.family.members.length === 1) return { callee: target.first, self, operands: values };
    throw new Untranslatable("parts in one list whose methods differ");
  }

  private inline(definition: Definition, { self, operands }: Call, leave: Scope["leave"]): void {
    let scope: Scope = { definition, self, leave, loop: {}, bindings: undefined };
    definition.tree.params.forEach((each, at) => (scope = bind(scope, nameOf(each), operands[at] ?? NOTHING)));
    this.around.body(scope);
  }

  private place(node: Pattern | CallExpression["callee"], scope: Scope): Place {
    if (node.type !== "MemberExpression") return this.named(nameOf(node), scope);
    const { object, property, computed }: MemberExpression = node;
    const owner = choice(this.value(object as Expression, scope));
    if (!computed) return this.member(owner, nameOf(property));
    return this.around.parts.element(owner, this.number(property as Expression, scope));
  }

  private named(name: string, scope: Scope): Place {
    const bound = lookUp(scope, name);
    if (bound instanceof Variable) return this.variable(bound);
    return { read: () => bound ?? this.moduleValue(name, scope), write: refuseWrite };
  }

  private variable(variable: Variable): Place {
    return { read: () => this.flow.read(variable), write: (value) => this.flow.write(variable, value) };
  }

  private moduleValue(name: string, scope: Scope): Value {
    const { module } = scope.definition;
    if (Object.hasOwn(module.values, name)) return known(module.values[name]);
    if (Object.hasOwn(module.functions, name)) return known(new Definition(name, module.functions[name], module));
    if (Object.hasOwn(module.constants, name)) {
      return this.value(module.constants[name], { ...scope, bindings: undefined });
    }
    if (Object.hasOwn(GLOBALS, name)) return known(GLOBALS[name]);
    throw new Untranslatable(`the name ${name}`);
  }
}
