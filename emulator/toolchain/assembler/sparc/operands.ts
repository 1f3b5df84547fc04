/** Each kind of SPARC operand, from text to the fields of a word and back. */
import {
  asiOf,
  disp22Of,
  disp30Of,
  IMMEDIATE_BIT,
  type Operand,
  rdOf,
  rs1Of,
  rs2Of,
  Shift,
  simm13Of,
} from "../../../hardware/sparc/instructions.js";
import type { Statement } from "../assembler.js";

export interface OperandSyntax {
  encode(text: string, statement: Statement): number;
  /** `label` names the address that lies so many bytes from the instruction. */
  print(word: number, label: (distance: number) => string): string;
  /** The bits of this word that the printed operand stands for. */
  mask(word: number): number;
}

const PLAIN_NAMES = [..."goli"].flatMap((group) => Array.from({ length: 8 }, (_, n) => `%${group}${n}`));
const REGISTER_NAMES = PLAIN_NAMES.with(14, "%sp").with(30, "%fp");
const REGISTERS = new Map(
  PLAIN_NAMES.flatMap((name, n) => [name, REGISTER_NAMES[n], `%r${n}`].map((alias) => [alias, n] as const)),
);

const LOW_22 = 0x3fffff;
const LOW_13 = 0x1fff;

export function isRegister(text: string): boolean {
  return REGISTERS.has(text);
}

/** `base`, `base + offset`, `base - offset` or `offset + base`. Undefined if no register takes part. */
export function splitAddress(text: string): { base: string; offset: string } | undefined {
  const leading = /^(%\w+)\s*(?:\+\s*(.+)|(-.+))?$/.exec(text);
  if (leading) return { base: leading[1], offset: leading[2] ?? leading[3] ?? "%g0" };
  const trailing = /^(.+)\+\s*(%\w+)$/.exec(text);
  return trailing ? { base: trailing[2], offset: trailing[1].trim() } : undefined;
}

function register(text: string, statement: Statement): number {
  return REGISTERS.get(text) ?? statement.fail(`expected a register, found "${text}"`);
}

/** As in GNU as, `%hi` and `%lo` apply to all the rest of the operand. */
function constant(text: string, statement: Statement, least: number, most: number): number {
  const [, part, rest] = /^%(hi|lo)\s*(\(.*)$/.exec(text) ?? [];
  if (!part && text[0] === "%") statement.fail(`${text} is not allowed here`);
  const whole = statement.value(rest ?? text);
  const value = part === "hi" ? whole >>> 10 : part === "lo" ? whole & 0x3ff : whole | 0;
  if (value < least || value > most) statement.fail(`${part ? value : whole} is outside ${least} to ${most}`);
  return value;
}

function isImmediate(word: number): boolean {
  return (word & IMMEDIATE_BIT) !== 0;
}

function registerField(shift: number): OperandSyntax {
  return {
    encode: (text, statement) => register(text, statement) << shift,
    print: (word) => REGISTER_NAMES[(word >> shift) & 31],
    mask: () => 31 << shift,
  };
}

function registerOrConstant(least: number, most: number): OperandSyntax {
  return {
    encode: (text, statement) =>
      /^%\w+$/.test(text)
        ? register(text, statement)
        : IMMEDIATE_BIT | (constant(text, statement, least, most) & LOW_13),
    print: (word) => (isImmediate(word) ? String(simm13Of(word)) : REGISTER_NAMES[rs2Of(word)]),
    mask: (word) => (isImmediate(word) ? IMMEDIATE_BIT | (most - least) : 31),
  };
}

function sum(second: OperandSyntax): OperandSyntax {
  return {
    encode(text, statement) {
      const { base, offset } = splitAddress(text) ?? { base: "%g0", offset: text };
      return (register(base, statement) << Shift.Rs1) | second.encode(offset, statement);
    },
    print(word, label) {
      const base = REGISTER_NAMES[rs1Of(word)];
      const offset = second.print(word, label);
      if (offset === "%g0") return base;
      if (base === "%g0" && isImmediate(word)) return offset;
      return offset[0] === "-" ? `${base} - ${offset.slice(1)}` : `${base} + ${offset}`;
    },
    mask: (word) => (31 << Shift.Rs1) | second.mask(word),
  };
}

function distanceTo(text: string, statement: Statement): number {
  const distance = (statement.value(text) - statement.address) | 0;
  if (distance % 4 !== 0) statement.fail(`${text} is not a multiple of 4`);
  return distance >> 2;
}

function literal(name: string): OperandSyntax {
  return {
    encode: (text, statement) => (text === name ? 0 : statement.fail(`expected %y, %psr, %wim or %tbr, not ${text}`)),
    print: () => name,
    mask: () => 0,
  };
}

const rd = registerField(Shift.Rd);
const registerOrImmediate = registerOrConstant(-4096, 4095);
const address = sum(registerOrImmediate);

export const OPERANDS: Readonly<Record<Operand, OperandSyntax>> = {
  rd,
  rd_even: {
    ...rd,
    encode(text, statement) {
      const field = rd.encode(text, statement);
      return rdOf(field) % 2 === 0 ? field : statement.fail(`a pair starts at an even register, not ${text}`);
    },
  },
  rs1: registerField(Shift.Rs1),
  reg_or_imm: registerOrImmediate,
  reg_or_count: registerOrConstant(0, 31),
  trap: sum(registerOrConstant(0, 127)),
  address,
  "[address]": {
    encode(text, statement) {
      const inner = /^\[(.*)\]$/.exec(text)?.[1] ?? statement.fail(`expected [address], found "${text}"`);
      return address.encode(inner.trim(), statement);
    },
    print: (word, label) => `[${address.print(word, label)}]`,
    mask: address.mask,
  },
  "[address] asi": {
    encode(text, statement) {
      const [, inner, asi] = /^\[(.*)\](.+)$/.exec(text) ?? statement.fail(`expected [address] asi, found "${text}"`);
      const fields = address.encode(inner.trim(), statement);
      if (isImmediate(fields)) statement.fail("an address in an alternate space consists of registers only");
      return fields | (constant(asi.trim(), statement, 0, 255) << Shift.Asi);
    },
    print: (word, label) => `[${address.print(word, label)}] ${asiOf(word)}`,
    mask: (word) => address.mask(word) | (255 << Shift.Asi),
  },
  const22: {
    encode: (text, statement) => constant(text, statement, 0, LOW_22),
    print: (word) => `0x${(word & LOW_22).toString(16)}`,
    mask: () => LOW_22,
  },
  label22: {
    encode(text, statement) {
      const words = distanceTo(text, statement);
      return disp22Of(words) === words * 4 ? words & LOW_22 : statement.fail(`${text} is too far for a branch`);
    },
    print: (word, label) => label(disp22Of(word)),
    mask: () => LOW_22,
  },
  label30: {
    encode: (text, statement) => distanceTo(text, statement) & 0x3fffffff,
    print: (word, label) => label(disp30Of(word)),
    mask: () => 0x3fffffff,
  },
  "%y": literal("%y"),
  "%psr": literal("%psr"),
  "%wim": literal("%wim"),
  "%tbr": literal("%tbr"),
};
