/** As much of WebAssembly's binary format as the translator needs. */

// prettier-ignore
export const enum Wasm {
  Unreachable, Block = 0x02, Loop, Try = 0x06, End = 0x0b, Branch, BranchIf, BranchTable, Return, Call,
  CatchAll = 0x19, Select = 0x1b, Get = 0x20, Set = 0x21,
  Load = 0x28, LoadFloat = 0x2b, Store = 0x36, StoreFloat = 0x39, Constant = 0x41, ConstantFloat = 0x44,
  IsZero = 0x45, Equal, NotEqual, Less, LessUnsigned, Greater, GreaterUnsigned, AtMost, AtMostUnsigned,
  AtLeast, AtLeastUnsigned,
  EqualFloat = 0x61, NotEqualFloat, LessFloat, GreaterFloat, AtMostFloat, AtLeastFloat,
  LeadingZeros = 0x67, Add = 0x6a, Subtract, Multiply, And = 0x71, Or, Xor, ShiftLeft, ShiftRight, ShiftRightUnsigned,
  RemainderLong = 0x81, AddFloat = 0xa0, SubtractFloat, MultiplyFloat,
  LowHalf = 0xa7, FromSigned = 0xb7, FromUnsigned,
}

/** From a float to a 64-bit integer. */
export const TRUNCATE: Code = [0xfc, 0x06];

export const enum Type {
  Integer = 0x7f,
  Float = 0x7c,
}

export interface Local {
  readonly type: Type;
  /** Among the locals of its type. */
  readonly index: number;
  /** Unless it is set from the start, this is found out during encoding, which drops the assignments nobody reads. */
  read: boolean;
}

export type Label = object;

/** A byte, a sequence, or an instruction whose bytes depend on the whole function. */
export type Code =
  | number
  | readonly Code[]
  | { readonly kind: "get"; readonly local: Local }
  | { readonly kind: "set"; readonly local: Local; readonly value: Code }
  | { readonly kind: "block"; readonly opcode: Wasm; readonly label: Label; readonly body: Code }
  | { readonly kind: "branch"; readonly opcode: Code; readonly labels: readonly Label[] };

export function get(local: Local): Code {
  return { kind: "get", local };
}

/** `value` must have no effects. */
export function set(local: Local, value: Code): Code {
  return { kind: "set", local, value };
}

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export function integer(value: number): Code {
  return [Wasm.Constant, signed(value | 0)];
}

const FLOAT = new DataView(new ArrayBuffer(8));
const FLOAT_BYTES = new Uint8Array(FLOAT.buffer);

export function float(value: number): Code {
  FLOAT.setFloat64(0, value, true);
  return [Wasm.ConstantFloat, ...FLOAT_BYTES];
}

/** A load or store at the address on the stack plus `offset`. */
export function access(opcode: Wasm, offset: number): Code {
  return [opcode, 0, unsigned(offset)];
}

export function parameter(index: number): Code {
  return [Wasm.Get, unsigned(index)];
}

export interface WasmFunction {
  /** What profilers call it. */
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly results: readonly Type[];
  /** How many locals it has of each type. */
  readonly integers: number;
  readonly floats: number;
  readonly body: Code;
}

const NO_RESULT = 0x40;

/** It goes backwards, so that every read of a local is seen before the assignment that it needs. */
function encodeBody({ parameters, integers, body }: WasmFunction): number[] {
  const bytes: number[] = [Wasm.End];
  const open: Label[] = [];
  const use = (opcode: Wasm, { type, index }: Local): void =>
    put([opcode, unsigned(parameters.length + index + (type === Type.Float ? integers : 0))]);
  const put = (part: Code): void => {
    if (typeof part === "number") {
      bytes.push(part);
    } else if (isSequence(part)) {
      for (let at = part.length - 1; at >= 0; at--) put(part[at]);
    } else if (part.kind === "get") {
      part.local.read = true;
      use(Wasm.Get, part.local);
    } else if (part.kind === "set") {
      if (!part.local.read) return;
      use(Wasm.Set, part.local);
      put(part.value);
    } else if (part.kind === "block") {
      open.push(part.label);
      put([part.opcode, NO_RESULT, part.body, Wasm.End]);
      open.pop();
    } else {
      put([part.opcode, part.labels.map((label) => unsigned(open.length - 1 - open.lastIndexOf(label)))]);
    }
  };
  put(body);
  return bytes.reverse();
}

const isSequence = Array.isArray as (code: Code) => code is readonly Code[];
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (...items: number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: number[][]): number[] => [id].concat(sized(list(...items)));

// prettier-ignore
const enum Section { Custom, Types, Imports, Functions, Exports = 7, Code = 10 }
// prettier-ignore
const enum External { Function = 0, Memory = 2 }

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;

const FUNCTION_NAMES = 1;

/** The number of the function that a module imports: `host.call(integer): float`. Its own come after. */
export const HOST_CALL = 0;

/** The module also imports `host.memory`, and exports its last function as `run`. */
export function encodeModule(functions: readonly WasmFunction[]): Uint8Array {
  const signatures = [{ parameters: [Type.Integer], results: [Type.Float] }, ...functions].map(
    ({ parameters, results }) => [FUNCTION_TYPE, ...sized([...parameters]), ...sized([...results])],
  );
  const numbers = functions.map((_, index) => unsigned(HOST_CALL + 1 + index));
  const bodies = functions.map((each) => {
    const locals = list([...unsigned(each.integers), Type.Integer], [...unsigned(each.floats), Type.Float]);
    return sized(locals.concat(encodeBody(each)));
  });
  const names = section(FUNCTION_NAMES, ...functions.map((each, index) => [...numbers[index], ...name(each.name)]));
  return Uint8Array.from(
    HEADER.concat(
      section(Section.Types, ...signatures),
      section(
        Section.Imports,
        [...name("host"), ...name("call"), External.Function, HOST_CALL],
        [...name("host"), ...name("memory"), External.Memory, 0, 0],
      ),
      section(Section.Functions, ...numbers),
      section(Section.Exports, [...name("run"), External.Function, ...numbers.at(-1)!]),
      section(Section.Code, ...bodies),
      [Section.Custom, ...sized([...name("name"), ...names])],
    ),
  );
}
