/** Standard output carries results alone; everything said about them goes to standard error. */

function writeLines(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (lines.length > 0) stream.write(`${lines.join("\n")}\n`);
}

export function printLines(lines: readonly string[]): void {
  writeLines(process.stdout, lines);
}

export function tell(lines: readonly string[]): void {
  writeLines(process.stderr, lines);
}
