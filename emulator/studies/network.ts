/** One network alone, the same model as PAN and DAAN, under synthetic traffic. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { latencyOf, type Network, type Topology } from "../hardware/network/network.js";
import type { SwitchFactory } from "../hardware/network/switch-unit.js";
import { count } from "../run/text.js";
import { createNetwork } from "../switches/endpoints.js";
import type { Grid } from "./report/grid.js";

export const TRAFFIC = ["uniform", "hot-spot", "permutation", "shift"] as const;
export const LOSERS = ["drop", "hold"] as const;

export interface NetworkExperiment {
  readonly traffic: (typeof TRAFFIC)[number];
  readonly losers: (typeof LOSERS)[number];
  readonly stages: number;
  readonly topology?: Topology;
  readonly linkClocks?: number;
  /** Of hot-spot traffic, the share that goes to port 0 on top of that port's uniform share. */
  readonly hotShare: number;
  /** The length of a message whose request is held. */
  readonly words: number;
  readonly rounds: number;
  readonly seed: number;
}

export interface NetworkPoint {
  /** Requests for each input and round. */
  readonly load: number;
  readonly requests: number;
  /** The share of the requests that lose no arbitration. */
  readonly acceptance: number;
  /** Circuits for each input and round. */
  readonly throughput: number;
  /** For uniform traffic with losers dropped: the acceptance in theory. */
  readonly patel?: number;
  /** For held requests: the clocks from a message's creation to its circuit's acknowledgement. */
  readonly latency?: { readonly mean: number; readonly median: number; readonly p99: number };
  /** For held requests: messages come faster than they leave, so the latency grows with the length of the run. */
  readonly saturated?: boolean;
}

/** The points of one design of switch unit. */
export interface NetworkCurve {
  readonly name: string;
  readonly points: readonly NetworkPoint[];
}

/** A run is saturated if this share of its messages, and more than one an input, still waits at its end. */
const SATURATED_BACKLOG = 0.02;

/** Patel's recurrence: an output of a switch is asked for unless none of its inputs asks for it. */
export function patelAcceptance(load: number, stages: number, topology?: Topology): number {
  const [switches, inputs] = topology === "crossbar" ? [1, 4 ** stages] : [stages, 4];
  let busy = load;
  for (let stage = 0; stage < switches; stage++) busy = 1 - (1 - busy / inputs) ** inputs;
  return load === 0 ? 1 : busy / load;
}

class Rig {
  readonly ports: number;
  readonly network: Network;
  readonly random: () => number;
  private readonly permutation: number[];
  private shift = 0;

  constructor(
    readonly experiment: NetworkExperiment,
    switchUnit?: SwitchFactory,
  ) {
    const { stages, seed, topology, linkClocks } = experiment;
    this.ports = 4 ** stages;
    this.network = createNetwork({ stages, topology, linkClocks, switchUnit });
    const generator = xoroshiro128plus(seed);
    generator.jump(); // the first numbers of neighbouring seeds are alike
    this.random = () => uniformFloat64(generator);
    this.permutation = Array.from({ length: this.ports }, (_, port) => port);
  }

  /** Draws the round's permutation or shift. */
  beginRound(): void {
    const { permutation } = this;
    if (this.experiment.traffic === "shift") this.shift = this.below(this.ports);
    if (this.experiment.traffic !== "permutation") return;
    for (let last = this.ports - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [permutation[last], permutation[other]] = [permutation[other], permutation[last]];
    }
  }

  destination(port: number): number {
    const { traffic, hotShare } = this.experiment;
    if (traffic === "permutation") return this.permutation[port];
    if (traffic === "shift") return (port + this.shift) % this.ports;
    return traffic === "hot-spot" && this.random() < hotShare ? 0 : this.below(this.ports);
  }

  point(load: number, requests: number, unblocked: number, circuits: number): NetworkPoint {
    const acceptance = requests === 0 ? 1 : unblocked / requests;
    return { load, requests, acceptance, throughput: circuits / (this.ports * this.experiment.rounds) };
  }

  private below(bound: number): number {
    return Math.floor(this.random() * bound);
  }
}

/**
 * All of a round's requests start in one clock, and those acknowledged in the least time are accepted. The hardware
 * cannot withdraw a request, so the others are let through and released, uncounted, before the next round.
 */
function dropLosers(rig: Rig, load: number): NetworkPoint {
  const { network, ports, experiment } = rig;
  const { rounds, stages, traffic } = experiment;
  let [requests, accepted] = [0, 0];
  const releaseConnected = (): number => {
    let released = 0;
    for (let port = 0; port < ports; port++) {
      if (network.connectedTo(port) < 0) continue;
      network.release(port);
      released++;
    }
    return released;
  };
  for (let round = 0; round < rounds; round++) {
    rig.beginRound();
    for (let port = 0; port < ports; port++) {
      if (rig.random() >= load) continue;
      network.request(port, rig.destination(port));
      requests++;
    }
    for (let clock = 0; clock < 2 * latencyOf(experiment); clock++) network.tick();
    accepted += releaseConnected();
    for (; !network.quiet; releaseConnected()) network.tick();
  }
  const point = rig.point(load, requests, accepted, accepted);
  return traffic === "uniform" ? { ...point, patel: patelAcceptance(load, stages, experiment.topology) } : point;
}

