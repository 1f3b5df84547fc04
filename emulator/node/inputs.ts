/** The files that runs depend on. Many runs read them once, so that an edit meanwhile changes none of their results. */
import { createHash } from "node:crypto";
import { relative, resolve, sep } from "node:path";
import { SourceError } from "../language/source.js";
import { ConfigError } from "../toolchain/config.js";
import { type Files, SHIPPED_FIRMWARE, UsageError } from "./files.js";
import { freezeFile, freezeFirmware, type Frozen } from "./frozen-files.js";
import { collectorFolderOf, type MachineFlags } from "./settings.js";

/** The flags of a run that name files. */
type Paths = Pick<MachineFlags, "files" | "config" | "set" | "firmware" | "encoding">;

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

/** The folders of the runs' collectors that lie outside the firmware. A run with wrong settings says so itself. */
function collectorFolders(runs: readonly Paths[]): string[] {
  const choices = new Map(
    runs.map((run) => {
      const set = run.set?.filter((each) => /^\s*gc\.collector\s*=/.test(each));
      return [JSON.stringify([run.config, run.firmware, set]), { ...run, set }];
    }),
  );
  const folders = [...choices.values()].flatMap((flags) => {
    try {
      return collectorFolderOf(flags) ?? [];
    } catch (error) {
      if (error instanceof UsageError || error instanceof SourceError || error instanceof ConfigError) return [];
      throw error;
    }
  });
  return [...new Set(folders)];
}

/** The files and the folders of firmware that no output may replace. */
export function inputsOf(run: Paths): string[] {
  const { files, config, firmware = SHIPPED_FIRMWARE } = run;
  return [...files, ...(config ? [config] : []), firmware, ...collectorFolders([run])];
}

export interface Inputs {
  readonly sources: Frozen;
  readonly firmware: Frozen;
  /** By their folders: those outside the firmware. */
  readonly collectors: ReadonlyMap<string, Frozen>;
}

export function freeze(runs: readonly Paths[]): Inputs {
  const paths = new Set(runs.flatMap(({ files, config }) => (config ? [...files, config] : files)));
  const folders = new Set(runs.map(({ firmware }) => firmware));
  return {
    sources: new Map([...paths].map((path) => [resolve(path), freezeFile(path)])),
    firmware: new Map([...folders].flatMap((folder) => [...freezeFirmware(folder)])),
    collectors: new Map(collectorFolders(runs).map((folder) => [folder, freezeFirmware(folder)])),
  };
}

export function frozenFiles({ sources, firmware, collectors }: Inputs): Files {
  const find = (path: string): Uint8Array | string | undefined =>
    [sources, firmware, ...collectors.values()].find((each) => each.has(resolve(path)))?.get(resolve(path));
  return {
    has: (path) => find(path) !== undefined,
    read(path) {
      const content = find(path)!;
      if (typeof content === "string") throw new Error(content);
      return content;
    },
  };
}
