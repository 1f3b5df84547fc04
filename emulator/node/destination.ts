/** What the name of an output stands for, and whether it may be written. */
import { accessSync, type BigIntStats, constants, existsSync, fstatSync, lstatSync, readlinkSync } from "node:fs";
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { explain, UsageError } from "./files.js";
import { firmwareFiles } from "./frozen-files.js";

export type Destination =
  /** `path` has no symbolic link left in it. The file need not exist. */
  | { readonly kind: "file"; readonly path: string }
  /** The shell has opened it, perhaps to append, so opening it again would lose what it holds. */
  | { readonly kind: "descriptor"; readonly descriptor: number }
  | { readonly kind: "device" };

const STANDARD_STREAMS = [1, 2];
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`);

export function cannotWrite(path: string, error: unknown): UsageError {
  return new UsageError(`cannot write ${path}: ${explain(error)}`);
}

const statsOf = (path: string): BigIntStats | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });
const identity = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

export function destinationOf(path: string): Destination {
  const stats = statsOf(path); // refuses a loop of links
  if (stats?.isDirectory() || path.endsWith(sep)) throw new Error("it is a folder");
  if (stats && !stats.isFile() && !stats.isSocket()) return { kind: "device" };
  const stream = stats && STANDARD_STREAMS.find((fd) => identity(fstatSync(fd, { bigint: true })) === identity(stats));
  if (stream !== undefined) return { kind: "descriptor", descriptor: stream };
  for (let link = path; ;) {
    const real = join(realpathSync.native(dirname(link)), basename(link));
    const descriptor = DESCRIPTOR.exec(real)?.[1];
    if (descriptor !== undefined) return { kind: "descriptor", descriptor: Number(descriptor) };
    if (!lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) {
      return stats?.isSocket() ? { kind: "device" } : { kind: "file", path: real };
    }
    const next = readlinkSync(real);
    link = isAbsolute(next) ? next : dirname(real) + sep + next;
  }
}

/** The same for all names of a file that an output would replace. Nothing for a stream, which several may share. */
export function replacedFile(path: string): string | undefined {
  const destination = destinationOf(path);
  if (destination.kind !== "file") return undefined;
  const stats = statsOf(path);
  return stats ? identity(stats) : destination.path;
}

/**
 * Finds out before a long run that its results can be written, and that they overwrite none of its inputs, under any
 * name. A folder among the inputs is one of firmware.
 */
export function checkOutput(path: string, inputs: readonly string[]): void {
  if (path === "") throw new UsageError("the name of an output file is empty");
  try {
    const destination = destinationOf(path);
    const stats = statsOf(path);
    if (stats?.isFile()) {
      const files = [...new Set(inputs)]
        .filter((input) => existsSync(input))
        .flatMap((input) => (statSync(input).isDirectory() ? firmwareFiles(input) : input));
      if (files.some((file) => identity(statsOf(file)!) === identity(stats))) throw new Error("it is an input");
    }
    if (destination.kind === "descriptor") fstatSync(destination.descriptor);
    else accessSync(stats || destination.kind === "device" ? path : dirname(destination.path), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
