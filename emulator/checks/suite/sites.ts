/** The firmware's instructions, under names that hold in every image although their addresses differ. */
import type { Processor } from "../../hardware/iu.js";
import { CodeMap, type CodeLine, PROCESSORS } from "../../run/code.js";
import type { Image } from "../../toolchain/image.js";
import type { Bench, Check } from "./bench.js";
import { type Stage, stageOf } from "./stages.js";

export interface Site extends CodeLine {
  /** `file:line`, and `#N` for the Nth word of a line that makes several. */
  readonly name: string;
  readonly file: string;
}

const SITES = new WeakMap<Image, Site[]>();

/** All but the compiled clauses and the tables of addresses. */
export function sitesOf(image: Image): Site[] {
  if (SITES.has(image)) return SITES.get(image)!;
  const codes = new CodeMap(image);
  const sites: Site[] = [];
  for (const code of PROCESSORS.map((processor) => codes[processor])) {
    const seen = new Map<string, number>();
    image[code.processor].places.forEach(({ source }, index) => {
      if (source === image.compilation.source) return;
      const line = code.line(code.address(index));
      const { file, line: number, text } = line.source!;
      const place = `${file}:${number}`;
      const nth = (seen.get(place) ?? 0) + 1;
      seen.set(place, nth);
      if (!/^(\S+:)?\s*\.word/.test(text)) sites.push({ ...line, file, name: nth > 1 ? `${place}#${nth}` : place });
    });
  }
  SITES.set(image, sites);
  return sites;
}

export interface Survey {
  /** Every instruction that any of the images holds. */
  readonly sites: ReadonlyMap<string, Site>;
  /** By an instruction's name, the stages in which it is executed. */
  readonly stages: ReadonlyMap<string, ReadonlySet<Stage>>;
  /** For each check, the names of those that it executes, and the clocks of its longest run. */
  readonly checks: readonly { check: Check; executed: ReadonlySet<string>; clocks: number }[];
}

/** Runs the checks, which must pass, with an observer on every machine. */
export function survey(bench: Bench, checks: readonly Check[]): Survey {
  const sites = new Map<string, Site>();
  const stages = new Map<string, Set<Stage>>();
  const observed = checks.map((check) => {
    const runs: { image: Image; pcs: Record<Processor, Map<number, Set<Stage>>>; machine: { clock: number } }[] = [];
    const attach: Bench["attach"] = (machine, image) => {
      const pcs = { unired: new Map(), sparc: new Map(), nip: new Map() };
      runs.push({ image, pcs, machine });
      machine.observe({
        executed(iu, processor, pc) {
          const seen = pcs[processor];
          (seen.get(pc) ?? seen.set(pc, new Set()).get(pc)).add(stageOf(machine, iu, processor));
        },
      });
    };
    try {
      check.run({ ...bench, attach });
    } catch (cause) {
      throw new Error(`this check fails: ${check.name}`, { cause });
    }
    const executed = new Set<string>();
    for (const { image, pcs } of runs) {
      for (const site of sitesOf(image)) {
        if (!sites.has(site.name)) sites.set(site.name, site);
        const own = pcs[site.processor].get(site.pc);
        if (!own) continue;
        executed.add(site.name);
        stages.set(site.name, new Set([...(stages.get(site.name) ?? []), ...own]));
      }
    }
    return { check, executed, clocks: Math.max(...runs.map(({ machine }) => machine.clock)) };
  });
  return { sites, stages, checks: observed };
}
