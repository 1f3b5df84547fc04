/** Standard output carries results alone; everything said about them goes to standard error. */

function writeLines(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (lines.length > 0) stream.write(`${lines.join("\n")}\n`);
}

/** The program's own output has stopped in the middle of a line. */
let lineIsOpen = false;
/** The warnings that have been shown; nothing while they are not wanted. */
let warned: Set<string> | undefined;

export function printText(text: string): void {
  process.stdout.write(text);
  if (text !== "") lineIsOpen = !text.endsWith("\n");
}

export function printLines(lines: readonly string[]): void {
  if (lineIsOpen && lines.length > 0) printText("\n");
  writeLines(process.stdout, lines);
}

export function tell(lines: readonly string[]): void {
  if (lineIsOpen && lines.length > 0 && process.stdout.isTTY) printText("\n");
  writeLines(process.stderr, lines);
}

export function showWarnings(): void {
  warned = new Set();
}

/** A command may load one program many times, and says each thing once. */
export function warn(warnings: readonly string[]): void {
  tell(warnings.filter((warning) => warned?.has(warning) === false && warned.add(warning)));
}
