/** Standard input, as the host serves it to the library's read primitive. */
import { textOfBytes } from "../bytes.js";
import { readTerm } from "../reader.js";
import { SourceError } from "../source.js";
import { isSymbol } from "../spelling.js";
import { partsOf } from "../syntax.js";
import { atom, FLOAT, hasFunctor, type Term } from "../term.js";
import { TREE } from "../vectors.js";
import { packData } from "./macros.js";

/** The primitive's first argument. Any other is the number of a term's table, and the second an index into that. */
export const enum Request {
  Byte = -1,
  PutBack = -2,
  AtEnd = -3,
  Term = -4,
}

/**
 * A term's table starts with the number of its variables, and the term follows. Each part has its kind or else its
 * arity, then its value, name or variable's number, then the index of each argument.
 */
export const enum NodeKind {
  Variable = -1,
  Cons = -2,
}

/** An integer, or the name of an atom. */
type Answer = number | string;

/** Gives more bytes, after waiting for them if need be, or none at the end. */
export type InputSource = () => Uint8Array;

export function inputOf(content: string | Uint8Array): InputSource {
  const chunks = [typeof content === "string" ? new TextEncoder().encode(content) : content.slice()];
  return () => chunks.pop() ?? new Uint8Array();
}

/** How far a run has read. */
export interface InputPosition {
  readonly offset: number;
  /** Bytes that were put back. The first is the next to be read. */
  readonly putBack: readonly number[];
  readonly terms: number;
}

/** What the host has received and parsed. It only grows, so a run that goes back reads the same again. */
export interface InputRecord {
  readonly bytes: number[];
  ended: boolean;
  readonly tables: Answer[][];
}

export const NO_INPUT_READ: InputPosition = { offset: 0, putBack: [], terms: 0 };

const END = -1;
/** With the blanks and comments before it. */
const MOST_TERM_BYTES = 4 * 2 ** 20;

export class Input {
  position = NO_INPUT_READ;

  constructor(
    private readonly source: InputSource = () => new Uint8Array(),
    public record: InputRecord = { bytes: [], ended: false, tables: [] },
  ) {}

  /** For a term: the number of its table, or what is wrong with it. */
  answer(request: number, operand: number): Answer {
    if (request >= 0) return this.record.tables[request]?.[operand] ?? 0;
    if (request === Request.Term) return this.term();
    if (request === Request.AtEnd) return Number(this.peek(0) === END);
    if (request === Request.Byte) return this.take(1)[0] ?? END;
    if (operand >= 0) this.position = { ...this.position, putBack: [operand & 0xff, ...this.position.putBack] };
    return 0;
  }

  /** Receives until there are this many bytes in all, or no more. */
  receive(length: number): void {
    const { record } = this;
    while (record.bytes.length < length && !record.ended) {
      const more = this.source();
      for (const byte of more) record.bytes.push(byte);
      record.ended = more.length === 0;
    }
  }

  private peek(ahead: number): number {
    const { offset, putBack } = this.position;
    if (ahead < putBack.length) return putBack[ahead];
    const at = offset + ahead - putBack.length;
    this.receive(at + 1);
    return this.record.bytes[at] ?? END;
  }

  private take(most: number): number[] {
    const bytes = Array.from({ length: most }, (_, at) => this.peek(at)).filter((byte) => byte !== END);
    const { offset, putBack, terms } = this.position;
    this.position = {
      offset: offset + Math.max(0, bytes.length - putBack.length),
      putBack: putBack.slice(most),
      terms,
    };
    return bytes;
  }

  private term(): Answer {
    const [length, isEmpty] = measureSentence((at) =>
      at > MOST_TERM_BYTES || this.peek(at) === END ? "" : String.fromCharCode(this.peek(at)),
    );
    if (length > MOST_TERM_BYTES) return `a term has no full stop within ${MOST_TERM_BYTES / 2 ** 20} MiB`;
    const text = textOfBytes(this.take(length));
    try {
      const table = tableOf(isEmpty ? atom("end_of_file") : parse(text));
      const { terms } = this.position;
      this.position = { ...this.position, terms: terms + 1 };
      this.record.tables[terms] = table;
      return terms;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      return `${error.reason}, in ${text.trim().slice(0, 60)}`;
    }
  }
}

/** The length up to a full stop and the blank after it. It looks no further, since a person may be typing. */
function measureSentence(at: (index: number) => string): [length: number, isEmpty: boolean] {
  let [index, isEmpty] = [0, true];
  const skipUntil = (ends: () => boolean): void => {
    while (at(index) !== "" && !ends()) index++;
  };
  for (let previous = ""; at(index) !== ""; previous = at(index++)) {
    const character = at(index);
    if (character === "%") skipUntil(() => at(index) === "\n");
    else if (character === "/" && at(index + 1) === "*") {
      index += 3;
      skipUntil(() => at(index - 1) + at(index) === "*/");
    } else if (!/[ \t-\r]/.test(character)) isEmpty = false;
    if (character === "." && !(isSymbol(previous) && previous !== "/") && /^[ \t-\r%]?$/.test(at(index + 1))) {
      return [index + (at(index + 1) === "%" ? 1 : 2), false];
    }
    if (character === "'" && previous === "0" && (index < 2 || !/\w/.test(at(index - 2)))) {
      index += /[\\']/.test(at(index + 1)) ? 2 : 1;
    } else if (character === "'" && /\d/.test(previous)) continue;
    else if (character === "'" || character === '"') {
      for (index++; !["", character === "'" ? "\n" : "", character].includes(at(index)); index++)
        if (at(index) === "\\") index++;
    }
  }
  return [index, isEmpty];
}

function parse(text: string): Term {
  const sentence = readTerm({ name: "stdin", text }, "kl1");
  for (const { term, place } of partsOf(sentence)) {
    if (hasFunctor(term, FLOAT, 1)) throw new SourceError(place, "a floating-point number (float) is not supported");
    if (hasFunctor(term, TREE, 2)) throw new SourceError(place, `the name ${TREE} is reserved`);
  }
  return packData(sentence).term;
}

function tableOf(whole: Term): Answer[] {
  const table: Answer[] = [0];
  const variables = new Map<Term, number>();
  const pending: [term: Term, slot?: number][] = [[whole]];
  for (const [term, slot] of pending) {
    if (slot !== undefined) table[slot] = table.length;
    if (term.kind === "variable" && !variables.has(term)) variables.set(term, variables.size);
    const args = "args" in term ? term.args : [];
    if (term.kind === "variable") table.push(NodeKind.Variable, variables.get(term)!);
    else if (term.kind === "cons") table.push(NodeKind.Cons, 0);
    else table.push(args.length, term.kind === "integer" ? term.value : term.name);
    for (const arg of args) pending.push([arg, table.push(0) - 1]);
  }
  table[0] = variables.size;
  return table;
}
