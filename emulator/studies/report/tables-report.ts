/** The HTML report of the tables, the claims and the studies. */
import type { Claim } from "../claims.js";
import type { Study } from "../study.js";
import type { Grid } from "./grid.js";
import { ReportPage } from "./page.js";
import { addStudy } from "./study-plots.js";

const COUNTED = "Every clock was counted, by running firmware on the modelled hardware.";

/** `changes` are the flags by which the runs differ from the shipped machine. */
function startPage(title: string, changes: readonly string[]): ReportPage {
  const page = new ReportPage(title);
  const machine = changes.length === 0 ? "the shipped firmware and settings" : changes.join(" ");
  page.add("p", `Measured by the pie64 emulator, with ${machine}. ${COUNTED}`);
  return page;
}

export function tablesReport(
  tables: readonly Grid[],
  claims: readonly Claim[],
  studies: readonly Study[],
  changes: readonly string[],
): string {
  const page = startPage("PIE64's garbage collector, measured beside the paper", changes);
  page.add("h2", "The paper's tables");
  page.add(
    "p",
    "A share deviates in points, any other figure in percent of the paper's. The targets are the emulator's own.",
  );
  for (const table of tables) page.grid(table);
  page.add("h2", "The paper's claims");
  const rows = claims.map(({ claim, verdict, evidence }) => [claim, verdict, evidence]);
  page.grid({ title: "", headings: ["Claim", "Verdict", "Measured"], labels: 3, rows });
  page.add("h2", "Studies");
  for (const study of studies) addStudy(page, study);
  return page.toString();
}

export function studyReport(study: Study, changes: readonly string[]): string {
  const page = startPage(`PIE64 study: ${study.name}`, changes);
  addStudy(page, study);
  return page.toString();
}
