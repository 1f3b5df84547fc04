/** A text and the name that messages call it by. The name's extension tells the language. */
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

export type Dialect = "fleng" | "ghc" | "kl1";

export function dialectOf({ name }: Source): Dialect {
  return /\.kl1$/i.test(name) ? "kl1" : /\.ghc$/i.test(name) ? "ghc" : "fleng";
}

const LINE_END = /\r\n|\r|\n/;
const SHOWN_COLUMNS = 160;
const MESSAGE_LENGTH = 1000;
/** After this many errors or warnings, more would only scroll the first ones away. */
const MOST_MESSAGES = 100;
/** Characters that a terminal would obey instead of showing. */
const CONTROL = /[^\P{Cc}\t\n]/gu;
/** Characters that take two columns of a terminal. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{3ffff}]/gu;

const splitSources = new WeakMap<Source, string[]>();

export function sourceLines(source: Source): string[] {
  if (!splitSources.has(source)) splitSources.set(source, source.text.split(LINE_END));
  return splitSources.get(source)!;
}

export function placeAt(source: Source, offset: number): Place {
  const lines = source.text.slice(0, offset).split(LINE_END);
  return { source, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** `file:line:column: message`, then the line with a caret under the place. A long line is cut around it. */
function describeAt(place: Place, message: string): string {
  const line = sourceLines(place.source)[place.line - 1] ?? "";
  const from = line.length > SHOWN_COLUMNS ? Math.max(0, place.column - 1 - SHOWN_COLUMNS / 2) : 0;
  const indent = line
    .slice(from, place.column - 1)
    .replace(WIDE, "  ")
    .replace(/[^\t]/gu, " ");
  const shown = line.slice(from, from + SHOWN_COLUMNS);
  const said = message.length > MESSAGE_LENGTH ? `${message.slice(0, MESSAGE_LENGTH)}...` : message;
  return `${place.source.name}:${place.line}:${place.column}: ${said}\n  ${shown}\n  ${indent}^`.replace(CONTROL, " ");
}

/** A mistake in a program or in firmware source. The message covers the `others` too. */
export class SourceError extends Error {
  static {
    this.prototype.name = "SourceError";
  }

  constructor(
    readonly place: Place,
    readonly reason: string,
    /** Further mistakes that were found in the same pass. */
    readonly others: readonly SourceError[] = [],
  ) {
    super([describeAt(place, reason), ...others.map(({ message }) => message)].join("\n"));
  }
}

/** Gathers errors, so that one run reports them all, and warnings. */
export class Diagnostics {
  readonly warnings: string[] = [];
  private readonly errors: SourceError[] = [];

  error(error: SourceError): void {
    this.errors.push(error);
    if (this.errors.length < MOST_MESSAGES) return;
    this.errors.push(new SourceError(error.place, `stopping here, after ${MOST_MESSAGES} errors`));
    this.throwErrors();
  }

  warn(place: Place, message: string): void {
    if (this.warnings.length < MOST_MESSAGES) this.warnings.push(describeAt(place, `warning: ${message}`));
    else this.warnings[MOST_MESSAGES] = "warning: further warnings are not shown";
  }

  /** The results for the items that raise no source error. */
  each<Item, Result>(items: Iterable<Item>, work: (item: Item) => Result): Result[] {
    const results: Result[] = [];
    for (const item of items) {
      try {
        results.push(work(item));
      } catch (error) {
        if (!(error instanceof SourceError) || error.others.length > 0) throw error;
        this.error(error);
      }
    }
    return results;
  }

  throwErrors(): void {
    const [first, ...others] = this.errors;
    if (first) throw new SourceError(first.place, first.reason, others);
  }
}
