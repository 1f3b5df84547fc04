/** The ends of a region of a run, as users write them: `FROM..TO`, each a clock or a predicate's commit. */
import { nearest } from "../language/nearest.js";
import { ConfigError } from "../toolchain/config.js";
import type { Image } from "../toolchain/image.js";
import { Code } from "./code.js";

interface Commit {
  readonly predicate: string;
  /** From 1, over all IUs and all its clauses. */
  readonly number: number;
}

export type Mark = number | Commit;

export function describeMark(mark: Mark): string {
  return typeof mark === "number" ? `clock ${mark}` : `commit ${mark.number} of ${mark.predicate}`;
}

function parseMark(text: string, missing: number): Mark | undefined {
  if (text === "") return missing;
  if (/^\d+(e\d+)?$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
  const [, predicate, number = 1] = /^(.+\/\d+)(?:#([1-9]\d*))?$/.exec(text) ?? [];
  return predicate === undefined ? undefined : { predicate, number: Number(number) };
}

/** An end that is left out is the run's. */
export function parseRegion(text: string): [from: Mark, to: Mark] {
  const ends = String(text).split("..");
  const [from, to] = ends.map((end, side) => parseMark(end.trim(), [0, Infinity][side]));
  if (ends.length !== 2 || from === undefined || to === undefined) {
    throw new ConfigError(
      `a region is FROM..TO, each a clock, NAME/ARITY, NAME/ARITY#N or nothing; not ${JSON.stringify(text)}`,
    );
  }
  const isBackward =
    typeof from === "number" || typeof to === "number"
      ? typeof from === typeof to && from >= to
      : from.predicate === to.predicate && from.number >= to.number;
  if (isBackward) throw new ConfigError(`the region ${text} must begin before it ends`);
  return [from, to];
}

/** The addresses of a predicate's code. */
export function addressesOf(image: Image, predicate: string): number[] {
  const code = new Code(image, "unired");
  const compiled = Array.from({ length: code.length }, (_, index) => code.address(index)).filter(
    (pc) => code.routine(pc).compiled,
  );
  const own = compiled.filter((pc) => code.routine(pc).name === predicate);
  if (own.length > 0) return own;
  const guess = nearest(predicate, new Set(compiled.map((pc) => code.routine(pc).name)));
  throw new ConfigError(
    `the region names ${predicate}, which the program lacks${guess ? `; did you mean ${guess}?` : ""}`,
  );
}
