/** An explanation in words and tables, and as one screen of a terminal. */
import { columns, count, counted, printable } from "../../run/text.js";
import { type Cause, CAUSES, type Diagnosis, type Experiment, type Explanation } from "./explanation.js";
import { CAUSE_MEANINGS, clauseText, percent } from "./verdict.js";

const ROWS_SHOWN = 3;
const WIDTH = 100;

/** The first row has the headings. `figures` columns at the left are numbers. */
export interface Table {
  readonly rows: readonly (readonly string[])[];
  readonly figures: number;
}

export function figuresText(figures: Diagnosis & Pick<Explanation, "speedUp">): string[] {
  const { clocks, ius, speedUp, work, span, parallelism, lost } = figures;
  const gain = speedUp === null ? "" : `, a speed-up of ${speedUp.toFixed(1)}`;
  return [
    `${counted(clocks, "clock")} on ${counted(ius, "IU")}${gain}; ${percent(lost)} of the IU-clocks are lost`,
    `work ${counted(work, "reduction")}, span ${count(span)}, parallelism ${parallelism.toFixed(1)}`,
  ];
}

export function causesTable({ causes }: Diagnosis): Table {
  const sorted = CAUSES.toSorted((a, b) => causes[b] - causes[a]);
  const rows = sorted.map((cause) => [percent(causes[cause]), cause, CAUSE_MEANINGS[cause]]);
  return { rows: [["lost", "cause", "the IU"], ...rows], figures: 1 };
}

export function pathTable({ criticalPath }: Diagnosis): Table {
  const rows = criticalPath.map((each) => [count(each.reductions), clauseText(each)]);
  return { rows: [["span", "clause on the critical path"], ...rows], figures: 1 };
}

export function spotsTable({ hotSpots }: Diagnosis, readers: number): Table {
  const rows = hotSpots.map((spot) => [
    percent(spot.share),
    String(spot.iu),
    count(spot.words),
    clauseText(spot),
    spot.readers
      .slice(0, readers)
      .map((each) => `${clauseText(each)} (${percent(each.share)})`)
      .join(", "),
  ]);
  return { rows: [["reads", "IU", "words", "built by", "read from afar by"], ...rows], figures: 3 };
}

function experimentText({ cause, change, clocks, gain, confirms }: Experiment, limit: Cause): string {
  if (clocks === null || gain === null) return `With ${change} it did not get as far.`;
  const bound = change.includes("idealReads") ? " (a bound, and no machine)" : "";
  const onVerdict = confirms ? "which confirms the verdict" : "which does not confirm the verdict";
  const judgement =
    cause === limit ? onVerdict : `so the next cause, ${cause}, ${confirms ? "matters" : "gains little there"}`;
  return `With ${change}${bound} it takes ${counted(clocks, "clock")}, ${gain.toFixed(2)} times as fast, ${judgement}.`;
}

/** The verdict, its proof, the advice and the notes, a paragraph each. */
export function conclusions({ limit, verdict, experiments, advice, notes }: Explanation): string[] {
  const proof =
    experiments.map((each) => experimentText(each, limit)).join(" ") || "No other run has tested this verdict.";
  return [verdict, proof, `Try: ${advice}`, ...notes];
}

function wrapped(paragraph: string): string[] {
  return printable(paragraph).match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S+`, "g")) ?? [];
}

export function explanationText(explanation: Explanation): string[] {
  const text = ({ rows, figures }: Table, most: number): string[] =>
    rows.length > 1 ? ["", ...columns(rows.slice(0, most + 1), "r".repeat(figures), "  ")] : [];
  return [
    ...figuresText(explanation),
    ...text(causesTable(explanation), CAUSES.length),
    ...text(pathTable(explanation), ROWS_SHOWN),
    ...text(spotsTable(explanation, 1), ROWS_SHOWN),
    "",
    ...conclusions(explanation).flatMap(wrapped),
  ];
}
