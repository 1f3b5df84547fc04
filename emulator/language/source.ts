/** A text and the name that messages call it by. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** A place in a source. Lines and columns count from 1. */
export interface Place {
  readonly source: Source;
  readonly line: number;
  readonly column: number;
}

const LINE_END = /\r\n|\r|\n/;
const SHOWN_COLUMNS = 160;

export function sourceLines(source: Source): string[] {
  return source.text.split(LINE_END);
}

/** `file:line:column: message`, then the line with a caret under the place. A long line is cut around it. */
export function describeAt(place: Place, message: string): string {
  const line = sourceLines(place.source)[place.line - 1] ?? "";
  const from = line.length > SHOWN_COLUMNS ? Math.max(0, place.column - 1 - SHOWN_COLUMNS / 2) : 0;
  const indent = line.slice(from, place.column - 1).replace(/[^\t]/gu, " ");
  const shown = line.slice(from, from + SHOWN_COLUMNS);
  return `${place.source.name}:${place.line}:${place.column}: ${message}\n  ${shown}\n  ${indent}^`;
}

/** A mistake in a FLENG program or in firmware source. */
export class SourceError extends Error {
  constructor(
    readonly place: Place,
    readonly reason: string,
  ) {
    super(describeAt(place, reason));
  }
}
