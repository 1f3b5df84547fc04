/** An explanation as a page with its pictures. */
import * as Plot from "@observablehq/plot";
import { CAUSES, type Explanation, type Pictures } from "../../observe/explain/explanation.js";
import {
  causesTable,
  conclusions,
  figuresText,
  pathTable,
  spotsTable,
  type Table,
} from "../../observe/explain/text.js";
import { PLOT_WIDTH, ReportPage } from "./page.js";

const MOST_TICKS = 8;

function iuAxis(label: string, ius: number): Plot.ScaleOptions {
  const domain = Array.from({ length: ius }, (_, iu) => iu);
  return { label, type: "band", domain, ticks: domain.filter((iu) => iu % Math.ceil(ius / MOST_TICKS) === 0) };
}

function timePlot({ timeline }: Pictures, y: "runnable" | "busy", label: string, most?: number): Plot.PlotOptions {
  return {
    x: { label: "clock", tickFormat: "~s" },
    y: { label, zero: true, nice: most === undefined, grid: true, ...(most && { domain: [0, most] }) },
    color: { domain: [label] },
    marks: [Plot.areaY(timeline, { x: "clock", y, fill: () => label, curve: "step-after" })],
  };
}

function causesPlot({ ius }: Pictures): Plot.PlotOptions {
  const domain = ["reducing", ...CAUSES] as const;
  const data = ius.flatMap((shares, iu) => domain.map((cause) => ({ iu, cause, share: shares[cause] })));
  return {
    x: iuAxis("IU", ius.length),
    y: { label: "% of its clocks", percent: true, domain: [0, 100] },
    color: { domain, legend: true },
    marks: [Plot.barY(data, { x: "iu", y: "share", fill: "cause" })],
  };
}

function trafficPlot({ traffic }: Pictures): Plot.PlotOptions {
  const cells = traffic.flatMap((row, from) => row.flatMap((circuits, to) => (circuits ? { from, to, circuits } : [])));
  const most = Math.max(...cells.map(({ circuits }) => circuits));
  return {
    height: PLOT_WIDTH,
    x: iuAxis("to IU", traffic.length),
    y: iuAxis("from IU", traffic.length),
    color: { domain: ["circuits"] },
    opacity: { type: "sqrt", domain: [0, most], range: [0.05, 1] },
    caption: `Circuits of both networks. The strongest colour stands for ${most}.`,
    marks: [Plot.frame(), Plot.cell(cells, { x: "to", y: "from", fill: () => "circuits", fillOpacity: "circuits" })],
  };
}

/** `subject` says what was run. */
export function explanationReport(explanation: Explanation, subject: string): string {
  const { pictures, ius } = explanation;
  const page = new ReportPage("Why doesn't it scale?");
  const table = (title: string, { rows: [headings, ...rows] }: Table): void => {
    if (rows.length > 0) page.grid({ title, headings, labels: headings.length, rows });
  };
  for (const text of [subject, `${figuresText(explanation).join("; ")}.`, ...conclusions(explanation)])
    page.add("p", text);
  table("Where the IU-clocks went", causesTable(explanation));
  page.plot(causesPlot(pictures));
  page.add("h3", "Over time");
  page.plot(timePlot(pictures, "runnable", "runnable goals"));
  page.plot(timePlot(pictures, "busy", "busy IUs", ius));
  table("The critical path", pathTable(explanation));
  table("Hot spots", spotsTable(explanation, Infinity));
  if (pictures.traffic.flat().some(Boolean)) {
    page.add("h3", "Traffic");
    page.plot(trafficPlot(pictures));
  }
  return page.toString();
}
