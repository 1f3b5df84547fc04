/**
 * A step of the build. Node takes about a millisecond to load a module, and `pie64 run` needs 300. So this replaces
 * cli/main.js with a bundle, whose pieces lie in dist/command/ and are still loaded on demand. The library, the tests
 * and the workers use the modules themselves.
 */
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";
import { licences } from "./licences.js";

const DIST = fileURLToPath(new URL("../..", import.meta.url));
const YARGS = dirname(fileURLToPath(import.meta.resolve("yargs")));
const MAIN = "emulator/cli/main";
/** As deep as main.js, so that one relative path leads from either to dist/. */
const PIECES = "command/pieces";

/** The packages that every command needs. They are bundled, with all that they import but `FOR_HELP`. */
const BUNDLED = /^(yargs|zod|@noble\/hashes\/.*)$/;
/** These lay out yargs's help. Loading them takes a tenth of a second, so it waits until they are called. */
const FOR_HELP = /^(cliui|string-width)$/;

function onFirstCall(name: string): string {
  return `import { createRequire } from "node:module";
    export default (...operands) => {
      const loaded = createRequire(import.meta.resolve("yargs"))(${JSON.stringify(name)});
      return (loaded.default ?? loaded)(...operands);
    };`;
}

/** An expression for the URL that the module has outside the bundle, from which it finds other files. */
function homeOf(path: string): string {
  const from = (folder: string): string => relative(folder, path).replaceAll(sep, "/");
  if (path.startsWith(YARGS + sep)) return `new URL(${JSON.stringify(from(YARGS))}, import.meta.resolve("yargs")).href`;
  return `new URL(${JSON.stringify(`../../${from(DIST)}`)}, import.meta.url).href`;
}

const plugin: Plugin = {
  name: "pie64",
  setup(bundler) {
    bundler.onResolve({ filter: FOR_HELP }, ({ path }) => ({ path, namespace: "help" }));
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, importer }) =>
      importer.startsWith(DIST) && !BUNDLED.test(path) ? { external: true } : undefined,
    );
    bundler.onLoad({ filter: FOR_HELP, namespace: "help" }, ({ path }) => ({ contents: onFirstCall(path) }));
    bundler.onLoad({ filter: /\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8")
        .replaceAll("import.meta.url", () => homeOf(path))
        // Only in this form can the bundler leave out what is not used, such as sixty languages.
        .replace('import { z } from "zod"', 'import * as z from "zod"'),
    }));
  },
};

rmSync(join(DIST, PIECES), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: DIST,
  entryPoints: { [MAIN]: `./${MAIN}.js` },
  outdir: DIST,
  chunkNames: `${PIECES}/[name]-[hash]`,
  allowOverwrite: true,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  plugins: [plugin],
  logLevel: "warning",
});
chmodSync(join(DIST, `${MAIN}.js`), 0o755);
writeFileSync(join(DIST, PIECES, "../licences.txt"), licences(DIST, Object.keys(metafile.inputs)));
