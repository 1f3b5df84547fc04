/** The one place where the command line reads the user's files and the package's own. */
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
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

/** UTF-8, or UTF-16 with a byte-order mark. Anything else is refused, since a guess could change an atom. */
function decode(name: string, bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString("hex");
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  const spoilt = encoding === "utf-8" && !Buffer.from(bytes.toString("utf8")).equals(bytes);
  const at = spoilt ? text.indexOf("\ufffd") : text.indexOf("\0");
  if (at < 0) return text;
  const line = text.slice(0, at).split(/\r\n|\r|\n/).length;
  throw new UsageError(`${name}:${line}: this is not UTF-8 text; save the file as UTF-8`);
}

export function readSource(path: string): Source {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${explain(error)}`);
  }
  return { name: path, text: decode(path, bytes) };
}

export function openFirmware(folder: string = join(PACKAGE_ROOT, "firmware")): Firmware {
  return {
    root: resolve(folder).replaceAll(sep, "/"),
    read: (path) => (existsSync(path) ? readSource(path) : undefined),
  };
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
