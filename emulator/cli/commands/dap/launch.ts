/** From the arguments of a launch to a debugger. They are `run`'s flags, as `gcEvery` or as `gc-every`. */
import { explain, UsageError } from "../../../node/files.js";
import { flattenSettings } from "../../../node/settings.js";
import { RUN_FLAGS } from "../../flags.js";
import type { RunFlags } from "../../running/session.js";

function texts(name: string, value: unknown): string[] {
  const values: unknown[] = [value].flat();
  if (values.every((each) => typeof each === "string" || typeof each === "number")) return values.map(String);
  throw new UsageError(`${name} takes a text or a number, not ${JSON.stringify(value)}`);
}

function flagValue(name: string, flag: object, value: unknown): unknown {
  if ("type" in flag && flag.type === "boolean") {
    if (typeof value === "boolean") return value;
    throw new UsageError(`${name} takes true or false`);
  }
  if (name === "set") {
    if (typeof value !== "object" || Array.isArray(value)) return texts(name, value);
    return flattenSettings(value!).map(([key, each]) => `${key}=${String(each)}`);
  }
  const [text, ...more] = texts(name, value);
  if (text === undefined || more.length > 0) throw new UsageError(`${name} takes one value`);
  const choices = "choices" in flag ? (flag.choices as string[]) : undefined;
  if (choices && !choices.includes(text)) throw new UsageError(`${name} takes one of ${choices.join(", ")}`);
  return "coerce" in flag ? (flag.coerce as (given: string) => string)(text) : text;
}

/** Editors add keys of their own, so unknown ones are passed over. It enters `cwd`, from which paths start. */
export function launchFlags(given: Readonly<Record<string, unknown>>): RunFlags {
  const files = texts("program", given.program ?? given.files ?? []);
  if (files.length === 0) throw new UsageError("a launch needs a program: a source file, or a list of them");
  if (given.cwd) {
    const [folder] = texts("cwd", given.cwd);
    try {
      process.chdir(folder);
    } catch (error) {
      throw new UsageError(`cannot enter ${folder}: ${explain(error)}`);
    }
  }
  const flags = Object.entries(RUN_FLAGS).flatMap(([name, flag]) => {
    const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const value = given[key] ?? given[name] ?? "";
    return value === "" ? [] : [[key, flagValue(key, flag, value)]];
  });
  return { ...Object.fromEntries(flags), files, "--": texts("args", given.args ?? []) };
}
