/** Copies of files as they are now. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { DISK, explain, SHIPPED_FIRMWARE, UsageError } from "./files.js";

/** By absolute path: a file's bytes, or why it cannot be read. It can be sent to a thread. */
export type Frozen = ReadonlyMap<string, Uint8Array | string>;

const ASSEMBLY = /\.(s|h|inc)$|(^|[/\\])collector\.json$/i;
const INCLUDE = /#\s*include\b[^"\n]*"([^"\n]+)"/g;

export function freezeFile(path: string): Uint8Array | string {
  try {
    return DISK.read(path);
  } catch (error) {
    return explain(error);
  }
}

/** A folder's assembly source and collectors' descriptions, and all that it includes from anywhere. */
export function freezeFirmware(folder: string = SHIPPED_FIRMWARE): Frozen {
  let names: string[];
  try {
    names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  } catch (error) {
    throw new UsageError(`cannot read ${folder}: ${explain(error)}`);
  }
  const frozen = new Map<string, Uint8Array | string>();
  const paths = new Set(names.filter((name) => ASSEMBLY.test(name)).map((name) => resolve(join(folder, name))));
  for (const path of paths) {
    if (!existsSync(path)) continue;
    const content = freezeFile(path);
    frozen.set(path, content);
    // Without its zeros, UTF-16 shows its names too.
    const text = typeof content === "string" ? "" : new TextDecoder().decode(content.filter((byte) => byte !== 0));
    for (const [, name] of text.matchAll(INCLUDE)) paths.add(resolve(dirname(path), name));
  }
  return frozen;
}

export function firmwareFiles(folder: string): string[] {
  return [...freezeFirmware(folder).keys()];
}
