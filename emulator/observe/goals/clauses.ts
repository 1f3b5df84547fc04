/** The program's own clauses, by the places in its sources. */
import { Op } from "../../hardware/micro/isa.js";
import { userKey } from "../../language/origin.js";
import type { Place, Source } from "../../language/source.js";
import type { CodeMap } from "../../run/code.js";
import type { Commit } from "../../toolchain/compiler/commit.js";
import type { Compilation } from "../../toolchain/compiler/compiler.js";
import type { Image } from "../../toolchain/image.js";

export interface ClauseName {
  /** `name/arity`, or `query`. */
  readonly predicate: string;
  readonly file: string;
  /** Its first. */
  readonly line: number;
}

const QUERY = "?-";

function compare(a: Place, b: Place): number {
  return a.line - b.line || a.column - b.column;
}

/** By the address of their first instruction. A snapshot's image has none. */
export function commitSites({ compilation, unired }: Image): Map<number, Commit> {
  let index = unired.places.findIndex(({ source }) => source === compilation.source);
  return new Map(
    compilation.commits.map((commit) => {
      while (unired.places[index].line < commit.line) index++;
      return [unired.origin + index, commit];
    }),
  );
}

/** The instruction that counts the reduction of the commit at `pc`. A last call does that after the body's unifications. */
export function countingSite(code: CodeMap, pc: number, { lastCall }: Commit): number {
  while (lastCall && code.op("unired", pc) !== Op.Execute) pc++;
  return pc;
}

/** A clause goes by its index in `names`. */
export class Clauses {
  readonly names: ClauseName[] = [];
  /** In the order of the text. */
  private readonly starts = new Map<Source, { place: Place; clause: number }[]>();
  private readonly found = new Map<Place, number | undefined>();

  constructor({ commits }: Compilation) {
    const own = commits.filter(({ countsAsReduction, predicate }) => countsAsReduction || predicate.name === QUERY);
    for (const { predicate, clause } of own.sort((a, b) => compare(a.clause.place, b.clause.place))) {
      const { place } = clause;
      const starts = this.starts.get(place.source) ?? [];
      this.starts.set(place.source, starts);
      if (starts.length > 0 && compare(starts.at(-1)!.place, place) === 0) continue;
      starts.push({ place, clause: this.names.length });
      const name = predicate.name === QUERY ? "query" : userKey(predicate.name, predicate.arity);
      this.names.push({ predicate: name, file: place.source.name, line: place.line });
    }
  }

  /** The clause that the place lies in. There is none in the libraries. */
  around(place: Place | undefined): number | undefined {
    if (place && !this.found.has(place))
      this.found.set(place, this.starts.get(place.source)?.findLast((each) => compare(each.place, place) <= 0)?.clause);
    return place && this.found.get(place);
  }
}
