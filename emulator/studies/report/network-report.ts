/** The measurements of a network alone, as a page with plots. */
import * as Plot from "@observablehq/plot";
import { type NetworkCurve, type NetworkExperiment, networkGrid, patelAcceptance } from "../network.js";
import { ReportPage } from "./page.js";

export interface NetworkMeasurement {
  readonly experiment: NetworkExperiment;
  readonly curves: readonly NetworkCurve[];
}

const PATEL = "Patel's recurrence, for uniform traffic";
const LOAD = { label: "load: requests for each input and round", domain: [0, 1] };

interface Datum {
  readonly x: number;
  readonly y: number;
  readonly series: string;
}

function curvesOf(data: readonly Datum[]): Plot.Markish[] {
  const channels = { x: "x", y: "y", stroke: "series" };
  return [Plot.line(data, channels), Plot.dot(data, channels)];
}

function throughputPlot({ experiment, curves }: NetworkMeasurement): Plot.PlotOptions {
  const data = curves.flatMap(({ name, points }) => points.map((p) => ({ x: p.load, y: p.throughput, series: name })));
  const theory = Array.from({ length: 101 }, (_, percent): Datum => {
    const x = percent / 100;
    return { x, y: x * patelAcceptance(x, experiment.stages, experiment.topology), series: PATEL };
  });
  return {
    x: LOAD,
    y: { label: "throughput: circuits for each input and round", zero: true, nice: true, grid: true },
    color: { domain: [...curves.map(({ name }) => name), PATEL], legend: true },
    marks: [curvesOf(data), Plot.line(theory, { x: "x", y: "y", stroke: "series", strokeDasharray: "5 4" })],
  };
}

function latencyPlot({ curves }: NetworkMeasurement, figure: "mean" | "p99", label: string): Plot.PlotOptions {
  const data = curves.flatMap(({ name, points }) =>
    points.flatMap(({ load, latency, saturated }) =>
      latency && !saturated ? [{ x: load, y: latency[figure], series: name }] : [],
    ),
  );
  return {
    x: LOAD,
    y: { label: `${label} in clocks, up to saturation`, zero: true, nice: true, grid: true },
    color: { domain: curves.map(({ name }) => name), legend: true },
    marks: curvesOf(data),
  };
}

export function networkReport(measurements: readonly NetworkMeasurement[], notes: readonly string[]): string {
  const page = new ReportPage(
    measurements[0].experiment.topology === "crossbar" ? "A crossbar alone" : "An Omega network alone",
  );
  for (const note of notes) page.add("p", note);
  for (const measurement of measurements) {
    const { experiment, curves } = measurement;
    page.add(
      "h2",
      experiment.losers === "drop" ? "Losers dropped, as Patel assumes" : "Losers held, as in the machine",
    );
    page.plot(throughputPlot(measurement));
    const carried = curves.some(({ points }) => points.some(({ latency, saturated }) => latency && !saturated));
    if (experiment.losers === "hold" && !carried) {
      page.add("p", "There are no plots of latency, since no load lies between none and saturation.");
    } else if (experiment.losers === "hold") {
      page.plot(latencyPlot(measurement, "mean", "mean latency"));
      page.plot(latencyPlot(measurement, "p99", "99th percentile of latency"));
    }
    page.grid(networkGrid(experiment, curves));
  }
  return page.toString();
}
