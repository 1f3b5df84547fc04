/** Reads the arguments of commands. */
import { NIP_NAMES } from "../../observe/names.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import { type Location, REGISTER_COUNTS, type Unit, unitName } from "../scene.js";

export function words(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

export function noMore(rest: readonly string[]): void {
  if (rest.length > 0) throw new DebuggerError(`unexpected ${rest.join(" ")}`);
}

/** Decimal, with or without separators or an exponent, or hexadecimal. */
export function wholeNumber(text: string, what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  const digits = /^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/[,_]/g, "") : text;
  const value = /^(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(digits) ? Number(digits) : NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? (least > 0 ? ` from ${least} up` : "") : ` from ${least} to ${most}`;
  throw new DebuggerError(`${what} must be a whole number${range}${text === "" ? "" : `, not ${text}`}`);
}

export function iuNumber({ scene }: Debugger, text: string): number {
  return wholeNumber(text, "the IU", 0, scene.machine.ius.length - 1);
}

/** Takes a closing `iu N` off the text. */
export function splitIu(core: Debugger, text: string): [rest: string, iu: number | undefined] {
  const [, rest = text, iu] = /^(.*?)(?:^|\s+)iu\s+(\S+)$/s.exec(text) ?? [];
  return [rest, iu === undefined ? undefined : iuNumber(core, iu)];
}

export function units({ scene }: Debugger): Unit[] {
  return [
    { processor: "unired" },
    ...scene.contexts.map((lane): Unit => ({ processor: "unired", lane })),
    { processor: "sparc" },
    { processor: "nip" },
    ...NIP_NAMES.map((_, lane): Unit => ({ processor: "nip", lane })),
  ];
}

export function findUnit(core: Debugger, name: string | undefined): Unit | undefined {
  return units(core).find((unit) => unitName(unit) === name);
}

export function unitNamed(core: Debugger, name: string): Unit {
  const unit = findUnit(core, name);
  if (unit) return unit;
  throw new DebuggerError(`there is no processor ${name}; there are ${units(core).map(unitName).join(", ")}`);
}

/** For "any context" or "any NIP", the one that worked last. */
export function definiteUnit(core: Debugger, unit: Unit): Required<Unit> {
  if (unit.lane !== undefined) return { ...unit, lane: unit.lane };
  const work = core.history().flatMap((record) => record.work);
  return { ...unit, lane: work.findLast(({ processor }) => processor === unit.processor)?.lane ?? 0 };
}

/** `$NAME` in the processor in hand, `$UNIT.NAME`, or a SPARC register such as `%g2`. Undefined for other text. */
export function registerValue(core: Debugger, text: string): number | undefined {
  const [, owner, name] = /^(?:\$(?:([\w-]+)\.)?|(?=%))(%?\w+)$/.exec(text) ?? [];
  if (name === undefined) return undefined;
  const { scene, iu } = core;
  const asked = owner ?? (name.startsWith("%") ? "sparc" : undefined);
  const unit = definiteUnit(core, asked === undefined ? core.unit : unitNamed(core, asked));
  const register = scene.registerNames(unit.processor).number(name, scene.nextInstruction(iu, unit));
  if (register !== undefined && register < REGISTER_COUNTS[unit.processor]) return scene.register(iu, unit, register);
  throw new DebuggerError(`${unitName(unit)} has no register ${name}; see info registers`);
}

export function checkLocation({ scene }: Debugger, { iu, address }: Location): Location {
  wholeNumber(String(iu), "the IU", 0, scene.machine.ius.length - 1);
  wholeNumber(String(address), "the address", 0, scene.heap.words(0).length - 1);
  return { iu, address };
}

/** `ADDRESS` in the IU in hand, or `IU:ADDRESS`. Undefined for other text. */
export function writtenLocation(core: Debugger, text: string): Location | undefined {
  const [, iu, address] = /^\*?(?:(\d+):)?(\d[\d,_]*|0x[\da-f]+)$/i.exec(text) ?? [];
  if (address === undefined) return undefined;
  return checkLocation(core, {
    iu: iu === undefined ? core.iu : Number(iu),
    address: wholeNumber(address, "the address"),
  });
}
