/** The HTML report of the tables, the claims and the studies. */
import type { Claim } from "../tables/claims.js";
import { machineText, settingsText } from "../origin.js";
import type { Study } from "../study.js";
import type { Grid } from "./grid.js";
import { ReportPage } from "./page.js";
import { addStudy } from "./study-plots.js";

const COUNTED = "Every clock was counted, by running firmware on the modelled hardware.";

export function tablesReport(
  tables: readonly Grid[],
  summary: readonly string[],
  claims: readonly Claim[],
  studies: readonly Study[],
): string {
  const page = new ReportPage("PIE64's garbage collector, measured beside the paper");
  // The shipped studies name no firmware of their own, so theirs is the tables' too.
  const origin = studies[0].origin!;
  page.add("p", `${machineText(origin)} Changed settings: ${settingsText(origin.settings) || "none"}. ${COUNTED}`);
  page.add("h2", "The paper's tables");
  page.add(
    "p",
    "A share deviates in points, any other figure in percent of the paper's. The targets are the emulator's own.",
  );
  for (const table of tables) page.grid(table);
  for (const line of summary) page.add("p", line);
  page.add("h2", "The paper's claims");
  const rows = claims.map(({ claim, verdict, evidence }) => [claim, verdict, evidence]);
  page.grid({ title: "", headings: ["Claim", "Verdict", "Measured"], labels: 3, rows });
  page.add("h2", "Studies");
  for (const study of studies) addStudy(page, study);
  return page.toString();
}

export function studyPage(study: Study): ReportPage {
  const page = new ReportPage(`PIE64 study: ${study.name}`);
  page.add("p", COUNTED);
  addStudy(page, study);
  return page;
}
