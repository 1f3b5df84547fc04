/** As much of WebAssembly's binary format as the translator needs. */

// prettier-ignore
export const enum Wasm {
  Unreachable, Block = 0x02, Loop, Try = 0x06, End = 0x0b, Branch, BranchIf, BranchTable, Return, Call, CallIndirect,
  CatchAll = 0x19, Select = 0x1b, Get = 0x20, Set = 0x21, GetGlobal = 0x23,
  Load = 0x28, LoadFloat = 0x2b, LoadByte = 0x2d, Store = 0x36, StoreFloat = 0x39, Constant = 0x41, ConstantFloat = 0x44,
  IsZero = 0x45, Equal, NotEqual, Less, LessUnsigned, Greater, GreaterUnsigned, AtMost, AtMostUnsigned,
  AtLeast, AtLeastUnsigned,
  EqualFloat = 0x61, NotEqualFloat, LessFloat, GreaterFloat, AtMostFloat, AtLeastFloat,
  LeadingZeros = 0x67, TrailingZeros,
  Add = 0x6a, Subtract, Multiply, And = 0x71, Or, Xor, ShiftLeft, ShiftRight, ShiftRightUnsigned,
  RemainderLong = 0x81, AddFloat = 0xa0, SubtractFloat, MultiplyFloat,
  LowHalf = 0xa7, FromSigned = 0xb7, FromUnsigned,
}

/** From a float to a 64-bit integer. */
export const TRUNCATE: Code = [0xfc, 0x06];

export const enum Type {
  Integer = 0x7f,
  Float = 0x7c,
}

/** As code, it gives its value. */
export interface Local {
  readonly kind: "local";
  readonly type: Type;
  /** Among the locals of its type. */
  readonly index: number;
  /** Unless it is set from the start, this is found out during encoding, which drops the assignments nobody reads. */
  read: boolean;
}

type Label = object;

/** A byte, a sequence, or an instruction whose bytes depend on the whole function. */
export type Code = number | readonly Code[] | Instruction;

type Instruction =
  | { readonly kind: "signed" | "access" | "float"; readonly opcode: Wasm; readonly operand: number }
  | Local
  | { readonly kind: "set"; readonly local: Local; readonly value: Code }
  | { readonly kind: "block"; readonly opcode: Wasm; readonly label: Label; readonly body: Code }
  | { readonly kind: "branch"; readonly opcode: Code; readonly labels: readonly Label[] };

/** `value` must have no effects. */
export function set(local: Local, value: Code): Code {
  return { kind: "set", local, value };
}

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function integer(value: number): Code {
  return { kind: "signed", opcode: Wasm.Constant, operand: value | 0 };
}

export function float(value: number): Code {
  return { kind: "float", opcode: Wasm.ConstantFloat, operand: value };
}

/** A load or store at the address on the stack plus `offset`. */
export function access(opcode: Wasm, offset: number): Code {
  return { kind: "access", opcode, operand: offset };
}

/** The same for a word, in the one order that all threads agree on. */
export function atomic(opcode: Wasm.Load | Wasm.Store, offset: number): Code {
  return [ATOMIC, opcode === Wasm.Load ? ATOMIC_LOAD : ATOMIC_STORE, WORD_ALIGNED, unsigned(offset)];
}

const [ATOMIC, ATOMIC_LOAD, ATOMIC_STORE, WORD_ALIGNED] = [0xfe, 0x10, 0x17, 2];

export function parameter(index: number): Code {
  return [Wasm.Get, unsigned(index)];
}

export interface WasmFunction {
  /** What profilers call it. */
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly results: readonly Type[];
  /** From `encodeBody`. */
  readonly bytes: Uint8Array;
}

export interface Body {
  /** How many locals it has of each type. */
  readonly integers: number;
  readonly floats: number;
  readonly code: Code;
}

const NO_RESULT = 0x40;
const UNALIGNED = 0;

const isSequence = Array.isArray as (code: Code) => code is readonly Code[];
const FLOAT = new DataView(new ArrayBuffer(8));

