/** Clauses as they stand in the sources. */
import { userKey } from "../../language/origin.js";
import { sourceLines } from "../../language/source.js";
import { choosePredicates } from "../../observe/goals/trace.js";
import type { Commit } from "../../toolchain/compiler/commit.js";
import { DebuggerError } from "../errors.js";
import type { Scene } from "../scene.js";
import { findSource, type Site } from "../sites.js";
import type { Lineage } from "./lineage.js";

/** A comment, a character's code, a quoted text, a word, a run of symbols, or any other character. */
const TOKEN =
  /%.*|\/\*[^]*?\*\/|0'(?:\\.|''|.)|'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|[\p{L}\p{N}_]+|[-+*/\\^<>=~:.?@#&$]+|\S/gu;

interface ClauseText {
  readonly lines: readonly string[];
  /** Its variables but `_`, in order of appearance. */
  readonly names: readonly string[];
}

const TEXTS = new WeakMap<Commit, ClauseText>();

export function textOf(commit: Commit): ClauseText {
  const known = TEXTS.get(commit);
  if (known) return known;
  const { source, line, column } = commit.clause.place;
  const lines = sourceLines(source).slice(line - 1);
  const rest = [...(lines[0] ?? "")].slice(column - 1).join("") + ["", ...lines.slice(1)].join("\n");
  const names = new Set<string>();
  let end = rest.length;
  for (const { 0: token, index } of rest.matchAll(TOKEN)) {
    if (/^[\p{Lu}_]/u.test(token) && token !== "_") names.add(token);
    if (token !== "." || /[^\s%]/.test(rest[index + 1] ?? "")) continue;
    end = index;
    break;
  }
  const text = { lines: lines.slice(0, rest.slice(0, end).split("\n").length), names: [...names] };
  TEXTS.set(commit, text);
  return text;
}

export function namesOf(commit: Commit): readonly string[] {
  return textOf(commit).names;
}

export function predicateOf({ predicate }: Commit): string {
  return userKey(predicate.name, predicate.arity);
}

/** `NAME/ARITY`, `NAME` or `FILE:LINE`. A line outside every clause stands for the next clause. */
export function findCommits({ scene, lineage }: { scene: Scene; lineage: Lineage }, place: string): Site[] {
  lineage.check();
  let found = [...lineage.sites].filter(([, commit]) => commit.countsAsReduction);
  const [, file, written] = /^(.+):(\d+)$/.exec(place) ?? [];
  if (written === undefined) {
    const keys = choosePredicates(scene.image, place, (message) => new DebuggerError(message));
    found = found.filter(([, commit]) => keys?.has(predicateOf(commit)));
  } else {
    const source = findSource(scene, file);
    const first = ({ clause }: Commit): number => clause.place.line;
    found = found.filter(
      ([, each]) => each.clause.place.source === source && first(each) + textOf(each).lines.length > Number(written),
    );
    const line = found.reduce((least, [, each]) => Math.min(least, first(each)), Infinity);
    found = found.filter(([, each]) => first(each) <= Math.max(line, Number(written)));
  }
  if (found.length === 0) throw new DebuggerError(`no clause of the program commits at ${place}`);
  return found.map(([pc]) => ({ processor: "unired", pc }));
}
