/** The collectors that a sweep's points choose: where they are, what they declare, and what their folders hold. */
import { relative, sep } from "node:path";
import { SourceError } from "../../language/source.js";
import { openCollector } from "../../toolchain/collectors/folder.js";
import { ConfigError } from "../../toolchain/config.js";
import type { Firmware } from "../../toolchain/firmware.js";
import { readSource } from "../files.js";
import { firmwareHash, frozenFiles, type Inputs } from "../inputs.js";

/** A collector from outside the firmware, as a manifest records it. */
export interface CollectorRecord {
  readonly hash: string;
  /** Texts, by their paths from its folder. */
  readonly files: Readonly<Record<string, string>>;
}

/** The names of its own settings and counters. One that cannot be opened has none, and spoils only its own points. */
export function declarations(firmware: Firmware, choice: string): Record<"settings" | "counters", string[]> {
  try {
    const { settings, counters } = openCollector(firmware, choice).description;
    return { settings: Object.keys(settings), counters: Object.keys(counters) };
  } catch (error) {
    if (error instanceof ConfigError || error instanceof SourceError) return { settings: [], counters: [] };
    throw error;
  }
}

export function recordCollector(inputs: Inputs, folder: string): CollectorRecord {
  const frozen = inputs.collectors.get(folder)!;
  const textOf = (path: string): string => {
    try {
      return readSource(path, {}, frozenFiles(inputs)).text;
    } catch (error) {
      return `(${(error as Error).message})`;
    }
  };
  const files = [...frozen.keys()].sort().map((path) => [relative(folder, path).replaceAll(sep, "/"), textOf(path)]);
  return { hash: firmwareHash(frozen, folder), files: Object.fromEntries(files) };
}
