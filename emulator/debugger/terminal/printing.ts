/** The commands that show terms, words and expressions. */
import { readTerm } from "../../language/reader.js";
import { SourceError } from "../../language/source.js";
import type { Term, Variable } from "../../language/term.js";
import { TermsAt } from "../../observe/goals/view.js";
import { hex } from "../../run/heap/heap.js";
import type { Debugger } from "../debugger.js";
import { DebuggerError } from "../errors.js";
import type { Location } from "../scene.js";
import { Terms } from "../views/terms.js";
import { cellViews, registerWordView, type WordView } from "../views/words.js";
import { checkLocation, wholeNumber, words, writtenLocation } from "./arguments.js";
import type { Command, Desk } from "./command.js";
import { Evaluator, type Value } from "./evaluation.js";
import { parseExpression } from "./expression.js";
import { locationAt, promptScope, variableNames } from "./scopes.js";
import { cellsText, termText, wordText } from "./words-text.js";

const WORDS_SHOWN = 8;
const MOST_WORDS = 65_536;

const FORMATS: Readonly<Record<string, (value: number) => string>> = {
  x: hex,
  d: String,
  u: (value) => String(value >>> 0),
  t: (value) => (value >>> 0).toString(2).padStart(32, "0"),
};

/** What a pointer stands for, if that is a term or a goal. */
function meaning(terms: Terms, { tag, word }: WordView): string[] {
  if (tag === "ref" || tag === "list" || tag === "struct") return [`  = ${termText(terms.ofWord(word))}`];
  // Firmware also walks through a goalframe with such a pointer, which then names no goal.
  const goal = tag === "goalframe" ? terms.goal(word) : undefined;
  return goal && "text" in goal ? [`  = ${goal.text}`] : [];
}

function cellText({ scene }: Debugger, location: Location): string[] {
  const [cell] = cellViews(scene, location);
  return [...cellsText([cell]), ...(cell.note === undefined ? meaning(new Terms(scene), cell) : [])];
}

