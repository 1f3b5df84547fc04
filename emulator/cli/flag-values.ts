/** The values of flags, checked. */
import { UsageError } from "../node/files.js";

function refuse(flag: string, expected: string, text: string): never {
  throw new UsageError(`--${flag} must be ${expected}, not ${JSON.stringify(text)}`);
}

export function share(flag: string, text: string): number {
  const valid = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number(text) <= 1;
  return valid ? Number(text) : refuse(flag, "a number from 0 to 1", text);
}

export function whole(flag: string, text: string, least: number, most: number): number {
  const valid = /^\d+(e\d+)?$/i.test(text) && Number(text) >= least && Number(text) <= most;
  return valid ? Number(text) : refuse(flag, `a whole number from ${least} to ${most}`, text);
}

export function oneOf<Name extends string>(flag: string, text: string, names: readonly Name[]): Name {
  return names.find((name) => name === text) ?? refuse(flag, `one of ${names.join(", ")}`, text);
}
