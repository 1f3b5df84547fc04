/** The paper's claims (section 9), each judged from the runs of the tables and of the study of formula 1. */
import { Word } from "../../hardware/word.js";
import type { Statistics } from "../../run/statistics.js";
import { Page } from "../../toolchain/runtime.js";
import { type FigureName, valueOf } from "../figures.js";
import type { Study } from "../study.js";
import type { Reading } from "./readings.js";
import type { Measurement } from "./tables.js";

export interface Claim {
  readonly key: string;
  readonly claim: string;
  /** `partly` if it holds in some of the cases that were measured. */
  readonly verdict: "holds" | "partly" | "fails";
  readonly evidence: string;
}

const WORD_BITS = 32;
/** "About" allows this many points less, and "flat" or "proportional" this share more or less. */
const ABOUT_POINTS = 5;
const FLAT_SHARE = 0.1;
const SLOPE_SHARE = 0.2;

function verdictOf(cases: readonly boolean[]): Claim["verdict"] {
  if (!cases.includes(true)) return "fails";
  return cases.includes(false) ? "partly" : "holds";
}

function range(values: readonly number[], decimals: number): string {
  if (values.some(Number.isNaN)) return "nothing to measure";
  return `${Math.min(...values).toFixed(decimals)} to ${Math.max(...values).toFixed(decimals)}`;
}

/** The slope of the least-squares line. */
export function slope(points: readonly (readonly [number, number])[]): number {
  const mean = (term: (x: number, y: number) => number): number =>
    points.reduce((sum, [x, y]) => sum + term(x, y), 0) / points.length;
  const [meanX, meanY] = [mean((x) => x), mean((_, y) => y)];
  return mean((x, y) => (x - meanX) * (y - meanY)) / mean((x) => (x - meanX) ** 2);
}

function delayClaim({ rows }: Study): Pick<Claim, "verdict" | "evidence"> {
  const programs = [...new Set(rows.map(({ point }) => point.program))];
  const powers = programs.map((program) => {
    const own = rows.filter(({ point, figure }) => point.program === program && figure("delay"));
    return slope(own.map(({ figure }) => [Math.log(figure("pageClocks")!), Math.log(figure("delay")!)]));
  });
  const found = programs.map((program, index) => `${powers[index].toFixed(2)} for ${program}`).join(", ");
  return {
    verdict: verdictOf(powers.map((power) => Math.abs(power - 1) <= SLOPE_SHARE)),
    evidence: `the delay grows with that quotient to the power ${found}`,
  };
}

/** In bits for each data word. The paper counts the collector's bits and the page table, and not the Remote-Mark table. */
function spaceClaim(runs: readonly Statistics[], unlimited: Statistics): Pick<Claim, "verdict" | "evidence"> {
  const collectorBits = [...Word.CollectorBits.toString(2)].filter((bit) => bit === "1").length;
  const pageTable = (WORD_BITS << Page.EntryBits) / unlimited.config["page.words"];
  const entries = runs.map(({ config, gc: { global } }) => {
    return (WORD_BITS * global.tableWords) / global.runs / (config.ius * config.lms * config["page.words"]);
  });
  const reserve = (WORD_BITS * unlimited.config["gc.reservePages"]) / unlimited.config.lms;
  // An overhead that vanishes beside the collector's bits.
  const isSmall = (bits: number): boolean => bits <= FLAT_SHARE * collectorBits;
  return {
    verdict: verdictOf([isSmall(pageTable), isSmall(pageTable + reserve)]),
    evidence:
      `for each data word ${collectorBits} bits and ${pageTable.toFixed(3)} of page table, but also ` +
      `${reserve.toFixed(1)} reserved for Remote-Mark entries, of which Table 3's collections use ${range(entries, 2)}`,
  };
}

export function judgeClaims(
  measurements: readonly Measurement[],
  delays: Study,
  equalData: readonly Reading[],
): Claim[] {
  const resultsOf = (table: number): Measurement["result"][] =>
    measurements.filter(({ experiment }) => experiment.table === table).map(({ result }) => result);
  const column = (table: number, name: FigureName): number[] =>
    resultsOf(table).map((result, _, [first]) => valueOf(name, result, first) ?? NaN);
  const shares = (values: number[], holds: (value: number) => boolean): Pick<Claim, "verdict" | "evidence"> => ({
    verdict: verdictOf(values.map(holds)),
    evidence: `${range(values, 1)}%`,
  });
  const inTime = column(2, "globalPercent").map((percent) => 100 - percent);
  const [ratios, means] = (["globalRatio", "meanIuRatio"] as const).map((name) =>
    equalData.slice(1).map((row) => row[name] ?? NaN),
  );
  const statistics = (table: number): Statistics[] => resultsOf(table).map((result) => result.statistics!);
  return [
    {
      key: "sro",
      claim: "SRO takes about 90% or more of the allocation",
      ...shares(column(1, "sroPercent"), (percent) => percent >= 90 - ABOUT_POINTS),
    },
    {
      key: "realtime",
      claim: "Page counts reclaim over half",
      ...shares(column(2, "realtimePercent"), (percent) => percent > 50),
    },
    {
      key: "local",
      claim: "With the local collector, about 80% or more",
      ...shares(inTime, (percent) => percent >= 80 - ABOUT_POINTS),
    },
    {
      key: "flat",
      claim: "A global collection's time stays flat from 1 to 64 IUs",
      verdict: verdictOf(ratios.map((ratio) => Math.abs(ratio - 1) <= FLAT_SHARE)),
      evidence: `with equal live data ${range(ratios, 2)} times that of 1 IU, or ${range(means, 2)} for the mean IU`,
    },
    {
      key: "delay",
      claim: "SRO garbage waits in proportion to page size over consumption rate (formula 1)",
      ...delayClaim(delays),
    },
    { key: "space", claim: "The space overhead is 2N + o(N) bits", ...spaceClaim(statistics(3), statistics(1)[0]) },
  ];
}

export function claimsText(claims: readonly Claim[]): string[] {
  const lines = claims.flatMap(({ claim, verdict, evidence }) => [
    `${verdict.padEnd(8)}${claim}:`,
    `        ${evidence}.`,
  ]);
  return ["", "The paper's claims", "", ...lines];
}
