/** `pie64 net`. */
import { columns, count } from "../../../run/text.js";
import {
  LOSERS,
  measureNetwork,
  type NetworkExperiment,
  type NetworkPoint,
  TRAFFIC,
} from "../../../studies/network.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { UsageError } from "../../../node/files.js";
import { oneOf, share, whole } from "../../flag-values.js";
import { printLines } from "../../../node/output.js";

export type NetFlags = { readonly [Name in keyof NetworkExperiment | "load"]?: string } & { readonly json?: boolean };

const FORMAT = 1;
const CURVE = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
const BAR_WIDTH = 30;

function experimentOf(flags: NetFlags): NetworkExperiment {
  const traffic = oneOf("traffic", flags.traffic ?? "uniform", TRAFFIC);
  const losers = oneOf("losers", flags.losers ?? "drop", LOSERS);
  if (flags.hotShare !== undefined && traffic !== "hot-spot")
    throw new UsageError("--hot-share needs --traffic hot-spot");
  if (flags.words !== undefined && losers !== "hold") throw new UsageError("--words needs --losers hold");
  return {
    traffic,
    losers,
    stages: whole("stages", flags.stages ?? "3", 1, 5),
    hotShare: traffic === "hot-spot" ? share("hot-share", flags.hotShare ?? "0.1") : 0,
    words: losers === "hold" ? whole("words", flags.words ?? "4", 1, 4096) : 0,
    rounds: whole("rounds", flags.rounds ?? "4000", 1, 1_000_000),
    seed: whole("seed", flags.seed ?? "1", 0, 2 ** 31 - 1),
  };
}

function heading({ traffic, losers, stages, hotShare, words, rounds }: NetworkExperiment): string {
  const pattern = traffic === "hot-spot" ? `hot-spot traffic (${hotShare} to port 0)` : `${traffic} traffic`;
  const fate = losers === "drop" ? "losers dropped" : `losers held, messages of ${words} words`;
  return `${4 ** stages} ports, ${pattern}, ${fate}, ${count(rounds)} rounds`;
}

/** The last column draws the curve: the latency up to saturation if there is one, otherwise the acceptance. */
function table({ losers }: NetworkExperiment, points: readonly NetworkPoint[]): string[] {
  const longest = Math.max(...points.map(({ latency, saturated }) => (saturated ? 0 : (latency?.mean ?? 0))));
  const bar = (part: number): string => (points.length > 1 ? "#".repeat(Math.round(BAR_WIDTH * part)) : "");
  const rest = ({ acceptance, patel, latency, saturated }: NetworkPoint): string[] => {
    if (losers === "drop") return [patel?.toFixed(3) ?? "-", bar(acceptance)];
    if (!latency || saturated) return ["-", "-", "-", saturated ? "saturated" : ""];
    return [latency.mean.toFixed(1), `${latency.median}`, `${latency.p99}`, bar(latency.mean / longest)];
  };
  const titles = [
    "load",
    "throughput",
    "acceptance",
    ...(losers === "drop" ? ["Patel"] : ["latency", "median", "99%"]),
  ];
  const rows = points.map((point) => [
    ...[point.load, point.throughput, point.acceptance].map((value) => value.toFixed(3)),
    ...rest(point),
  ]);
  return columns([titles, ...rows], "r".repeat(titles.length));
}

export function netCommand(flags: NetFlags): number {
  const experiment = experimentOf(flags);
  const loads = flags.load === undefined ? CURVE : [share("load", flags.load)];
  const points = loads.map((load) => measureNetwork(experiment, load));
  const json = { format: FORMAT, ...experiment, ...(flags.load === undefined ? { points } : points[0]) };
  printLines(flags.json ? [JSON.stringify(json, null, 2)] : [heading(experiment), ...table(experiment, points)]);
  return EXIT_CODES.finished;
}
