/**
 * The build's step before tsc, and so plain JavaScript. language/ reads no files, as it must run in a browser, so it
 * gets the text of the GHC library as a module.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { URL } from "node:url";

const FOLDER = new URL("../language/ghc/", import.meta.url);

const text = readFileSync(new URL("library.ghc", FOLDER), "utf8");
writeFileSync(
  new URL("library-text.ts", FOLDER),
  `/** Made from library.ghc by \`npm run build\`. */\nexport const LIBRARY_TEXT: string = ${JSON.stringify(text)};\n`,
);
