/**
 * The hardware functions that become WebAssembly functions of their own. Engines allocate registers badly in a huge
 * function, and optimise only the functions that turn out to be hot.
 */
import { type Definition, Untranslatable } from "./definitions.js";
import type { Flow } from "./flow.js";
import { Quantity, real, word } from "./numbers.js";
import { Choice, choice, NOTHING, type Value } from "./values.js";
import { type Code, HOST_CALL, parameter, Type, Wasm, type WasmFunction } from "./wasm.js";

/** A call whose operands have been worked out. */
export interface Call {
  readonly callee: unknown;
  readonly self: Value;
  readonly operands: readonly Value[];
}

interface Routine {
  /** The definition, and then the family or the type of each value that it is called with. */
  readonly key: readonly unknown[];
  readonly number: number;
  readonly result: Type | undefined;
}

function typeOf({ signed }: Quantity): Type {
  return signed ? Type.Integer : Type.Float;
}

function codeOf(value: Quantity): Code {
  return value.signed ? value.low : value.exact;
}

/** The part of a value that is passed at run time. */
function passed(value: Value): Quantity[] {
  if (value instanceof Quantity) return [value];
  return choice(value).family.members.length > 1 ? [choice(value).index] : [];
}

export class Routines {
  /** Each comes after those that it calls. */
  readonly functions: WasmFunction[] = [];
  private readonly routines: Routine[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly names: readonly string[],
  ) {}

  /** The number of the routine that was last called. */
  lastCalled = HOST_CALL;

  has({ name }: Definition): boolean {
    return this.names.includes(name);
  }

  /** `translate` gives the result of the function's body. It is used once for each way of calling it. */
  call(definition: Definition, call: Call, translate: (call: Call) => Value): Value {
    const values = [call.self, ...call.operands];
    const key = [definition, ...values.map((each) => (each instanceof Quantity ? typeOf(each) : choice(each).family))];
    const { number, result } =
      this.routines.find((routine) => routine.key.every((part, at) => part === key[at])) ??
      this.define(definition.name, key, values, ([self, ...operands]) => translate({ ...call, self, operands }));
    this.lastCalled = number;
    const value = this.flow.call(values.flatMap(passed).map(codeOf), number, result);
    return result ? value : NOTHING;
  }

  private define(name: string, key: unknown[], values: Value[], translate: (values: Value[]) => Value): Routine {
    const parameters: Type[] = [];
    const receive = (type: Type): Code => parameter(parameters.push(type) - 1);
    const inside = values.map((value) => {
      if (value instanceof Quantity) return (value.signed ? word : real)(receive(typeOf(value)));
      const { family } = choice(value);
      return passed(value).length > 0
        ? new Choice(family, word(receive(Type.Integer), 0, family.members.length - 1))
        : value;
    });
    let result: Type | undefined;
    const code = this.flow.apart(() => {
      const value = translate(inside);
      if (value instanceof Quantity) result = typeOf(value);
      else if (choice(value).first !== undefined) throw new Untranslatable(`${name} as a routine that gives an object`);
      this.flow.emit(value instanceof Quantity ? codeOf(value) : [], Wasm.Return);
    });
    const number = HOST_CALL + this.functions.push({ name, parameters, results: result ? [result] : [], ...code });
    const routine = { key, number, result };
    this.routines.push(routine);
    return routine;
  }
}
