/** The HTML report of `pie64 compare`. */
import * as Plot from "@observablehq/plot";
import { ReportPage } from "../studies/report/page.js";
import { type Contest, contestGrid, LEGEND, MODEL_NOTICE, type Row, rowsOf } from "./comparison.js";
import { conclusions } from "./conclusions.js";
import type { Costs, Design } from "./model.js";
import { type PaperFigures, paperGrids } from "./papers.js";

const PLOTS = {
  meanFloating: "Floating garbage, mean words",
  messages: "Messages",
  longestPause: "Longest pause, clocks",
  timeToReclaim: "Time to reclaim, clocks",
  reclaimed: "Words reclaimed",
  overhead: "Space overhead, words",
} as const;

function startPage(title: string, costs: Costs, origin: string): ReportPage {
  const page = new ReportPage(title);
  const stated = Object.entries(costs).map(([step, clocks]) => `${step} ${clocks}`);
  page.add("p", `${MODEL_NOTICE} In clocks: ${stated.join(", ")}.`);
  page.add("p", origin);
  return page;
}

export function comparisonReport(
  designs: readonly Design[],
  contests: readonly Contest[],
  rows: readonly Row[],
  costs: Costs,
  origin: string,
): string {
  const page = startPage("Distributed garbage collectors on PIE64's network", costs, origin);
  page.add("p", LEGEND.join(" "));
  for (const grid of conclusions(contests, rows)) page.grid(grid);
  const described = designs.map(({ name, summary }) => [name, summary]);
  page.grid({ title: "The collectors", headings: ["Name", "Scheme"], labels: 2, rows: described });
  const family = ({ collector }: Row): string => collector.split("-")[0];
  for (const contest of contests) {
    page.add("h2", contest.name);
    page.grid(contestGrid(contest, rows));
    for (const [x, label] of Object.entries(PLOTS)) {
      if (x === "meanFloating" && !contest.mutation) continue;
      page.plot({
        height: 60 + 18 * designs.length,
        marginLeft: 205,
        x: { label, grid: true, ticks: 4, tickFormat: "~s" },
        y: { label: null, domain: designs.map(({ name }) => name) },
        marks: [Plot.barX(rowsOf(contest, rows), { x, y: "collector", fill: family })],
      });
    }
  }
  return page.toString();
}

export function papersReport(figures: PaperFigures, costs: Costs, origin: string): string {
  const page = startPage("The rival collectors, measured beside their papers", costs, origin);
  for (const grid of paperGrids(figures)) page.grid(grid);
  page.plot({
    x: { label: "Nodes", type: "log", base: 2, tickFormat: "d" },
    y: { label: "Marking time, clocks", zero: true, grid: true, tickFormat: "~s" },
    color: { legend: true },
    marks: [
      Plot.line([...figures.kamada], {
        x: "nodes",
        y: "clocks",
        stroke: ({ load, arrival }) => `${load}, ${arrival}`,
        marker: true,
      }),
    ],
  });
  return page.toString();
}
