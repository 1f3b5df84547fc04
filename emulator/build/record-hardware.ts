/**
 * The build's step after copy-modules.ts. It parses the hardware's modules in dist/, and writes their syntax trees over
 * accelerator/recording.js, where the translator finds them.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { recordModule } from "./record-module.js";

const HARDWARE = new URL("../hardware/", import.meta.url);
const NOT_TICKED = /^observation\//;

const paths = readdirSync(fileURLToPath(HARDWARE), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".js") && !NOT_TICKED.test(path))
  .sort();

const imported: string[] = [];

/** The name under which the recording imports a module. */
function namespaceOf(url: URL): string {
  const specifier = `../hardware/${url.href.slice(HARDWARE.href.length)}`;
  if (!imported.includes(specifier)) imported.push(specifier);
  return `$${imported.indexOf(specifier)}`;
}

const modules = paths.map((path) => {
  const url = new URL(path, HARDWARE);
  return recordModule(readFileSync(url, "utf8"), (specifier) => namespaceOf(specifier ? new URL(specifier, url) : url));
});

const lines = [
  "// Written by build/record-hardware.ts.",
  ...imported.map((specifier, index) => `import * as $${index} from ${JSON.stringify(specifier)};`),
  `export function recordedModules() {\n  return [\n${modules.join(",\n")}\n  ];\n}\n`,
];
writeFileSync(new URL("../accelerator/recording.js", HARDWARE), lines.join("\n"));
