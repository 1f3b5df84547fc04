/** Numbers and tables as plain text. */

export function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** Spells out control characters, with which a name from a file could drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Lines up rows in columns. `alignment` has an `r` for each column that is flush right; the others are flush left. */
export function columns(cells: readonly (readonly string[])[], alignment = "", indent = ""): string[] {
  const rows = cells.map((row) => row.map((cell) => printable(cell.replaceAll("\t", " "))));
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  const pad = (cell: string, index: number): string =>
    alignment[index] === "r" ? cell.padStart(widths[index]) : cell.padEnd(widths[index]);
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}
