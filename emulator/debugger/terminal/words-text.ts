/** Words, terms and instructions as text. */
import type { CodeLine } from "../../run/code.js";
import { hex } from "../../run/heap/heap.js";
import { columns } from "../../run/text.js";
import { showLocation } from "../scene.js";
import type { TermView } from "../views/terms.js";
import type { CellView, WordView } from "../views/words.js";

const SOURCE_LENGTH = 56;

export function wordText({ tag, value, mark, flag }: WordView): string {
  const bits = [mark ? "marked" : "", flag ? "flagged" : ""].filter((bit) => bit !== "");
  return [`${tag} ${value}`.trimEnd(), ...bits].join(", ");
}

export function termText(view: TermView): string {
  return "text" in view ? view.text : `(cannot be read now: ${view.problem})`;
}

export function cellsText(cells: readonly CellView[]): string[] {
  return columns(
    cells.map((cell) => [
      showLocation(cell.location),
      hex(cell.word),
      cell.raw ? cell.note! : wordText(cell),
      `(${cell.region}${cell.raw || cell.note === undefined ? "" : `; ${cell.note}`})`,
    ]),
    "",
    "  ",
  );
}

export function labelText({ routine, offset }: CodeLine): string {
  return offset === 0 ? routine : `${routine}+${offset}`;
}

function addressText({ processor, pc }: CodeLine): string {
  return processor === "sparc" ? hex(pc) : String(pc);
}

/** The file without its folders, the line, and what it says. */
export function sourceText({ source }: CodeLine): string {
  if (!source) return "";
  const { file, line, text } = source;
  const shown = text.length > SOURCE_LENGTH ? `${text.slice(0, SOURCE_LENGTH - 3)}...` : text;
  return `${file.replace(/.*[\\/]/, "")}:${line}: ${shown}`;
}

/** Shortens a line that ends in a `sourceText` to the width of a terminal. The file and the line number stay. */
export function fitSource(line: string, width: number): string {
  const [start] = /^.*?[ ,] \S+:\d+:(?= )/.exec(line) ?? [];
  if (start === undefined || line.length <= width) return line;
  return start.length + 5 > width ? start.slice(0, -1) : `${line.slice(0, width - 3)}...`;
}

/** A source line is shown beside the first of its instructions. */
export function listingText(lines: readonly CodeLine[], current: number | undefined): string[] {
  return columns(
    lines.map((line, index) => [
      line.pc === current ? "=>" : "  ",
      addressText(line),
      labelText(line),
      line.text,
      index > 0 && sourceText(lines[index - 1]) === sourceText(line) ? "" : sourceText(line),
    ]),
    "lr",
  );
}
