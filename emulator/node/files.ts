/** The one place where the command line reads the user's files and the package's own. */
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type DecodeOptions, decodeSource, encodingNamed, ENCODINGS } from "../language/decode.js";
import { MOST_FILE_BYTES } from "../language/limits.js";
import type { Source } from "../language/source.js";
import { type Firmware, KL1_FIRMWARE } from "../toolchain/firmware.js";

/** A wrong call. */
export class UsageError extends Error {
  static {
    this.prototype.name = "UsageError";
  }
}

function findPackageRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findPackageRoot(dirname(folder));
}

export const PACKAGE_ROOT = findPackageRoot(dirname(fileURLToPath(import.meta.url)));
export const SHIPPED_FIRMWARE = join(PACKAGE_ROOT, "firmware");
export const VERSION: string = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).version;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would exceed the limit on the size of a file",
};

export function explain(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ""] ?? message;
}

const CHUNK_BYTES = 65_536;

/**
 * Stops once the file is known to be too large, so that a device without an end is refused like any other.
 * `most` gives the limit from the file's first chunk.
 */
export function readBytes(path: string, most: (start: Uint8Array) => number): Uint8Array {
  const chunks: Buffer[] = [];
  const file = openSync(path, "r");
  try {
    for (let total = 0, length = 1; length > 0 && (total === 0 || total <= most(chunks[0]));) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      let filled = 0;
      while (filled < CHUNK_BYTES && length > 0)
        filled += length = readSync(file, chunk, filled, CHUNK_BYTES - filled, null);
      chunks.push(chunk.subarray(0, filled));
      total += filled;
    }
  } finally {
    closeSync(file);
  }
  return Buffer.concat(chunks);
}

/** Where sources come from: the disk, or copies that were taken earlier. */
export interface Files {
  has(path: string): boolean;
  read(path: string): Uint8Array;
}

export const DISK: Files = { has: existsSync, read: (path) => readBytes(path, () => MOST_FILE_BYTES) };

export function readSource(path: string, options: DecodeOptions = {}, files = DISK): Source {
  if (options.encoding !== undefined && !encodingNamed(options.encoding)) {
    throw new UsageError(`there is no encoding ${JSON.stringify(options.encoding)}; try ${ENCODINGS.join(", ")}`);
  }
  let bytes: Uint8Array;
  try {
    bytes = files.read(path);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${explain(error)}`);
  }
  return decodeSource(path, bytes, options);
}

export function readProgram(path: string, encoding?: string, files = DISK): Source {
  return readSource(path, { encoding, program: true }, files);
}

/** A copy from before KL1's additions to the microcode gets the shipped ones. */
export function openFirmware(folder = SHIPPED_FIRMWARE, files = DISK): Firmware {
  const locate = (path: string): string => resolve(path).replaceAll(sep, "/");
  const root = locate(folder);
  const additions = `${root}/${KL1_FIRMWARE}/`;
  return {
    root,
    locate,
    list: (path) => (existsSync(path) && statSync(path).isDirectory() ? readdirSync(path) : []),
    read(path) {
      if (files.has(path)) return readSource(path, {}, files);
      if (!path.startsWith(additions) || files.has(`${additions}main.s`)) return undefined;
      return { ...readSource(join(SHIPPED_FIRMWARE, path.slice(root.length))), name: path };
    },
  };
}

/** A device or a pipe, such as /dev/null. */
export function isSpecial(path: string): boolean {
  return existsSync(path) && !statSync(path).isFile();
}

/** A name that is no file of the user's may be one of the configurations in bench/configurations/. */
export function locateConfiguration(name: string, folder = "."): string {
  const shipped = join(PACKAGE_ROOT, "bench", "configurations", `${name}.json`);
  return /^\w+$/.test(name) && !existsSync(join(folder, name)) && existsSync(shipped) ? shipped : name;
}
