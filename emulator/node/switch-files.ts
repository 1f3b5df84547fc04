/** Loads a user's switch unit from a JavaScript module. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { messageOf } from "../switches/bench.js";
import { admit, checkRestorable } from "../switches/guard.js";
import { readSource, UsageError } from "./files.js";

const HINTS: Readonly<Record<string, string>> = {
  ERR_UNKNOWN_FILE_EXTENSION: "give a .js or .mjs file; compile TypeScript first",
  ERR_MODULE_NOT_FOUND: "it can import pie64/network inside a clone, or in a folder where pie64 is installed",
};

async function defaultExport(path: string): Promise<unknown> {
  readSource(path); // for its message, if the file cannot be read
  try {
    return ((await import(pathToFileURL(resolve(path)).href)) as { default?: unknown }).default;
  } catch (error) {
    const hint = HINTS[(error as NodeJS.ErrnoException | undefined)?.code ?? ""];
    throw new UsageError(`cannot load ${path}: ${messageOf(error)}${hint ? `; ${hint}` : ""}`);
  }
}

/** The unit has passed the safety laws, and the law `state` too if its run must be `restorable`. */
export async function loadSwitch(path: string, restorable = false): Promise<SwitchFactory> {
  const make = await defaultExport(path);
  if (typeof make !== "function" || /^class\b/.test(String(make))) {
    throw new UsageError(`${path} must end like this: export default (pins) => new YourUnit(pins);`);
  }
  try {
    const admitted = admit(make as SwitchFactory);
    if (restorable) checkRestorable(admitted);
    return admitted;
  } catch (error) {
    throw new UsageError(`cannot use ${path}: ${messageOf(error)}`);
  }
}
