/**
 * The build's step after tsc. tsc writes to .cache/, where it compiles only what has changed, but never deletes. So
 * dist/ is made anew from the modules there that still have a source, and the later steps are free to write over them.
 */
import { cpSync, existsSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../..", import.meta.url));
const ROOT = join(CACHE, "..");

function hasSource(output: string): boolean {
  return existsSync(join(ROOT, relative(CACHE, output).replace(/\.(js|d\.ts)$/, ".ts")));
}

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
cpSync(join(CACHE, "emulator"), join(ROOT, "dist/emulator"), { recursive: true, filter: hasSource });
