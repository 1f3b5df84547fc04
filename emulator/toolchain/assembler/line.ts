import { type Place, SourceError, sourceLines } from "../../language/source.js";

/** One statement with its labels, trimmed and free of comments. */
export interface Line {
  readonly text: string;
  /** Where the text was written: for macro output, in the macro's body. */
  readonly place: Place;
  readonly use: MacroUse | undefined;
}

interface MacroUse {
  readonly name: string;
  readonly line: Line;
}

/**
 * An error that has no place yet. A `SourceError` quotes its source, which costs too much for the errors that
 * provisional addresses cause and a later pass forgets.
 */
export class Mistake extends Error {
  constructor(
    message: string,
    /** The text to point at, if the statement holds it. */
    readonly culprit = "",
    /** The line at fault, when that is not the one being processed. */
    readonly line?: Line,
  ) {
    super(message);
  }
}

const SHOWN_MACROS = 4;

/** The place outside every macro that produced the line. */
export function outermostPlace(line: Line): Place {
  while (line.use) line = line.use.line;
  return line.place;
}

export function fileAndLine(place: Place): string {
  return `${place.source.name}:${place.line}`;
}

/** Gives a mistake its place. Anything else that was thrown is returned as it is. */
export function placed(thrown: unknown, current: Line): unknown {
  if (!(thrown instanceof Mistake)) return thrown;
  const line = thrown.line ?? current;
  if (!line.use) return new SourceError(pointAt(line.place, thrown.culprit), thrown.message);
  const macros: string[] = [];
  for (let inner = line; inner.use; inner = inner.use.line) {
    macros.push(`in macro ${inner.use.name} at ${fileAndLine(inner.place)}`);
  }
  if (macros.length > SHOWN_MACROS) macros.splice(SHOWN_MACROS - 1, macros.length - SHOWN_MACROS, "...");
  return new SourceError(outermostPlace(line), `${thrown.message} (${macros.join(", ")})`);
}

function pointAt(place: Place, culprit: string): Place {
  if (culprit === "") return place;
  const text = sourceLines(place.source)[place.line - 1];
  for (let at = text.indexOf(culprit, place.column - 1); at >= 0; at = text.indexOf(culprit, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + culprit.length))) return { ...place, column: at + 1 };
  }
  return place;
}
