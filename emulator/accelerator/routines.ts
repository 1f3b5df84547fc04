/**
 * The hardware functions that become WebAssembly functions of their own. Engines allocate registers badly in a huge
 * function, and optimise only the functions that turn out to be hot.
 */
import { type Definition, Untranslatable } from "./definitions.js";
import type { Flow } from "./flow.js";
import { binary, constant, Quantity, real, word } from "./numbers.js";
import type { Parts } from "./parts.js";
import { Choice, choice, type Family, NOTHING, quantity, type Value } from "./values.js";
import { type Code, encodeBody, HOST_CALL, parameter, Type, Wasm, type WasmFunction } from "./wasm.js";

export interface RoutineHints {
  /** Functions that are translated once and called, where others are copied into their callers. */
  readonly routines: readonly string[];
  /** Those of them that are copied after all where their first operand is a constant. */
  readonly folded: readonly string[];
  /** Those that are translated for each value of their first operand: by that value, the one to put in its place. */
  readonly tables: Readonly<Record<string, readonly number[] | undefined>>;
}

/** A call whose operands have been worked out. */
export interface Call {
  readonly callee: unknown;
  readonly self: Value;
  readonly operands: readonly Value[];
}

interface Routine {
  readonly number: number;
  readonly result: Type | undefined;
  /** Where its cases begin in the table, if it has any. */
  readonly first?: number;
}

function typeOf({ signed }: Quantity): Type {
  return signed ? Type.Integer : Type.Float;
}

function codeOf(value: Quantity): Code {
  return value.signed ? value.low : value.exact;
}

function isConstant(value: Value | undefined): boolean {
  return value instanceof Quantity && value.constant !== undefined;
}

/** The part of a value that is passed at run time. */
function passed(value: Value): Quantity[] {
  if (value instanceof Quantity) return [value];
  return choice(value).family.members.length > 1 ? [choice(value).index] : [];
}

export class Routines {
  /** Each comes after those that it calls. */
  readonly functions: WasmFunction[] = [];
  /** The numbers of those that are called by an index. */
  readonly table: number[] = [];
  /** By the function's name and, for each value that it is called with, the family or the type. */
  private readonly routines = new Map<string, Routine>();
  private readonly families = new Map<Family, number>();

  constructor(
    private readonly flow: Flow,
    private readonly parts: Parts,
    private readonly hints: RoutineHints,
  ) {}

  /** The number of the routine that was last called. */
  lastCalled = HOST_CALL;

  has({ name }: Definition, { operands: [first] }: Call): boolean {
    const { routines, folded } = this.hints;
    return routines.includes(name) && !(isConstant(first) && folded.includes(name));
  }

  /** `translate` gives the result of the function's body. It is used once for each way of calling it. */
  call({ name }: Definition, call: Call, translate: (call: Call) => Value): Value {
    const { flow } = this;
    const cases = this.hints.tables[name];
    const values = [call.self, ...call.operands.slice(cases ? 1 : 0)];
    const define = (title: string, ...first: Value[]): Routine =>
      this.define(title, values, ([self, ...rest]) => translate({ ...call, self, operands: [...first, ...rest] }));
    const key = [name, ...values.map((value) => this.keyOf(value))].join();
    if (!this.routines.has(key)) {
      this.routines.set(
        key,
        cases ? this.tabulate(cases, (at) => define(`${name}.${at}`, constant(at))) : define(name),
      );
    }
    const { number, result, first } = this.routines.get(key)!;
    const code = values.flatMap(passed).map(codeOf);
    this.lastCalled = number;
    const value =
      first === undefined
        ? flow.call(code, number, result)
        : flow.callAt(code, binary("+", quantity(call.operands[0]), constant(first)).low, number, result);
    return result ? value : NOTHING;
  }

  private tabulate(cases: readonly number[], define: (value: number) => Routine): Routine {
    const routines = new Map([...new Set(cases)].map((value) => [value, define(value)]));
    const first = this.table.length;
    for (const value of cases) this.table.push(routines.get(value)!.number);
    return { ...routines.get(cases[0])!, first };
  }

  private keyOf(value: Value): string {
    if (value instanceof Quantity) return `type ${typeOf(value)}`;
    const { family } = choice(value);
    if (!this.families.has(family)) this.families.set(family, this.families.size);
    return `family ${this.families.get(family)}`;
  }

  private define(name: string, values: Value[], translate: (values: Value[]) => Value): Routine {
    const parameters: Type[] = [];
    const receive = (type: Type): Code => parameter(parameters.push(type) - 1);
    const inside = (value: Value): Value => {
      if (value instanceof Quantity) return (value.signed ? word : real)(receive(typeOf(value)));
      const { family } = choice(value);
      return passed(value).length > 0
        ? new Choice(family, this.parts.anchored(word(receive(Type.Integer), 0, family.members.length - 1)))
        : value;
    };
    let result: Type | undefined;
    const body = this.flow.apart(() => {
      const value = translate(values.map(inside));
      if (value instanceof Quantity) result = typeOf(value);
      else if (choice(value).first !== undefined) throw new Untranslatable(`${name} as a routine that gives an object`);
      this.flow.emit(value instanceof Quantity ? codeOf(value) : [], Wasm.Return);
    });
    const bytes = encodeBody(parameters.length, body);
    const number = HOST_CALL + this.functions.push({ name, parameters, results: result ? [result] : [], bytes });
    return { number, result };
  }
}
