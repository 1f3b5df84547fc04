/** What the host prints for a term that write/2 gives it. */
import { libraryName } from "../origin.js";
import { printTerm, type PrintOptions } from "../printer.js";
import { hasFunctor, isCompound, type Term } from "../term.js";

const [PUT, PUTC] = ["put", "putc"].map(libraryName);
const LAST_CODE_POINT = 0x10ffff;

/** The term and a newline, unless it is one of the two by which a GHC output stream writes part of a line. */
export function writtenText(written: Term, options: Pick<PrintOptions, "ghc" | "resolve">): string {
  const resolve = (term: Term): Term => (term.kind === "variable" && options.resolve ? options.resolve(term) : term);
  const print = (term: Term): string => printTerm(term, { ...options, quoted: false });
  const term = resolve(written);
  if (!options.ghc || !isCompound(term)) return `${print(term)}\n`;
  const part = resolve(term.args[0]);
  if (hasFunctor(term, PUT, 1)) return print(part);
  if (!hasFunctor(term, PUTC, 1) || part.kind !== "integer") return `${print(term)}\n`;
  return part.value >= 0 && part.value <= LAST_CODE_POINT ? String.fromCodePoint(part.value) : "\ufffd";
}

/** Whether a goal of this name only serves a stream. The program may leave that open, and it is no deadlock. */
export function servesStream(name: string): boolean {
  return name === libraryName("stdout") || name === libraryName("klicio");
}