/** It goes backwards, so that every read of a local is seen before the assignment that it needs. */
export function encodeBody(parameters: number, { integers, floats, code }: Body): Uint8Array {
  const bytes: number[] = [Wasm.End];
  const open: Label[] = [];
  const putNumber = (value: number, signed: boolean): void => {
    const last = signed ? value >= -0x40 && value < 0x40 : value < 0x80;
    if (!last) putNumber(value >> 7, signed);
    bytes.push((value & 0x7f) | (last ? 0 : 0x80));
  };
  const putLocal = (opcode: Wasm, { type, index }: Local): void => {
    putNumber(parameters + index + (type === Type.Float ? integers : 0), false);
    bytes.push(opcode);
  };
  const put = (part: Code): void => {
    if (typeof part === "number") bytes.push(part);
    else if (isSequence(part)) for (let at = part.length - 1; at >= 0; at--) put(part[at]);
    else putInstruction(part);
  };
  const putInstruction = (part: Instruction): void => {
    switch (part.kind) {
      case "local":
        part.read = true;
        return putLocal(Wasm.Get, part);
      case "set":
        if (!part.local.read) return;
        putLocal(Wasm.Set, part.local);
        return put(part.value);
      case "block":
        bytes.push(Wasm.End);
        open.push(part.label);
        put(part.body);
        open.pop();
        bytes.push(NO_RESULT);
        break;
      case "branch":
        for (const label of part.labels.toReversed()) putNumber(open.length - 1 - open.lastIndexOf(label), false);
        break;
      case "float":
        FLOAT.setFloat64(0, part.operand);
        for (let at = 0; at < FLOAT.byteLength; at++) bytes.push(FLOAT.getUint8(at));
        break;
      default:
        putNumber(part.operand, part.kind === "signed");
        if (part.kind === "access") bytes.push(UNALIGNED);
    }
    put(part.opcode);
  };
  put([list([...unsigned(integers), Type.Integer], [...unsigned(floats), Type.Float]), code]);
  putNumber(bytes.length, false);
  return new Uint8Array(bytes).reverse();
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (...items: number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: number[][]): number[] => [id].concat(sized(list(...items)));

// prettier-ignore
const enum Section { Custom, Types, Imports, Functions, Tables, Exports = 7, Elements = 9, Code }
// prettier-ignore
const enum External { Function = 0, Memory = 2, Global }

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;

const FUNCTION_NAMES = 1;

/** The number of the function that a module imports: `host.call(integer): float`. Its own come after. */
export const HOST_CALL = 0;

/** The constant that it imports as `host.own`. */
export const OWN: Code = [Wasm.GetGlobal, 0];

/** A shared memory must have a greatest size, and this is the greatest there is. */
const SHARED_LIMITS = [3, 0, ...unsigned(1 << 16)];
const UNSHARED_LIMITS = [0, 0];
const IMMUTABLE = 0;
const FUNCTION_REFERENCE = 0x70;
const BOUNDED = 1;

/**
 * The module also imports `host.memory`. `table` has the numbers of the functions that are called by an index, and
 * `entries` the name and the number of each function that it exports.
 */
export function encodeModule(
  functions: readonly WasmFunction[],
  table: readonly number[],
  entries: readonly (readonly [string, number])[],
  shared: boolean,
): Uint8Array {
  const signatures = [{ parameters: [Type.Integer], results: [Type.Float] }, ...functions].map(
    ({ parameters, results }) => [FUNCTION_TYPE, ...sized([...parameters]), ...sized([...results])],
  );
  const numbers = functions.map((_, index) => unsigned(HOST_CALL + 1 + index));
  const names = section(FUNCTION_NAMES, ...functions.map((each, index) => [...numbers[index], ...name(each.name)]));
  const count = unsigned(functions.length);
  const size = functions.reduce((sum, { bytes }) => sum + bytes.length, count.length);
  return joined([
    HEADER,
    section(Section.Types, ...signatures),
    section(
      Section.Imports,
      [...name("host"), ...name("call"), External.Function, HOST_CALL],
      [...name("host"), ...name("memory"), External.Memory, ...(shared ? SHARED_LIMITS : UNSHARED_LIMITS)],
      [...name("host"), ...name("own"), External.Global, Type.Integer, IMMUTABLE],
    ),
    section(Section.Functions, ...numbers),
    section(Section.Tables, [FUNCTION_REFERENCE, BOUNDED, ...unsigned(table.length), ...unsigned(table.length)]),
    section(Section.Exports, ...entries.map(([key, number]) => [...name(key), External.Function, ...unsigned(number)])),
    section(Section.Elements, [0, Wasm.Constant, 0, Wasm.End].concat(list(...table.map(unsigned)))),
    [Section.Code, ...unsigned(size), ...count],
    ...functions.map(({ bytes }) => bytes),
    [Section.Custom].concat(sized(name("name").concat(names))),
  ]);
}

function joined(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}
