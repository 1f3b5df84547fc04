import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { PATIENT, ROOT } from "../kits/machine.testkit.js";
import { anchorsOf, filesIn, linksOf, read, tokensOf } from "./pages.testkit.js";

const INDEX = "docs/README.md";
const PAGES = ["README.md", ...filesIn("docs", /\.md$/)];
const SOURCES = ["emulator", "firmware", "programs", "bench"].flatMap((folder) =>
  filesIn(folder, /\.(tsx?|js|json|html|s|S|inc|fl|ghc|kl1)$/),
);

/** A path from the project's root, perhaps with an anchor. */
function exists(target: string): boolean {
  const [path, anchor] = target.split("#");
  return existsSync(join(ROOT, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

function localTargets(page: string): string[] {
  const local = linksOf(page).filter((link) => !/^[a-z]+:/.test(link));
  return local.map((link) => (link.startsWith("#") ? page + link : join(dirname(page), decodeURI(link))));
}

function broken(files: string[], targetsOf: (file: string) => string[]): string[] {
  const named = files.flatMap((file) => targetsOf(file).map((target) => ({ file, target })));
  expect(named.length).toBeGreaterThan(0);
  return named.filter(({ target }) => !exists(target)).map(({ file, target }) => `${file}: ${target}`);
}

describe("the manual", PATIENT, () => {
  it("has no link to a missing page, picture or heading", () => {
    expect(broken(PAGES, localTargets)).toEqual([]);
  });

  it("names no missing file or folder of the project", () => {
    const path = /^(emulator|firmware|programs|bench|docs|\.ci|\.config)\/[\w./-]*$/;
    const paths = (page: string) =>
      tokensOf(page).flatMap((token) => (token.type === "codespan" && path.test(token.text) ? [token.text] : []));
    expect(broken(PAGES, paths)).toEqual([]);
  });

  it("has every page that a message or a comment names", () => {
    expect(broken(SOURCES, (file) => read(file).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? [])).toEqual([]);
  });

  it("lists every page in its index", () => {
    const listed = ["README.md", INDEX, ...localTargets(INDEX)];
    expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
  });
});
