/** Standard output carries results alone; everything said about them goes to standard error. */
import { fstatSync } from "node:fs";
import { printable } from "../run/text.js";
import { writeAll } from "./writer.js";

/** Each takes three lines. */
const MOST_SINGLETONS = 6;

let outputIsFile: boolean | undefined;

/** Node's own stream does not notice when a file takes only a part of a write. */
function writeOutput(text: string | Uint8Array): void {
  const { stdout } = process;
  outputIsFile ??= stdout.fd !== undefined && fstatSync(stdout.fd).isFile();
  if (!outputIsFile) return void stdout.write(text);
  try {
    writeAll(stdout.fd, text);
  } catch (error) {
    stdout.emit("error", error);
  }
}

/** The program's own output has stopped in the middle of a line. */
let lineIsOpen = false;
/** The warnings that have been shown; nothing while they are not wanted. */
let warned: Set<string> | undefined;

export function printText(text: string): void {
  writeOutput(text);
  if (text !== "") lineIsOpen = !text.endsWith("\n");
}

export function printBytes(bytes: Uint8Array, toError: boolean): void {
  if (toError) return void process.stderr.write(bytes);
  writeOutput(bytes);
  lineIsOpen = bytes.at(-1) !== "\n".charCodeAt(0);
}

export function printLines(lines: readonly string[]): void {
  if (lineIsOpen && lines.length > 0) printText("\n");
  if (lines.length > 0) writeOutput(`${lines.join("\n")}\n`);
}

export function tell(lines: readonly string[]): void {
  if (lineIsOpen && lines.length > 0 && process.stdout.isTTY) printText("\n");
  if (lines.length > 0) process.stderr.write(`${lines.join("\n").replace(/[^\n\t]+/g, printable)}\n`);
}

export function showWarnings(): void {
  warned = new Set();
}

/** A command may load one program many times, and says each thing once. */
export function warn(warnings: readonly string[]): void {
  const fresh = warnings.filter((warning) => warned?.has(warning) === false && warned.add(warning));
  const spare = fresh.filter((warning) => warning.includes("is used only once")).slice(MOST_SINGLETONS);
  tell(fresh.filter((warning) => !spare.includes(warning)));
  if (spare.length > 0) tell(["warning: more variables are used only once; these were the first"]);
}
