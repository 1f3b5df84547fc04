import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Source } from "../../language/source.js";

export const CASES_FOLDER = fileURLToPath(new URL("../cases", import.meta.url));
export const PROGRAMS_FOLDER = fileURLToPath(new URL("../../../programs", import.meta.url));

/** A program with what its `% key: value` comments expect of a run. */
export interface Case {
  /** The file's name without its folder. */
  readonly name: string;
  readonly path: string;
  readonly source: Source;
  readonly goal: string;
  /** The whole of standard output, one `% out:` for each line. It applies only when `exit` is 0. */
  readonly out: string;
  /** Standard input, one `% in:` for each line. */
  readonly input: string;
  readonly exit: number;
  /** Further arguments for `pie64 run`. */
  readonly flags: readonly string[];
  /** The machine sizes to run it on. */
  readonly ius: readonly number[];
  /** Standard error must match each of these. */
  readonly err: readonly RegExp[];
  /** The collectors that must have run under the `paper` preset. */
  readonly collects: readonly string[];
}

/** The programs of a folder, in order of name. */
export function listCases(folder: string): Case[] {
  return readdirSync(folder)
    .filter((name) => /\.(fl|ghc|kl1)$/.test(name))
    .sort()
    .map((name) => readCase(join(folder, name)));
}

function readCase(path: string): Case {
  const name = basename(path);
  const text = readFileSync(path, "utf8");
  const header = (key: string) => [...text.matchAll(new RegExp(`^% ${key}: (.*)$`, "gm"))].map((match) => match[1]);
  const lines = (key: string) =>
    header(key)
      .map((line) => `${line}\n`)
      .join("");
  return {
    name,
    path,
    source: { name, text },
    goal: header("goal")[0] ?? "main",
    out: lines("out"),
    input: lines("in"),
    exit: Number(header("exit")[0] ?? 0),
    flags: header("flags").flatMap((flags) => flags.split(" ")),
    ius: (header("ius")[0] ?? "1 4 64").split(" ").map(Number),
    err: header("err").map((pattern) => new RegExp(pattern, "i")),
    collects: header("collects"),
  };
}
