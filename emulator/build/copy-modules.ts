/**
 * The build's step after tsc. tsc writes to .cache/, where it compiles only what has changed, but never deletes. So
 * dist/ is made anew from the modules there that still have a source, and the later steps are free to write over them.
 */
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../..", import.meta.url));
const ROOT = join(CACHE, "..");

rmSync(join(ROOT, "dist"), { recursive: true, force: true, maxRetries: 5 });
// Not by cpSync, which on Windows hands its filter paths of another form than it was given.
for (const name of readdirSync(join(CACHE, "emulator"), { recursive: true, encoding: "utf8" })) {
  const source = name.replace(/\.(js|d\.ts)$/, ".ts");
  if (source === name || !existsSync(join(ROOT, "emulator", source))) continue;
  const target = join(ROOT, "dist/emulator", name);
  mkdirSync(dirname(target), { recursive: true });
  copyFileSync(join(CACHE, "emulator", name), target);
}
