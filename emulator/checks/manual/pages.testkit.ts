/** The manual's pages, parsed. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Slugger from "github-slugger";
import { marked, type MarkedToken, type Token } from "marked";
import { ROOT } from "../kits/machine.testkit.js";

export const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

/** Paths from the project's root. */
export function filesIn(folder: string, name: RegExp): string[] {
  const paths = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return paths.filter((path) => name.test(path)).map((path) => join(folder, path));
}

function flatten(tokens: Token[]): MarkedToken[] {
  const all: MarkedToken[] = [];
  marked.walkTokens(tokens, (token) => void all.push(token as MarkedToken));
  return all;
}

/** Every token of a page, nested ones too, in order. */
export const tokensOf = (page: string) => flatten(marked.lexer(read(page)));

/** The targets of links and pictures, in Markdown or in HTML. */
export function linksOf(page: string): string[] {
  return tokensOf(page).flatMap((token) => {
    if (token.type === "link" || token.type === "image") return [token.href];
    return token.type === "html" ? [...token.text.matchAll(/(?:src|href)="(.*?)"/g)].map(([, target]) => target) : [];
  });
}

/** As GitHub makes them from the headings. */
export function anchorsOf(page: string): string[] {
  const slugger = new Slugger();
  const plain = (token: MarkedToken) => (token.type === "text" || token.type === "codespan" ? token.text : "");
  return tokensOf(page).flatMap((token) =>
    token.type === "heading" ? [slugger.slug(flatten(token.tokens).map(plain).join(""))] : [],
  );
}