/** The mean and the quantiles of a histogram. */
function summarise(histogram: ReadonlyMap<number, number>, total: number): NetworkPoint["latency"] {
  if (total === 0) return undefined;
  const sorted = [...histogram].sort(([a], [b]) => a - b);
  const quantile = (share: number): number => {
    let seen = 0;
    return sorted.find(([, count]) => (seen += count) >= share * total)![0];
  };
  const mean = sorted.reduce((sum, [clocks, count]) => sum + clocks * count, 0) / total;
  return { mean, median: quantile(0.5), p99: quantile(0.99) };
}

interface Input {
  /** Messages in order of creation. The first has the request or the circuit, if `unsent` is not 0. */
  readonly queue: { readonly created: number; readonly destination: number }[];
  unsent: number;
}

/**
 * Messages arise in any clock and queue at their input, and a request that loses waits, as in the machine.
 * A round is the time that one message takes an input when nothing is in its way.
 */
function holdLosers(rig: Rig, load: number): NetworkPoint {
  const { network, ports, experiment } = rig;
  const { rounds, words } = experiment;
  const roundClocks = 2 * latencyOf(experiment) + words;
  const inputs = Array.from({ length: ports }, (): Input => ({ queue: [], unsent: 0 }));
  const latencies = new Map<number, number>();
  let [created, requests, circuits] = [0, 0, 0];
  const serve = (input: Input, port: number, clock: number): void => {
    if (input.unsent === 0 && input.queue.length > 0) {
      network.request(port, input.queue[0].destination);
      input.unsent = words;
      requests++;
    }
    if (network.connectedTo(port) < 0 || !network.masterSend(port, 0)) return;
    if (input.unsent === words) {
      const latency = clock - input.queue[0].created;
      latencies.set(latency, (latencies.get(latency) ?? 0) + 1);
      circuits++;
    }
    if (--input.unsent > 0) return;
    network.release(port);
    input.queue.shift();
  };
  for (let clock = 0; clock < rounds * roundClocks; clock++) {
    if (clock % roundClocks === 0) rig.beginRound();
    inputs.forEach((input, port) => {
      if (rig.random() < load / roundClocks) {
        input.queue.push({ created: clock, destination: rig.destination(port) });
        created++;
      }
      serve(input, port, clock);
      if (network.slaveHasWord(port)) network.slaveReceive(port);
    });
    network.tick();
  }
  return {
    ...rig.point(load, requests, requests - network.statistics().blocked, circuits),
    latency: summarise(latencies, circuits),
    saturated: created - circuits > Math.max(ports, SATURATED_BACKLOG * created),
  };
}

export function measureNetwork(experiment: NetworkExperiment, load: number, switchUnit?: SwitchFactory): NetworkPoint {
  return (experiment.losers === "drop" ? dropLosers : holdLosers)(new Rig(experiment, switchUnit), load);
}

function heading(experiment: NetworkExperiment): string {
  const { traffic, losers, stages, hotShare, words, rounds, topology, linkClocks = 1 } = experiment;
  const changes = [topology === "crossbar" && "a crossbar", linkClocks > 1 && `links of ${linkClocks} clocks`];
  const extension = changes.some(Boolean) ? ` (an extension: ${changes.filter(Boolean).join(" with ")})` : "";
  const pattern = traffic === "hot-spot" ? `hot-spot traffic (${hotShare} to port 0)` : `${traffic} traffic`;
  const fate = losers === "drop" ? "losers dropped" : `losers held, messages of ${words} words`;
  return `${4 ** stages} ports${extension}, ${pattern}, ${fate}, ${count(rounds)} rounds`;
}

/** A row for each load and unit. With `barWidth`, a last column draws the latency, or else the acceptance. */
export function networkGrid(experiment: NetworkExperiment, curves: readonly NetworkCurve[], barWidth = 0): Grid {
  const { losers } = experiment;
  const all = curves.flatMap(({ points }) => points);
  const longest = Math.max(...all.map(({ latency, saturated }) => (saturated ? 0 : (latency?.mean ?? 0))));
  const bar = (part: number): string => "#".repeat(Math.round(barWidth * part));
  const rest = ({ acceptance, patel, latency, saturated }: NetworkPoint): string[] => {
    if (losers === "drop") return [patel?.toFixed(3) ?? "-", bar(acceptance)];
    if (!latency || saturated) return ["-", "-", "-", saturated ? "saturated" : ""];
    return [latency.mean.toFixed(1), `${latency.median}`, `${latency.p99}`, bar(latency.mean / longest)];
  };
  const labels = curves.length > 1 ? ["unit"] : [];
  const rows = curves[0].points.flatMap((_, index) =>
    curves.map(({ name, points: { [index]: point } }) => [
      ...labels.map(() => name),
      ...[point.load, point.throughput, point.acceptance].map((value) => value.toFixed(3)),
      ...rest(point),
    ]),
  );
  const figures = [
    "load",
    "throughput",
    "acceptance",
    ...(losers === "drop" ? ["Patel"] : ["latency", "median", "99%"]),
  ];
  return { title: heading(experiment), headings: [...labels, ...figures], labels: labels.length, rows };
}
