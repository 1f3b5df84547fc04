/** What the host prints for a term that write/2 gives it. */
import { byteText } from "../bytes.js";
import { libraryName } from "../origin.js";
import { printTerm, type PrintOptions } from "../printer.js";
import { atom, hasFunctor, isCompound, type Term } from "../term.js";

const OUT = libraryName("out");
const LAST_CODE_POINT = 0x10ffff;

/** What the library of release 0.1 wrote in place of `$out`. Its snapshots and listings still do. */
const OLDER_FORMS = Object.entries({ put: "text", putc: "character" });

export interface Written {
  /** It may hold single bytes; see bytes.ts. */
  readonly text: string;
  readonly toError: boolean;
}

/** Thrown when the program calls unix:exit. */
export class ProgramExit extends Error {
  constructor(readonly code: number) {
    super(`the program called unix:exit(${code})`);
  }
}

/** The term and a newline, unless it is the `$out(Stream, Style, Form, Term)` of a GHC program's library. */
export function writtenText(written: Term, options: Pick<PrintOptions, "ghc" | "kl1" | "resolve">): Written {
  const { ghc, resolve = (unbound) => unbound } = options;
  const valueOf = (term: Term): Term => (term.kind === "variable" ? resolve(term) : term);
  const whole = valueOf(written);
  const older = OLDER_FORMS.find(([name]) => hasFunctor(whole, libraryName(name), 1));
  if (!ghc || !isCompound(whole) || !(older || hasFunctor(whole, OUT, 4))) {
    return { text: `${printTerm(whole, { ghc, resolve, quoted: false })}\n`, toError: false };
  }
  const parts = [...(older ? ["stdout", "ghc", older[1]].map(atom) : []), ...whole.args.map(valueOf)];
  const [stream, style, form] = parts.map((part) => (part.kind === "atom" ? part.name : ""));
  if (form === "exit" && parts[3].kind === "integer") throw new ProgramExit(parts[3].value & 0xff);
  return {
    text: textIn(form, parts[3], { ghc, kl1: style === "kl1", resolve, quoted: false }),
    toError: stream === "stderr",
  };
}

function textIn(form: string, term: Term, options: PrintOptions): string {
  if (form === "character" && term.kind === "integer") {
    if (options.kl1) return byteText(term.value & 0xff);
    const { value } = term;
    return value >= 0 && value <= LAST_CODE_POINT ? String.fromCodePoint(value).replace(/\p{Cs}/u, "\ufffd") : "\ufffd";
  }
  if (form === "plain" || form === "print")
    return printTerm(term, { ...options, plain: true }) + (form === "print" ? "\n" : "");
  return printTerm(term, { ...options, quoted: form === "quoted" || (form === "term" && options.kl1 === true) });
}

const SERVERS = ["stdout", "stdin", "klicio", "merge", "ueda_outstream", "ueda_instream", "random"].map(libraryName);

/** Whether a goal of this name only serves a stream. The program may leave that open, and it is no deadlock. */
export function servesStream(name: string): boolean {
  return SERVERS.includes(name);
}
