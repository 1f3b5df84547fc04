/** The files that runs depend on. Many runs read them once, so that an edit meanwhile changes none of their results. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { DISK, explain, type Files, SHIPPED_FIRMWARE, UsageError } from "./files.js";

/** The flags of a run that name files. */
interface Paths {
  readonly files: readonly string[];
  readonly config?: string;
  readonly firmware?: string;
}

/** By absolute path: a file's bytes, or why it cannot be read. It can be sent to a thread. */
export type Frozen = ReadonlyMap<string, Uint8Array | string>;

const ASSEMBLY = /\.(s|h|inc)$|(^|[/\\])collector\.json$/i;
const INCLUDE = /#\s*include\b[^"\n]*"([^"\n]+)"/g;

function attempt(path: string): Uint8Array | string {
  try {
    return DISK.read(path);
  } catch (error) {
    return explain(error);
  }
}

/** A folder's assembly source, and all that it includes from anywhere. */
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
    const content = attempt(path);
    frozen.set(path, content);
    // Without its zeros, UTF-16 shows its names too.
    const text = typeof content === "string" ? "" : new TextDecoder().decode(content.filter((byte) => byte !== 0));
    for (const [, name] of text.matchAll(INCLUDE)) paths.add(resolve(dirname(path), name));
  }
  return frozen;
}

export function hash(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** It does not depend on where the folder lies. */
export function firmwareHash(frozen: Frozen, folder = SHIPPED_FIRMWARE): string {
  const files = [...frozen].map(([path, content]) => `${relative(folder, path).replaceAll(sep, "/")} ${hash(content)}`);
  return hash(files.sort().join());
}

/** For a report. `name` is the folder as the user gave it. */
export function describeFirmware(digest: string, name = "shipped"): string {
  return `${name} (hash ${digest.slice(0, 12)})`;
}

export function firmwareFiles(folder: string): string[] {
  return [...freezeFirmware(folder).keys()];
}

/** The files and the folder of firmware that no output may replace. */
export function inputsOf({ files, config, firmware = SHIPPED_FIRMWARE }: Paths): string[] {
  return [...files, ...(config ? [config] : []), firmware];
}

export interface Inputs {
  readonly sources: Frozen;
  readonly firmware: Frozen;
}

export function freeze(runs: readonly Paths[]): Inputs {
  const paths = new Set(runs.flatMap(({ files, config }) => (config ? [...files, config] : files)));
  const folders = new Set(runs.map(({ firmware }) => firmware));
  return {
    sources: new Map([...paths].map((path) => [resolve(path), attempt(path)])),
    firmware: new Map([...folders].flatMap((folder) => [...freezeFirmware(folder)])),
  };
}

export function frozenFiles({ sources, firmware }: Inputs): Files {
  const find = (path: string): Uint8Array | string | undefined =>
    sources.get(resolve(path)) ?? firmware.get(resolve(path));
  return {
    has: (path) => find(path) !== undefined,
    read(path) {
      const content = find(path)!;
      if (typeof content === "string") throw new Error(content);
      return content;
    },
  };
}
