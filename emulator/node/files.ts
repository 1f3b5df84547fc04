/** The one place where the command line reads the user's files and the package's own. */
import { accessSync, closeSync, constants, existsSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type DecodeOptions, decodeSource, encodingNamed, ENCODINGS } from "../language/decode.js";
import { MOST_FILE_BYTES } from "../language/limits.js";
import type { Source } from "../language/source.js";
import type { Firmware } from "../toolchain/image.js";

/** A wrong call. */
export class UsageError extends Error {}

function findPackageRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findPackageRoot(dirname(folder));
}

export const PACKAGE_ROOT = findPackageRoot(dirname(fileURLToPath(import.meta.url)));

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

export function explain(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ""] ?? message;
}

const CHUNK_BYTES = 65_536;

/** Stops once the file is known to be too large, so that a device without an end is refused like any other. */
function readBytes(path: string): Buffer {
  const chunks: Buffer[] = [];
  const file = openSync(path, "r");
  try {
    for (let total = 0, length = 1; length > 0 && total <= MOST_FILE_BYTES; total += length) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      length = readSync(file, chunk);
      chunks.push(Buffer.from(chunk.subarray(0, length)));
    }
  } finally {
    closeSync(file);
  }
  return Buffer.concat(chunks);
}

export function readSource(path: string, options: DecodeOptions = {}): Source {
  if (options.encoding !== undefined && !encodingNamed(options.encoding)) {
    throw new UsageError(`there is no encoding ${JSON.stringify(options.encoding)}; try ${ENCODINGS.join(", ")}`);
  }
  let bytes: Buffer;
  try {
    bytes = readBytes(path);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${explain(error)}`);
  }
  return decodeSource(path, bytes, options);
}

export function readProgram(path: string, encoding?: string): Source {
  return readSource(path, { encoding, program: true });
}

export function openFirmware(folder: string = join(PACKAGE_ROOT, "firmware")): Firmware {
  return {
    root: resolve(folder).replaceAll(sep, "/"),
    read: (path) => (existsSync(path) ? readSource(path) : undefined),
  };
}

/** A device or a pipe, such as /dev/null, which is written to as it is. */
export function isSpecial(path: string): boolean {
  return existsSync(path) && !statSync(path).isFile();
}

/** Finds out before a long run that its results can be written, and that they overwrite none of its inputs. */
export function checkOutput(path: string, inputs: readonly string[]): void {
  if (path === "") throw new UsageError("the name of an output file is empty");
  try {
    const exists = existsSync(path);
    if (exists && statSync(path).isDirectory()) throw new Error(REASONS.EISDIR);
    if (exists && inputs.some((input) => realpathSync(input) === realpathSync(path))) throw new Error("it is an input");
    accessSync(exists ? path : dirname(path) + sep, constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${explain(error)}`);
  }
}
