/**
 * The build's step after copy-modules.ts. It parses the modules in dist/ that a tick reaches, and writes their syntax trees over
 * accelerator/recording.js, where the translator finds them.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { recordModule } from "./record-module.js";

const EMULATOR = new URL("../", import.meta.url);
const NOT_TICKED = /^(hardware|engine)\/(machine|observation\/(monitor|iu-probe)|scheduling\/tick-iu)/;
const THREADS = ["journal", "partition"].map((name) => `accelerator/threads/${name}.js`);

const pathsIn = (folder: string): string[] =>
  readdirSync(fileURLToPath(new URL(folder, EMULATOR)), { recursive: true, encoding: "utf8" }).map(
    (path) => `${folder}/${path.replaceAll("\\", "/")}`,
  );

const paths = ["hardware", "engine"]
  .flatMap(pathsIn)
  .filter((path) => path.endsWith(".js") && !NOT_TICKED.test(path))
  .concat(THREADS)
  .sort();

const imported: string[] = [];

/** The name under which the recording imports a module. */
function namespaceOf(url: URL): string {
  const specifier = `../${url.href.slice(EMULATOR.href.length)}`;
  if (!imported.includes(specifier)) imported.push(specifier);
  return `$${imported.indexOf(specifier)}`;
}

const modules = paths.map((path) => {
  const url = new URL(path, EMULATOR);
  return recordModule(readFileSync(url, "utf8"), (specifier) => namespaceOf(specifier ? new URL(specifier, url) : url));
});

const lines = [
  "// Written by build/record-hardware.ts.",
  ...imported.map((specifier, index) => `import * as $${index} from ${JSON.stringify(specifier)};`),
  `export function recordedModules() {\n  return [\n${modules.join(",\n")}\n  ];\n}\n`,
];
writeFileSync(new URL("accelerator/recording.js", EMULATOR), lines.join("\n"));
