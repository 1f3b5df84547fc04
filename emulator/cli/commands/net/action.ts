/** `pie64 net`. */
import { HardwareFault } from "../../../hardware/fault.js";
import { MAX_LINK_CLOCKS, TOPOLOGIES } from "../../../hardware/network/network.js";
import type { SwitchFactory } from "../../../hardware/network/switch-unit.js";
import { checkOutput } from "../../../node/destination.js";
import { UsageError } from "../../../node/files.js";
import { printLines, tell } from "../../../node/output.js";
import { writeWhole } from "../../../node/writer.js";
import { loadSwitch } from "../../../node/switch-files.js";
import { EXIT_CODES } from "../../../run/exit.js";
import { columns } from "../../../run/text.js";
import {
  LOSERS,
  measureNetwork,
  type NetworkCurve,
  type NetworkExperiment,
  networkGrid,
  TRAFFIC,
} from "../../../studies/network.js";
import { type Verdict, verdictOn } from "../../../switches/verdict.js";
import { oneOf, share, whole } from "../../flag-values.js";

export type NetFlags = { readonly [Name in keyof NetworkExperiment | "load" | "html"]?: string } & {
  readonly json?: boolean;
  readonly switch?: readonly string[];
};

interface Design {
  readonly name: string;
  readonly make?: SwitchFactory;
}

const FORMAT = 1;
const CURVE = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
const BAR_WIDTH = 30;

function experimentOf(flags: NetFlags): NetworkExperiment {
  const traffic = oneOf("traffic", flags.traffic ?? "uniform", TRAFFIC);
  const losers = oneOf("losers", flags.losers ?? "drop", LOSERS);
  if (flags.hotShare !== undefined && traffic !== "hot-spot")
    throw new UsageError("--hot-share needs --traffic hot-spot");
  if (flags.words !== undefined && losers !== "hold") throw new UsageError("--words needs --losers hold");
  const topology = oneOf("topology", flags.topology ?? "omega", TOPOLOGIES);
  if (topology === "crossbar" && flags.switch?.length) throw new UsageError("--switch needs --topology omega");
  return {
    traffic,
    losers,
    stages: whole("stages", flags.stages ?? "3", 1, 5),
    topology,
    linkClocks: whole("link-clocks", flags.linkClocks ?? "1", 1, MAX_LINK_CLOCKS),
    hotShare: traffic === "hot-spot" ? share("hot-share", flags.hotShare ?? "0.1") : 0,
    words: losers === "hold" ? whole("words", flags.words ?? "4", 1, 4096) : 0,
    rounds: whole("rounds", flags.rounds ?? "4000", 1, 1_000_000),
    seed: whole("seed", flags.seed ?? "1", 0, 2 ** 31 - 1),
  };
}

function verdictLine({ name, breaches, departures }: Design & Verdict): string {
  const broken = breaches.map(({ law }) => law).join(", ");
  const must = broken
    ? `breaks ${broken}, which any switch must keep`
    : "keeps the laws of any switch on random traffic";
  return `${name} ${must}${departures.length > 0 ? `; unlike ours it does not keep ${departures.join(", ")}` : ""}`;
}

function measure(experiment: NetworkExperiment, designs: readonly Design[], loads: readonly number[]): NetworkCurve[] {
  return designs.map(({ name, make }) => {
    try {
      return { name, points: loads.map((load) => measureNetwork(experiment, load, make)) };
    } catch (error) {
      throw make && error instanceof HardwareFault ? new UsageError(`cannot use ${name}: ${error.message}`) : error;
    }
  });
}

export async function netCommand(flags: NetFlags): Promise<number> {
  const experiment = experimentOf(flags);
  const loads = flags.load?.split(",").map((load) => share("load", load)) ?? CURVE;
  const paths = [...new Set(flags.switch)];
  const units: (Design & Verdict)[] = [];
  for (const name of paths) {
    const make = await loadSwitch(name);
    units.push({ name, make, ...verdictOn(make) });
  }
  if (flags.html !== undefined) checkOutput(flags.html, paths);
  for (const { name, breaches } of units) tell(breaches.flatMap(({ message }) => [`${name}: ${message}`, ""]));

  const designs = [{ name: "PIE64" }, ...units];
  const curves = measure(experiment, designs, loads);
  if (flags.json) {
    const [ours, ...theirs] = curves.map(({ points }) => (loads.length > 1 ? { points } : points[0]));
    const switches = units.map(({ name, breaches, departures }, index) => {
      return { file: name, broken: breaches.map(({ law }) => law), departures, ...theirs[index] };
    });
    const json = { format: FORMAT, ...experiment, ...ours, ...(units.length > 0 && { switches }) };
    printLines([JSON.stringify(json, null, 2)]);
  } else {
    const { title, headings, labels, rows } = networkGrid(experiment, curves, loads.length > 1 ? BAR_WIDTH : 0);
    const alignment = "l".repeat(labels).padEnd(headings.length, "r");
    printLines([...units.map(verdictLine), title, ...columns([headings, ...rows], alignment)]);
  }
  if (flags.html !== undefined) {
    const { networkReport } = await import("../../../studies/report/network-report.js");
    const both = LOSERS.map((losers) => {
      if (losers === experiment.losers) return { experiment, curves };
      const other = experimentOf({ ...flags, losers, words: undefined });
      return { experiment: other, curves: measure(other, designs, loads) };
    });
    writeWhole(flags.html, networkReport(both, units.map(verdictLine)));
  }
  return units.some(({ breaches }) => breaches.length > 0) ? EXIT_CODES.fault : EXIT_CODES.finished;
}
