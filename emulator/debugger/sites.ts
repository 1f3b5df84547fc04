/** Finds the instructions that a predicate, a label or a source line stands for. */
import type { Processor } from "../hardware/iu.js";
import { isPlacedEntry, userKey } from "../language/origin.js";
import type { Source } from "../language/source.js";
import { type Code, PROCESSORS } from "../run/code.js";
import { DebuggerError } from "./errors.js";
import type { Scene } from "./scene.js";

export interface Site {
  readonly processor: Processor;
  readonly pc: number;
}

function addresses(code: Code): number[] {
  return Array.from({ length: code.length }, (_, index) => code.address(index));
}

/** Every predicate, primitive and label, with where it starts. A name may stand in several processors' code. */
function namedSites({ image, code }: Scene): [string, Site][] {
  const goals = image.compilation.routines
    .filter(({ name, arity, caller }) => caller === undefined || isPlacedEntry(name, arity))
    .map(({ label, name, arity }): [string, Site] => [
      userKey(name, arity),
      { processor: "unired", pc: image.unired.labels.get(label)! },
    ]);
  const labels = PROCESSORS.flatMap((processor) =>
    [...image[processor].labels]
      .filter(([label, pc]) => !label.startsWith(".L") && code[processor].contains(pc))
      .filter(([label, pc]) => label === "query" || !code[processor].routine(pc).compiled)
      .map(([label, pc]): [string, Site] => [label, { processor, pc }]),
  );
  return [...goals, ...labels];
}

export function siteNames(scene: Scene): string[] {
  return [...new Set(namedSites(scene).map(([name]) => name))].filter((name) => !name.startsWith("?-"));
}

/** The files that code comes from, by the names that the debugger shows. */
function sources({ code }: Scene): Map<string, Source> {
  const all = PROCESSORS.flatMap((processor) =>
    addresses(code[processor]).flatMap((pc) => code[processor].place(pc)?.source ?? []),
  );
  return new Map([...new Set(all)].map((source) => [code.unired.fileName(source), source]));
}

export function fileNames(scene: Scene): string[] {
  return [...sources(scene).keys()];
}

/** The end of a file's path will do. */
export function findSource(scene: Scene, file: string): Source {
  const all = sources(scene);
  const ending = (name: string): string => `/${name.replaceAll("\\", "/")}`;
  const matches = all.has(file) ? [file] : [...all.keys()].filter((name) => ending(name).endsWith(ending(file)));
  if (matches.length === 0) throw new DebuggerError(`no code comes from a file called ${file}`);
  if (matches.length > 1) throw new DebuggerError(`${file} could be ${matches.join(" or ")}`);
  return all.get(matches[0])!;
}

/** The start of each stretch of the line's code. A line without code stands for the next that has some. */
function lineSites(scene: Scene, file: string, line: number): Site[] {
  const name = scene.code.unired.fileName(findSource(scene, file));
  const candidates = PROCESSORS.flatMap((processor) => {
    const code = scene.code[processor];
    const lineAt = (pc: number): number => {
      const place = code.place(pc);
      return place && code.fileName(place.source) === name ? place.line : -1;
    };
    const starts = addresses(code).filter(
      (pc) => lineAt(pc) >= line && (lineAt(pc) !== lineAt(pc - code.step) || pc === code.routine(pc).start),
    );
    return starts.map((pc) => ({ site: { processor, pc }, line: lineAt(pc) }));
  });
  if (candidates.length === 0) throw new DebuggerError(`${name} has no code from line ${line} on`);
  const nearest = candidates.reduce((least, each) => Math.min(least, each.line), Infinity);
  return candidates.filter((each) => each.line === nearest).map(({ site }) => site);
}

/** `NAME/ARITY`, `NAME`, `LABEL` or `FILE:LINE`. A name may have `+N` after it, and `PROCESSOR:` before it. */
export function findSites(scene: Scene, text: string): Site[] {
  const [, file, line] = /^(.+):(\d+)$/.exec(text) ?? [];
  if (line !== undefined) return lineSites(scene, file, Number(line));
  const [, processor, name, offset = "0"] = /^(?:(unired|sparc|nip):)?(.+?)(?:\+(\d+))?$/s.exec(text)!;
  const all = namedSites(scene).filter(([, site]) => processor === undefined || site.processor === processor);
  const unquoted = (key: string): string => key.replace(/^'(.*)'(\/\d+)?$/s, "$1$2");
  const withoutArity = (key: string): string => unquoted(key).replace(/\/\d+$/, "");
  const exact = all.filter(([key]) => unquoted(key) === unquoted(name));
  const byName = all.filter(([key]) => key.includes("/") && withoutArity(key) === withoutArity(name));
  // A program's merge/3 and the firmware's merge are both meant by `merge`.
  const found = /\/\d+$/.test(name) ? exact : [...byName, ...exact];
  if (found.length === 0) {
    const others = [...new Set(byName.map(([key]) => key))];
    throw new DebuggerError(
      `there is no predicate or label ${name}${others.length > 0 ? `, but ${others.join(", ")}` : ""}`,
    );
  }
  return found.map(([key, { processor, pc }]) => {
    const code = scene.code[processor];
    const moved = pc + Number(offset) * code.step;
    if (!code.contains(moved)) throw new DebuggerError(`${key}+${offset} lies beyond the end of the code`);
    return { processor, pc: moved };
  });
}