/** Gives the error if the text is no term. */
function termLines(core: Debugger, text: string): string[] | SourceError {
  try {
    const { term, variables } = readTerm({ name: "print", text });
    const scope = promptScope(core);
    const replayed = new TermsAt(core.scene.image, core.clock);
    const locals = new Map([...variables].map(([name, each]) => [each, scope.local?.(name)]));
    const others = new Map([...variables].filter(([, each]) => !locals.get(each)));
    const resolve = (each: Variable): Term => replayed.shown(locals.get(each) ?? each);
    return [`${text} = ${termText(new Terms(core.scene).filledIn(term, others, scope.variable, resolve))}`];
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

function valueLines(core: Debugger, text: string, value: Exclude<Value, { kind: "pattern" }>): string[] {
  const terms = new Terms(core.scene);
  if (value.kind === "location") return cellText(core, value.location);
  if (value.kind === "local") return [`${text} = ${new TermsAt(core.scene.image, core.clock).text(value.term)}`];
  if (value.kind !== "word")
    return [`${text} = ${value.kind === "term" ? termText(terms.ofWord(value.value)) : value.value}`];
  const view = registerWordView(core.scene, core.iu, value.value);
  return [`${text} = ${hex(value.value)}  ${wordText(view)}`, ...meaning(terms, view)];
}

function print(core: Debugger, line: string): string[] {
  const [, format, text] = /^(?:\/(\w*)\s*)?(.*)$/s.exec(line)!;
  if (text === "") throw new DebuggerError("print what? See help print");
  const evaluator = new Evaluator(promptScope(core));
  if (format !== undefined) {
    if (!Object.hasOwn(FORMATS, format))
      throw new DebuggerError(`there is no format /${format}; there are /x, /d, /u and /t`);
    return [`${text} = ${FORMATS[format](evaluator.number(parseExpression(text)))}`];
  }
  const location = writtenLocation(core, text);
  if (location) return cellText(core, location);
  let failure: DebuggerError | undefined;
  try {
    const expression = parseExpression(text);
    const value = expression.kind === "variable" ? undefined : evaluator.value(expression);
    if (value && value.kind !== "pattern") return valueLines(core, text, value);
  } catch (error) {
    if (!(error instanceof DebuggerError) || /^[^'"]*[$%]/.test(text) || error.message === "division by zero")
      throw error;
    failure = error;
  }
  // What has no value as an expression, such as X - Y for two lists, is a term.
  const lines = termLines(core, text);
  if (Array.isArray(lines)) return lines;
  const isUnread = !failure || /^cannot read|is no term/.test(failure.message);
  throw isUnread ? new DebuggerError(`${text} is no address, register or term: ${lines.reason}`) : failure!;
}

function examine(core: Debugger, line: string, desk: Desk): string[] {
  const [, digits, letters = "", rest] = /^(?:\/(\d*)([a-z]*)\s*)?(.*)$/s.exec(line)!;
  if (!/^[xduw]*$/.test(letters))
    throw new DebuggerError(`examine shows whole words, and has no /${letters}; for code, see disassemble`);
  const [, place = rest, trailing] =
    /^(.*[\w)])\s+(\w[\w,.]*)$/s.exec(digits === undefined && !/\smod\s+\S+$/.test(rest) ? rest : "") ?? [];
  const written = digits || trailing;
  if (place === "" && !desk.examined) throw new DebuggerError("examine which address?");
  const usual = place === "" ? desk.examined!.count : WORDS_SHOWN;
  const count = written ? wholeNumber(written, "the number of words", 1, MOST_WORDS) : usual;
  const from = place === "" ? checkLocation(core, desk.examined!.next) : locationAt(core, place);
  desk.examined = { next: { ...from, address: from.address + count }, count };
  return cellsText(cellViews(core.scene, from, count));
}

/** One that has no value just now says why. */
export function displaysText(core: Debugger, displays: Desk["displays"]): string[] {
  return [...displays].flatMap(([id, text]) => {
    try {
      const [first, ...rest] = print(core, text);
      return [`${id}: ${first.trimStart()}`, ...rest];
    } catch (error) {
      if (!(error instanceof DebuggerError)) throw error;
      return [`${id}: ${text} = (${error.message})`];
    }
  });
}

export const PRINTING_COMMANDS: readonly Command[] = [
  {
    name: "print",
    short: ["p"],
    arguments: "[/x] EXPRESSION",
    summary: "Show a term, a decoded word, or the value of an expression",
    details: [
      "  X, f(X, _2_9000)     a term, with the variables of the clause or goal in hand, the query and a deadlock's report",
      "  9000, 2:9000         the word at that address of this IU, or of IU 2",
      "  $a0, $c1.frame, %g2  a register of the processor in hand, of another, or of the SPARC",
      "  $arg1, $clock, $iu   an argument of the goal in hand; the clock; the IU in hand",
      "  *($here + 1)         the word after the one that the register points at",
      "  N * 2 > 5, $t0 & 4   C's operators; also int(W), iu(W), address(W) and var(X)",
      "/x, /d, /u and /t show a number in hexadecimal, signed, unsigned and binary.",
    ],
    run: print,
    complete: variableNames,
  },
  {
    name: "examine",
    short: ["x"],
    arguments: "[/N] [ADDRESS]",
    summary: "Decode N words from that address on, or from where a register points",
    details: ["ADDRESS may be an expression, as in x/4 $here - 2, and N may follow it. Without one, it goes on."],
    repeats: () => "",
    run: examine,
  },
  {
    name: "display",
    yields: true,
    arguments: "[EXPRESSION]",
    summary: "Print it now and after every move",
    run(core, text, desk) {
      if (text === "") return displaysText(core, desk.displays);
      const expression = text.replace(/^\/[xdut]\s*/, "");
      // Its names may get their meaning later, but it must be readable.
      if (!writtenLocation(core, expression) && !isTerm(expression)) parseExpression(expression);
      desk.displays.set(++desk.lastDisplay, text);
      return displaysText(core, new Map([[desk.lastDisplay, text]]));
    },
    complete: variableNames,
  },
  {
    name: "undisplay",
    yields: true,
    arguments: "[N...]",
    summary: "Drop those displays, or all",
    run(_core, text, { displays }) {
      const ids =
        text === "" ? [...displays.keys()] : words(text).map((word) => wholeNumber(word, "a display's number"));
      const missing = ids.find((id) => !displays.has(id));
      if (missing !== undefined) throw new DebuggerError(`there is no display ${missing}`);
      for (const id of ids) displays.delete(id);
      return [];
    },
  },
];

function isTerm(text: string): boolean {
  try {
    return Boolean(readTerm({ name: "display", text }));
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}
