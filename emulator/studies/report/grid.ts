/** A table of results, before it becomes text or HTML. */
import { columns, printable } from "../../run/text.js";

export interface Grid {
  readonly title: string;
  readonly headings: readonly string[];
  /** The columns at the left that name a row. The others hold figures, and are set right. */
  readonly labels: number;
  readonly rows: readonly (readonly string[])[];
  readonly notes?: readonly string[];
}

export function gridText({ title, headings, labels, rows, notes = [] }: Grid): string[] {
  const alignment = headings.map((_, index) => (index < labels ? "l" : "r")).join("");
  return [
    "",
    printable(title),
    "",
    ...columns([headings, ...rows], alignment),
    ...(notes.length > 0 ? ["", ...notes.map(printable)] : []),
  ];
}
