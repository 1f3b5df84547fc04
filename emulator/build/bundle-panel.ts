/** The build's step after record-hardware.ts. It bundles the page and the worker into dist/panel/. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licences } from "./licences.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const OUT = join(ROOT, "dist/panel");
const PAGE = "emulator/panel/page";

const shared = {
  absWorkingDir: ROOT,
  outdir: OUT,
  bundle: true,
  format: "esm",
  target: "es2023",
  metafile: true,
  legalComments: "none",
} as const;

const results = await Promise.all([
  build({ ...shared, entryPoints: { page: `${PAGE}/main.tsx` }, minify: true }),
  // From what tsc has written, so that the worker runs the very code that the terminal does.
  build({ ...shared, entryPoints: { worker: "dist/emulator/panel/worker/main.js" }, minifyWhitespace: true }),
]);

const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const own = readFileSync(join(ROOT, "LICENSE"), "utf8");
writeFileSync(join(OUT, "licences.txt"), `== pie64 ==\n\n${own}\n\n${licences(ROOT, inputs)}`);
for (const name of ["index.html", "icon.svg"]) copyFileSync(join(ROOT, PAGE, name), join(OUT, name));
